//go:build mpi

package mpi

import (
	"errors"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lanczos/lanczos/internal/halo/halotest"
	"github.com/lanczos/lanczos/internal/lane"
	"github.com/lanczos/lanczos/operator/stencil"
)

func refused(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v, want %q", err, phrase)
	}
}

// The test runs itself again on three ranks.
func TestLifeOfAComm(t *testing.T) {
	if os.Getenv("OMPI_COMM_WORLD_SIZE") == "" {
		if out, err := halotest.Mpirun(t, 3, os.Args[0], "-test.run="+t.Name()).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	_, err := FromFortran(0)
	refused(t, err, "MPI_Init_thread")
	c, err := World()
	if err != nil {
		t.Fatal(err)
	}
	_, err = FromFortran(1 << 20)
	refused(t, err, "unknown")
	if c.Size() != 3 || c.Cores() < 1 || c.Cores() > max(1, runtime.NumCPU()/3) {
		t.Errorf("%d ranks have %d cores each", c.Size(), c.Cores())
	}
	all, err := c.Gather(slices.Repeat([]float64{float64(c.Rank())}, c.Rank()))
	if want := [][]float64{{1, 2, 2}, nil, nil}[c.Rank()]; err != nil || !slices.Equal(all, want) {
		t.Errorf("gathered %v, with the error %v", all, err)
	}
	stepAllocatesNothing(t, c)
	if faultIsAPanic() == nil {
		t.Error("a nil pointer did not panic")
	}
	c.Close()
	c.Close()
	refused(t, c.Sum([]float64{1}), "closed")
	_, err = World()
	refused(t, err, "finalized")
}

func stepAllocatesNothing(t *testing.T, c *Comm) {
	block, err := stencil.NewBox(stencil.Box{NX: 40, NY: 40, NZ: 7, Rank: c.Rank(), Ranks: c.Size()})
	if err != nil {
		t.Fatal(err)
	}
	op, err := c.Distribute(block)
	if err != nil {
		t.Fatal(err)
	}
	x, sum := make([]float64, op.Dim()), []float64{0}
	allocations := testing.AllocsPerRun(20, func() {
		sum[0] = float64(c.Rank() + 1)
		err = errors.Join(err, op.(lane.Exchanger).Exchange(x), c.Sum(sum))
	})
	if allocations > 0 || sum[0] != 6 || err != nil {
		t.Errorf("%v allocations, the sum %v, and the error %v", allocations, sum, err)
	}
}

var nowhere *int

func faultIsAPanic() (recovered any) {
	defer func() { recovered = recover() }()
	*nowhere++
	return nil
}
