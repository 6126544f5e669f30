package eigen

import (
	"slices"

	"github.com/lanczos/lanczos/internal/krylov"
)

// estimates returns the best values at hand, for no product. Their vectors are
// not to be used.
func (s *search) estimates() []krylov.Pair {
	wanted, _ := s.choose(s.candidates(slices.Concat(s.ritzPairs(), s.rawValues)))
	return wanted
}

// candidates adds to the locked pairs either the pending ones or the Ritz pairs of
// the round that started from them, which may not have caught up yet.
func (s *search) candidates(ritz []krylov.Pair) []krylov.Pair {
	if len(s.pending) > 0 && (len(ritz) < len(s.pending) || worstResidual(s.pending) < worstResidual(ritz)) {
		ritz = s.pending
	}
	return slices.Concat(s.locked, ritz)
}

// salvage ends a search that was stopped, with the best k pairs that it can
// verify in k products.
func (s *search) salvage() []krylov.Pair {
	if s.round == nil && s.joint && len(s.locked)+len(s.pending) == s.k {
		return s.pairs()
	}
	var ritz []krylov.Pair
	if s.round != nil {
		ritz = s.finishRound()
	}
	wanted, rest := s.choose(s.candidates(ritz))
	s.lock(nil)
	x := s.orthonormal(slices.Concat(krylov.Vecs(wanted), s.raw, krylov.Vecs(rest), s.spare), s.k)
	pairs, _ := s.choose(s.space.RayleighRitz(x))
	return pairs
}

// orthonormal returns exactly k orthonormal vectors: the first independent ones of
// x, and random ones if those are too few.
func (s *session) orthonormal(x []*krylov.Vec, k int) []*krylov.Vec {
	x = s.space.Orthonormalize(x, independence)
	x = x[:min(len(x), k)]
	for len(x) < k {
		x = append(x, s.space.Fresh(x))
	}
	return x
}

func worstResidual(pairs []krylov.Pair) (worst float64) {
	for _, p := range pairs {
		worst = max(worst, p.Residual)
	}
	return worst
}
