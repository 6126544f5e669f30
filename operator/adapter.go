package operator

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// Func returns the operator of order n whose product is apply, which overwrites
// dst with A·x.
func Func(n int, apply func(dst, x []float64) error) Operator {
	return function{n, apply}
}

type function struct {
	n     int
	apply func(dst, x []float64) error
}

func (f function) Dim() int                     { return f.n }
func (f function) Apply(dst, x []float64) error { return f.apply(dst, x) }

// Symmetric returns the operator of a gonum matrix, which it does not copy.
func Symmetric(a mat.Symmetric) Operator {
	if m, ok := a.(MulVecToer); ok {
		return MulVec(m)
	}
	n := a.SymmetricDim()
	return Func(n, func(dst, x []float64) error {
		mat.NewVecDense(n, dst).MulVec(a, mat.NewVecDense(n, x))
		return nil
	})
}

// MulVecToer is a matrix in the manner of gonum's band matrices.
type MulVecToer interface {
	Dims() (rows, cols int)
	MulVecTo(dst *mat.VecDense, trans bool, x mat.Vector)
}

// SliceMulVecToer is a matrix in the manner of Go's sparse matrix packages.
type SliceMulVecToer interface {
	Dims() (rows, cols int)
	MulVecTo(dst []float64, trans bool, x []float64)
}

// MulVec returns the operator of a symmetric matrix with a MulVecTo method on
// gonum vectors.
func MulVec(a MulVecToer) Operator {
	return clearing(a.Dims, func(dst, x []float64) {
		a.MulVecTo(mat.NewVecDense(len(dst), dst), false, mat.NewVecDense(len(x), x))
	})
}

// MulSlice returns the operator of a symmetric matrix with a MulVecTo method on
// slices.
func MulSlice(a SliceMulVecToer) Operator {
	return clearing(a.Dims, func(dst, x []float64) { a.MulVecTo(dst, false, x) })
}

// clearing zeroes dst before each product, because some implementations of
// MulVecTo add to it.
func clearing(dims func() (rows, cols int), mul func(dst, x []float64)) Operator {
	rows, cols := dims()
	return Func(rows, func(dst, x []float64) error {
		if rows != cols {
			return fmt.Errorf("the matrix is %d × %d: eigenvalues need a square one", rows, cols)
		}
		clear(dst)
		mul(dst, x)
		return nil
	})
}
