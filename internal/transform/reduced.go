package transform

import (
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/internal/vec"
)

// maxMassRounding is the most, relative to the largest eigenvalue, that rounding may move one. Beyond
// it B cannot be told from a singular matrix.
const maxMassRounding = 1e-3

// reduced iterates on the symmetric matrix
//
//	C = G⁻¹·A·G⁻ᴴ,   where B = G·Gᴴ
//
// which has the eigenvalues of the pencil, and the eigenvectors y = Gᴴx.
type reduced struct {
	congruence
	problem *problem.Problem
	wanted  problem.Selection
	op      vec.Op
	// The tolerance stays above the noise of the products, which G⁻¹ amplifies.
	tol, lowestTol float64
}

// Reduce returns the transformation for a selection at the ends of the spectrum, by a definite factor of B.
func Reduce(p *problem.Problem, factor problem.Factor, wanted problem.Selection) (Transform, error) {
	if err := p.EstimateNorm(p.A); err != nil {
		return nil, err
	}
	if err := p.Setup.Afford(5); err != nil {
		return nil, err
	}
	space := p.Space.Euclidean()
	t := reduced{congruence: newCongruence(p, factor, &p.B.Op), problem: p, wanted: wanted}
	t.op = space.Probe(t.afterUpper(timesB(space, factor.Lower, &p.A.Op))).Op
	if t.lowestTol = LowestTol; t.op.Norm() > 0 {
		t.lowestTol = max(LowestTol, problem.Noise(space, t.op))
	}
	t.tol = max(p.Tol, t.lowestTol)
	if t.tol > maxMassRounding {
		return nil, problem.Unsupported("the mass matrix is singular to rounding")
	}
	return t, space.Err()
}

func (t reduced) Target() Target {
	return Target{
		Space: t.space.Euclidean(), Op: t.op, Constraints: t.constraints, Selection: t.wanted,
		Tol: t.tol, Metric: Normwise{}, MassCondition: 1,
		Reserve: 2 * t.wanted.K, // for the residuals and the rounding errors
	}
}

func (t reduced) Estimates(pairs []vec.Pair) []problem.Eigenpair {
	out := make([]problem.Eigenpair, len(pairs))
	for i, p := range pairs {
		radius := p.Residual / t.op.Scale
		out[i] = problem.Eigenpair{Value: p.Value / t.op.Scale, Residual: radius, Length: 1, Radius: radius, Bound: radius}
	}
	return out
}

func (t reduced) Back(found Found) Answer {
	p, pencil, y := t.problem, problem.Pencil{Problem: t.problem}, vec.Vecs(found.Pairs)
	pairs := pencil.TrueResiduals(pencil.RayleighQuotients(t.space.ApplyAll(t.upper, y)))
	t.space.Free(y...)
	for i, ritz := range t.Estimates(found.Pairs) {
		e := &pairs[i]
		e.Radius, e.Bound = ritz.Radius, ritz.Bound
		e.Rounding += math.Abs(e.Value-ritz.Value) + problem.RoundingError*t.op.UnscaledNorm()
	}
	a := Answer{ClusterTol: found.ClusterTol / t.op.Scale}
	if a.Pairs, _ = problem.Choose(t.wanted, pairs, valueOf); found.Stopped || t.space.Err() != nil {
		return a
	}
	if slices.ContainsFunc(pairs, func(e problem.Eigenpair) bool { return e.Rounding > maxMassRounding*t.op.UnscaledNorm() }) {
		a.Fault = problem.Stalled("Mass", "the mass matrix is singular to rounding, so the largest eigenvalues have no meaning: ask for the smallest")
		return a
	}
	excess := p.Excess(a.Pairs)
	if found.Complete && !found.Dense {
		a.Fault = p.TooCoarse(a.Pairs, t.op.UnscaledNorm(), max(t.lowestTol, problem.MinClusterTol))
		excess = max(excess, a.ClusterTol/p.Coarsest(a.Pairs))
	}
	if next := t.Refined(innerFactor / excess); a.Fault == nil && excess > 1 && next != nil {
		a.Next = then(next)
	}
	return a
}

// Refined implements [Refiner].
func (t reduced) Refined(factor float64) Transform {
	if t.tol <= t.lowestTol {
		return nil
	}
	t.tol = max(factor*t.tol, t.lowestTol)
	return t
}
