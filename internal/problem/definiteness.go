package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/internal/method"
	"github.com/lanczos/lanczos/internal/vec"
)

const (
	// massSteps of Lanczos show the ends of the spectrum of a scaled mass matrix.
	massSteps = 20
	// NegativeMass is the size, relative to the norm, from which a negative eigenvalue of the scaled
	// mass matrix is no effect of rounding its entries, even to the seven digits of some files.
	NegativeMass = 1e-5
	// smallMass is the relative size of a Ritz value below which a zero may hide.
	smallMass = 0.02
	// freeRowSum, relative to the diagonal, is the most that rounding leaves of row sums that are zero.
	freeRowSum = 1e-6
)

// InspectMass refuses a mass matrix that a few Lanczos steps show to be indefinite, and reports
// whether it may be singular. It solves nothing.
func (p *Problem) InspectMass() (mayBeSingular bool, err error) {
	space, b := p.Space.Euclidean(), p.B.Op
	diagonal, only := p.B.Diagonal(space)
	if diagonal != nil {
		if err := p.CheckMassDiagonal(diagonal, true); err != nil {
			return false, err
		}
		rows := p.RowSpread()
		// A tiny mass gives an eigenvalue that is as good as infinite.
		mayBeSingular = p.CheckMassDiagonal(diagonal, false) != nil || rows.Largest > infinite*rows.Median
		if only {
			return mayBeSingular, nil
		}
		weights, t := p.MassDeviations(), space.New()
		defer space.Free(t)
		for i, w := range weights {
			weights[i] = max(w, 1) // a row without mass must be zero
		}
		b = vec.NewOp(func(dst, x []float64) {
			floats.MulTo(t.X, weights, x)
			p.B.Op.Product(dst, t.X)
			floats.Mul(dst, weights)
		}, 1).Scaled(b.Scale, 0)
	}
	s, err := krylov.EstimateSpectrum(method.System{Space: space, Op: b, Tol: p.Tol}, massSteps, 0, p.Budget.Poll)
	if err != nil {
		return false, err
	}
	if s.Lowest() < -NegativeMass*math.Abs(s.Highest()) {
		return false, IndefiniteMass("it is indefinite")
	}
	return mayBeSingular || s.Lowest() < smallMass*s.Highest(), nil
}

// MassDeviations returns the standard deviations that make a random vector nearly isotropic in
// the inner product of B, with zero for a row without mass, or nil if they are not known.
func (p *Problem) MassDeviations() []float64 {
	diagonal, _ := p.B.Diagonal(p.Space)
	if diagonal == nil {
		return nil
	}
	out := deviations(diagonal, p.B.Op.Scale)
	for i, d := range diagonal {
		if !(d*p.B.Op.Scale >= minMass) {
			out[i] = 0
		}
	}
	return out
}

// IsFree reports whether the constant vector is in A's null space, as it is for a solid without
// supports and for a graph's Laplacian. It takes one product.
func (p *Problem) IsFree() bool {
	space := p.Space.Euclidean()
	x, ax := space.New(), space.New()
	defer space.Free(x, ax)
	for i := range x.X {
		x.X[i] = 1
	}
	p.A.Op.Product(ax.X, x.X)
	diagonal, _ := p.A.Diagonal(space)
	for i, sum := range ax.X {
		size := p.A.Norm()
		if diagonal != nil {
			size = math.Abs(diagonal[i])
		}
		if math.Abs(sum) > freeRowSum*size {
			return false
		}
	}
	return true
}
