// Package dense solves the small problems of a Krylov method.
//
// They come once for every few dozen products, and gonum's general routines
// would take as long as those products. So the hot ones work on the tridiagonal
// form and keep the eigenvectors as rotations, to be applied only to the columns
// that are needed. The rest go to gonum.
package dense

import (
	"slices"

	"github.com/lanczos/lanczos/internal/kernel"
)

// Unit is the unit roundoff u.
const Unit = 0x1p-53

// Matrix is a small matrix stored by rows, each padded with zeros to whole
// registers.
type Matrix struct {
	Rows   [][]float64 // each of length Stride
	Cols   int
	Stride int
	Data   []float64
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, cols int) *Matrix {
	stride := max(cols+7, 8) &^ 7
	data := kernel.Aligned(make([]float64, rows*stride+8))[:rows*stride]
	return &Matrix{Rows: slices.Collect(slices.Chunk(data, stride)), Cols: cols, Stride: stride, Data: data}
}

// Identity returns the first cols columns of the identity of the given order.
func Identity(rows, cols int) *Matrix {
	m := NewMatrix(rows, cols)
	for i := range cols {
		m.Rows[i][i] = 1
	}
	return m
}

// Mul returns M·x.
func (m *Matrix) Mul(x []float64) []float64 {
	y := make([]float64, len(m.Rows))
	kernel.Dots(y, m.Rows, [][]float64{x}, 0, m.Cols)
	return y
}

// MulTrans returns Mᵀ·x.
func (m *Matrix) MulTrans(x []float64) []float64 {
	y := make([]float64, m.Cols)
	kernel.Update([][]float64{y}, m.Rows, x, 0, m.Cols)
	return y
}
