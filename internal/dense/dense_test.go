package dense

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func view(m *Matrix) *mat.Dense {
	return mat.NewDense(len(m.Rows), m.Stride, m.Data).Slice(0, len(m.Rows), 0, m.Cols).(*mat.Dense)
}

// A random symmetric matrix, often with repeated eigenvalues, goes through the
// reduction and both tridiagonal solvers, and gonum judges.
func TestEigenpairsThroughTheTridiagonalForm(t *testing.T) {
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m, density := 1+rng.IntN(40), rng.Float64()*rng.Float64()
		a, sym, g := NewMatrix(m, m), mat.NewSymDense(m, nil), make([]float64, m)
		for i := range m {
			g[i] = rng.NormFloat64() * math.Pow(1e-10, float64(rng.IntN(3)))
			for j := range i + 1 {
				if rng.Float64() < density {
					sym.SetSym(i, j, float64(rng.IntN(5)-2))
				}
			}
		}
		view(a).Copy(sym)
		var want mat.EigenSym
		want.Factorize(sym, false)

		tri, p := Tridiagonalize(a, g)
		var e Eigen
		e.Factor(tri)
		s := e.Vectors(m)
		p.Left(s)
		var got mat.Dense
		got.Product(view(s), mat.NewDiagDense(m, e.Values), view(s).T())
		last := floats.ScaleTo(make([]float64, m), tri.Beta[m-1], e.Last)
		if !floats.EqualApprox(e.Values, want.Values(nil), 1e-12) || !mat.EqualApprox(&got, sym, 1e-12) ||
			floats.Distance(s.MulTrans(g), last, 2) > 1e-13*floats.Norm(g, 2) {
			t.Fatalf("seed %d: the decomposition is wrong", seed)
		}

		values, entries := tri.Lowest(m)
		if !floats.EqualApprox(values, e.Values, 1e-12) || math.Abs(floats.Norm(entries, 2)-1) > 1e-6 {
			t.Fatalf("seed %d: bisection gives %v with the last entries %v", seed, values, entries)
		}
	}
}

func TestLastEntriesOfALongChain(t *testing.T) {
	const m = 3000
	values, last := Tridiagonal{slices.Repeat([]float64{2}, m), slices.Repeat([]float64{1}, m)}.Lowest(3)
	for j := range values {
		sin, cos := math.Sincos(float64(j+1) * math.Pi / (m + 1))
		if math.Abs(values[j]-(2-2*cos)) > 1e-14 || math.Abs(math.Abs(last[j])/(math.Sqrt(2.0/(m+1))*sin)-1) > 1e-8 {
			t.Errorf("pair %d is %v, %v", j, values[j], last[j])
		}
	}
}

// H = I + vvᴴ has the eigenvalue 1 many times, which the real form doubles.
func TestHermitianWithRepeatedValues(t *testing.T) {
	v := []complex128{1, 2i, 1 - 1i, 3, -1i, 0}
	h := make(Columns, len(v))
	for j := range h {
		h[j] = cmplxs.ScaleTo(make([]complex128, len(v)), cmplx.Conj(v[j]), v)
		h[j][j]++
	}
	values, x, err := Eigenpairs(h)
	if err != nil || !floats.EqualApprox(values, []float64{1, 1, 1, 1, 1, 18}, 1e-13) {
		t.Fatalf("got %v, with the error %v", values, err)
	}
	for j := range x {
		if along := cmplx.Abs(cmplxs.Dot(v, x[j])); math.Abs(1+along*along-values[j]) > 1e-13 {
			t.Errorf("vector %d is no eigenvector", j)
		}
		for i := range j {
			if cmplx.Abs(cmplxs.Dot(x[i], x[j])) > 1e-14 {
				t.Errorf("vectors %d and %d are not orthogonal", i, j)
			}
		}
	}
}
