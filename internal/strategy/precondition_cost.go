package strategy

import (
	"errors"

	"github.com/lanczos/lanczos/operator"
)

const (
	// With multigrid each pair takes about goodSteps products if the diagonal dominates, mildSteps if
	// it nearly does, hubSteps in a graph with hubs, and weakSteps otherwise, as in elasticity.
	goodSteps, mildSteps, hubSteps, weakSteps = 20, 40, 100, 400
	// Rows wider than those of trilinear bricks, with brickFlops, make the coarse levels wideFactor times dearer.
	brickFlops, wideFactor = 54, 3
	// The guard vectors and the check count as extraPairs.
	extraPairs = 2
	// A cycle costs cycleProducts products, and the passes over the basis blockRowTime for each
	// row and product. The set-up costs setupProducts, setupRowTime for each row, and setupTime.
	cycleProducts, blockRowTime, setupProducts, setupRowTime, setupTime = 1, 9e-9, 60, 0.55e-6, 5e-3

	// Relative to the median of the diagonal, Gershgorin's lower bound lies above −dominance for a
	// Laplacian, and above −mildness for a stencil of high order or a mesh with obtuse angles.
	dominance, mildness = 1e-9, 0.5
	// A hub's diagonal entry is hubRatio times the median or more. One above penaltyRatio times it is a penalty.
	hubRatio, penaltyRatio = 20, 1e6
)

// isDominant reports whether A's diagonal dominates, and isMild whether it nearly does.
func (s *solver) isDominant() bool {
	return s.problem.A.Op.Lo >= -dominance*s.problem.DiagonalSpread().Median
}

func (s *solver) isMild() bool {
	return s.problem.A.Op.Lo >= -mildness*s.problem.DiagonalSpread().Median
}

func (s *solver) hasHubs() bool {
	d := s.problem.DiagonalSpread()
	return s.problem.B == nil && s.isDominant() && d.Largest > hubRatio*d.Median && d.Largest < penaltyRatio*d.Median
}

func (byPreconditioner) cost(j *job, limit float64) (cost, error) {
	p := j.problem
	if err := j.canPrecondition(); err != nil {
		return cost{}, err
	}
	_, builds := p.A.Source.(operator.PreconditionerBuilder)
	if !p.Space.Everywhere(builds) || j.isDense() {
		return cost{}, errors.ErrUnsupported
	}
	if j.productFlops() == 0 {
		return cost{total: lastResort / 2}, nil
	}
	if least := j.preconditionedCost(goodSteps); least.total >= limit {
		return least, nil
	}
	steps := float64(weakSteps)
	switch {
	case j.hasHubs():
		steps = hubSteps
	case p.Distributed():
		// A block of rows offers only its diagonal, which does little where the rows are alike.
		s, err := j.surveyed()
		if err != nil {
			return cost{}, err
		} else if s != nil {
			steps = s.products(j.wanted)
		}
	case j.isDominant():
		steps = goodSteps
	case j.isMild():
		if steps = mildSteps; j.productFlops() > brickFlops*j.rows() {
			steps *= wideFactor
		}
	}
	return j.preconditionedCost(steps), nil
}

// preconditionedCost returns that of a solve with some products for each pair.
func (j *job) preconditionedCost(steps float64) cost {
	product, passes := flopTime*j.productFlops(), blockRowTime*j.rows()
	perProduct := (1+cycleProducts)*product + passes + stepTime
	if j.problem.B != nil {
		perProduct += product + passes/2
	}
	setup := setupTime + setupProducts*product + setupRowTime*j.rows()
	return cost{setup + steps*float64(j.wanted.K+extraPairs)*perProduct, perProduct}
}
