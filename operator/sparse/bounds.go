package sparse

import (
	"math"
	"slices"
)

// skew is the ratio of the largest radius to the mean above which scaling the
// discs repays another pass over the matrix.
const skew = 2

// discs are Gershgorin's, one for each row held.
type discs struct {
	centres, radii []float64
	longest        int // the most entries in a row
}

// discs returns those of W⁻¹·A·W, which has the eigenvalues of A. W is diagonal
// with the given positive weights, or the identity if they are nil.
func (a *CSR) discs(weights []float64) discs {
	d := discs{centres: make([]float64, a.rows()), radii: make([]float64, a.rows())}
	for i := range d.radii {
		var radius float64
		for p := a.RowPtr[i]; p < a.RowPtr[i+1]; p++ {
			switch j := int(a.ColIdx[p]); {
			case j == a.First+i:
				d.centres[i] = a.Values[p]
			case weights == nil:
				radius += a.abs(p)
			default:
				radius += a.abs(p) * (weights[j] / weights[i])
			}
		}
		d.radii[i] = radius
		d.longest = max(d.longest, a.RowPtr[i+1]-a.RowPtr[i])
	}
	return d
}

// hull returns an interval that holds the discs, whatever the rounding errors of
// their sums.
func (d discs) hull() (lo, hi float64) {
	slack := float64(d.longest+4) * 0x1p-52
	lo, hi = math.Inf(1), math.Inf(-1)
	for i, c := range d.centres {
		r := d.radii[i]
		if r > 0 {
			r += slack * (math.Abs(c) + r)
		}
		lo, hi = min(lo, c-r), max(hi, c+r)
	}
	return lo, hi
}

// bounds returns the ends of the discs d. Where a few rows are much heavier than
// the rest it also tries the weights √radius, which for a graph's adjacency
// matrix take the bound from the largest degree to about its square root. A block
// lacks the radii of its ghosts.
func (a *CSR) bounds(d discs) (lo, hi float64) {
	lo, hi = d.hull()
	var sum float64
	for _, r := range d.radii {
		sum += r
	}
	largest := slices.Max(d.radii)
	if a.rows() < a.N || largest <= skew*sum/float64(a.N) {
		return lo, hi
	}
	weights := make([]float64, a.N)
	for i, r := range d.radii {
		weights[i] = math.Sqrt(max(r/largest, 0x1p-104)) // positive for an empty row too
	}
	scaledLo, scaledHi := a.discs(weights).hull()
	return max(lo, scaledLo), min(hi, scaledHi)
}
