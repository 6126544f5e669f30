package eigen

import (
	"fmt"

	"github.com/lanczos/lanczos/ks"
	"github.com/lanczos/lanczos/lc"
)

// The levels of caution.
const (
	asAsked    = iota // the method in the settings
	careful           // the default method, with its safest settings
	lastResort        // Krylov-Schur
)

const (
	// A round stagnates when its estimate has not halved in stallFactor times the
	// steps that it took to get there, and stallCycles fillings of the basis.
	stallFactor, stallCycles = 4, 40
	// maxFruitless is the number of rounds in a row that may find nothing new.
	maxFruitless = 8
	// missesToRecover of them after a failed check are more than bad luck.
	missesToRecover = 2
)

// recovery is the part of a search that deals with the failures of a method.
type recovery struct {
	level   int
	reasons []string

	fruitless int
	found     int     // the most pairs that have been locked
	score     float64 // the lowest sum of their keys
}

// method returns the method for the present level.
func (s *search) method() Method {
	_, isKS := s.settings.Method.(ks.Method)
	switch {
	case s.level == asAsked:
		return s.settings.Method
	case s.level == careful && !isKS:
		return lc.Method{}
	}
	return ks.Method{}
}

// recover notes a failure, and makes the next rounds safer.
func (s *search) recover(reason string) {
	s.reasons = append(s.reasons, fmt.Sprintf("%v at product %d: %s", s.method(), s.space.Products, reason))
	s.level = min(s.level+1, lastResort)
	s.forgetSeen()
}

// abandonRound ends a round that cannot converge, and keeps what it has.
func (s *search) abandonRound(reason string) {
	s.submit(s.finishRound(), guessed)
	s.recover(reason)
}

// stagnates follows the worst estimate of a round. Krylov-Schur is never said to
// stagnate: it is slow at worst, and nothing comes after it.
func (s *search) stagnates(r *round, worst float64) bool {
	// The first estimates say little, as there are fewer of them than pairs wanted.
	if worst <= r.best/2 || r.steps <= r.basis {
		r.best, r.bestAt = worst, r.steps
	}
	// A round that starts from good vectors may need as long as the earlier ones took
	// before it improves on them.
	earlier := s.space.Products/s.space.Op.Cost - r.steps
	_, isKS := s.method().(ks.Method)
	return !isKS && r.steps > stallFactor*r.bestAt+stallCycles*r.basis+earlier
}

// mustProgress is called before each round, and fails if too many have added
// nothing.
func (s *search) mustProgress() error {
	var score float64
	for _, e := range []end{bottom, top} {
		keys := s.keys(e, s.locked)
		for _, key := range keys[:min(len(keys), s.quota(e))] {
			score += key
		}
	}
	switch {
	case s.rounds == 0, len(s.locked) > s.found, len(s.locked) == s.found && score < s.score-s.slack()/2:
		s.found, s.score, s.fruitless = len(s.locked), score, 0
	case s.fruitless == maxFruitless:
		return s.stalled()
	default:
		if s.fruitless++; s.missed && s.fruitless%missesToRecover == 0 {
			s.recover("it did not find what the completeness check saw")
		}
	}
	return nil
}

func (s *search) stalled() error {
	worst := s.relative(worstResidual(s.pending))
	if worst == 0 {
		return notConverged(fmt.Errorf("%w: the completeness check sees an eigenvalue that no method finds; check that the operator is linear, symmetric and repeatable", ErrStalled))
	}
	return notConverged(fmt.Errorf("%w: residuals stay near %.1e of the norm; raise the tolerance above that, or make the operator's products more exact", ErrStalled, worst))
}
