package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// inverseIterations is enough from a shift that is exact to rounding.
	inverseIterations = 3
	// closeValues is the relative distance below which inverse iteration no longer
	// gives orthogonal vectors by itself.
	closeValues = 1e-9
)

// Lowest returns the k lowest eigenvalues of t, and the last entry of each one's
// unit eigenvector. By bisection and inverse iteration it takes O(k·m)
// operations, so t may have thousands of rows.
func (t Tridiagonal) Lowest(k int) (values, last []float64) {
	m, norm := len(t.Alpha), max(t.norm(), Unit)
	pivots := make([]float64, m)
	var cluster [][]float64
	for j, lo := 0, -norm; j < k; j++ {
		for hi := norm; hi-lo > 4*Unit*norm; {
			if mid := (lo + hi) / 2; t.factor(pivots, mid, norm) > j {
				hi = mid
			} else {
				lo = mid
			}
		}
		if j > 0 && lo-values[j-1] > closeValues*norm {
			cluster = nil
		}
		t.factor(pivots, lo, norm)
		x := make([]float64, m)
		for i := range x {
			x[i] = math.Sin(float64((i + 1) * (i + j + 1))) // no pattern that T could share
		}
		for range inverseIterations {
			t.solve(x, pivots)
			for _, y := range cluster {
				floats.AddScaled(x, -floats.Dot(x, y), y)
			}
			floats.Scale(1/floats.Norm(x, 2), x)
		}
		cluster = append(cluster, x)
		values, last = append(values, lo), append(last, x[m-1])
	}
	return values, last
}

// factor finds the pivots of T − σI = LDLᵀ, and returns how many are negative:
// the number of eigenvalues below σ.
func (t Tridiagonal) factor(pivots []float64, sigma, norm float64) (below int) {
	var carry float64
	for i, alpha := range t.Alpha {
		d := alpha - sigma - carry
		if math.Abs(d) < Unit*norm {
			d = math.Copysign(Unit*norm, d)
		}
		if d < 0 {
			below++
		}
		if pivots[i] = d; i+1 < len(pivots) {
			carry = t.Beta[i] * t.Beta[i] / d
		}
	}
	return below
}

// solve overwrites x with (LDLᵀ)⁻¹x.
func (t Tridiagonal) solve(x, pivots []float64) {
	last := len(x) - 1
	for i := range last {
		x[i+1] -= t.Beta[i] / pivots[i] * x[i]
	}
	x[last] /= pivots[last]
	for i := last - 1; i >= 0; i-- {
		x[i] = (x[i] - t.Beta[i]*x[i+1]) / pivots[i]
	}
}
