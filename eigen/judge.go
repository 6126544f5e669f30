package eigen

import (
	"fmt"
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/krylov"
)

// roundingError, relative to the norm, is how far rounding may move a Rayleigh
// quotient or a residual.
const roundingError = 0x1p-47

// verdict is a result that still lacks its vectors.
type verdict struct {
	*Result
	vectors  []*krylov.Vec
	excess   float64 // the largest ratio of a residual to what the tolerance allows
	latitude float64 // with a mass matrix, the most that it lets an eigenvalue move
}

// judge measures verified pairs of the plain operator against the tolerance.
func (s *solver) judge(pairs []krylov.Pair) verdict {
	res := verdict{Result: s.unverified(nil), vectors: krylov.Vecs(pairs)}
	res.Verified = true
	for _, p := range pairs {
		value, residual := p.Value/s.plain.Scale, p.Residual/s.plain.Scale
		res.Values, res.ErrorBounds = append(res.Values, value), append(res.ErrorBounds, residual)
		norm := res.Norm
		if s.mass != nil {
			var length float64
			residual, length = s.pencilResidual(p.Vec, value)
			norm = (res.Norm + math.Abs(value)*res.MassNorm) * length
			res.latitude = max(res.latitude, s.settings.Tol*norm*length)
		}
		res.Residuals, res.Converged = append(res.Residuals, residual), append(res.Converged, residual <= s.settings.Tol*norm)
		res.excess = max(res.excess, residual/(s.settings.Tol*norm))
	}
	return res
}

// unverified returns the result after a failure.
func (s *solver) unverified(estimates []krylov.Pair) *Result {
	res := &Result{Norm: s.a.Norm / s.a.Scale}
	if s.mass != nil {
		res.MassNorm = s.mass.b.Norm / s.mass.b.Scale
	}
	if s.near != nil {
		estimates = s.near.untransform(estimates)
	}
	for _, p := range estimates {
		res.Values, res.Residuals = append(res.Values, p.Value/s.plain.Scale), append(res.Residuals, p.Residual/s.plain.Scale)
		res.Converged = append(res.Converged, false)
	}
	res.ErrorBounds = slices.Clone(res.Residuals)
	return res
}

// unmet is the error for pairs that the search took for converged, but that miss
// the tolerance on the user's problem.
func (s *solver) unmet(res verdict) error {
	return notConverged(fmt.Errorf("%w: rounding errors in the transformed problem leave residuals near %.1e; raise the tolerance above that",
		ErrStalled, s.settings.Tol*res.excess))
}

// finish adds the vectors, and tightens the error bounds where the gaps are known.
func (s *solver) finish(res verdict) {
	res.Vectors, res.ComplexVectors = s.export(res.vectors, s.phase)
	norm := s.plain.Norm / s.plain.Scale
	if res.Complete {
		slack := max(s.settings.Tol, minSlack) * norm
		if s.near == nil {
			slack = s.search.slack() / s.plain.Scale
		}
		res.ErrorBounds = quadraticBounds(res.Values, res.ErrorBounds, slack, s.clearance(res.Values))
	}
	for i := range res.ErrorBounds {
		res.ErrorBounds[i] += (roundingError + s.solveError()) * norm
	}
}

// clearance returns the distance from a value to the part of the spectrum that a
// complete result does not cover.
func (s *solver) clearance(values []float64) func(float64) float64 {
	last := values[len(values)-1]
	switch s.settings.Which {
	case Magnitude:
		return func(v float64) float64 { return math.Abs(v) - math.Abs(last) }
	case Nearest:
		sigma := s.near.sigma / s.plain.Scale
		return func(v float64) float64 { return math.Abs(last-sigma) - math.Abs(v-sigma) }
	case BothEnds:
		low, high := math.Inf(-1), values[len(values)/2]
		if len(values) > 1 {
			low = values[len(values)/2-1]
		}
		return func(v float64) float64 { return max(low-v, v-high) }
	default:
		return func(v float64) float64 { return math.Abs(v - last) }
	}
}

// quadraticBounds improves the bound ‖r‖ to ‖R‖²/gap, where R holds the residuals
// of a cluster of Ritz values and the gap is its distance from all other
// eigenvalues. An unknown one may lie up to slack inside the clearance.
func quadraticBounds(values, residuals []float64, slack float64, clearance func(float64) float64) []float64 {
	bounds := slices.Clone(residuals)
	for i, v := range values {
		var size float64
		gap := clearance(v)
		for j, other := range values {
			if distance := math.Abs(other - v); distance <= slack {
				size = math.Hypot(size, residuals[j])
			} else {
				gap = min(gap, distance-residuals[j])
			}
		}
		if gap -= 2 * slack; gap > 0 {
			bounds[i] = min(bounds[i], size*(size/gap))
		}
	}
	return bounds
}
