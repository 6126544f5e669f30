package sparse

import (
	"math/bits"
	"slices"
)

const (
	// worthwhile is the number of entries from which a slot is faster than
	// scattering them, even with values of its own.
	worthwhile = 4
	// A slice with at least this share of its entries on worthwhile diagonals comes
	// from a grid. Its few other entries get slots too: their values are likely to
	// be in the table, and the window is spared a second pass.
	regularShare = 0.6
	// spareBits makes the hash tables 4 to 8 times as long as the slice.
	spareBits = 2
)

// diagonal is the entries of a slice that multiply x[start:start+lanes].
type diagonal struct {
	values   vector
	start    int32
	entries  int32
	backward bool
}

// finder groups the entries of a slice into diagonals and antidiagonals.
type finder struct {
	shift     int
	votes     []uint8 // by hash, about how many entries a diagonal could have
	places    []int32 // an exact hash table: 1 + the index in diagonals
	chosen    []int32 // the diagonal of each entry, or −1
	diagonals []diagonal
}

// starts returns where in x the diagonal and the antidiagonal through e start.
func (e entry) starts() (forward, backward int32) {
	lane := e.row & (lanes - 1)
	return e.column - lane, e.column - (lanes - 1 - lane)
}

func (f *finder) hash(start int32, backward bool) uint64 {
	h := uint64(start) * golden >> (f.shift & 63)
	if backward {
		return h | 1
	}
	return h &^ 1
}

// find returns the diagonals that deserve a slot, which all lie within an x of
// length n, and appends the other entries to rest.
func (f *finder) find(slice []entry, n int, rest []entry) ([]diagonal, []entry) {
	size := bits.Len(uint(len(slice))) + spareBits
	f.shift = 64 - size
	f.votes, f.places = zeros(f.votes, 1<<size), zeros(f.places, 1<<size)
	f.chosen, f.diagonals = zeros(f.chosen, len(slice)), f.diagonals[:0]
	least := f.vote(slice)

	for k, e := range slice {
		start, other := e.starts()
		votes, otherVotes := f.votes[f.hash(start, false)], f.votes[f.hash(other, true)]
		lane, backward := e.row&(lanes-1), otherVotes > votes
		if backward {
			start, votes, lane = other, otherVotes, lanes-1-lane
		}
		if int32(votes) < least || start < 0 || int(start)+lanes > n {
			f.chosen[k] = -1
			continue
		}
		f.chosen[k] = f.lookUp(start, backward)
		d := &f.diagonals[f.chosen[k]]
		d.values[lane] = e.value
		d.entries++
	}
	for k, d := range f.chosen {
		if d < 0 || f.diagonals[d].entries < least {
			rest = append(rest, slice[k])
		}
	}
	if least > 1 {
		return slices.DeleteFunc(f.diagonals, func(d diagonal) bool { return d.entries < least }), rest
	}
	return f.diagonals, rest
}

// vote counts each entry for both its directions, and returns the fewest entries
// that a slot of this slice needs.
func (f *finder) vote(slice []entry) int32 {
	for _, e := range slice {
		forward, backward := e.starts()
		f.votes[f.hash(forward, false)]++
		f.votes[f.hash(backward, true)]++
	}
	covered := 0
	for _, e := range slice {
		forward, backward := e.starts()
		if max(f.votes[f.hash(forward, false)], f.votes[f.hash(backward, true)]) >= worthwhile {
			covered++
		}
	}
	if float64(covered) >= regularShare*float64(len(slice)) {
		return 1
	}
	return worthwhile
}

// lookUp returns the index of a diagonal, which it adds if need be.
func (f *finder) lookUp(start int32, backward bool) int32 {
	for h := f.hash(start, backward); ; h = (h + 1) & uint64(len(f.places)-1) {
		at := f.places[h] - 1
		if at < 0 {
			f.diagonals = append(f.diagonals, diagonal{start: start, backward: backward})
			f.places[h] = int32(len(f.diagonals))
			return f.places[h] - 1
		}
		if d := &f.diagonals[at]; d.start == start && d.backward == backward {
			return at
		}
	}
}

// zeros returns n zeros, in the memory of s if they fit.
func zeros[T any](s []T, n int) []T { return append(s[:0], make([]T, n)...) }
