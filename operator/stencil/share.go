package stencil

import (
	"fmt"
	"slices"
	"sort"
)

const (
	// maxPoints limits the points of one process. A vector of that length takes
	// 8 GiB, and a solve needs dozens.
	maxPoints = 1 << 30
	// maxLines limits the grid lines of one process, and so the time to set up.
	// Only a grid that is very thin along x reaches it before maxPoints.
	maxLines = 1 << 24
	// maxTotal limits the points of all ranks together, far below overflow.
	maxTotal = 1 << 44
)

// share is the block of rows that one rank owns. It consists of whole grid
// lines, so that a line is either all in x or all in the ghost buffer.
type share struct {
	first, n, total int
	ghosts          []int
}

// place is an index into x or into the ghost buffer.
type place struct {
	at    int
	ghost bool
}

// locate returns the place of a row that is owned or is a ghost.
func (s *share) locate(row int) place {
	if at := row - s.first; at >= 0 && at < s.n {
		return place{at: at}
	}
	at, _ := slices.BinarySearch(s.ghosts, row)
	return place{at, true}
}

// adjoining returns the number of rows from this one on until ownership changes.
func (s *share) adjoining(row int) int {
	switch end := s.first + s.n; {
	case row < s.first:
		return s.first - row
	case row < end:
		return end - row
	}
	return s.total - row
}

// addGhosts appends the rows [lo, hi), which follow all the ghosts so far.
func (s *share) addGhosts(lo, hi int) {
	for row := lo; row < hi; row++ {
		s.ghosts = append(s.ghosts, row)
	}
}

// from returns the values from the place onwards.
func (p place) from(x, ghost []float64) []float64 {
	if p.ghost {
		return ghost[p.at:]
	}
	return x[p.at:]
}

// dealLines returns the lines [lo, hi) of a rank: at least one, and about as
// many points as every other rank has. before(j) counts the points of the lines
// before j.
func dealLines(lines int, before func(j int) int, rank, ranks int) (lo, hi int, err error) {
	if ranks == 0 {
		ranks = 1
	}
	if rank < 0 || rank >= ranks {
		return 0, 0, fmt.Errorf("rank %d of %d does not exist: ranks count from 0", rank, ranks)
	}
	if ranks > lines {
		return 0, 0, fmt.Errorf("%d ranks cannot share %d grid lines: use at most %d ranks, or a finer grid", ranks, lines, lines)
	}
	for r := 1; r <= rank+1; r++ {
		goal := float64(before(lines)) * (float64(r) / float64(ranks))
		cut := sort.Search(lines, func(j int) bool { return float64(before(j)) >= goal })
		lo, hi = hi, min(max(cut, hi+1), lines-(ranks-r))
	}
	if points := before(hi) - before(lo); points > maxPoints {
		return 0, 0, fmt.Errorf("%d points are too many for one process, which takes %d: use a coarser grid or more ranks", points, maxPoints)
	}
	if hi-lo > maxLines {
		return 0, 0, fmt.Errorf("%d grid lines are too many for one process, which takes %d: make x the longest axis", hi-lo, maxLines)
	}
	return lo, hi, nil
}
