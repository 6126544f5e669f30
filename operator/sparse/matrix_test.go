package sparse

import (
	"fmt"
	"maps"
	"math/cmplx"
	"math/rand/v2"
	"runtime"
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
	operator.Diagonaler
	operator.Hermitian
	operator.Block
} = (*Matrix)(nil)

// model is a Hermitian matrix as a map for each row.
type model []map[int]complex128

func (m model) set(i, j int, v complex128) {
	if j < 0 || j >= len(m) {
		return
	}
	if i == j {
		v = complex(real(v), 0)
	}
	for _, row := range []int{i, j} {
		if m[row] == nil {
			m[row] = map[int]complex128{}
		}
	}
	m[i][j], m[j][i] = v, cmplx.Conj(v)
}

func (m model) csr(lo, hi int, isComplex bool) CSR {
	a := CSR{N: len(m), First: lo, RowPtr: []int{0}}
	if isComplex {
		a.Imag = []float64{}
	}
	for _, row := range m[lo:hi] {
		for _, j := range slices.Sorted(maps.Keys(row)) {
			a.ColIdx, a.Values = append(a.ColIdx, int32(j)), append(a.Values, real(row[j]))
			if isComplex {
				a.Imag = append(a.Imag, imag(row[j]))
			}
		}
		a.RowPtr = append(a.RowPtr, len(a.ColIdx))
	}
	return a
}

func (m model) product(x []float64, isComplex bool) []float64 {
	y := make([]float64, len(x))
	for i, row := range m {
		for j, v := range row {
			if isComplex {
				operator.Complex(y)[i] += v * operator.Complex(x)[j]
			} else {
				y[i] += real(v) * x[j]
			}
		}
	}
	return y
}

// randomModel mixes the structures that the packer treats differently.
func randomModel(rng *rand.Rand, n int) model {
	m := make(model, n)
	fresh := func() complex128 { return complex(rng.NormFloat64(), rng.NormFloat64()) }
	for range rng.IntN(8) {
		shared, repeats := fresh(), rng.IntN(2) == 0
		value := func() complex128 {
			if repeats {
				return shared
			}
			return fresh()
		}
		kind, k, gaps := rng.IntN(8), rng.IntN(n), []float64{0, 0, 0.02, 0.5}[rng.IntN(4)]
		for i := range n {
			if rng.Float64() < gaps {
				continue
			}
			switch kind {
			case 0:
				m.set(i, i, value())
			case 1, 2:
				m.set(i, i+k/4, value())
			case 3:
				m.set(i, 2*k-i, value())
			case 4:
				m.set(i, rng.IntN(n), value())
			case 5: // a hub
				m.set(i, k, value())
			case 6: // a dense block
				m.set(min(k+i%20, n-1), k+i/20, value())
			case 7: // explicit zeros
				m.set(i, i+1, 0)
			}
		}
	}
	return m
}

