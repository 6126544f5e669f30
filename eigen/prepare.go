package eigen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/operator"
)

const (
	// An operator may be asymmetric by asymmetryShare times the tolerance, if that
	// is no more than maxAsymmetry, and by roundingAsymmetry in any case.
	asymmetryShare, maxAsymmetry, roundingAsymmetry = 10, 1e-6, 1e-13
	// setupReserve times k products are enough to verify the pairs of any problem
	// that is stopped before its first round.
	setupReserve = 3
)

// newSolver checks the settings, on every process, and makes the space.
func newSolver(ctx context.Context, op operator.Operator, k int, settings *Settings) (*solver, error) {
	s := &solver{op: op, k: k}
	s.settings, s.skew, s.progress = settings.withDefaults(), 1, Progress{Phase: Solving, Residual: 1}
	set := &s.settings
	err := set.validate(op, k)
	if err == nil {
		err = cmp.Or(
			validateColumns("start", op, set.Start, set.ComplexStart),
			validateColumns("constraint", op, set.Constraints, set.ComplexConstraints))
	}
	if ctx == nil {
		err = invalid("the context is nil: pass context.Background()")
	}
	cfg, err := spaceConfig(op, set, err)
	if err != nil {
		return nil, err
	}
	s.ctx, s.cancel = ctx, func() {}
	if set.Timeout > 0 {
		s.ctx, s.cancel = context.WithTimeout(ctx, set.Timeout)
	}
	s.space = krylov.NewSpace(op, cfg)
	s.space.Tol = set.Tol
	return s, nil
}

// spaceConfig finds where this process's rows lie, unless any process has an error.
func spaceConfig(op operator.Operator, set *Settings, err error) (krylov.Config, error) {
	cfg := krylov.Config{Threads: set.Threads, Seed: set.Seed}
	if set.Comm == nil {
		if err == nil {
			cfg.Total = op.Dim()
		}
		return cfg, err
	}
	rank, sizes := set.Comm.Rank(), make([]float64, set.Comm.Size())
	if sizes[rank] = -1; err == nil {
		sizes[rank] = float64(op.Dim())
	}
	if sumErr := set.Comm.Sum(sizes); err != nil || sumErr != nil {
		return cfg, errors.Join(err, sumErr)
	}
	for i, size := range sizes {
		if size < 0 {
			return cfg, ErrPeer
		}
		if i < rank {
			cfg.First += int(size)
		}
		cfg.Total += int(size)
	}
	cfg.Sum = set.Comm.Sum
	return cfg, nil
}

// prepare poses the problem, and starts or resumes the search.
func (s *solver) prepare() error {
	guesses, err := s.pose()
	if err != nil {
		return err
	}
	which, k := s.settings.Which, s.k
	if which == Nearest {
		s.near = &nearest{solver: s}
	}
	if resumed, err := s.resume(); resumed || err != nil {
		s.space.Free(guesses...)
		return err
	}
	s.reserve = setupReserve * k
	s.calibrate()
	if which == Nearest {
		which, k, err = s.near.transform()
	}
	if err := cmp.Or(s.space.Err(), err); err != nil {
		return err
	}
	if s.space.Op != s.plain && !s.canVerify(k) {
		s.halt = notConverged(ErrMaxMatvecs)
	}
	if s.halt != nil && s.near != nil {
		s.near.mode, s.space.Op, which, k = byBottom, s.plain, Smallest, s.k
	}
	if s.halt != nil {
		s.save = nil // a set-up that was cut short is nothing to resume from
	}
	if err := s.begin(which, k, guesses); err != nil {
		return err
	}
	if least := s.space.Products + s.reserve; least > s.maxProducts() {
		return invalid("a limit of %d products leaves none to verify %d pairs: it must be at least %d", s.maxProducts(), s.k, least)
	}
	return nil
}

// pose checks the operators and k, sets the Space's operator and inner product,
// and returns the start vectors.
func (s *solver) pose() (guesses []*krylov.Vec, err error) {
	space, set := s.space, &s.settings
	if s.k < 1 || s.k > space.Order() {
		return nil, invalid("k is %d: it must lie between 1 and the order of the matrix, %d", s.k, space.Order())
	}
	if _, err := s.size(s.k); err != nil {
		return nil, err
	}
	s.allocate()
	s.a = krylov.NewMap(space.Bind(s.op, true), 1)
	s.a.Direct = true
	lo, hi := operator.Bounds(s.op)
	if lo <= hi {
		s.a.Lo, s.a.Hi = lo, hi
	}
	s.a.Lo, s.a.Hi = s.leastBound(s.a.Lo), -s.leastBound(-s.a.Hi)
	if err := s.probe(s.a, "the operator"); err != nil {
		return nil, err
	}
	s.plain = s.a
	if set.Mass != nil {
		if err := s.addMass(); err != nil {
			return nil, err
		}
	}

	constraints, err := s.load("constraint", set.Constraints, set.ComplexConstraints)
	if err != nil {
		return nil, err
	}
	for _, c := range constraints {
		s.constraints = append(s.constraints, krylov.Constraint(c))
	}
	if space.Deflated = s.constraints; s.k > s.room() {
		return nil, invalid("k is %d, but the %d constraints leave only %d dimensions", s.k, len(constraints), s.room())
	}
	guesses, err = s.load("start", set.Start, set.ComplexStart)
	if err == nil && len(guesses) == 0 && columnCount(set.Start, set.ComplexStart) > 0 {
		err = invalid("the start vectors are zero, or lie in the span of the constraints: leave them out for a random start")
	}
	s.sign(constraints)
	return guesses, err
}

// leastBound is least for a number that may be −∞, which a sum cannot carry.
func (s *solver) leastBound(x float64) float64 {
	if x = s.least(max(x, -math.MaxFloat64)); x == -math.MaxFloat64 {
		return math.Inf(-1)
	}
	return x
}

// probe makes m the Space's operator, finds its scale, and checks that it is
// finite and symmetric.
func (s *solver) probe(m *krylov.Map, name string) error {
	s.space.Op = m
	asymmetry, signature := s.space.Probe()
	if err := s.space.Err(); err != nil {
		return err
	}
	s.signature = append(s.signature, signature...)
	// Two random unit vectors see about 1/√n of an asymmetry.
	allowed := asymmetryShare * min(s.settings.Tol, maxAsymmetry) / math.Sqrt(float64(s.space.Order()))
	if asymmetry > max(allowed, roundingAsymmetry) {
		return inputError{fmt.Errorf("%s is %w: xᵀAy − yᵀAx is %.1e of ‖Ax‖ for random unit x and y; use (A + Aᵀ)/2 if that is meant, or a looser tolerance if its products are inexact",
			name, ErrNotSymmetric, asymmetry)}
	}
	return nil
}
