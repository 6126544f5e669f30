package problem

import (
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/dense"
)

const (
	// A row whose |aᵢᵢ|/bᵢᵢ is stiffRatio times the median is stiff. Its residual is scaled down.
	stiffRatio = 1e3
	// The diagonal tells the sizes of the rows only if it reaches diagonalReach times the norm.
	// A row's entries then add up to about rowSum times its diagonal.
	diagonalReach, rowSum = 1e-2, 4
	// massMargin allows for the lowest Ritz value of a converged solve with B to lie above B's
	// lowest eigenvalue.
	massMargin = 2
)

// ResidualNorms holds the diagonal norms in which the residuals of a pencil are measured with
// no solve. A norm is given by its weights w, as √(Σ wᵢ·rᵢ²), and nil means ones.
type ResidualNorms struct {
	// Mass is the inverse of B's diagonal, and rᴴB⁻¹r ≤ MassCondition·Σ Massᵢ·rᵢ².
	Mass          []float64
	MassCondition float64
	// Scaled is Mass, but on a stiff row it is Size/|aᵢᵢ|, so that rounding errors are alike
	// in all rows.
	Scaled []float64
	// Size is that of B⁻¹A without its stiff rows. Rounding errors in the scaled norm are
	// relative to it.
	Size float64
	// Euclidean bounds ‖r‖/‖x‖ for xᴴBx = 1 and a scaled norm of one.
	Euclidean float64
	// Stiff says that there are stiff rows.
	Stiff bool
}

// ResidualNorms shows any mass matrix to be positive definite, and returns the norms. That of
// A must have been estimated.
func (p *Problem) ResidualNorms() (n ResidualNorms, err error) {
	space := p.Space
	n.MassCondition, n.Size = 1, p.A.Norm()
	if p.B != nil {
		if n.Mass, n.MassCondition, err = p.massWeights(); err != nil {
			return n, err
		}
		var mean float64
		for _, w := range n.Mass {
			mean += w / float64(space.Total())
		}
		n.Size *= space.Reduce([]float64{mean})[0]
	}
	n.Scaled = n.Mass
	median, largest := p.rowScaleRange()
	if largest > 0 {
		n.Size = min(n.Size, max(rowSum*largest, p.A.Norm()/p.MassNorm()))
	}
	if limit := stiffRatio * median; limit > 0 && largest > limit {
		diagonal, _ := p.A.Diagonal(space)
		n.Scaled, n.Size, n.Stiff = make([]float64, len(diagonal)), min(n.Size, limit), true
		for i, d := range diagonal {
			if n.Scaled[i] = 1; n.Mass != nil {
				n.Scaled[i] = n.Mass[i]
			}
			n.Scaled[i] = min(n.Scaled[i], limit/math.Abs(d))
		}
	}
	least := math.MaxFloat64
	for _, w := range n.Scaled {
		least = min(least, w)
	}
	if least = space.Min(least); n.Scaled == nil {
		least = 1
	}
	n.Euclidean = math.Sqrt(p.MassNorm()) / math.Sqrt(least)
	return n, space.Err()
}

// rowScaleRange returns the median and the largest |aᵢᵢ|/bᵢᵢ, or zeros if the diagonals do not tell
// the sizes of the rows.
func (p *Problem) rowScaleRange() (median, largest float64) {
	rows := p.RowSpread()
	if rows.Largest < diagonalReach*p.A.Norm()/p.MassNorm() {
		return 0, 0
	}
	return rows.Median, rows.Largest
}

// massWeights returns the inverse W of B's diagonal, or of its norm if that is not known, and a
// bound on the inverse of the lowest eigenvalue of WB. That comes from one solve with a random
// right-hand side, which also refuses a B that is not definite.
func (p *Problem) massWeights() (weights []float64, condition float64, err error) {
	b, space := *p.B, p.Space.Euclidean()
	diagonal, only := b.Diagonal(space)
	if diagonal == nil {
		diagonal = slices.Repeat([]float64{b.Norm()}, space.Len())
	}
	if err := p.CheckMassDiagonal(diagonal, false); err != nil {
		return nil, 0, err
	}
	weights = make([]float64, len(diagonal))
	cg := &conjugateGradients{space: space, b: b.Op, interrupt: p.Budget, inverse: make([]float64, len(diagonal)), conditionNumber: 1}
	for i, d := range diagonal {
		weights[i], cg.inverse[i] = 1/d, 1/(d*b.Op.Scale)
	}
	if only {
		return weights, 1, nil
	}

	x, y := space.Random(), space.New()
	defer space.Free(x, y)
	for i, w := range cg.inverse {
		x.X[i] /= math.Sqrt(w)
	}
	var t dense.Tridiagonal
	var carry float64
	err = cg.solve(y.X, x.X, 1, func(alpha, beta float64) { // the Lanczos matrix of the solve
		t.Alpha, t.Beta = append(t.Alpha, 1/alpha+carry), append(t.Beta, math.Sqrt(beta)/alpha)
		carry = beta / alpha
	})
	if failure := p.Budget.Err(); failure != nil {
		return nil, 0, failure
	} else if err != nil {
		return nil, 0, err
	}
	lowest, _ := t.Lowest(1)
	if !(lowest[0]*maxCondition > 1) {
		return nil, 0, refuseSlow()
	}
	return weights, massMargin / lowest[0], nil
}
