package operator_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/operator"
)

// adding is a matrix of ones whose MulVecTo adds to dst.
type adding struct{ rows, cols int }

func (a adding) Dims() (int, int) { return a.rows, a.cols }

func (a adding) MulVecTo(dst []float64, _ bool, x []float64) {
	for i := range dst {
		dst[i] += x[0] + x[1]
	}
}

func TestAdaptersOverwrite(t *testing.T) {
	for name, op := range map[string]operator.Operator{
		"dense": operator.Symmetric(mat.NewSymDense(2, []float64{1, 1, 1, 1})),
		"band":  operator.Symmetric(mat.NewSymBandDense(2, 1, []float64{1, 1, 1, 0})),
		"slice": operator.MulSlice(adding{2, 2}),
		"complex": operator.ComplexFunc(1, func(dst, x []complex128) error {
			dst[0] = complex(real(x[0])+imag(x[0]), 7)
			return nil
		}),
	} {
		dst := []float64{math.NaN(), math.NaN()}
		if err := op.Apply(dst, []float64{3, 4}); err != nil || op.Dim() != 2 || !slices.Equal(dst, []float64{7, 7}) {
			t.Errorf("%s: got %v, with the error %v", name, dst, err)
		}
		if lo, hi := operator.Bounds(op); operator.IsComplex(op) != (name == "complex") || !math.IsInf(lo, -1) || !math.IsInf(hi, 1) {
			t.Errorf("%s claims a capability that it lacks", name)
		}
	}
	if err := operator.MulSlice(adding{2, 3}).Apply(make([]float64, 2), make([]float64, 2)); err == nil {
		t.Error("a matrix that is not square is accepted")
	}
}
