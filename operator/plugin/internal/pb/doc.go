// Package pb is the code generated from the protocol's definition. Generating
// it needs protoc, protoc-gen-go and protoc-gen-go-grpc on the PATH.
package pb

//go:generate protoc -I ../../proto --go_out=paths=source_relative:. --go-grpc_out=paths=source_relative:. operator_v1.proto
