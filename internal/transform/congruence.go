package transform

import (
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/internal/vec"
)

// congruence is the change of variables y = Gᴴx, where G·Gᴴ is a definite combination of A and B. It turns
// the pencil into a standard problem, with the Euclidean inner product.
type congruence struct {
	space         *vec.Space // the problem's
	upper, lowerB vec.Op     // G⁻ᴴ and G⁻¹B
	constraints   []*vec.Vec // of y
}

// newCongruence returns that of a definite factor. A nil mass stands for the identity.
func newCongruence(p *problem.Problem, factor problem.Factor, mass *vec.Op) congruence {
	space := p.Space.Euclidean()
	c := congruence{space: p.Space, upper: factor.Upper, lowerB: timesB(space, factor.Lower, mass)}
	for _, y := range normalized(space, space.ApplyAll(c.lowerB, p.Constraints)) { // xᴴBc = yᴴG⁻¹Bc
		space.Orthogonalize(y, c.constraints)
		c.constraints = append(c.constraints, y)
	}
	return c
}

// afterUpper returns the operator m·G⁻ᴴ, which counts as one product.
func (c congruence) afterUpper(m vec.Op) vec.Op {
	op := vec.NewOp(func(dst, y []float64) {
		x := c.space.New()
		c.upper.Product(x.X, y)
		m.Product(dst, x.X)
		c.space.Free(x)
	}, 1)
	if m.Block != nil {
		op.Block = func(dst, y [][]float64) {
			x := c.space.NewList(len(y))
			c.upper.ApplyBlock(vec.Slices(x), y)
			m.Block(dst, vec.Slices(x))
			c.space.Free(x...)
		}
	}
	return op
}

// Forward implements [Transform]. For an eigenvector, Gᴴx is a multiple of G⁻¹Bx.
func (c congruence) Forward(x []*vec.Vec) []*vec.Vec {
	space := c.space.Euclidean()
	defer space.Free(x...)
	return normalized(space, space.ApplyAll(c.lowerB, x))
}

// Invert implements [Inverter].
func (c congruence) Invert(y []*vec.Vec) []*vec.Vec {
	defer c.space.Free(y...)
	return normalized(c.space.Semidefinite(), c.space.ApplyAll(c.upper, y))
}

// normalized gives vectors of any size a length of one, and frees those that have none.
func normalized(space *vec.Space, x []*vec.Vec) []*vec.Vec {
	return slices.DeleteFunc(x, func(v *vec.Vec) bool {
		v.C = 1
		space.Rescale(v)
		if v.C /= space.Norm(v); math.IsInf(v.C, 0) || math.IsNaN(v.C) {
			space.Free(v)
			return true
		}
		return false
	})
}
