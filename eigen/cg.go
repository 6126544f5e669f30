package eigen

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/internal/krylov"
)

const (
	// cgShare of the Space's tolerance is the relative residual of a solve, down to
	// minCGTol, and up to maxCGTol so that a solve also tests definiteness.
	cgShare, minCGTol, maxCGTol = 1e-3, 1e-16, 1e-12
	// maxCGSteps allows a condition number near 1e6 after diagonal scaling.
	maxCGSteps = 20_000
	// singular is the Rayleigh quotient of the scaled B that counts as zero.
	singular = 1e-14
)

var errSlow = fmt.Errorf("%w, or too ill-conditioned for %d steps of conjugate gradients: give it a solve of its own (operator.ShiftSolver)",
	ErrIndefinite, maxCGSteps)

// conjugateGradients solves with the mass matrix, preconditioned by its diagonal.
type conjugateGradients struct {
	space   *krylov.Space
	b       *krylov.Map
	inverse []float64 // of the scaled diagonal; nil if that is not known
}

func (c conjugateGradients) precondition(dst, x []float64) {
	c.space.Run(c.space.Task(func(_, lo, hi int) {
		if c.inverse == nil {
			copy(dst[lo:hi], x[lo:hi])
		} else {
			floats.MulTo(dst[lo:hi], c.inverse[lo:hi], x[lo:hi])
		}
	}))
}

// solve sets dst to B⁻¹·rhs.
func (c conjugateGradients) solve(dst, rhs []float64) error {
	space := c.space
	x := &krylov.Vec{X: dst, C: 1}
	r, z, p, bp := space.Copy(&krylov.Vec{X: rhs, C: 1}), space.New(), space.New(), space.New()
	defer space.Free(r, z, p, bp)
	size := space.Rescale(r) * c.b.Scale
	clear(x.X)
	c.precondition(p.X, r.X)
	rz := space.PlainDot(r, p)
	tol := min(max(cgShare*space.Tol, minCGTol), maxCGTol)
	enough, length := tol*tol*rz, rz // length is pᵀDp

	for step := 0; rz > enough && space.Err() == nil; step++ {
		c.b.Product(bp.X, p.X)
		bp.C = c.b.Scale
		curvature := space.PlainDot(p, bp)
		switch {
		case space.Err() != nil:
			return nil
		case !finite([]float64{curvature}):
			return fmt.Errorf("a product with the mass matrix holds %w", ErrNotFinite)
		case curvature < -singular*length:
			return fmt.Errorf("%w: it is indefinite; if the operator is definite, exchange the two matrices", ErrIndefinite)
		case curvature <= singular*length:
			return fmt.Errorf("%w: it is singular; remove the rows that have no mass, or exchange the two matrices", ErrIndefinite)
		case step == maxCGSteps:
			return errSlow
		}
		alpha := rz / curvature
		space.Mix(x, p, p, 1, alpha*size, 0)
		space.Mix(r, bp, bp, 1, -alpha, 0)
		c.precondition(z.X, r.X)
		next := space.PlainDot(r, z)
		beta := next / rz
		space.Mix(p, z, z, beta, 1, 0)
		rz, length = next, next+beta*beta*length
	}
	return nil
}
