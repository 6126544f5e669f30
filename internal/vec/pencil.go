package vec

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/internal/kernel"
)

// chunkRows is the number of rows of a residual that are summed while they are still in
// the first-level cache.
const chunkRows = 1024

// Pencil turns an Op into the A of Ax = λBx, to be solved from products with A and B alone.
// The Space that goes with it has the inner product of B.
type Pencil struct {
	// B is applied without its scale. It is nil for the identity.
	B *Op
	// Weights gives the norm √(Σ wᵢ·rᵢ²) in which a residual r is measured. Nil means ones.
	Weights []float64
}

// TimesB returns B·x in new vectors, or x itself if B is the identity.
func (s *Space) TimesB(p *Pencil, x []*Vec) []*Vec {
	if p.B == nil {
		return x
	}
	b := *p.B
	b.Scale = 1
	return s.ApplyAll(b, x)
}

// FreeTimesB frees a result of TimesB.
func (s *Space) FreeTimesB(p *Pencil, bx []*Vec) {
	if p.B != nil {
		s.Free(bx...)
	}
}

// ProjectOblique sets y ← y − U·Vᴴy. For a B-orthonormal X, (U, V) = (X, BX) takes X out of
// vectors, and (BX, X) takes the forces along X out of residuals.
func (s *Space) ProjectOblique(y, u, v []*Vec) {
	if len(u) > 0 && len(y) > 0 {
		re, im := s.Euclidean().Dots(v, y)
		s.Subtract(y, u, re, im)
	}
}

// Residuals sets rⱼ = axⱼ − valuesⱼ·bxⱼ and returns its weighted norm, in one pass.
func (s *Space) Residuals(r, ax, bx []*Vec, values, weights []float64) []float64 {
	squares := s.sumOverRows(len(r), func(sums []float64, lo, hi int) {
		for j, rj := range r {
			for at := lo; at < hi; at += chunkRows {
				end := min(at+chunkRows, hi)
				chunk := rj.X[at:end]
				floats.AddScaledTo(chunk, ax[j].X[at:end], -values[j]*bx[j].C/ax[j].C, bx[j].X[at:end])
				if ax[j].C != 1 {
					floats.Scale(ax[j].C, chunk)
				}
				sums[j] += weightedSquare(rj.X, weights, at, end)
			}
		}
	})
	for j := range r {
		r[j].C, squares[j] = 1, math.Sqrt(s.mustBeFinite(squares[j]))
	}
	return squares
}

// WeightedNorms returns √(Σ wᵢ·xᵢ²) for each x, where nil weights are ones. A norm that is
// not finite does not fail the Space.
func (s *Space) WeightedNorms(x []*Vec, weights []float64) []float64 {
	norms := s.sumOverRows(len(x), func(sums []float64, lo, hi int) {
		for j, xj := range x {
			sums[j] = weightedSquare(xj.X, weights, lo, hi)
		}
	})
	for j, xj := range x {
		norms[j] = math.Abs(xj.C) * math.Sqrt(norms[j])
	}
	return norms
}

// sumOverRows runs a pass that adds to count sums, and returns their totals in a new slice.
func (s *Space) sumOverRows(count int, rows func(sums []float64, lo, hi int)) []float64 {
	task := s.Task(func(part, lo, hi int) {
		sums := s.pass.sums[part][:count]
		clear(sums)
		rows(sums, lo, hi)
	})
	return append([]float64(nil), s.Reduce(s.localSums(task, count))...)
}

func weightedSquare(x, weights []float64, lo, hi int) float64 {
	if weights == nil {
		var sum [1]float64
		column := [][]float64{x}
		kernel.Dots(sum[:], column, column, lo, hi)
		return sum[0]
	}
	var s0, s1, s2, s3 float64
	for x, weights = x[lo:hi], weights[lo:hi]; len(x) >= 4 && len(weights) >= 4; x, weights = x[4:], weights[4:] {
		s0 += weights[0] * x[0] * x[0]
		s1 += weights[1] * x[1] * x[1]
		s2 += weights[2] * x[2] * x[2]
		s3 += weights[3] * x[3] * x[3]
	}
	for i, xi := range x {
		s0 += weights[i] * xi * xi
	}
	return (s0 + s1) + (s2 + s3)
}

// PencilRitz is [Space.RayleighRitz] for a pencil. The residuals have its weights.
func (s *Space) PencilRitz(op Op, p *Pencil, x, deflated []*Vec, interrupt Interrupter) []Pair {
	if len(x) == 0 {
		return nil
	}
	plain := s.Euclidean()
	ax := plain.Images(op, x, interrupt)
	defer s.Free(ax...)
	values, v := plain.Diagonalize(x, ax, interrupt)
	if s.Err() != nil {
		return nil
	}
	x, ax = s.Transform(x, v), s.Transform(ax, v)
	bx, bDeflated := s.TimesB(p, x), s.TimesB(p, deflated)
	defer s.FreeTimesB(p, bx)
	defer s.FreeTimesB(p, bDeflated)
	s.ProjectOblique(ax, bDeflated, deflated)
	pairs := make([]Pair, len(x))
	for i, residual := range s.Residuals(ax, ax, bx, values, p.Weights) {
		pairs[i] = Pair{Vec: x[i], Value: op.Sign * values[i], Residual: residual}
	}
	return pairs
}
