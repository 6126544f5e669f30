// Package rowtest drives the products of the bundled operators in their tests,
// between NaNs that expose a kernel that reads or writes out of range.
package rowtest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/operator"
)

// guard is the least number of NaNs on each side of a buffer: two AVX-512 registers.
const guard = 16

// Operator computes whole products and ranges of rows.
type Operator interface {
	operator.Operator
	operator.RowApplier
}

// Random returns n values from the standard normal distribution.
func Random(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// nans returns a buffer of NaNs, and a random place in it with room for n values.
func nans(rng *rand.Rand, n int) (all []float64, at int) {
	at = guard + rng.IntN(8)
	return slices.Repeat([]float64{math.NaN()}, at+n+guard), at
}

// Guarded returns a copy of x between NaNs, at a random alignment.
func Guarded(rng *rand.Rand, x []float64) []float64 {
	all, at := nans(rng, len(x))
	return all[at:][:copy(all[at:], x)]
}

// Product computes A·x in random ranges of rows, each into a buffer of NaNs of
// which it may change no other. A failure names level as the kernels in use.
func Product(t *testing.T, rng *rand.Rand, op Operator, level kernel.Level, x []float64, cuts int) []float64 {
	t.Helper()
	n := op.Dim()
	edges := []int{0, n}
	for range cuts {
		edges = append(edges, rng.IntN(n+1))
	}
	slices.Sort(edges)
	x = Guarded(rng, x)
	y := make([]float64, n)
	for k, hi := range edges[1:] {
		lo := edges[k]
		all, at := nans(rng, n)
		if err := op.ApplyRows(all[at:][:n], x, lo, hi); err != nil {
			t.Fatal(err)
		}
		for i, v := range all {
			if inside := i >= at+lo && i < at+hi; inside == math.IsNaN(v) {
				t.Fatalf("%v: rows [%d, %d) of %d left %g in row %d", level, lo, hi, n, v, i-at)
			}
		}
		copy(y[lo:hi], all[at+lo:])
	}
	return y
}

// CheckConcurrent requires that two ranges which meet at row cut allocate nothing,
// and that parts concurrent ranges give the same bits.
func CheckConcurrent(t *testing.T, op Operator, cut, parts int) {
	t.Helper()
	n := op.Dim()
	x, want, got := Random(rand.New(rand.NewPCG(1, 1)), n), make([]float64, n), make([]float64, n)
	apply := func(dst []float64, lo, hi int) {
		if err := op.ApplyRows(dst, x, lo, hi); err != nil {
			t.Error(err)
		}
	}
	if allocs := testing.AllocsPerRun(3, func() { apply(want, 0, cut); apply(want, cut, n) }); allocs != 0 {
		t.Errorf("a product allocates %g times", allocs)
	}
	var wg sync.WaitGroup
	for part := range parts {
		lo, hi := kernel.Split(n, parts, part)
		wg.Go(func() { apply(got, lo, hi) })
	}
	wg.Wait()
	if !slices.Equal(got, want) {
		t.Error("concurrent ranges changed the product")
	}
}

// CheckRefusals requires an error that gives the cause for each misuse of a block
// that reads ghosts and has no buffer for them yet.
func CheckRefusals(t *testing.T, block Operator) {
	t.Helper()
	n := block.Dim()
	dst, x := make([]float64, n), make([]float64, n)
	for _, c := range []struct {
		err  error
		want string
	}{
		{block.Apply(dst[:n-1], x), fmt.Sprintf("lengths %d and %d", n-1, n)},
		{block.Apply(dst, nil), fmt.Sprintf("lengths %d and 0", n)},
		{block.ApplyRows(dst, x, -1, n), "not a range"},
		{block.ApplyRows(dst, x, n, n-1), "not a range"},
		{block.ApplyRows(dst, x, 0, n+1), "not a range"},
		{block.Apply(dst, x), "UseGhosts"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", c.err, c.want)
		}
	}
}
