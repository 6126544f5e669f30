package stencil

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/internal/rowtest"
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
		got := rowtest.Product(t, rng, o, o.level, x, 0)
		if d := floats.Distance(got, want, math.Inf(1)); !(d <= tol) {
			t.Fatalf("%v: the product is off by %g, over %g", level, d, tol)
		}
		if !slices.Equal(rowtest.Product(t, rng, o, o.level, x, 5), got) {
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
			b.UseGhosts(rowtest.Guarded(rng, ghost))
			joined = append(joined, rowtest.Product(t, rng, b, b.level, x[first:][:b.Dim()], 2)...)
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
		rowtest.CheckConcurrent(t, whole(t, build), 30, 4)
	}
}
