// Package mpi runs the solver on the system's MPI. It needs cgo and the build tag
// mpi, and is empty without the tag.
//
// Each rank owns a block of rows, and all make the same calls:
//
//	comm, err := mpi.World() // or FromC, or FromFortran
//	defer comm.Close()
//	op, err := comm.Distribute(block)
//	res, err := eigen.Solve(ctx, op, 4, &eigen.Settings{Comm: comm, Threads: comm.Cores()})
//
// Every rank gets the same eigenvalues, and its own rows of the eigenvectors.
//
// The package calls MPI only on the goroutine that calls it or eigen.Solve. One
// goroutine may do so at a time, unless the host has MPI_THREAD_MULTIPLE and each
// has its own Comm. A host with MPI_THREAD_FUNNELED must call from its main thread.
//
// A failure of MPI itself ends the job, since the ranks could not agree on it.
// docs/distributed.md is the guide.
package mpi
