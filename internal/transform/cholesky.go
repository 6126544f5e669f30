package transform

import (
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/internal/vec"
)

// cholesky turns the lowest eigenvalues into the largest of the symmetric matrix
//
//	C = G⁻¹·B·G⁻ᴴ,   where A − shift·B = G·Gᴴ
//
// whose eigenvectors are y = Gᴴx. The shift lies below the spectrum. B is never inverted and gives
// no inner product, so it may be singular, which gives C zeros, or indefinite.
type cholesky struct {
	factored
	congruence
}

// newCholesky returns the transformation by a definite factor.
func newCholesky(t factored) (Transform, error) {
	c := newCongruence(t.Problem, t.factor, t.Factorization.Mass)
	t.op = c.afterUpper(c.lowerB).Scaled(vec.PowerOfTwo(t.Factorization.Typical+math.Abs(t.factor.Shift)), 0)
	return cholesky{t, c}, c.space.Err()
}

func (t cholesky) Target() Target {
	return Target{
		Space: t.Problem.Space.Euclidean(), Op: t.op, Constraints: t.constraints,
		Selection: problem.Selection{Which: problem.Largest, K: t.count},
		Tol:       t.tol, Metric: relative{t.tol, 0.5}, MassCondition: 1,
		Reserve: 4*t.count + 2, // to purify, go back, and find the residuals and the rounding errors
	}
}

// back returns the eigenvectors of the user's problem, in new vectors, for pairs with a positive θ.
func (t cholesky) back(pairs []vec.Pair) []*vec.Vec {
	x := t.Problem.Space.ApplyAll(t.factor.Upper, vec.Vecs(pairs))
	for i, p := range pairs {
		square := p.Value / t.op.Scale // xᴴBx, where xᴴ(A − shift·B)x is one
		if t.Problem.Buckling {
			square = 1 + t.factor.Shift*square
		}
		x[i].C /= math.Sqrt(square)
		t.Problem.Space.Axpbypcz(x[i], x[i], x[i], 1, 0, 0)
	}
	return x
}

// Rounding implements certify.Counter.
func (t cholesky) Rounding(p vec.Pair) float64 {
	if !t.isFinite(p) {
		return 0
	}
	x := t.back([]vec.Pair{p})
	defer t.Problem.Space.Free(x...)
	return t.rounding(p.Value, x[0])
}

// isFinite reports whether a pair stands for a finite eigenvalue above the shift, as far as this
// shift lets rounding tell.
func (t cholesky) isFinite(p vec.Pair) bool {
	return p.Value > problem.MinClusterTol*t.op.Norm() && (t.Problem.B == nil || t.eigenvalue(p.Value) < t.Factorization.Infinity())
}

func (t cholesky) Back(found Found) Answer {
	p, space := t.Problem, t.Problem.Space.Semidefinite()
	all := found.Pairs
	if finite := slices.IndexFunc(all, func(p vec.Pair) bool { return !t.isFinite(p) }); finite >= 0 {
		space.Free(vec.Vecs(all[finite:])...)
		found.Pairs = all[:finite]
	}
	if p.IsIllScaled() && !found.Stopped {
		// In a row with a penalty, what the tolerance leaves of y is a large force.
		for i, y := range space.Euclidean().Purify(t.op, vec.Vecs(found.Pairs), t.constraints) {
			found.Pairs[i].Vec = y
		}
	}
	x := t.back(found.Pairs)
	space.Free(vec.Vecs(found.Pairs)...)
	if !p.Buckling {
		x = space.Orthonormalize(x, p.Constraints, vec.Independence)
	}
	pairs, rest := problem.Choose(t.Wanted, t.pencil().RayleighQuotients(x), valueOf)
	a := Answer{Pairs: t.pencil().TrueResiduals(pairs), Rest: problem.Vecs(rest), Sigma: t.Wanted.Sigma}
	if t.bound(a.Pairs, found); found.Stopped || space.Err() != nil {
		return a
	}
	if len(x) < len(all) {
		a.Fault = problem.Stalled("k", "the %d lowest eigenvalues differ too much in size to be found together: ask for at most %d", t.count, len(x))
	} else {
		a.ClusterTol = t.clusterTol(a.Pairs, found)
	}
	a.Next = t.next(a, all)
	return a
}

// next returns what to do about an answer that lacks pairs, or that rounding has left inexact.
func (t cholesky) next(a Answer, found []vec.Pair) func() (Transform, error) {
	excess := t.Problem.Excess(a.Pairs)
	if a.Fault == nil && excess <= 1 && !lacksDigits(a.Pairs, t.tol) {
		return nil
	}
	if move := t.Adapt(found); move != nil {
		return move
	}
	if next, ok := t.tightened(innerFactor / excess); ok && a.Fault == nil && excess > 1 {
		return then(cholesky{next, t.congruence})
	}
	return nil
}

// lacksDigits reports whether an error bound is far above what both a relative tolerance and
// rounding would explain.
func lacksDigits(pairs []problem.Eigenpair, tol float64) bool {
	const far = 30
	return slices.ContainsFunc(pairs, func(e problem.Eigenpair) bool { return e.Bound > far*max(tol*math.Abs(e.Value), e.Rounding) })
}

// Refined implements [Refiner].
func (t cholesky) Refined(factor float64) Transform {
	if next, ok := t.tightened(factor); ok {
		return cholesky{next, t.congruence}
	}
	return nil
}
