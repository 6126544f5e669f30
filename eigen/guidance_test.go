package eigen_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/lc"
	"github.com/lanczos/lanczos/operator"
)

func assemble(op operator.Operator) *mat.Dense {
	n := op.Dim()
	a, unit := mat.NewDense(n, n, nil), make([]float64, n)
	for i := range n {
		clear(unit)
		unit[i] = 1
		_ = op.Apply(a.RawRowView(i), unit)
	}
	return a
}

func denseValues(t *testing.T, a *mat.Dense) []float64 {
	t.Helper()
	var eig mat.EigenSym
	if !eig.Factorize(mat.NewSymDense(a.RawMatrix().Rows, a.RawMatrix().Data), false) {
		t.Fatal("the dense solve failed")
	}
	return eig.Values(nil)
}

func TestConstraints(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	eachSize(t, 20, 220, func(t *testing.T, n int, set *eigen.Settings) {
		// Three that are no eigenvectors, and a fourth that depends on them.
		c := mat.NewDense(n, 4, tabulate(4*n, func(int) float64 { return 1e30 * rng.NormFloat64() }))
		c.SetCol(3, floats.AddTo(make([]float64, n), mat.Col(nil, 0, c), mat.Col(nil, 1, c)))
		var qr mat.QR
		var q, projected, overlap mat.Dense
		qr.Factorize(c.Slice(0, n, 0, 3))
		qr.QTo(&q)
		op, complement := chain(n, 1, 0), q.Slice(0, n, 3, n)
		projected.Product(complement.T(), assemble(op), complement)

		set.Constraints = c
		res := mustSolve(t, op, set, denseValues(t, &projected)[:4], 1e-13)
		if overlap.Mul(q.Slice(0, n, 0, 3).T(), res.Vectors); mat.Norm(&overlap, 2) > 1e-13 {
			t.Errorf("the vectors overlap the constraints by %g", mat.Norm(&overlap, 2))
		}
	})
}

func TestWarmStart(t *testing.T) {
	// Every value is double, and all move a little with time.
	const n = 600
	at := func(time float64) operator.Operator {
		half := chain(n/2, 1, 0)
		return operator.Func(n, func(dst, x []float64) error {
			_ = half.Apply(dst[:n/2], x[:n/2])
			_ = half.Apply(dst[n/2:], x[n/2:])
			for i := range x {
				s := float64(i%(n/2))/(n/2) - 0.5 - time
				dst[i] += s * s * x[i]
			}
			return nil
		})
	}
	want := denseValues(t, assemble(at(1e-6)))[:4]
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		before, err := eigen.Solve(t.Context(), at(0), 4, &eigen.Settings{Method: m})
		if err != nil {
			t.Fatal(err)
		}
		cold := mustSolve(t, at(1e-6), &eigen.Settings{Method: m}, want, 1e-13)
		warm := mustSolve(t, at(1e-6), &eigen.Settings{Method: m, Start: before.Vectors}, want, 1e-13)
		again := mustSolve(t, at(1e-6), &eigen.Settings{Method: m, Start: cold.Vectors, AssumeSimple: true}, want, 1e-13)
		if warm.Matvecs >= cold.Matvecs || again.Matvecs > cold.Matvecs/20 {
			t.Errorf("%d products cold, %d warm, and %d from the answer", cold.Matvecs, warm.Matvecs, again.Matvecs)
		}
	})
}

func TestSignsAreFixed(t *testing.T) {
	const n = 300
	for seed := range uint64(4) {
		res := mustSolve(t, chain(n, 1, 0), &eigen.Settings{Seed: seed}, chainValues(n, 1)[:3], 1e-13)
		for j := range 3 { // the first peak of each sine is positive
			want := tabulate(n, func(i int) float64 { return math.Sqrt(2.0/(n+1)) * math.Sin(float64((i+1)*(j+1))*math.Pi/(n+1)) })
			if !floats.EqualApprox(mat.Col(nil, j, res.Vectors), want, 1e-6) {
				t.Errorf("seed %d: vector %d is not the sine", seed, j)
			}
		}
	}
}

// lying claims bounds that are false.
type lying struct {
	operator.Operator
	lo, hi float64
}

func (l lying) Bounds() (lo, hi float64) { return l.lo, l.hi }

func TestFalseBoundsDoNoHarm(t *testing.T) {
	want := chainValues(500, 1)[:3]
	for _, lo := range []float64{want[2], 1e-3, 1, 5, math.NaN()} {
		mustSolve(t, lying{chain(500, 1, 0), lo, 2}, &eigen.Settings{}, want, 1e-13)
	}
}

func TestRecoveryFromACoarseCompression(t *testing.T) {
	for _, m := range []eigen.Method{lc.Method{TolRA: 0.1}, lc.Paper{TolRA: 0.1}} {
		res := mustSolve(t, chain(500, 1, 0), &eigen.Settings{Method: m, Basis: 40}, chainValues(500, 1)[:3], 1e-13)
		if len(res.Recoveries) == 0 {
			t.Errorf("%v: no recovery is reported", m)
		}
	}
}

func TestErrorBoundsAreQuadraticWhereTheGapIsKnown(t *testing.T) {
	d := tabulate(500, func(i int) float64 { return float64(i) })
	set := &eigen.Settings{Tol: 1e-5, Start: mat.NewVecDense(500, slices.Repeat([]float64{1}, 500))}
	res := mustSolve(t, diagonal(d), set, d[:3], 1e-4)
	if res.ErrorBounds[1] > res.Residuals[1]/100 || res.ErrorBounds[1] < math.Abs(res.Values[1]-1) || res.ErrorBounds[2] < res.Residuals[2] {
		t.Errorf("values %v, residuals %v, bounds %v", res.Values, res.Residuals, res.ErrorBounds)
	}
}
