package multigrid

const (
	// Constants are not smooth for a matrix in which more than 1/roughShare of the rows
	// sum to less than −roughSum times their diagonal entry.
	roughShare, roughSum = 8, 0.01
	// candidateSweeps is the number of Gauss–Seidel sweeps that replace them on each
	// level. Further sweeps save fewer cycles than they cost.
	candidateSweeps = 8
	// candidateRange bounds the entries of the result, and their inverses. It decays
	// exponentially where the diagonal dominates, and must not reach zero.
	candidateRange = 1e4
)

// roughConstants reports whether a sample of rows looks like a Laplacian whose rows
// and columns have been scaled, as in the normalized Laplacian of a graph. It has no
// positive couplings, so its lowest mode is positive, but that mode is not constant.
func roughConstants(a *matrix) bool {
	rough := 0
	for k := range sampleRows {
		i := sample(k, a.n)
		entry, others := max(-a.shift, 0), 0.0 // a positive shift makes no vector rough
		col, val := a.row(i)
		for p, j := range col {
			switch {
			case int(j) == i:
				entry += val[p]
			case val[p] > 0:
				return false
			default:
				others -= val[p]
			}
		}
		if others > (1+roughSum)*entry {
			rough++
		}
	}
	return rough > sampleRows/roughShare
}

// candidate returns a positive vector of low energy, by sweeps on A·v = 0 from v = 1.
func (b *builder) candidate(a *matrix, d *diagonal) ([]float64, error) {
	v := alloc[float64](b.temporary, a.n)
	for i := range v {
		v[i] = 1
	}
	_, colours := d.graph.colour()
	for range candidateSweeps {
		for _, chunks := range colours {
			err := b.each(len(chunks), func(_ *scratch, job int) {
				for i, hi := a.bounds(chunks[job]); i < hi; i++ {
					sum := -a.shift * v[i]
					col, val := a.row(i)
					for p, j := range col {
						sum += val[p] * v[j]
					}
					if next := v[i] - sum/d.pivot[i]; next > 1/candidateRange && next < candidateRange {
						v[i] = next
					}
				}
			})
			if err != nil {
				return nil, err
			}
		}
	}
	return v, nil
}

// scaled returns V·(A − shift·I)·V with V = diag(v), for which constants are smooth if v
// is for A. The shift's term ends each row, so the columns are not in order.
func (b *builder) scaled(a *matrix, v []float64) (*matrix, error) {
	g := newMatrix(a.n)
	return g, b.each(g.chunks(), func(s *scratch, c int) {
		s.block.reset()
		for i, hi := g.bounds(c); i < hi; i++ {
			col, val := a.row(i)
			for p, j := range col {
				s.block.add(j, v[i]*val[p]*v[j])
			}
			if a.shift != 0 {
				s.block.add(int32(i), -v[i]*a.shift*v[i])
			}
			s.block.endRow()
		}
		g.blocks[c] = s.block.clone(b.temporary)
	})
}
