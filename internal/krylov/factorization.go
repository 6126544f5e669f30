package krylov

import (
	"math"

	"github.com/lanczos/lanczos/internal/archive"
	"github.com/lanczos/lanczos/internal/dense"
)

// Factorization is the decomposition
//
//	A·Q = Q·T + β·Next·eⱼᵀ + F
//
// where F, which is never stored, is what compression has discarded. T stays
// tridiagonal and Q ends with Prev, whatever is kept, so that the step after a
// compression or a restart is a step like any other.
type Factorization struct {
	Recurrence
	Q []*Vec
	T dense.Tridiagonal // its last Beta is β

	eigen   dense.Eigen
	current bool // whether eigen is that of T
	against []*Vec
}

// NewFactorization starts from a unit vector orthogonal to the deflated ones.
func NewFactorization(s *Space, start *Vec) *Factorization {
	return &Factorization{Recurrence: Recurrence{S: s, Next: start}}
}

// Expand takes a Lanczos step, and reports whether it could.
func (f *Factorization) Expand() bool {
	q := f.Next
	alpha := f.Advance()
	if f.Next == q {
		return false
	}
	f.Q = append(f.Q, q)
	f.T.Alpha, f.T.Beta = append(f.T.Alpha, alpha), append(f.T.Beta, f.Beta)
	f.current = false
	return true
}

// Reorthogonalize removes the basis from Next. It returns what that adds to the
// last column of QᵀAQ, which lasts until the Space's next call.
func (f *Factorization) Reorthogonalize() []float64 {
	// The deflated vectors go too, since Q would bring their shares back.
	f.against = append(f.against[:0], f.Q...)
	for _, x := range f.S.Deflated {
		f.against = append(f.against, x.Vec)
	}
	fill := f.Orthogonalize(f.against)[:len(f.Q)]
	f.T.Beta[len(f.Q)-1] = f.Beta
	clear(f.drift.next)
	return fill
}

// Eigen returns the decomposition of T.
func (f *Factorization) Eigen() *dense.Eigen {
	if !f.current {
		f.eigen.Factor(f.T)
		f.current = true
		f.S.Op.See(f.eigen.Values[0])
		f.S.Op.See(f.eigen.Values[len(f.Q)-1])
	}
	return &f.eigen
}

// Values returns the Ritz values in ascending order, until the next step.
func (f *Factorization) Values() []float64 { return f.Eigen().Values }

// Estimates returns the residuals β·|eⱼᵀsᵢ| of the lowest count Ritz pairs.
func (f *Factorization) Estimates(count int) []float64 {
	estimates := make([]float64, count)
	for i, last := range f.Eigen().Last[:count] {
		estimates[i] = f.Beta * math.Abs(last)
	}
	return estimates
}

// Coordinates returns those of the lowest count Ritz vectors in the basis.
func (f *Factorization) Coordinates(count int) *dense.Matrix { return f.Eigen().Vectors(count) }

// Projection returns the matrix that stands for QᵀAQ.
func (f *Factorization) Projection() *dense.Matrix {
	t := dense.NewMatrix(len(f.Q), len(f.Q))
	for i, alpha := range f.T.Alpha {
		if t.Rows[i][i] = alpha; i > 0 {
			t.Rows[i][i-1], t.Rows[i-1][i] = f.T.Beta[i-1], f.T.Beta[i-1]
		}
	}
	return t
}

// Basis returns f, for the methods that embed it.
func (f *Factorization) Basis() *Factorization { return f }

// Subspace is what a compression or a restart keeps: an orthonormal basis V for
// it, and the tridiagonal T = VᵀTV, whose last Beta is ‖Vᵀeₘ‖.
type Subspace struct {
	V *dense.Matrix
	T dense.Tridiagonal
}

// NewSubspace returns the span of the lowest ritz eigenvectors of a tridiagonal
// matrix, and of the orthonormal vectors in more, which are given by their
// coordinates along the other eigenvectors.
func NewSubspace(e *dense.Eigen, ritz int, more [][]float64) Subspace {
	size := ritz + len(more)
	w, h := dense.Identity(len(e.Values), size), dense.NewMatrix(size, size)
	for i := range ritz {
		h.Rows[i][i] = e.Values[i]
	}
	for j, x := range more {
		w.Rows[ritz+j][ritz+j] = 0
		for i, xi := range x {
			w.Rows[ritz+i][ritz+j] = xi
		}
		for l, y := range more[:j+1] {
			var sum float64
			for i, theta := range e.Values[ritz:] {
				sum += x[i] * theta * y[i]
			}
			h.Rows[ritz+j][ritz+l], h.Rows[ritz+l][ritz+j] = sum, sum
		}
	}
	t, p := dense.Tridiagonalize(h, w.MulTrans(e.Last))
	p.Right(w)
	return Subspace{e.Expand(w), t}
}

// Restart replaces Q by Q·V.
func (f *Factorization) Restart(keep Subspace) {
	size := keep.V.Cols
	f.S.Combine(f.Q[:size], f.Q, keep.V)
	f.Beta *= keep.T.Beta[size-1]
	f.overlap = 0
	f.truncate(keep.T)
}

// Compress replaces Q by Q·V, where the last column of V is eₘ. The last Lanczos
// vector is then kept as it is, and the recurrence does not notice.
func (f *Factorization) Compress(keep Subspace) {
	last, m := keep.V.Cols-1, len(f.Q)
	f.S.Combine(f.Q[:last], f.Q[:m-1], keep.V)
	f.Q[last], f.Q[m-1] = f.Q[m-1], f.Q[last]
	f.truncate(keep.T)
}

func (f *Factorization) truncate(t dense.Tridiagonal) {
	size := len(t.Alpha)
	f.S.Free(f.Q[size:]...)
	f.Q, f.Prev = f.Q[:size], f.Q[size-1]
	f.T.Alpha, f.T.Beta = append(f.T.Alpha[:0], t.Alpha...), append(append(f.T.Beta[:0], t.Beta[:size-1]...), f.Beta)
	f.current = false
}

// Finish returns Q·V in the place of the basis, and frees the rest. With no
// coordinates it frees everything.
func (f *Factorization) Finish(v *dense.Matrix) []*Vec {
	var count int
	if v != nil {
		count = v.Cols
		f.S.Combine(f.Q[:count], f.Q, v)
	}
	f.S.Free(f.Next)
	f.S.Free(f.Q[count:]...)
	return f.Q[:count:count]
}

// Describe saves or restores the factorization.
func (f *Factorization) Describe(a *archive.Archive) {
	f.Recurrence.Describe(a)
	f.S.DescribeVecs(a, &f.Q)
	a.Floats(&f.T.Alpha, &f.T.Beta)
	a.Require(len(f.T.Alpha) == len(f.Q) && len(f.T.Beta) == len(f.Q))
	if len(f.Q) > 0 {
		f.Prev = f.Q[len(f.Q)-1]
	}
}
