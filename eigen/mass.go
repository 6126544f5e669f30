package eigen

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/operator"
)

const (
	// normSteps of Lanczos give a norm to a few percent.
	normSteps = 16
	// minInnerTol is the tightest tolerance that a transformed problem is given.
	minInnerTol = 1e-13
	// solveCheck is the backward error above which a user's solve is wrong.
	solveCheck = 1e-8
)

// mass is the matrix B. The problem Ax = λBx is the eigenproblem of B⁻¹A, which
// is self-adjoint in the inner product xᵀBy.
type mass struct {
	b     *krylov.Map
	solve krylov.Product
	cg    *conjugateGradients // nil unless that is the solve
}

func validateMass(op, b operator.Operator) error {
	switch {
	case b == nil:
		return nil
	case isNil(b):
		return invalid("the mass matrix is a nil pointer: leave Mass unset for B = I")
	case operator.IsComplex(op) && !operator.IsComplex(b) && 2*b.Dim() == op.Dim():
		return nil
	case operator.IsComplex(b) && !operator.IsComplex(op):
		return invalid("the mass matrix is complex and the operator is real: give the operator as a complex one too")
	case b.Dim() != op.Dim() || operator.IsComplex(op) != operator.IsComplex(b):
		return invalid("the mass matrix has order %d and the operator %d: they must be the same", order(b), order(op))
	}
	return nil
}

func order(op operator.Operator) int {
	if operator.IsComplex(op) {
		return op.Dim() / 2
	}
	return op.Dim()
}

// addMass turns the Space, which holds A, into that of B⁻¹A.
func (s *solver) addMass() error {
	space, op := s.space, s.settings.Mass
	if space.IsComplex() && !operator.IsComplex(op) {
		op = newComplexified(op)
	}
	m := &mass{b: krylov.NewMap(space.Bind(op, false), 1)}
	if err := s.probe(m.b, "the mass matrix"); err != nil {
		return err
	}
	s.scout(normSteps)
	if err := s.chooseSolve(m, op); err != nil {
		if errors.Is(err, ErrIndefinite) {
			return inputError{err}
		}
		return err
	}

	ax := space.New()
	s.plain = krylov.NewMap(func(dst, x []float64) {
		s.a.Product(ax.X, x)
		m.solve(dst, ax.X)
	}, 1)
	if s.a.Lo >= 0 {
		s.plain.Lo = 0
	}
	s.mass, space.Mass, space.Op = m, m.b.Product, s.plain
	return space.Err()
}

// calibrate finds the norms that a problem with a mass matrix needs, and from
// them the tolerance for B⁻¹A.
func (s *solver) calibrate() {
	space, m := s.space, s.mass
	if m == nil {
		return
	}
	space.Op, space.Mass, space.Deflated = s.a, nil, nil
	s.scout(normSteps)
	space.Op, space.Mass, space.Deflated = s.plain, m.b.Product, s.constraints
	space.Probe()
	s.scout(normSteps)

	// ‖Ax − λBx‖/‖x‖ is at most ‖B‖ times the residual of B⁻¹A in B's norm.
	if s.plain.Norm > 0 {
		s.tighten(min(s.resolution()/(s.settings.Tol*s.plain.Norm), 1))
	}
}

// tighten multiplies the Space's tolerance by a share, as far as rounding allows.
func (s *solver) tighten(share float64) {
	s.space.Tol = max(s.space.Tol*share, min(minInnerTol, s.settings.Tol))
}

// chooseSolve picks the cheapest way to solve with B, and shows B to be positive
// definite.
func (s *solver) chooseSolve(m *mass, op operator.Operator) error {
	space := s.space
	var diagonal []float64
	var only bool
	if d, ok := op.(operator.Diagonaler); ok {
		diagonal, only = d.Diagonal()
	}
	known := len(diagonal) == space.Len()
	known, only = s.everywhere(known), s.everywhere(known && only)

	cg := &conjugateGradients{space: space, b: m.b}
	if known {
		var err error
		if i := slices.IndexFunc(diagonal, func(d float64) bool { return !(d > 0) }); i >= 0 {
			err = fmt.Errorf("%w: diagonal entry %d is %g; remove the rows that have no mass, or exchange the two matrices",
				ErrIndefinite, i*order(op)/op.Dim()+1, diagonal[i])
		}
		if err := space.All(err); err != nil {
			return err
		}
		cg.inverse, space.Spread = make([]float64, len(diagonal)), make([]float64, len(diagonal))
		for i, d := range diagonal {
			cg.inverse[i] = 1 / (d * m.b.Scale)
			space.Spread[i] = math.Sqrt(cg.inverse[i])
		}
	}
	if only {
		m.solve = func(dst, x []float64) {
			cg.precondition(dst, x)
			floats.Scale(m.b.Scale, dst)
		}
		return nil
	}

	_, ownErr := s.trySolve(op, 0, m.b.Product, m.b.Norm/m.b.Scale)
	if err := cg.measure(); err != nil && (ownErr != nil || !errors.Is(err, errSlow)) {
		return err
	}
	// A random vector is that far from isotropic in B's inner product.
	s.skew = cg.condition
	switch {
	case ownErr == nil:
		m.solve = s.bindSolve(op, 0)
	case errors.Is(ownErr, errors.ErrUnsupported):
		m.cg, m.solve = cg, func(dst, x []float64) { space.Abort(cg.solve(dst, x, nil)) }
	default:
		return fmt.Errorf("with the mass matrix, %w", ownErr)
	}
	return space.Err()
}

// everywhere reports whether something holds on every process.
func (s *session) everywhere(holds bool) bool {
	vote := 0.0
	if holds {
		vote = 1
	}
	return s.least(vote) == 1
}
