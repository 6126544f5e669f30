// Package kernel holds the loops over long vectors, and the threads that run
// them.
//
// Each loop is written in Go, and again in assembly for AVX2 and for AVX-512.
// The assembly takes the rows that fill whole registers and the Go twin takes
// the rest, or all of them where there is no assembly. A range of rows [lo, hi)
// that some vector does not have is a bug in the caller, and panics.
package kernel

//go:generate go run -C ../asmgen ./kernel -out ../kernel/asm_amd64.s -stubs ../kernel/asm_amd64.go -pkg kernel
