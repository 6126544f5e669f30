package eigen

import (
	"math"

	"github.com/lanczos/lanczos/internal/krylov"
)

const (
	// missChance δ is about the probability that the check passes although an
	// eigenvalue is missing.
	missChance = 1e-6
	// minSharp is the lowest estimate that rounding lets a method reach for sure.
	minSharp = 1e-14
	// maxNearMiss is the most that this floor may raise the probability of missing
	// an eigenvalue one tolerance away: just over what it is at the default.
	maxNearMiss = 1.01e-4
	// Sharpening may lengthen a round by sharpenShare of its steps, and
	// sharpenSteps. If it takes longer, the longer check is the cheaper way.
	sharpenShare, sharpenSteps = 0.6, 20
)

// completeness is the part of a search that looks for missing eigenvalues.
type completeness struct {
	check   *check
	checked [2]bool // at each end, since the last round
	missed  bool    // whether the last check found one
	// seen is the key at each end up to which every distinct eigenvalue has been
	// found, so that only copies can be missing. It is valid if hasSeen.
	seen    [2]float64
	hasSeen [2]bool
}

func (c *completeness) forgetSeen() { c.hasSeen = [2]bool{} }

// sharpen reports whether a round that has converged should go on, to shorten
// the check.
//
// A random start gives each distinct eigenvalue a share. If one of them hides at
// a distance g from a Ritz value with residual r, its share is under r/g times
// that of its neighbour, which happens with about that probability. So once r is
// δ times the slack, no distinct eigenvalue is missing up to the last one found.
// The steps that this takes are the round's most productive, and far fewer than a
// fresh start needs to show the same.
func (s *search) sharpen(r *round, last, worst float64) bool {
	if !r.random || s.hasSeen[s.end] || r.quota < s.quota(s.end) {
		return false
	}
	if s.sharpTarget()*math.Sqrt(s.skew) > maxNearMiss*s.space.Tol && !s.settings.AssumeSimple {
		return false
	}
	if worst <= s.sharpTarget() || s.settings.AssumeSimple {
		s.seen[s.end], s.hasSeen[s.end] = last, true
		return false
	}
	if r.sharpenUntil == 0 {
		r.sharpenUntil = r.steps + int(sharpenShare*float64(r.steps)) + sharpenSteps
	}
	return r.steps < r.sharpenUntil && !s.isInvariant(r)
}

func (s *search) sharpTarget() float64 {
	return max(missChance*s.space.Tol/math.Sqrt(s.skew), minSharp)
}

// unchecked reports whether an end still needs the check, and turns to it.
func (s *search) unchecked() bool {
	for _, e := range []end{bottom, top} {
		// However simple the spectrum, only the check can tell how many of the largest
		// in magnitude lie at an end that no round has searched in full.
		needed := !s.settings.AssumeSimple || (s.which == Magnitude && !s.hasSeen[e])
		if needed && s.quota(e) > 0 && !s.checked[e] {
			s.end = e
			return true
		}
	}
	return false
}

// complete reports whether no eigenvalue can be missing.
func (s *search) complete() bool {
	return (s.checked[bottom] || s.quota(bottom) == 0) && (s.checked[top] || s.quota(top) == 0)
}

// check is plain Lanczos from a fresh Gaussian vector, on the complement of the
// locked pairs, with no basis. It evaluates the orthonormal Lanczos polynomials
// at a threshold σ:
//
//	βᵢ·pᵢ = (αᵢ − σ)·pᵢ₋₁ − βᵢ₋₁·pᵢ₋₂,   p₀ = 1
//
// They stay positive until a Ritz value passes below σ. While they do, the start
// vector's weight below σ is at most 1/Σpᵢ², and an eigenvector there would have a
// weight under δ²/n only with a probability of about δ (van Dorsselaer,
// Hochstenbach and van der Vorst, 2000).
type check struct {
	krylov.Recurrence
	// Nothing may lie below clear, and anything below edge belongs in the result.
	// The lower the first, the sooner the check passes; the higher the second, the
	// sooner it fails.
	clear, edge sturm
	p, sum      float64 // pᵢ and Σpᵢ² at clear
}

// sturm follows the pivots dᵢ = βᵢ·pᵢ/pᵢ₋₁ of T − σI.
type sturm struct{ sigma, pivot float64 }

func (t *sturm) advance(alpha, betaPrev float64) float64 {
	t.pivot = alpha - t.sigma - betaPrev*betaPrev/t.pivot
	return t.pivot
}

// startCheck sets the thresholds, and leaves the check nil if none is needed.
func (s *search) startCheck() {
	keys := s.keys(s.end, s.locked)
	last := s.edge(s.end, keys)
	edge := last - s.slack()
	sigma := edge
	if s.hasSeen[s.end] && edge <= s.seen[s.end] {
		// Only copies can be missing, and those of the last value do not matter.
		sigma = math.Inf(-1)
		for _, key := range keys {
			if key < edge {
				sigma = min(key+s.slack(), edge)
			}
		}
		if math.IsInf(sigma, -1) {
			return
		}
	}
	s.check = &check{
		Recurrence: krylov.Recurrence{S: s.space, Next: s.space.Fresh(nil)},
		clear:      sturm{sigma, 1}, edge: sturm{edge, 1}, p: 1, sum: 1,
	}
}

// checkComplete runs the check at the present end, to its verdict.
func (s *search) checkComplete() error {
	s.space.Op.Sign = s.end.sign()
	if s.check == nil {
		s.startCheck()
	}
	enough := float64(s.space.Order()) * s.skew / (missChance * missChance)
	for c := s.check; s.check != nil; {
		if err := s.beforeStep(); err != nil {
			return err
		}
		old, betaPrev, before := c.Prev, c.Beta, s.space.Products
		alpha := c.Advance()
		if c.Prev == old {
			return s.space.Err()
		}
		if old != nil {
			s.space.Free(old)
		}
		s.checkProducts += s.space.Products - before

		s.missed = c.edge.advance(alpha, betaPrev) < 0
		c.p *= c.clear.advance(alpha, betaPrev) / c.Beta
		c.sum += c.p * c.p
		if s.missed || c.Beta == 0 || c.sum > enough {
			s.space.Free(c.Prev, c.Next)
			s.check = nil
		}
		s.progress.Phase, s.progress.Converged = Checking, s.k
		s.progress.Done = 1
		if s.check != nil {
			s.progress.Done = math.Log(c.sum) / math.Log(enough)
		}
		s.report()
	}
	s.checked[s.end] = !s.missed
	return nil
}
