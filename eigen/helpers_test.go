package eigen_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/ks"
	"github.com/lanczos/lanczos/lc"
	"github.com/lanczos/lanczos/operator"
)

var methods = []eigen.Method{lc.Method{}, lc.Paper{}, ks.Method{}}

func eachMethod(t *testing.T, body func(*testing.T, eigen.Method)) {
	t.Helper()
	for _, m := range methods {
		t.Run(m.String(), func(t *testing.T) { body(t, m) })
	}
}

func tabulate(n int, f func(i int) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = f(i)
	}
	return values
}

func diagonal(d []float64) operator.Operator {
	return operator.Func(len(d), func(dst, x []float64) error {
		for i, di := range d {
			dst[i] = di * x[i]
		}
		return nil
	})
}

// chain returns s·tridiag(−1, 2, −1), with 2 − free in its two corners: Dirichlet
// ends for 0, the Laplacian of a path for 1.
func chain(n int, s, free float64) operator.Operator {
	return operator.Func(n, func(dst, x []float64) error {
		for i := range x {
			left, right := free*x[i], free*x[i]
			if i > 0 {
				left = x[i-1]
			}
			if i < n-1 {
				right = x[i+1]
			}
			dst[i] = s * (2*x[i] - left - right)
		}
		return nil
	})
}

func chainValues(n int, s float64) []float64 {
	return tabulate(n, func(j int) float64 { return s * (2 - 2*math.Cos(float64(j+1)*math.Pi/float64(n+1))) })
}

func pathValues(n int) []float64 {
	return tabulate(n, func(j int) float64 { return 2 - 2*math.Cos(float64(j)*math.Pi/float64(n)) })
}

// rank returns how much a value is wanted, lowest first.
func rank(set *eigen.Settings, value float64) float64 {
	switch set.Which {
	case eigen.Largest:
		return -value
	case eigen.Magnitude:
		return -math.Abs(value)
	case eigen.Nearest:
		return math.Abs(value - set.Sigma)
	default:
		return value
	}
}

// selected returns the answer, given the whole spectrum.
func selected(spectrum []float64, k int, set *eigen.Settings) []float64 {
	v := slices.Clone(spectrum)
	sort.SliceStable(v, func(i, j int) bool { return rank(set, v[i]) < rank(set, v[j]) })
	if set.Which == eigen.BothEnds {
		return append(v[:k/2:k/2], v[len(v)-(k-k/2):]...)
	}
	return v[:k]
}

// vectorsOf returns the eigenvectors, as complex ones in any case.
func vectorsOf(res *eigen.Result) [][]complex128 {
	vectors := make([][]complex128, len(res.Values))
	for j := range vectors {
		if res.Vectors != nil {
			for i := range res.Vectors.RawMatrix().Rows {
				vectors[j] = append(vectors[j], complex(res.Vectors.At(i, j), 0))
			}
			continue
		}
		for i := range res.ComplexVectors.RawCMatrix().Rows {
			vectors[j] = append(vectors[j], res.ComplexVectors.At(i, j))
		}
	}
	return vectors
}

// times returns op·x, or x if op is nil.
func times(op operator.Operator, x []complex128) []complex128 {
	y := slices.Clone(x)
	if op == nil {
		return y
	}
	in, out := make([]float64, op.Dim()), make([]float64, op.Dim())
	if operator.IsComplex(op) {
		copy(operator.Complex(in), x)
		_ = op.Apply(out, in)
		return operator.Complex(out)
	}
	re := make([]float64, op.Dim())
	_ = op.Apply(re, cmplxs.Real(in, x))
	_ = op.Apply(out, cmplxs.Imag(in, x))
	return cmplxs.Complex(y, re, out)
}

// auditPairs checks that the vectors are orthonormal, and that the residuals and
// the flags are true.
func auditPairs(op operator.Operator, set *eigen.Settings, res *eigen.Result) error {
	tol := set.Tol
	if tol == 0 {
		tol = eigen.DefaultTol
	}
	x := vectorsOf(res)
	for j, value := range res.Values {
		bx, r := times(set.Mass, x[j]), times(op, x[j])
		for i := range j + 1 {
			want := 0.0
			if i == j {
				want = 1
			}
			if dot := cmplxs.Dot(x[i], bx); !(cmplx.Abs(dot-complex(want, 0)) < 1e-12) {
				return fmt.Errorf("vectors %d and %d have the inner product %v", i, j, dot)
			}
		}
		cmplxs.AddScaled(r, complex(-value, 0), bx)
		residual, scale := cmplxs.Norm(r, 2), (res.Norm+math.Abs(value)*res.MassNorm)*cmplxs.Norm(x[j], 2)
		if !(math.Abs(residual-res.Residuals[j]) <= 1e-6*residual+1e-14*scale) {
			return fmt.Errorf("residual %d is %g, reported as %g", j, residual, res.Residuals[j])
		}
		if res.Converged[j] != (res.Residuals[j] <= tol*scale) {
			return fmt.Errorf("residual %d is %g of the norm, with converged = %v", j, residual/scale, res.Converged[j])
		}
	}
	return nil
}

// mustSolve solves, and checks the values against want to the given distance.
func mustSolve(t *testing.T, op operator.Operator, set *eigen.Settings, want []float64, within float64) *eigen.Result {
	t.Helper()
	res, err := eigen.Solve(t.Context(), op, len(want), set)
	if err != nil {
		t.Fatal(err)
	}
	if !res.AllConverged() || !res.Verified || (!res.Complete && !set.AssumeSimple) {
		t.Fatalf("no error, but converged %v, verified %v, complete %v", res.Converged, res.Verified, res.Complete)
	}
	for i, w := range want {
		if !(math.Abs(res.Values[i]-w) <= within) {
			t.Fatalf("got %v, want %v", res.Values, want)
		}
	}
	if set.Constraints == nil {
		if err := auditPairs(op, set, res); err != nil {
			t.Fatal(err)
		}
	}
	return res
}
