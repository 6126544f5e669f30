package svd

import (
	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/internal/rect"
	"github.com/lanczos/lanczos/internal/vec"
)

// fusedProducts is the most products that adoptFused makes.
const fusedProducts = 4

// adoptFused takes the operator's own BᴴB, if it has one and that agrees with its two products to
// within a search's tolerance. It may add up long columns in a less exact order than they do.
func (m *matrix) adoptFused(tol float64, threads int) {
	if m.centre {
		return
	}
	fused := rect.Gram(m.op, threads)
	if fused == nil {
		return
	}
	x, w := m.short.Random(), m.short.NewList(2)
	defer m.short.Free(append(w, x)...)
	m.gram(w[0], x)
	m.fused = fused
	m.gram(w[1], x)
	m.short.Axpbypcz(w[1], w[0], w[0], 1, -1, 0)
	if noiseMargin*m.short.Norm(w[1]) > max(searchRange*tol, eigen.MinTol)*m.short.Norm(w[0]) {
		m.fused = nil
	}
}

// fusedGram is gram by the operator's own BᴴB.
func (m *matrix) fusedGram(w, v *vec.Vec) {
	floats.ScaleTo(m.scaled, 1/m.scale, v.X)
	m.pool.Rest()
	m.run(2, w.X, func() error { return vec.Guard(func() error { return m.fused.Apply(w.X, m.scaled) }) })
	floats.Scale(1/m.scale, w.X)
	w.C = v.C
}
