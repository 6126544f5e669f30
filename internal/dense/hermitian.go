package dense

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
)

// Columns is a small complex matrix, as a list of its columns. It serves real
// problems too, wherever speed does not matter.
type Columns [][]complex128

// Complex is a small complex matrix, as its real and imaginary parts.
type Complex struct{ Re, Im *Matrix }

// Split returns the parts of a matrix with the given number of rows.
func (c Columns) Split(rows int) Complex {
	m := Complex{NewMatrix(rows, len(c)), NewMatrix(rows, len(c))}
	for j, col := range c {
		for i, z := range col {
			m.Re.Rows[i][j], m.Im.Rows[i][j] = real(z), imag(z)
		}
	}
	return m
}

// Orthonormalizer is Gram-Schmidt on vectors X known by the upper triangle of
// their Gram matrix g. It returns V such that X·V is orthonormal, and the least
// length that a vector had left. Those left with less than floor are dropped.
func Orthonormalizer(g Columns, floor float64) (v Columns, least float64) {
	least = math.Inf(1)
	var kept []int
	for j, col := range g {
		x := make([]complex128, len(g))
		x[j] = 1
		left := real(col[j])
		for c, y := range v {
			n := kept[c] + 1 // y is zero from there on
			coefficient := cmplxs.Dot(y[:n], col[:n])
			cmplxs.AddScaled(x[:n], -coefficient, y[:n])
			left -= real(coefficient * cmplx.Conj(coefficient))
		}
		if left > floor*floor {
			left = math.Sqrt(left)
			cmplxs.ScaleReal(1/left, x)
			v, kept, least = append(v, x), append(kept, j), min(least, left)
		}
	}
	return v, least
}
