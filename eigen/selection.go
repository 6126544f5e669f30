package eigen

import (
	"cmp"
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/krylov"
)

// end is an end of the spectrum. The methods always look for the lowest values,
// and see the top end through a change of sign.
type end int

const (
	bottom end = iota
	top
)

func (e end) sign() float64 { return float64(1 - 2*e) }

// selection is k eigenvalues at one end of the spectrum or at both.
type selection struct {
	which Which // never Nearest, which a transformation turns into one of the others
	k     int
}

// quota returns the most values that can come from an end.
func (s selection) quota(e end) int {
	switch {
	case s.which == BothEnds && e == bottom:
		return s.k / 2
	case s.which == BothEnds:
		return s.k - s.k/2
	case s.which == Smallest && e == top, s.which == Largest && e == bottom:
		return 0
	}
	return s.k
}

// key ranks a value as a rival to those at an end. Lower is more wanted.
func (s selection) key(e end, value float64) float64 {
	if s.which == Magnitude {
		return -math.Abs(value)
	}
	return e.sign() * value
}

// keys returns the ascending keys of some pairs.
func (s selection) keys(e end, pairs []krylov.Pair) []float64 {
	keys := make([]float64, len(pairs))
	for i, p := range pairs {
		keys[i] = s.key(e, p.Value)
	}
	slices.Sort(keys)
	return keys
}

// edge returns the key of the last value that an end takes from the given keys,
// or +∞ if they are too few. It sorts them.
func (s selection) edge(e end, keys []float64) float64 {
	if len(keys) < s.quota(e) {
		return math.Inf(1)
	}
	slices.Sort(keys)
	return keys[s.quota(e)-1]
}

// choose returns the wanted pairs in the order of the result, and the others.
func (s selection) choose(pairs []krylov.Pair) (wanted, rest []krylov.Pair) {
	first := bottom
	if s.which == Largest {
		first = top
	}
	pairs = slices.Clone(pairs)
	slices.SortStableFunc(pairs, func(p, q krylov.Pair) int {
		return cmp.Compare(s.key(first, p.Value), s.key(first, q.Value))
	})
	if len(pairs) <= s.k {
		return pairs, nil
	}
	low := s.quota(first)
	high := len(pairs) - (s.k - low)
	return slices.Concat(pairs[:low], pairs[high:]), pairs[low:high]
}
