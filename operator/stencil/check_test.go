package stencil

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/operator"
)

var _ interface {
	operator.Operator
	operator.RowApplier
	operator.Bounder
	operator.Gridded
	operator.Hermitian
	operator.Block
} = (*Operator)(nil)

// builder makes one block of an operator.
type builder func(rank, ranks int) (*Operator, error)

func (l Laplacian) build(rank, ranks int) (*Operator, error) {
	l.Rank, l.Ranks = rank, ranks
	return NewLaplacian(l)
}

func (b Box) build(rank, ranks int) (*Operator, error) {
	b.Rank, b.Ranks = rank, ranks
	return NewBox(b)
}

func whole(tb testing.TB, build builder) *Operator {
	tb.Helper()
	o, err := build(0, 0)
	if err != nil {
		tb.Fatal(err)
	}
	return o
}

func random(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

const guard = 16

// guarded returns a copy of x between NaNs, at a random alignment.
func guarded(rng *rand.Rand, x []float64) []float64 {
	at := guard + rng.IntN(8)
	all := slices.Repeat([]float64{math.NaN()}, at+len(x)+guard)
	return all[at:][:copy(all[at:], x)]
}

// product computes A·x in random ranges of rows, each into a buffer of NaNs of
// which it may change no other.
func product(t *testing.T, rng *rand.Rand, o *Operator, x []float64, cuts int) []float64 {
	t.Helper()
	n := o.Dim()
	edges := []int{0, n}
	for range cuts {
		edges = append(edges, rng.IntN(n+1))
	}
	slices.Sort(edges)
	x = guarded(rng, x)
	y := make([]float64, n)
	for k, hi := range edges[1:] {
		lo, at := edges[k], guard+rng.IntN(8)
		all := slices.Repeat([]float64{math.NaN()}, at+n+guard)
		if err := o.ApplyRows(all[at:][:n], x, lo, hi); err != nil {
			t.Fatal(err)
		}
		for i, v := range all {
			if inside := i >= at+lo && i < at+hi; inside == math.IsNaN(v) {
				t.Fatalf("%v: rows [%d, %d) of %d left %g in row %d", o.level, lo, hi, n, v, i-at)
			}
		}
		copy(y[lo:hi], all[at+lo:])
	}
	return y
}

// checkProducts holds every level to the expected product, and every way to cut
// the rows into ranges or blocks to the bits of the whole.
func checkProducts(t *testing.T, rng *rand.Rand, build builder, x, want []float64) {
	t.Helper()
	o := whole(t, build)
	if o.Dim() != len(x) {
		t.Fatalf("Dim is %d, want %d", o.Dim(), len(x))
	}
	lo, hi := o.Bounds()
	tol := 1e-13 * max(-lo, hi, 1e3)
	for _, level := range kernel.Levels() {
		o.level = level
		got := product(t, rng, o, x, 0)
		if d := floats.Distance(got, want, math.Inf(1)); !(d <= tol) {
			t.Fatalf("%v: the product is off by %g, over %g", level, d, tol)
		}
		if !slices.Equal(product(t, rng, o, x, 5), got) {
			t.Fatalf("%v: cutting the rows changed the product", level)
		}
		ranks := 2 + rng.IntN(5)
		for _, err := build(0, ranks); err != nil; _, err = build(0, ranks) {
			ranks--
		}
		var joined []float64
		blockLo, blockHi := math.Inf(1), math.Inf(-1)
		for rank := range ranks {
			b, err := build(rank, ranks)
			if err != nil {
				t.Fatal(err)
			}
			b.level = level
			first, total := b.Rows()
			if first != len(joined) || total != len(x) || b.Dim() == 0 || !slices.IsSorted(b.Ghosts()) {
				t.Fatalf("rank %d of %d has %d rows from %d of %d, ghosts %v", rank, ranks, b.Dim(), first, total, b.Ghosts())
			}
			var ghost []float64
			for _, row := range b.Ghosts() {
				if row >= first && row < first+b.Dim() {
					t.Fatalf("rank %d of %d owns its ghost %d", rank, ranks, row)
				}
				ghost = append(ghost, x[row])
			}
			b.UseGhosts(guarded(rng, ghost))
			joined = append(joined, product(t, rng, b, x[first:][:b.Dim()], 2)...)
			l, h := b.Bounds()
			blockLo, blockHi = min(blockLo, l), max(blockHi, h)
		}
		if !slices.Equal(joined, got) {
			t.Fatalf("%v: %d blocks differ from the whole", level, ranks)
		}
		if math.Abs(blockLo-lo) > tol || math.Abs(blockHi-hi) > tol {
			t.Fatalf("the blocks' bounds are [%g, %g], the whole's [%g, %g]", blockLo, blockHi, lo, hi)
		}
	}
}

// eigenvalues forms the matrix, checks its symmetry and its bounds, and returns
// its spectrum.
func eigenvalues(t *testing.T, o *Operator) []float64 {
	t.Helper()
	n := o.Dim()
	a, unit := mat.NewDense(n, n, nil), make([]float64, n)
	for i := range n {
		unit[i] = 1
		if err := o.Apply(a.RawRowView(i), unit); err != nil {
			t.Fatal(err)
		}
		unit[i] = 0
	}
	lo, hi := o.Bounds()
	tol := 1e-13 * max(-lo, hi, 1e3)
	if !mat.EqualApprox(a, a.T(), tol) {
		t.Fatal("the matrix is not symmetric")
	}
	var eig mat.EigenSym
	if !eig.Factorize(mat.NewSymDense(n, a.RawMatrix().Data), false) {
		t.Fatal("the dense solve failed")
	}
	values := eig.Values(nil)
	if values[0] < lo-tol || values[n-1] > hi+tol {
		t.Fatalf("the spectrum [%g, %g] leaves the bounds [%g, %g]", values[0], values[n-1], lo, hi)
	}
	return values
}

func TestConcurrentProductsAllocateNothing(t *testing.T) {
	for _, build := range []builder{
		Laplacian{NX: 40, Domain: Disc}.build,
		Box{NX: 11, NY: 7, NZ: 5, Potential: Harmonic}.build,
		Box{NX: 11, NY: 7, NZ: 5, Order: 8, Boundary: Periodic, Bloch: &[3]float64{1, 2, 3}}.build,
	} {
		o := whole(t, build)
		n := o.Dim()
		x, want, got := random(rand.New(rand.NewPCG(1, 1)), n), make([]float64, n), make([]float64, n)
		apply := func(dst []float64, lo, hi int) {
			if err := o.ApplyRows(dst, x, lo, hi); err != nil {
				t.Error(err)
			}
		}
		if allocs := testing.AllocsPerRun(3, func() { apply(want, 0, 30); apply(want, 30, n) }); allocs != 0 {
			t.Errorf("a product allocates %g times", allocs)
		}
		var wg sync.WaitGroup
		for part := range 4 {
			lo, hi := kernel.Split(n, 4, part)
			wg.Go(func() { apply(got, lo, hi) })
		}
		wg.Wait()
		if !slices.Equal(got, want) {
			t.Error("concurrent ranges changed the product")
		}
	}
}
