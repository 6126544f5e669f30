package multigrid

import (
	"errors"
	"math"
	"slices"
)

const (
	// cancelled is the share of the terms of a diagonal entry below which their sum
	// is taken for a rounding error.
	cancelled = 1e-12
	// collapsed is the same share for a coarse row with no neighbours. Such a row is a
	// whole component of the graph, and what is left is its lowest eigenvalue.
	collapsed = 1e-5
	// nullPivot is the share that replaces either. It is typical of a coarse row, so
	// a null vector is amplified about as much as the next mode of its component.
	nullPivot = 0.1
	// minPivot keeps the inverse of a pivot finite.
	minPivot = 0x1p-1022
)

var errNotFinite = errors.New("the shifted matrix has a row whose sum is not finite: scale the matrix down, or give a finite shift")

// diagonal is what one pass over a level's rows finds out.
type diagonal struct {
	pivot []float64 // positive, and the diagonal entry wherever that is safe
	scale []power   // S
	graph chunkGraph
}

// pivotRule returns the pivot of row i from its diagonal entry and the sum of the
// moduli of the others, or zero if the row gives no hint of its size.
type pivotRule func(i int, entry, others float64) float64

// finePivots is the rule for the given matrix.
func finePivots(shift float64) pivotRule {
	return func(_ int, entry, others float64) float64 {
		if entry > cancelled*max(math.Abs(shift), others) {
			return entry
		}
		return max(-entry, others, nullPivot*math.Abs(shift))
	}
}

// coarsePivots is the rule for a coarse level. The sizes are the sums of the pivots
// in each aggregate.
// The sizes have been divided by the divisor, which must not add to the growth of a null vector.
func coarsePivots(sizes []float64, divisor float64) pivotRule {
	return func(i int, entry, others float64) float64 {
		if entry > collapsed*sizes[i] || entry > cancelled*sizes[i] && others > cancelled*entry {
			return entry
		}
		return max(-entry, others, nullPivot*divisor*sizes[i])
	}
}

// dominant makes a rule's pivots dominate their rows, so that no sweep can grow fast.
func dominant(rule pivotRule) pivotRule {
	return func(i int, entry, others float64) float64 { return max(rule(i, entry, others), others) }
}

// diagonal chooses the pivots, and from them the scales unless those are given.
func (b *builder) diagonal(a *matrix, rule pivotRule, scale []power) (*diagonal, error) {
	d := &diagonal{alloc[float64](b.temporary, a.n), scale, newChunkGraph(a.chunks())}
	finite := make([]bool, a.chunks())
	err := b.each(a.chunks(), func(_ *scratch, c int) {
		lo, hi := a.bounds(c)
		a.markRepeats(c)
		var entry, others float64
		for i := lo; i < hi; i++ {
			if !a.repeats[i] {
				entry, others = a.scanRow(i, d.graph[c])
			}
			if d.pivot[i] = rule(i, entry, others); !isFinite(entry) || !isFinite(others) || !isFinite(d.pivot[i]) {
				return
			}
		}
		finite[c] = true
	})
	if err != nil {
		return nil, err
	}
	if slices.Contains(finite, false) {
		return nil, errNotFinite
	}
	fillPivots(d.pivot)
	if scale == nil {
		d.scale = make([]power, a.n)
		for i, v := range d.pivot {
			d.scale[i] = scaleFor(v)
		}
	}
	return d, nil
}

// scanRow returns the diagonal entry of row i and the sum of the moduli of the others,
// and sets the bits of the other chunks that the row reads.
func (m *matrix) scanRow(i int, reads []uint64) (entry, others float64) {
	own, _ := m.locate(i)
	entry = -m.shift
	col, val := m.row(i)
	for p, j := range col {
		if int(j) == i {
			entry += val[p]
			continue
		}
		others += math.Abs(val[p])
		if chunk, _ := m.locate(int(j)); chunk != own && reads[chunk>>6]>>(chunk&63)&1 == 0 {
			reads[chunk>>6] |= 1 << (chunk & 63)
		}
	}
	return entry, others
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// fillPivots gives the empty rows the least pivot of the others, or one.
func fillPivots(pivots []float64) {
	if !slices.ContainsFunc(pivots, func(v float64) bool { return v < minPivot }) {
		return
	}
	least := math.Inf(1)
	for _, v := range pivots {
		if v >= minPivot && v < least {
			least = v
		}
	}
	if math.IsInf(least, 1) {
		least = 1
	}
	for i, v := range pivots {
		if v < minPivot {
			pivots[i] = least
		}
	}
}
