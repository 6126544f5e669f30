//go:build !mpi

package main

const whyAlone = "It has no MPI. Build the one with MPI, in the source tree: go install -tags mpi ./..."

// join returns no team, since this build has no MPI.
func join() (*team, error) { return nil, nil }
