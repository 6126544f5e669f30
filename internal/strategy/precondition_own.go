package strategy

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/internal/transform"
	"github.com/lanczos/lanczos/internal/vec"
	"github.com/lanczos/lanczos/operator"
)

const (
	// A graph with hubs starts with the diagonal, for provisionalProducts. By then its first
	// provisionalValues Ritz values show where the wanted eigenvalues lie.
	provisionalProducts, provisionalValues = 60, 4
	// If they lie above highValues times the median of the diagonal, the shift is valueFraction of
	// them, but at most diagonalFraction of the least diagonal entry, so that sweeps stay stable.
	highValues, valueFraction, diagonalFraction = 0.1, 0.9, 0.6
	// A factor of A alone is shifted by factorShift times a typical diagonal entry, so that a free
	// structure has one.
	factorShift = -1e-11
)

func (s *pencilSetup) closeOwn() {
	if s.own != nil {
		_ = s.own.Close() // the result does not depend on it
		s.own = nil
	}
}

// build asks the operator for its own preconditioner, on every process. One that fails to build
// counts as none, with a warning.
func (s *pencilSetup) build(shift float64) error {
	p, err := s.problem, errors.ErrUnsupported
	s.closeOwn()
	var own operator.Derived
	if builder, ok := p.A.Source.(operator.PreconditionerBuilder); ok {
		p.Monitor.Report(problem.Status{Phase: problem.Preparing})
		p.Space.Rest()
		err = vec.Guard(func() (err error) {
			own, err = builder.Preconditioner(p.Budget.Context(), shift, p.Threads)
			return err
		})
	}
	if err != nil || problem.IsNil(own) {
		err = cmp.Or(err, errors.ErrUnsupported)
	} else if s.own = own; own.Dim() != p.Space.Len() || operator.IsComplex(own) != p.Space.IsComplex() {
		err = fmt.Errorf("it has %d rows where the operator has %d, or only one of them is complex", own.Dim(), p.Space.Len())
	}
	if p.Space.Everywhere(err == nil) {
		return nil
	}
	s.closeOwn()
	if stop := p.Budget.Poll(); stop != nil {
		return stop
	}
	if err != nil && !errors.Is(err, errors.ErrUnsupported) && p.Budget.Context().Err() == nil {
		p.Monitor.Warn("the operator's preconditioner could not be built: " + err.Error())
	}
	return unsupported("the operator offers no preconditioner")
}

// factorize takes a factor of A alone as the preconditioner. That is for a mass matrix that the
// operator cannot read, if multigrid would be weak and the factor is cheaper.
func (s *pencilSetup) factorize() error {
	p := s.problem
	factorizer, ok := p.A.Source.(operator.Factorizer)
	if !ok || p.B == nil || p.Distributed() || s.analysis != nil || s.isMild() {
		return errors.ErrUnsupported
	}
	p.Monitor.Report(problem.Status{Phase: problem.Preparing})
	p.Space.Rest()
	request := operator.FactorRequest{Threads: p.Threads}
	if s.productFlops() > 0 {
		request.MaxFlops = s.preconditionedCost(weakSteps).total / factorFlopTime
	}
	err := vec.Guard(func() error {
		analysis, err := factorizer.Analyze(p.Budget.Context(), request)
		if err != nil {
			return err
		}
		s.onClose(func() {
			s.closeOwn()
			_ = analysis.Close() // the result does not depend on it
		})
		if c := analysis.Cost(); !p.Memory.Fits(float64(c.Bytes), s.wanted.K, 0) || (request.MaxFlops > 0 && c.Flops > request.MaxFlops) {
			return errors.ErrUnsupported
		}
		factor, err := analysis.Factor(p.Budget.Context(), factorShift*p.DiagonalSpread().Median, nil)
		if err != nil {
			return err
		}
		if s.own = factor; factor.Inertia().Negative+factor.Inertia().Zero > 0 {
			return errors.ErrUnsupported
		}
		return nil
	})
	if err == nil {
		return nil
	}
	s.closeOwn()
	return cmp.Or(p.Budget.Poll(), errors.ErrUnsupported)
}

// provisional is a pencil that has the diagonal as its preconditioner, until the Ritz values show the
// shift for the operator's own. The low eigenvalues of a graph with hubs often crowd together just under
// its least degree, and a shift near them saves about half the steps.
type provisional struct {
	transform.Pencil
	setup *pencilSetup
}

// AdaptAfter implements [transform.Adapter].
func (provisional) AdaptAfter() int { return provisionalProducts }

// Adapt implements [transform.Adapter].
func (t provisional) Adapt(estimates []vec.Pair) func() (transform.Transform, error) {
	if len(estimates) == 0 {
		return nil
	}
	s, shifts := t.setup, []float64{t.Shift}
	value, diagonal := estimates[min(len(estimates), provisionalValues)-1].Value/t.A.Scale, s.problem.DiagonalSpread()
	if high := min(valueFraction*value, diagonalFraction*diagonal.Least); value > highValues*diagonal.Median && high > t.Shift {
		shifts = []float64{high, t.Shift}
	}
	return func() (transform.Transform, error) {
		for _, shift := range shifts {
			if err := s.build(shift); err != nil && !errors.Is(err, errors.ErrUnsupported) {
				return nil, err
			}
			if list := s.use(s.own, shift); !list.inReserve() {
				break
			}
		}
		return s.t, s.problem.Budget.Err()
	}
}
