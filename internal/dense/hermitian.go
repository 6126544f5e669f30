package dense

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// Columns is a small complex matrix, as a list of its columns. It serves real
// problems too, wherever speed does not matter.
type Columns [][]complex128

// Eigenpairs returns the ascending eigenvalues of the Hermitian matrix whose
// upper triangle is h, and orthonormal eigenvectors, which are real if h is.
func Eigenpairs(h Columns) ([]float64, Columns, error) {
	k := len(h)
	// A complex H = R + iS acts on (real parts, imaginary parts) as [R −S; S R].
	order := k
	for j, col := range h {
		for _, z := range col[:j] {
			if imag(z) != 0 {
				order = 2 * k
			}
		}
	}
	a := mat.NewSymDense(order, nil)
	for j, col := range h {
		for i, z := range col[:j+1] {
			a.SetSym(i, j, real(z))
			if order > k {
				a.SetSym(k+i, k+j, real(z))
				if i < j {
					a.SetSym(i, k+j, -imag(z))
					a.SetSym(j, k+i, imag(z))
				}
			}
		}
	}
	var eig mat.EigenSym
	if !eig.Factorize(a, true) {
		return nil, nil, errors.New("the dense eigensolver did not converge")
	}
	var s mat.Dense
	eig.VectorsTo(&s)

	var values []float64
	var vectors Columns
	for j, value := range eig.RawValues() {
		x := make([]complex128, k)
		for i := range x {
			if x[i] = complex(s.At(i, j), 0); order > k {
				x[i] += complex(0, s.At(k+i, j))
			}
		}
		if order == k || independent(x, vectors) {
			values, vectors = append(values, value), append(vectors, x)
		}
	}
	return values, vectors, nil
}

// independent orthonormalizes the unit vector x against the others, unless little
// of it would be left. The real form has both x and ix, of which this keeps one.
// Any direction still missing has more than the threshold in some candidate.
func independent(x []complex128, others Columns) bool {
	for range 2 {
		for _, y := range others {
			cmplxs.AddScaled(x, -cmplxs.Dot(y, x), y)
		}
	}
	norm := cmplxs.Norm(x, 2)
	if norm < 0.5/math.Sqrt(float64(len(x))) {
		return false
	}
	cmplxs.ScaleReal(1/norm, x)
	return true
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
			share := cmplxs.Dot(y[:n], col[:n])
			cmplxs.AddScaled(x[:n], -share, y[:n])
			left -= real(share * cmplx.Conj(share))
		}
		if left > floor*floor {
			left = math.Sqrt(left)
			cmplxs.ScaleReal(1/left, x)
			v, kept, least = append(v, x), append(kept, j), min(least, left)
		}
	}
	return v, least
}
