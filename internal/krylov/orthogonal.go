package krylov

import (
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/dense"
)

const (
	// maxPasses bounds Gram-Schmidt. Two passes are enough unless the first leaves
	// only rounding errors, and then three are.
	maxPasses = 4
	// gramColumns is the width of the strips in which a Gram matrix is summed, so
	// that little of its lower triangle is.
	gramColumns = 16
)

// Orthogonalize makes the unit vector w orthogonal to the orthonormal x, and of
// unit length again. It returns the length that was left, and the real part of
// the share of each x, which lasts until the next call.
//
// It is classical Gram-Schmidt, repeated while a pass removes most of w.
func (s *Space) Orthogonalize(w *Vec, x []*Vec) (left float64, shares []float64) {
	return s.orthogonalize(w, x, 0)
}

// orthogonalize is Orthogonalize, but leaves in w the shares that are negligible.
func (s *Space) orthogonalize(w *Vec, x []*Vec, negligible float64) (left float64, shares []float64) {
	work := &s.work
	work.h = slices.Grow(work.h[:0], len(x))[:len(x)]
	clear(work.h)
	left = 1
	for range maxPasses {
		work.x = append(append(work.x[:0], x...), w)
		re, im := s.Dots(work.x, work.x[len(x):])
		square, removed := re[len(x)], 0.0
		// Gather the shares that matter at the front.
		work.y = work.y[:0]
		for i, xi := range x {
			work.h[i] += left * re[i]
			size := re[i] * re[i]
			if len(im) > 0 {
				size += im[i] * im[i]
				im[len(work.y)] = im[i]
			}
			if size > negligible*negligible*square {
				re[len(work.y)] = re[i]
				work.y = append(work.y, xi)
				removed += size
			}
		}
		if len(work.y) > 0 {
			s.Subtract(work.x[len(x):], work.y, re, im)
		}
		done := removed <= square/4
		if done {
			square -= removed
		} else {
			square = s.Dot(w, w)
		}
		norm := s.root(square)
		if left *= norm; !(norm > 0) {
			return 0, work.h
		}
		if w.C /= norm; done {
			return left, work.h
		}
	}
	return 0, work.h // nothing but rounding errors is left
}

// gram returns the upper triangle of the matrix of ⟨xᵢ, yⱼ⟩.
func (s *Space) gram(x, y []*Vec) dense.Columns {
	var g dense.Columns
	for strip := range slices.Chunk(y, gramColumns) {
		rows := len(g) + len(strip)
		re, im := s.Dots(x[:rows], strip)
		for j := range strip {
			col := make([]complex128, rows)
			for i := range col {
				if col[i] = complex(re[j*rows+i], 0); len(im) > 0 {
					col[i] += complex(0, im[j*rows+i])
				}
			}
			g = append(g, col)
		}
	}
	return g
}

// Orthonormalize makes vectors of about unit length orthonormal, in order, and
// orthogonal to the deflated ones. It frees those left with a length under floor,
// which must be well above √u.
func (s *Space) Orthonormalize(x []*Vec, floor float64) []*Vec {
	for pass := 0; pass < maxPasses && len(x) > 0; pass++ {
		s.Project(x, s.DeflatedVecs())
		v, least := dense.Orthonormalizer(s.gram(x, x), floor)
		if s.Err() != nil {
			break
		}
		if x = s.Transform(x, v); least > math.Sqrt2/2 {
			break
		}
	}
	return x
}

// Fresh returns a random unit vector orthogonal to the deflated ones and to x,
// which must leave room for it.
func (s *Space) Fresh(x []*Vec) *Vec {
	v := s.Random()
	v.C = 1 / s.Norm(v)
	s.Orthogonalize(v, append(s.DeflatedVecs(), x...))
	return v
}
