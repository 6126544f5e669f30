package ks_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/ks"
	"github.com/lanczos/lanczos/operator"
)

// A restart keeps as many vectors as asked, the Ritz values never rise, the basis
// stays orthonormal, and the estimates are the true residuals.
func TestRestarts(t *testing.T) {
	const n, k, m, keep = 200, 3, 20, 9
	d := mat.NewDiagDense(n, nil)
	for i := range n {
		d.SetDiag(i, float64(i)+1e4*float64(i/(n-2)))
	}
	set := &eigen.Settings{Method: ks.Method{Keep: keep}, Basis: m}
	size, last := 0, math.Inf(1)
	err := eigen.Trace(t.Context(), operator.Symmetric(d), k, set, func(s *eigen.Snapshot) bool {
		if size++; size > m {
			size = keep + 1
		}
		if s.Size() != size || s.Values()[0] > last+1e-11 {
			t.Fatalf("product %d: %d vectors, want %d; θ₁ went from %v to %v", s.Matvecs, s.Size(), size, last, s.Values()[0])
		}
		last = s.Values()[0]
		var gram mat.Dense
		var r mat.VecDense
		gram.Mul(s.Basis().T(), s.Basis())
		x := s.Vectors().ColView(0)
		r.MulVec(d, x)
		r.AddScaledVec(&r, -last, x)
		if loss := mat.Norm(&gram, 1) - 1; loss > 1e-12 || math.Abs(r.Norm(2)-s.Estimates()[0]) > 1e-9 {
			t.Fatalf("product %d: orthogonality %g, residual %g, estimate %g", s.Matvecs, loss, r.Norm(2), s.Estimates()[0])
		}
		return s.Matvecs < 300
	})
	if err != nil || math.Abs(last) > 1e-6 {
		t.Errorf("θ₁ = %v, with the error %v", last, err)
	}
}