func build(tb testing.TB, a CSR) *Matrix {
	tb.Helper()
	m, err := New(a)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// checkBlock holds the rows [lo, hi) of a model to its product, at every level.
func checkBlock(t *testing.T, rng *rand.Rand, source model, lo, hi int, isComplex bool) *Matrix {
	t.Helper()
	a := source.csr(lo, hi, isComplex)
	m, parts := build(t, a), a.parts()
	clear(a.Values) // nothing may depend on them now
	first, total := m.Rows()
	if first != lo*parts || total != len(source)*parts || m.Dim() != (hi-lo)*parts || m.IsComplex() != isComplex {
		t.Fatalf("rows [%d, %d) became %d from %d of %d", lo, hi, m.Dim(), first, total)
	}
	x := rowtest.Random(rng, total)
	var ghost []float64
	for k, row := range m.Ghosts() {
		if row >= first && row < first+m.Dim() || k > 0 && row <= m.Ghosts()[k-1] {
			t.Fatalf("rows [%d, %d) have the ghosts %v", lo, hi, m.Ghosts())
		}
		ghost = append(ghost, x[row])
	}
	m.UseGhosts(rowtest.Guarded(rng, ghost))
	want := source.product(x, isComplex)[first:][:m.Dim()]
	x = x[first:][:m.Dim()]
	for _, m.level = range kernel.Levels() {
		got := rowtest.Product(t, rng, m, m.level, x, 0)
		if !floats.EqualApprox(got, want, 1e-12) {
			t.Fatalf("%v: the product is off by %g", m.level, floats.Distance(got, want, 2))
		}
		if !slices.Equal(rowtest.Product(t, rng, m, m.level, x, 4), got) {
			t.Fatalf("%v: cutting the rows changed the product", m.level)
		}
	}
	diagonal, only := m.Diagonal()
	wantOnly := true
	for k := range m.Dim() {
		i := lo + k/parts
		if diagonal[k] != real(source[i][i]) {
			t.Fatalf("diagonal entry %d is %g, want %g", k, diagonal[k], source[i][i])
		}
		for j, v := range source[i] {
			wantOnly = wantOnly && (j == i || v == 0)
		}
	}
	if only != wantOnly {
		t.Fatalf("Diagonal says only = %v", only)
	}
	return m
}

func spectrum(t *testing.T, source model, isComplex bool, n int) []float64 {
	t.Helper()
	var dense []float64
	for i := range n {
		unit := make([]float64, n)
		unit[i] = 1
		dense = append(dense, source.product(unit, isComplex)...)
	}
	var eig mat.EigenSym
	if !eig.Factorize(mat.NewSymDense(n, dense), false) {
		t.Fatal("the dense solve failed")
	}
	return eig.Values(nil)
}

func TestRandomMatrices(t *testing.T) {
	for seed := range 400 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(uint64(seed), 1))
			n, isComplex := 1+seed/4, seed%4 == 3
			if seed >= 160 {
				n = windowRows*(1+seed%3) - 8 + seed%17
			}
			source := randomModel(rng, n)
			whole := checkBlock(t, rng, source, 0, n, isComplex)
			var blocks []*Matrix
			for lo, hi := 0, 0; lo < n; lo = hi {
				hi = min(lo+1+rng.IntN(n), n)
				blocks = append(blocks, checkBlock(t, rng, source, lo, hi, isComplex))
			}
			if n > 40 {
				return
			}
			for _, v := range spectrum(t, source, isComplex, whole.Dim()) {
				holds := func(m *Matrix) bool {
					lo, hi := m.Bounds()
					return lo-1e-13 <= v && v <= hi+1e-13
				}
				if !holds(whole) || !slices.ContainsFunc(blocks, holds) {
					t.Fatalf("the eigenvalue %g is out of bounds", v)
				}
			}
		})
	}
}

func TestStarHasTightBounds(t *testing.T) {
	star := make(model, 102) // and an isolated node
	for leaf := 1; leaf <= 100; leaf++ {
		star.set(0, leaf, 1)
	}
	if lo, hi := build(t, star.csr(0, len(star), false)).Bounds(); lo != -hi || hi < 10 || hi > 10+1e-11 {
		t.Errorf("the bounds are [%g, %g], want [−10, 10]", lo, hi)
	}
}

func TestCoresDoNotChangeTheBits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	rng, a := rand.New(rand.NewPCG(1, 2)), lShape(60)
	x := rowtest.Random(rng, a.N)
	m := build(t, a)
	want := rowtest.Product(t, rng, m, m.level, x, 0)
	runtime.GOMAXPROCS(1)
	if m = build(t, a); !slices.Equal(rowtest.Product(t, rng, m, m.level, x, 0), want) {
		t.Error("packing on one core changed the product")
	}
}

func TestConcurrentProductsAllocateNothing(t *testing.T) {
	rowtest.CheckConcurrent(t, build(t, graph(2000, 4)), 0, 5)
}
