package strategy

import (
	"errors"
	"slices"

	"github.com/lanczos/lanczos/internal/certify"
	"github.com/lanczos/lanczos/internal/problem"
)

// solver holds what the jobs of one solve share: the set-up that is worth keeping, and
// the totals.
type solver struct {
	problem *problem.Problem
	options Options

	form    *problem.Standard // made when first needed
	formErr error
	flops   *float64 // of a product; found when first needed
	closers []func()

	analysis     *problem.Factorization // likewise
	analysisErr  error
	factorOfMass problem.Factor // likewise
	finite       int            // the number of finite eigenvalues, once the mass matrix has been inspected
	singular     bool           // whether that may be singular

	signature  []float64 // of the problem, for a checkpoint
	saveFailed bool

	method                          string // that the last search began with
	checkProducts, basis, resumedAt int
}

// standard returns the calibrated standard form.
func (s *solver) standard() (*problem.Standard, error) {
	if s.form == nil && s.formErr == nil {
		if s.form, s.formErr = s.problem.Standard(); s.formErr == nil {
			s.form, s.formErr = s.form.Calibrated()
		}
	}
	return s.form, s.formErr
}

// onClose has something freed when the solve ends, before all that came earlier.
func (s *solver) onClose(free func()) { s.closers = append(s.closers, free) }

func (s *solver) close() {
	for _, free := range slices.Backward(s.closers) {
		free()
	}
}

// outcome turns the last attempt into the result.
func (s *solver) outcome(a attempt) (*Outcome, error) {
	if a.acceleration == "" || errors.Is(a.err, problem.ErrInvalid) {
		return nil, a.err
	}
	o := &Outcome{
		Pairs: a.answer.Pairs, Verified: a.verified, Acceleration: a.acceleration, Certificate: a.certificate, Method: s.method,
		CheckProducts: s.checkProducts, Basis: s.basis, ResumedAt: s.resumedAt,
	}
	if a.err != nil {
		o.Certificate = certify.None
	} else {
		s.warnOfZeros(o.Pairs)
	}
	return o, a.err
}

// unsupported returns the reason for which a remedy cannot serve.
var unsupported = problem.Unsupported
