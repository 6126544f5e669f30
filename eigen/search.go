package eigen

import (
	"cmp"
	"slices"

	"github.com/lanczos/lanczos/internal/krylov"
)

const (
	// minSlack keeps the distance at which two eigenvalues count as different, which
	// is otherwise the tolerance, above the rounding errors of a long recurrence.
	minSlack = 1e-13
	// independence is the length that a unit candidate must keep when the vectors
	// already found are taken out of it. With less it is one of them over again.
	independence = 0.3
)

// origin says where unverified vectors came from.
type origin int

const (
	guessed    origin = iota // from the user, or left over: they need not have converged
	converged                // from a method that estimated them to have
	everything               // they span the whole space
)

// search finds the selected eigenpairs of the Space's operator. It runs a method
// in rounds, each on the complement of the pairs locked so far, until the
// completeness check finds none missing.
//
// All that it has done is in its fields, so between any two steps it can be saved
// or asked for its best pairs.
type search struct {
	*session
	selection

	locked  []krylov.Pair // verified to meet the tolerance
	pending []krylov.Pair // verified not to, and the start of the next round
	raw     []*krylov.Vec // waiting to be verified
	origin  origin        // of raw
	spare   []*krylov.Vec // pending vectors that a round may not have used up
	joint   bool          // whether locked and pending come from one Rayleigh-Ritz step
	// rawValues estimates the raw pairs, in case the operator fails first.
	rawValues []krylov.Pair

	round  *round
	rounds int
	end    end // of the last round or check

	completeness
	recovery
}

// run goes on until the search is done, is stopped or fails.
func (s *search) run() error {
	for {
		var err error
		switch {
		case s.space.Err() != nil:
			return s.space.Err()
		case s.round != nil:
			err = s.iterate()
		case len(s.raw) > 0:
			err = s.verify()
		case len(s.spare) > 0:
			s.raw, s.origin = append(krylov.Vecs(s.pending), s.spare...), guessed
			s.pending, s.spare = nil, nil
		case len(s.locked) < s.k || s.missed:
			err = s.startRound()
		case s.unchecked():
			err = s.checkComplete()
		case !s.joint:
			s.reopen()
		default:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// tolerance returns the residual that a pair must meet.
func (s *search) tolerance() float64 { return s.space.Tol * s.space.Op.Norm }

// slack returns the distance within which eigenvalues count as equal.
func (s *search) slack() float64 { return max(s.space.Tol, minSlack) * s.space.Op.Norm }

// lock sets the locked pairs, which the iteration then stays clear of.
func (s *search) lock(pairs []krylov.Pair) {
	s.locked = pairs
	s.space.Deflated, s.space.Leak = slices.Concat(s.constraints, pairs), 0
	if !s.joint {
		// A later round's residuals leave out their parts along earlier vectors, which
		// may have been displaced since.
		s.space.Leak = s.space.Tol
	}
}

// reopen has all pairs verified again, together. That removes from each residual
// its part along the vectors of other rounds.
func (s *search) reopen() {
	s.submit(s.locked, converged)
	s.lock(nil)
}

// submit hands pairs in for verification.
func (s *search) submit(pairs []krylov.Pair, from origin) {
	s.raw, s.rawValues, s.origin = krylov.Vecs(pairs), pairs, from
	// Unconverged pairs from before are not orthogonal to these.
	s.spare, s.pending = append(s.spare, krylov.Vecs(s.pending)...), nil
}

// verify finds the true residuals of the raw vectors, and locks the wanted pairs
// that meet the tolerance.
func (s *search) verify() error {
	s.poll(false)
	if err := cmp.Or(s.halt, s.afford(len(s.raw))); err != nil {
		return err
	}
	expected := len(s.raw)
	s.raw = s.space.Orthonormalize(s.raw, independence)
	pairs := s.space.RayleighRitz(s.raw)
	if err := s.space.Err(); err != nil {
		return err
	}
	s.raw, s.rawValues = nil, nil
	if len(pairs) > 0 {
		s.joint = len(s.locked) == 0
	}
	s.sortOut(slices.Concat(s.locked, pairs))

	switch {
	case s.origin == everything && len(s.pending) > 0:
		return s.stalled()
	case s.origin == everything:
		s.checked = [2]bool{true, true}
	case s.origin == converged && len(pairs) < expected:
		s.recover("two Ritz vectors were the same")
	case s.origin == converged && len(s.pending) > 0:
		s.recover("a true residual was above its estimate")
	}
	return nil
}

// sortOut keeps the wanted pairs, as locked or as pending.
func (s *search) sortOut(pairs []krylov.Pair) {
	wanted, rest := s.choose(pairs)
	s.space.Free(krylov.Vecs(rest)...)
	var locked []krylov.Pair
	s.pending = nil
	for _, p := range wanted {
		if p.Residual <= s.tolerance() {
			locked = append(locked, p)
		} else {
			s.pending = append(s.pending, p)
		}
	}
	s.lock(locked)
}

// pairs returns the verified pairs in the order of the result.
func (s *search) pairs() []krylov.Pair {
	wanted, _ := s.choose(slices.Concat(s.locked, s.pending))
	return wanted
}
