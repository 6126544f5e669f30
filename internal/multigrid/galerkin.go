package multigrid

import "slices"

const (
	// A coarse level pays only if it has at most maxFill times the entries of the
	// level above, and takes at most maxWork multiplications for each of them. Meshes
	// in three dimensions need about 0.6 and 10. Graphs with short paths between all
	// their nodes need far more, and gain little from a coarse level.
	maxFill = 1.5
	maxWork = 30
	// Both limits grow by smallShare of the finest level's entries and by
	// smallEntries, since a small level costs little however full it is.
	smallShare   = 0.02
	smallEntries = 2000
	// sampleRows is the number of rows from which fill and work are estimated.
	sampleRows = 64
)

// galerkinRow leaves row i of Pᵀ·A·P·Sc in s.coarse. It uses the rounded P of the
// cycle, but double precision, since the energy of a smooth vector is a small
// difference of large terms.
func (s *scratch) galerkinRow(a *matrix, scale []power, t *transfer, i int) {
	base, entries := t.restrict.row(i)
	if len(entries) == 0 {
		return
	}
	s.fine.reserve(min(a.n, int(entries[len(entries)-1].offset)+2*t.band+1))
	s.coarse.reserve(t.restrict.n)
	unscale := t.scale[i].inverse()
	for _, e := range entries {
		j := base + int(e.offset)
		factor := unscale * scale[j].value() * float64(e.value)
		col, val := a.row(j)
		s.fine.addRow(factor, col, val)
		if a.shift != 0 {
			s.fine.add(int32(j), -factor*a.shift)
		}
	}
	for _, j := range s.fine.drain() {
		base, entries := t.prolong.row(int(j))
		s.coarse.addPacked(s.fine.take(j)*scale[j].value(), base, entries)
	}
}

// sample returns the k-th of some rows that spread evenly over n, in step with no grid.
func sample(k, n int) int {
	const golden = 0.6180339887498949
	return int(float64(k+1)*golden*float64(n)) % n
}

// estimateWork estimates the multiplications of the Galerkin product before P is
// built. Each entry in row i of P meets row i of A and of A·P.
func (b *builder) estimateWork(a *matrix, coarse int, interpolate interpolation) float64 {
	row, union := &b.scratch[0].coarse, &b.scratch[0].fine
	row.reserve(coarse)
	union.reserve(coarse)
	work := 0
	for k := 0; k < sampleRows && b.ctx.Err() == nil; k++ {
		i := sample(k, a.n)
		col, _ := a.row(i)
		if len(col) > maxSmoothedRow {
			continue // one such row would decide the estimate
		}
		for _, j := range col {
			interpolate(row, int(j))
			for _, c := range row.drain() {
				union.add(c, row.take(c))
			}
		}
		interpolate(row, i)
		work += row.count * (len(col) + union.count)
		row.clear()
		union.clear()
	}
	return float64(work) * float64(a.n) / sampleRows
}

// estimateFill estimates the entries of the coarse matrix.
func (b *builder) estimateFill(a *matrix, scale []power, t *transfer) float64 {
	s, fill := &b.scratch[0], 0
	for k := 0; k < sampleRows && b.ctx.Err() == nil; k++ {
		s.galerkinRow(a, scale, t, sample(k, t.restrict.n))
		fill += s.coarse.count
		s.coarse.clear()
	}
	return float64(fill) * float64(t.restrict.n) / sampleRows
}

// galerkin returns the coarse matrix Pᵀ·A·P, times a factor.
func (b *builder) galerkin(a *matrix, scale []power, t *transfer, factor float64) (*matrix, error) {
	const rowsPerPoll = 64 // of the context, since a coarse row may be long
	coarse := newMatrix(t.restrict.n)
	return coarse, b.each(coarse.chunks(), func(s *scratch, c int) {
		s.block.reset()
		for i, hi := coarse.bounds(c); i < hi && (i%rowsPerPoll != 0 || b.ctx.Err() == nil); i++ {
			s.galerkinRow(a, scale, t, i)
			columns := s.coarse.drain()
			slices.Sort(columns)
			for _, j := range columns {
				s.block.add(j, factor*s.coarse.take(j)*t.scale[j].inverse())
			}
			s.block.endRow()
		}
		coarse.blocks[c] = s.block.clone(b.temporary)
	})
}
