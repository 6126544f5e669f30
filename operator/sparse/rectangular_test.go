package sparse

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/internal/rect"
	"github.com/lanczos/lanczos/operator"
)

// randomRectangular has up to twice perRow entries in a row, unsorted and with duplicates.
func randomRectangular(rng *rand.Rand, rows, cols, perRow int, isComplex bool) CSR {
	a := CSR{N: cols, RowPtr: []int{0}}
	if isComplex {
		a.Imag = []float64{}
	}
	for range rows {
		for range rng.IntN(perRow+1) + rng.IntN(perRow+1) {
			if a.ColIdx, a.Values = append(a.ColIdx, rng.Int32N(int32(cols))), append(a.Values, rng.NormFloat64()); isComplex {
				a.Imag = append(a.Imag, rng.NormFloat64())
			}
		}
		a.RowPtr = append(a.RowPtr, len(a.Values))
	}
	return a
}

// plainRectangular returns A·x or Aᴴ·x, entry by entry.
func plainRectangular(a *CSR, adjoint bool, x []float64) []float64 {
	y := make([]float64, a.parts()*a.rows())
	if adjoint {
		y = make([]float64, a.parts()*a.N)
	}
	for row := range a.rows() {
		for p := a.RowPtr[row]; p < a.RowPtr[row+1]; p++ {
			i, j, v := row, int(a.ColIdx[p]), a.value(p)
			if adjoint {
				i, j, v = j, i, cmplx.Conj(v)
			}
			if a.Imag != nil {
				operator.Complex(y)[i] += v * operator.Complex(x)[j]
			} else {
				y[i] += real(v) * x[j]
			}
		}
	}
	return y
}

func TestRectangularProducts(t *testing.T) {
	rng, grams := rand.New(rand.NewPCG(1, 2)), 0
	for number, size := range [][3]int{{1, 1, 1}, {3, 700, 40}, {700, 3, 2}, {257, 257, 0}, {513, 300, 50}, {300, 513, 20}, {4500, 100, 30}} {
		a := randomRectangular(rng, size[0], size[1], size[2], number%2 == 1 || size[0] == 4500)
		m, err := NewRectangular(a)
		if err != nil {
			t.Fatal(err)
		}
		rows, cols := m.Dims()
		check := func(name string, n int, apply func(dst, x []float64) error, plain func(x []float64) []float64) {
			x := make([]float64, n)
			for i := range x {
				x[i] = rng.NormFloat64()
			}
			want := plain(x)
			got := slices.Repeat([]float64{math.NaN()}, len(want))
			if err := apply(got, x); err != nil || !(floats.Distance(got, want, 2) <= 1e-14*floats.Norm(want, 2)) {
				t.Errorf("%v at level %v: %s is off by %g, with the error %v", size, m.forward.level, name, floats.Distance(got, want, 2), err)
			}
		}
		forward := func(x []float64) []float64 { return plainRectangular(&a, false, x) }
		adjoint := func(x []float64) []float64 { return plainRectangular(&a, true, x) }
		for _, level := range kernel.Levels() {
			m.forward.level, m.adjoint.level = level, level
			check("A", cols, m.Apply, forward)
			check("Aᴴ", rows, m.ApplyAdjoint, adjoint)
			check("Aᴴ by rows", rows, func(dst, x []float64) error {
				_ = m.ApplyAdjointRows(dst, x, cols/3, cols)
				return m.ApplyAdjointRows(dst, x, 0, cols/3)
			}, adjoint)
			if g := rect.Gram(m, 3); g != nil {
				grams++
				check("the Gram operator", g.Dim(), g.Apply, func(x []float64) []float64 {
					return plainRectangular(&a, rows >= cols, plainRectangular(&a, rows < cols, x))
				})
			}
		}
		if m.Apply(make([]float64, rows), make([]float64, cols+1)) == nil {
			t.Error("a vector of the wrong length was taken")
		}
	}
	if grams < 5*len(kernel.Levels()) {
		t.Errorf("only %d Gram operators were tested", grams)
	}
}

func TestRectangularRefusals(t *testing.T) {
	for phrase, a := range map[string]CSR{
		"is 0 × 2":    {N: 2},
		"is 1 × 0":    {RowPtr: []int{0, 0}},
		"held whole":  {N: 2, First: 1, RowPtr: []int{0, 0}},
		"in column 2": {N: 2, RowPtr: []int{0, 1}, ColIdx: []int32{2}, Values: []float64{1}},
		"finite":      {N: 2, RowPtr: []int{0, 1}, ColIdx: []int32{1}, Values: []float64{math.NaN()}},
		"RowPtr runs": {N: 2, RowPtr: []int{0, 1}},
	} {
		if _, err := NewRectangular(a); !strings.Contains(fmt.Sprint(err), phrase) {
			t.Errorf("the error is %v, want %q", err, phrase)
		}
	}
}
