package lc

import (
	"math"

	"github.com/lanczos/lanczos/internal/krylov"
)

const (
	// purgeGrowth is how far rounding errors may grow along a wanted Ritz vector
	// between two purges, and carefulGrowth how far after a failure.
	purgeGrowth, carefulGrowth = 1e5, 1e3
	// purgeResidual, relative to ‖A‖, is the estimate below which a Ritz vector is
	// purged. Orthogonality is lost only along those that are converging.
	purgeResidual = 1e-3
	// maxShare is the largest share that a purge removes. A direction with more is
	// lost already, and to remove it would break the recurrence.
	maxShare = 1e-7
)

// growth follows an error along the lowest Ritz vector, where errors grow
// fastest:
//
//	βᵢ·τᵢ₊₁ = (θ₁ − αᵢ)·τᵢ − βᵢ₋₁·τᵢ₋₁,   from (0, 1)
type growth struct {
	lowest, prev, next float64
}

func (g *growth) advance(alpha, betaPrev, beta float64) float64 {
	g.prev, g.next = g.next, ((g.lowest-alpha)*g.next-betaPrev*g.prev)/beta
	return math.Abs(g.next)
}

func (it *iteration) purgeLimit() float64 {
	if it.compressor.Careful {
		return carefulGrowth
	}
	return purgeGrowth
}

// purge removes the wanted Ritz vectors from the last two Lanczos vectors, before
// they can come back as ghosts.
func (it *iteration) purge() {
	e, m := it.Eigen(), len(it.Q)
	count, _ := it.compressor.Want(e.Values)
	ritz, estimates := e.Vectors(count), it.Estimates(count)

	// toExcess turns inner products with the basis into the coordinates of what is
	// to be removed, given the share of each Ritz vector in exact arithmetic.
	toExcess := func(dots, exact []float64) {
		shares := ritz.MulTrans(dots)
		for i := range shares {
			if exact != nil {
				shares[i] -= exact[i]
			}
			if estimates[i] > purgeResidual*it.S.Op.Norm || math.Abs(shares[i]) > maxShare {
				shares[i] = 0
			}
		}
		copy(dots, ritz.Mul(shares))
	}
	last := []*krylov.Vec{it.Next, it.Prev}
	re, im := it.S.Dots(it.Q, last)
	toExcess(re[:m], nil)
	toExcess(re[m:], e.Last) // Prev is the last column of the basis
	if len(im) > 0 {
		toExcess(im[:m], nil)
		toExcess(im[m:], nil)
	}
	it.S.Subtract(last, it.Q, re, im)
	it.Changed()
	it.growth = growth{lowest: e.Values[0], next: 1}
}
