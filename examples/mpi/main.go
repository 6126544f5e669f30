//go:build mpi

// Command mpi is a C library through which the simulation in host/ calls the solver,
// on its own communicator and its own rows. From the root of the source tree:
//
//	go build -tags mpi -buildmode=c-archive -o /tmp/modes.a ./examples/mpi
//	mpicc -o /tmp/simulation -I /tmp examples/mpi/host/simulation.c /tmp/modes.a -lm
//	mpirun -n 3 --oversubscribe /tmp/simulation
package main

import "C"

import (
	"context"
	"fmt"
	"os"
	"unsafe"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/mpi"
)

// LowestModes sets values to the k lowest eigenvalues of a chain of total masses, of
// which this rank owns count from first on, each held in place by a spring of its
// own. comm is the address of an MPI_Comm. It returns 0, or 1 after a message.
//
//export LowestModes
func LowestModes(comm unsafe.Pointer, first, count, total int, springs *float64, k int, values *float64) C.int {
	found, err := solve(comm, &segment{first: first, total: total, springs: unsafe.Slice(springs, count)}, k)
	if err != nil {
		fmt.Fprintln(os.Stderr, "LowestModes:", err)
		return 1
	}
	copy(unsafe.Slice(values, k), found)
	return 0
}

func solve(hostComm unsafe.Pointer, block *segment, k int) ([]float64, error) {
	comm, err := mpi.FromC(hostComm)
	if err != nil {
		return nil, err
	}
	defer comm.Close()
	op, err := comm.Distribute(block)
	if err != nil {
		return nil, err
	}
	// The host has given each core a rank.
	res, err := eigen.Solve(context.Background(), op, k, &eigen.Settings{Comm: comm, Threads: 1})
	if err != nil {
		return nil, err
	}
	return res.Values, nil
}

// segment is one rank's rows of tridiag(−1, 2 + spring, −1): an operator.Block.
type segment struct {
	first, total int
	springs      []float64
	ghosts       []float64
}

func (s *segment) Dim() int                 { return len(s.springs) }
func (s *segment) Rows() (first, total int) { return s.first, s.total }
func (s *segment) UseGhosts(buf []float64)  { s.ghosts = buf }

func (s *segment) Ghosts() (rows []int) {
	for _, row := range []int{s.first - 1, s.first + s.Dim()} {
		if 0 <= row && row < s.total {
			rows = append(rows, row)
		}
	}
	return rows
}

func (s *segment) Apply(dst, x []float64) error {
	for i, spring := range s.springs {
		dst[i] = (2+spring)*x[i] - s.at(x, i-1) - s.at(x, i+1)
	}
	return nil
}

// at returns local row i of x, which may lie one beyond either end.
func (s *segment) at(x []float64, i int) float64 {
	switch row := s.first + i; {
	case row < 0 || row >= s.total:
		return 0
	case i < 0:
		return s.ghosts[0]
	case i >= len(x):
		return s.ghosts[len(s.ghosts)-1]
	}
	return x[i]
}

func main() {} // a C library needs one, and never runs it
