package strategy

import (
	"cmp"
	"errors"
	"math"

	"github.com/lanczos/lanczos/davidson"
	"github.com/lanczos/lanczos/internal/definite"
	"github.com/lanczos/lanczos/internal/method"
	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/internal/transform"
	"github.com/lanczos/lanczos/internal/vec"
	"github.com/lanczos/lanczos/operator"
)

const (
	// pilotSteps on one vector show whether a preconditioner helps, and the sign of the lowest
	// eigenvalue.
	pilotSteps = 8
	// shiftMargin times a negative Ritz value is a shift below the spectrum, or near enough.
	shiftMargin = 1.25
	// A preconditioner helps if its pilot gets below the value of one without it by helpFraction
	// of that one's residual. A pilot whose residual is under pilotConverged times the size of
	// the pencil leaves nothing to compare.
	helpFraction, pilotConverged = 1e-3, 1e-6
)

// pencilSetup chooses the preconditioner of a pencil.
type pencilSetup struct {
	*job
	t       transform.Pencil
	reserve []preconditioner // those that are definite by construction
	own     operator.Derived // nil unless the operator has built one
}

// preconditionedPencil returns the transformation. Its preconditioner is the user's, or else the
// operator's own, or else the diagonal.
func (j *job) preconditionedPencil() (transform.Transform, error) {
	p, s := j.problem, &pencilSetup{job: j}
	j.onClose(s.closeOwn)
	var shift float64
	if p.B == nil && p.A.Op.Lo > 0 {
		shift = p.A.Op.Lo
	}
	given := j.options.Preconditioner
	postponed := given == nil && j.productFlops() > 0 && j.hasHubs()
	if given == nil && !postponed {
		// The operator is asked first, so that one with nothing to offer costs no product.
		err := s.factorize()
		if errors.Is(err, errors.ErrUnsupported) {
			err = s.build(shift)
		}
		if err != nil && (!errors.Is(err, errors.ErrUnsupported) || j.options.Accelerate != Precondition) {
			return nil, err
		}
		given = s.own
	}
	t, lowest, err := j.pencil()
	if err != nil {
		return nil, err
	}
	s.t, s.reserve = t, j.reservePreconditioners(shift, lowest)
	list := s.use(given, shift)
	switch {
	case postponed:
		return provisional{s.t, s}, p.Budget.Err()
	case list.inReserve(), s.own != nil && j.productFlops() > 0 && j.isDominant():
		return s.t, p.Budget.Err()
	}
	err = s.tryOut(list, lowest)
	return s.t, err
}

// use makes an operator the preconditioner, or the first in reserve if it is nil or faulty.
func (s *pencilSetup) use(op operator.Operator, shift float64) *preconditioners {
	list := &preconditioners{problem: s.problem, list: s.reserve, users: s.options.Preconditioner != nil}
	if s.t.Preconditioner, s.t.Shift = list, shift; op != nil {
		unproven := !s.problem.Space.Everywhere(definite.ByConstruction(op))
		list.list = append([]preconditioner{{op: s.problem.BindPreconditioner(op, s.own != nil), given: true, unproven: unproven}}, s.reserve...)
		if unproven {
			list.screen()
		}
	}
	return list
}

// tryOut rejects a preconditioner that does not help. The operator's own is first built again if
// the spectrum reaches below its shift. Lanczos on A alone has reached the given lowest value.
func (s *pencilSetup) tryOut(list *preconditioners, lowest float64) error {
	p, scale := s.problem, s.t.A.Scale
	with, err := s.pilot(s.t)
	if err == nil && s.own != nil && with.Value < s.t.Shift*scale-pilotConverged*pilotConverged*s.t.Size() {
		shift := shiftMargin * with.Value / scale
		if err := s.build(max(shift*p.MassNorm(), p.A.Op.Lo)); err != nil && !errors.Is(err, errors.ErrUnsupported) {
			return err
		}
		list = s.use(s.own, shift)
		with, err = s.pilot(s.t)
	}
	beatsLanczos := p.B == nil && len(p.Constraints) == 0 && with.Value < lowest*scale-with.Residual
	if err != nil || list.inReserve() || beatsLanczos || with.Residual <= pilotConverged*s.t.Size() {
		return err
	}
	plain := s.t
	plain.Preconditioner = &preconditioners{problem: p, list: []preconditioner{identity(p.Space)}}
	without, err := s.pilot(plain)
	if err == nil && with.Value > without.Value-helpFraction*without.Residual {
		list.Reject("is no better than none")
	}
	return err
}

// reservePreconditioners returns those that are definite by construction. The lowest Ritz value
// of A shows whether the shift of the diagonal must be negative.
func (j *job) reservePreconditioners(shift, lowest float64) []preconditioner {
	p := j.problem
	diagonal, _ := p.A.Diagonal(p.Space)
	if diagonal == nil {
		return []preconditioner{identity(p.Space)}
	}
	if lowest > -problem.RoundingError*p.A.Norm() {
		lowest = 0
	}
	for _, d := range diagonal {
		lowest = min(lowest, d)
	}
	if lowest = p.Space.Min(lowest); lowest < 0 {
		shift = shiftMargin * lowest
	}
	return []preconditioner{jacobi(p, diagonal, shift), identity(p.Space)}
}

// pilot takes a few steps towards the lowest eigenpair, always from the same random vector, and
// returns its Ritz value and residual.
func (j *job) pilot(t transform.Pencil) (vec.Pair, error) {
	p, target := j.problem, t.Target()
	sys := method.System{
		Space: p.Space, Op: t.A, Pencil: target.Pencil, Preconditioner: t.Preconditioner, Deflated: vec.Constraints(p.Constraints),
	}
	start := p.Space.TestVector(0)
	defer p.Space.Free(start)
	start.C /= p.Space.Norm(start)
	plan := davidson.Method{}.Plan(1)
	it := plan.Start(sys, method.Goal{
		Want:   func([]float64) (int, float64) { return 1, math.Inf(1) },
		Enough: func(float64) float64 { return problem.RoundingError * t.Size() }, Basis: plan.MinBasis,
	}, []*vec.Vec{start})
	defer it.Finish(0)
	for range 1 + pilotSteps {
		err := p.Setup.MayStep()
		if err == nil {
			err = it.Step()
		}
		if err = cmp.Or(p.Budget.Err(), err); err != nil {
			return vec.Pair{}, err
		}
	}
	return vec.Pair{Value: it.Values()[0], Residual: it.Estimates(1)[0]}, nil
}
