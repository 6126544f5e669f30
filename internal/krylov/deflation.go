package krylov

import (
	"math"

	"github.com/lanczos/lanczos/internal/archive"
)

const (
	// driftShare times √tol is the share of a deflated vector that a Lanczos vector
	// may gather, up to maxDrift. Its effect on the rest is the square of that.
	driftShare, maxDrift = 0.1, 1e-4
	// driftCompany is the fraction of that limit from which a vector is removed
	// along with the one that reached it.
	driftCompany = 1e-3
	// roundingNoise is what rounding adds to a share at each step, relative to ‖A‖.
	roundingNoise = 0x1p-50
)

// Deflated is a vector that the iteration stays orthogonal to: an eigenvector
// already found, or, with an infinite Residual, a constraint.
type Deflated = Pair

// Constraint returns v as a vector to deflate that need not be an eigenvector.
func Constraint(v *Vec) Deflated { return Deflated{Vec: v, Residual: math.Inf(1)} }

// DeflatedVecs returns a new list of the deflated vectors.
func (s *Space) DeflatedVecs() []*Vec { return Vecs(s.Deflated) }

// drift bounds the share ε of each deflated vector x in the last two Lanczos
// vectors, so that they are cleaned only when they need it. If Ax = λx + r,
//
//	βᵢ·εᵢ₊₁ = (λ − αᵢ)·εᵢ − βᵢ₋₁·εᵢ₋₁ + rᵀqᵢ
type drift struct {
	prev, next []float64
	due, pair  []*Vec
}

// advance follows one step, and removes from r's vectors what has grown too much.
func (d *drift) advance(r *Recurrence, alpha, betaPrev float64) {
	s := r.S
	if len(d.next) != len(s.Deflated) {
		d.prev, d.next = make([]float64, len(s.Deflated)), make([]float64, len(s.Deflated))
	}
	d.due = d.due[:0]
	limit, worst := min(driftShare*math.Sqrt(s.Tol), maxDrift), 0.0
	for i, x := range s.Deflated {
		if math.IsInf(x.Residual, 1) {
			d.due = append(d.due, x.Vec)
			continue
		}
		share := (s.Op.Sign*x.Value-alpha)*d.next[i] - betaPrev*d.prev[i]
		share += math.Copysign(x.Residual+(s.Leak+roundingNoise)*s.Op.Norm, share)
		d.prev[i], d.next[i] = d.next[i], share/r.Beta
		worst = max(worst, math.Abs(d.next[i]))
	}
	if worst > limit {
		constraints := len(d.due)
		for i, x := range s.Deflated {
			if max(math.Abs(d.prev[i]), math.Abs(d.next[i])) > driftCompany*limit {
				d.due = append(d.due, x.Vec)
				d.prev[i], d.next[i] = 0, 0
			}
		}
		d.pair = append(d.pair[:0], r.Prev)
		s.Project(d.pair, d.due[constraints:])
	}
	if len(d.due) > 0 {
		r.Orthogonalize(d.due)
		r.Changed()
	}
}

func (d *drift) describe(a *archive.Archive) {
	a.Floats(&d.prev, &d.next)
	a.Require(len(d.prev) == len(d.next))
}
