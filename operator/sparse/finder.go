package sparse

import (
	"math/bits"
	"slices"
)

const (
	// worthwhile is the number of entries from which a slot is faster than
	// scattering them, even with values of its own.
	worthwhile = 5
	// A slice with at least this share of its entries on half-full diagonals comes
	// from a grid. Its few other entries get slots too: their values are likely to
	// be in the table, and the window is spared a second pass.
	regularShare = 0.75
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
	votes     []uint8 // by hash, about how many entries a diagonal could have
	places    []int32 // an exact hash table: 1 + the index in diagonals
	choices   []choice
	diagonals []diagonal
}

// choice is the fuller of the two diagonals through an entry.
type choice struct {
	hash     uint32
	diagonal int32 // its index, or −1 if it gets no slot
	votes    uint8
}

// start returns where in x the diagonal or antidiagonal through e starts, and
// the lane of e on it.
func (e *entry) start(backward bool) (start, lane int32) {
	lane = e.row & (lanes - 1)
	if backward {
		lane = lanes - 1 - lane
	}
	return e.column - lane, lane
}

// hashes returns an even hash of the diagonal through e, and an odd one of the
// antidiagonal.
func (e *entry) hashes(shift int) (forward, backward uint32) {
	f, _ := e.start(false)
	b, _ := e.start(true)
	return uint32(uint64(f)*golden>>(shift&63)) &^ 1, uint32(uint64(b)*golden>>(shift&63)) | 1
}

// find returns the diagonals that deserve a slot, which all lie within an x of
// length n, and appends the other entries to rest.
func (f *finder) find(slice []entry, n int, rest []entry) ([]diagonal, []entry) {
	size := bits.Len(uint(len(slice))) + spareBits
	f.votes, f.places = zeros(f.votes, 1<<size), zeros(f.places, 1<<size)
	f.choices, f.diagonals = zeros(f.choices, len(slice)), f.diagonals[:0]
	least := f.vote(slice, 64-size)

	for k := range slice {
		e, c := &slice[k], &f.choices[k]
		start, lane := e.start(c.hash&1 == 1)
		if int32(c.votes) < least || start < 0 || int(start)+lanes > n {
			c.diagonal = -1
			continue
		}
		c.diagonal = f.lookUp(c.hash, start)
		d := &f.diagonals[c.diagonal]
		d.values[lane] = e.value
		d.entries++
	}
	for k, c := range f.choices {
		if c.diagonal < 0 || least > 1 && f.diagonals[c.diagonal].entries < least {
			rest = append(rest, slice[k])
		}
	}
	if least > 1 {
		return slices.DeleteFunc(f.diagonals, func(d diagonal) bool { return d.entries < least }), rest
	}
	return f.diagonals, rest
}

// vote counts each entry for both its directions and chooses one. It returns the
// fewest entries that a slot of this slice needs.
func (f *finder) vote(slice []entry, shift int) int32 {
	votes, choices, covered := f.votes, f.choices[:len(slice)], 0
	for k := range slice {
		forward, backward := slice[k].hashes(shift)
		votes[forward]++
		votes[backward]++
	}
	for k := range slice {
		hash, backward := slice[k].hashes(shift)
		most := votes[hash]
		if other := votes[backward]; other > most {
			hash, most = backward, other
		}
		choices[k].hash, choices[k].votes = hash, most
		if most >= lanes/2 {
			covered++
		}
	}
	if float64(covered) >= regularShare*float64(len(slice)) {
		return 1
	}
	return worthwhile
}

// lookUp returns the index of a diagonal, which it adds if need be. Its probes
// keep the parity of the hash, and so stay among diagonals of one direction.
func (f *finder) lookUp(hash uint32, start int32) int32 {
	for ; f.places[hash] != 0; hash = (hash + 2) & uint32(len(f.places)-1) {
		if at := f.places[hash] - 1; f.diagonals[at].start == start {
			return at
		}
	}
	f.diagonals = append(f.diagonals, diagonal{start: start, backward: hash&1 == 1})
	f.places[hash] = int32(len(f.diagonals))
	return f.places[hash] - 1
}

// zeros returns n zeros, in the memory of s if they fit.
func zeros[T any](s []T, n int) []T { return append(s[:0], make([]T, n)...) }
