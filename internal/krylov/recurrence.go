package krylov

import (
	"math"

	"github.com/lanczos/lanczos/internal/archive"
)

// negligibleShare times the tolerance is a loss of orthogonality that is not worth
// a pass over memory, up to maxNegligible.
const negligibleShare, maxNegligible = 1e-4, 1e-14

// Recurrence is the three-term Lanczos recurrence on the complement of the
// deflated vectors:
//
//	βᵢ·qᵢ₊₁ = A·qᵢ − αᵢ·qᵢ − βᵢ₋₁·qᵢ₋₁
//
// A step makes the product, two passes over three vectors, and two reductions.
type Recurrence struct {
	S          *Space
	Prev, Next *Vec    // qᵢ₋₁, nil at the start, and qᵢ
	Beta       float64 // βᵢ₋₁; zero after a step means an invariant subspace
	// Exact has Orthogonalize remove even the shares that are negligible.
	Exact bool

	// overlap is ⟨Prev, Next⟩, which is rounding error. Taking it into α keeps
	// it from adding up, as subtracting β·Prev first would, without that pass.
	overlap float64
	drift   drift
}

// Advance takes a step and returns its α. The old Prev stays with the caller. If
// the Space fails, nothing has changed.
func (r *Recurrence) Advance() (alpha float64) {
	s, q, p := r.S, r.Next, r.Prev
	if p == nil {
		p = q
	}
	w := s.New()
	alpha = s.Apply(w, q) - r.Beta*r.overlap
	sums := s.Mix(w, q, p, 1, -alpha, -r.Beta)
	var beta, overlap float64
	if s.Mass == nil {
		sums = s.Reduce(sums)
		beta, overlap = math.Sqrt(s.mustBeFinite(sums[0])), sums[1]*q.C
	} else {
		re, _ := s.Dots([]*Vec{w, q}, []*Vec{w})
		beta, overlap = s.root(re[0]), re[1]
	}
	if s.Err() != nil {
		s.Free(w)
		return 0
	}
	betaPrev := r.Beta
	r.Prev, r.Next, r.Beta, r.overlap = q, w, beta, 0
	if beta > 0 {
		w.C, r.overlap = 1/beta, overlap/beta
		if len(s.Deflated) > 0 {
			r.drift.advance(r, alpha, betaPrev)
		}
	}
	s.Op.See(math.Sqrt(alpha*alpha + r.Beta*r.Beta))
	return alpha
}

// Orthogonalize removes the orthonormal x from Next. It returns what the step
// should have subtracted of each, which lasts until the Space's next call.
func (r *Recurrence) Orthogonalize(x []*Vec) []float64 {
	var negligible float64
	if !r.Exact {
		negligible = min(negligibleShare*r.S.Tol, maxNegligible)
	}
	left, shares := r.S.orthogonalize(r.Next, x, negligible)
	for i := range shares {
		shares[i] *= r.Beta
	}
	r.Beta *= left
	r.overlap = 0
	return shares
}

// Changed must follow any other change to Prev or Next.
func (r *Recurrence) Changed() { r.overlap = r.S.Dot(r.Prev, r.Next) }

// Describe saves or restores all but Prev, which belongs to the caller.
func (r *Recurrence) Describe(a *archive.Archive) {
	r.S.DescribeVec(a, &r.Next)
	a.Float(&r.Beta, &r.overlap)
	r.drift.describe(a)
}
