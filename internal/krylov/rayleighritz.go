package krylov

import (
	"github.com/lanczos/lanczos/internal/archive"
	"github.com/lanczos/lanczos/internal/dense"
)

// Pair is an approximate eigenpair with a unit vector. Its value and residual
// carry the operator's Scale, but not its Sign.
type Pair struct {
	Vec             *Vec
	Value, Residual float64
}

// Vecs returns the vectors of the pairs.
func Vecs(pairs []Pair) []*Vec {
	vecs := make([]*Vec, len(pairs))
	for i, p := range pairs {
		vecs[i] = p.Vec
	}
	return vecs
}

// DescribePairs saves or restores a list of pairs.
func (s *Space) DescribePairs(a *archive.Archive, pairs *[]Pair) {
	archive.List(a, pairs, func(p *Pair) {
		a.Float(&p.Value, &p.Residual)
		s.DescribeVec(a, &p.Vec)
	})
}

// RayleighRitz turns the orthonormal x, in place, into the best pairs in their
// span, for one product each. The residuals come from those products, and are
// those of the operator restricted to the complement of the deflated vectors. If
// the Space fails, x is as it was.
func (s *Space) RayleighRitz(x []*Vec) []Pair {
	if len(x) == 0 {
		return nil
	}
	ax := s.NewList(len(x))
	defer s.Free(ax...)
	for i := range x {
		s.Apply(ax[i], x[i])
	}
	h := s.gram(x, ax)
	if s.Err() != nil {
		return nil
	}
	values, v, err := dense.Eigenpairs(h)
	if err != nil {
		s.Abort(err)
		return nil
	}
	s.Transform(x, v)
	s.Transform(ax, v)
	s.Project(ax, s.DeflatedVecs())
	pairs := make([]Pair, len(x))
	for i, value := range values {
		s.Op.See(value)
		pairs[i] = Pair{x[i], s.Op.Sign * value, s.mixedNorm(ax[i], s.Mix(ax[i], x[i], x[i], 1, -value, 0))}
	}
	return pairs
}

// mixedNorm returns ‖w‖, given what Mix returned for w.
func (s *Space) mixedNorm(w *Vec, sums []float64) float64 {
	if s.Mass != nil {
		return s.Norm(w)
	}
	return s.root(s.Reduce(sums[:1])[0])
}
