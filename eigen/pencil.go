package eigen

import (
	"fmt"
	"math"

	"github.com/lanczos/lanczos/internal/dense"
	"github.com/lanczos/lanczos/internal/krylov"
)

// A completeness check is too coarse if it can tell eigenvalues apart neither to
// coarseTols times what the tolerance allows them, nor to coarseShare of their size.
const coarseTols, coarseShare = 100, 1e-8

// pencilResidual returns ‖Ax − λBx‖, less the force that keeps the constraints,
// and ‖x‖.
func (s *solver) pencilResidual(x *krylov.Vec, value float64) (residual, length float64) {
	space := s.space
	space.Mass = nil
	r, bx, t := space.New(), space.New(), space.Copy(x)
	defer func() {
		space.Mass = s.mass.b.Product
		space.Free(r, bx, t)
	}()
	s.a.Product(r.X, x.X)
	s.mass.b.Product(bx.X, x.X)
	r.C, bx.C = x.C, x.C
	space.Mix(r, bx, bx, s.a.Scale, -value*s.a.Scale, 0)
	if c := krylov.Vecs(s.constraints); len(c) > 0 { // r ← r − B·C·Cᴴr
		re, im := space.Dots(c, []*krylov.Vec{r})
		space.Mix(t, x, x, 0, 0, 0)
		space.Subtract([]*krylov.Vec{t}, c, re, im)
		s.mass.b.Product(bx.X, t.X)
		bx.C = 1
		space.Mix(r, bx, bx, 1, 1, 0)
	}
	return space.Norm(r) / s.a.Scale, space.Norm(x)
}

// solveError returns the relative error, in B's norm, of a solve with B.
func (s *solver) solveError() float64 {
	if s.mass == nil {
		return 0
	}
	rounding := 2 * dense.Unit * s.skew
	if cg := s.mass.cg; cg != nil {
		return rounding + cg.tol()*math.Sqrt(cg.condition)
	}
	return rounding
}

// resolution returns the distance, in the plain operator's scale, to which the
// tolerance fixes an eigenvalue at best.
func (s *solver) resolution() float64 {
	if s.mass == nil {
		return s.settings.Tol * s.a.Norm
	}
	return s.settings.Tol * s.a.Norm / s.mass.b.Norm * (s.mass.b.Scale * s.plain.Scale / s.a.Scale)
}

// tooCoarse fails a result whose completeness check showed too little. Rounding
// ties the check to ‖B⁻¹A‖, which one tiny mass can make as large as it likes.
func (s *solver) tooCoarse(res verdict) error {
	if s.mass == nil || !s.search.complete() || s.search.origin == everything || (s.near != nil && s.near.mode == byInverse) {
		return nil
	}
	slack, size := minSlack*s.plain.Norm/s.plain.Scale, math.Abs(res.Values[len(res.Values)-1])
	if slack <= coarseTols*res.latitude || slack <= coarseShare*size {
		return nil
	}
	return notConverged(fmt.Errorf("%w: the largest eigenvalue is about %.1e, so eigenvalues closer than %.1e cannot be told apart and some may be missing; remove the rows with almost no mass, or ask for those nearest a point of an operator that can solve",
		ErrStalled, s.plain.Norm/s.plain.Scale, slack))
}
