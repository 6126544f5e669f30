package eigen_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/stencil"
)

// factored solves with A − σI by a dense LU factorization.
type factored struct {
	operator.Operator
	sigma  float64
	lu     mat.LU
	solves int
}

func newFactored(op operator.Operator) *factored { return &factored{Operator: op, sigma: math.NaN()} }

func (f *factored) SolveShifted(dst, x []float64, sigma float64) error {
	if sigma != f.sigma {
		a := assemble(f.Operator)
		for i := range x {
			a.Set(i, i, a.At(i, i)-sigma)
		}
		f.lu.Factorize(a)
		f.sigma = sigma
	}
	f.solves++
	return f.lu.SolveVecTo(mat.NewVecDense(len(dst), dst), false, mat.NewVecDense(len(x), x))
}

// elements returns the mass matrix of linear elements, tridiag(1, 4, 1)/6, and
// the eigenvalues of the chain with it.
func elements(n int) (mass operator.Operator, values []float64) {
	stiffness := chain(n, -1.0/6, 0)
	mass = operator.Func(n, func(dst, x []float64) error {
		_ = stiffness.Apply(dst, x)
		for i := range x {
			dst[i] += x[i]
		}
		return nil
	})
	values = chainValues(n, 1)
	for i, v := range values {
		values[i] = v / (1 - v/6)
	}
	return mass, values
}

func TestMassMatrix(t *testing.T) {
	eachSize(t, 20, 200, func(t *testing.T, n int, set *eigen.Settings) {
		mass, values := elements(n)
		set.Mass = mass
		mustSolve(t, chain(n, 1, 0), set, values[:3], 1e-12)

		own := newFactored(mass)
		set.Mass, set.Which = own, eigen.Largest
		if res := mustSolve(t, chain(n, 1, 0), set, selected(values, 3, set), 1e-12); own.solves < res.Matvecs/3 {
			t.Errorf("%d products but %d of the mass matrix's own solves", res.Matvecs, own.solves)
		}
	})
}

func TestRealMassWithComplexOperator(t *testing.T) {
	const n = 150
	mass, values := elements(n)
	op := operator.ComplexFunc(n, func(dst, x []complex128) error {
		copy(dst, times(chain(n, 1, 0), x))
		return nil
	})
	mustSolve(t, op, &eigen.Settings{Mass: mass}, values[:3], 1e-12)
}

func TestBadMassMatrix(t *testing.T) {
	for _, n := range []int{10, 400} {
		ones := slices.Repeat([]float64{1}, n)
		with := func(entry float64) []float64 { return slices.Concat(ones[:7], []float64{entry}, ones[8:]) }
		withDiagonal := &planted{mixer: &mixer{scale: with(0)}, d: ones, isDiagonal: true}
		for _, c := range []struct {
			mass operator.Operator
			says string
		}{
			{diagonal(with(-1e-3)), "indefinite"},
			{newFactored(diagonal(with(-1e-3))), "indefinite"},
			{chain(n, -1, 0), "indefinite"},
			{diagonal(with(0)), "singular"},
			{diagonal(make([]float64, n)), "singular"},
			{chain(n, 1, 1), "singular"},
			{withDiagonal, "diagonal entry 8 is 0"},
		} {
			_, err := eigen.Solve(t.Context(), chain(n, 1, 0), 2, &eigen.Settings{Mass: c.mass})
			mustFail(t, err, eigen.ErrIndefinite, c.says)
			mustFail(t, err, eigen.ErrInvalid)
		}
	}
}

func TestSolveThatIgnoresTheMassIsRefused(t *testing.T) {
	mass, _ := elements(200)
	_, err := eigen.Solve(t.Context(), newFactored(chain(200, 1, 0)), 2, &eigen.Settings{Mass: mass, Which: eigen.Nearest, Sigma: 2})
	mustFail(t, err, eigen.ErrInvalid, "A − σB")
}

func TestNearest(t *testing.T) {
	const n = 300
	values := chainValues(n, 1)
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		for _, sigma := range []float64{-50, -0.01, values[0], 0.002, values[100] + 1e-4, values[280], 3.9999, 4.1, 1e6} {
			set := &eigen.Settings{Method: m, Which: eigen.Nearest, Sigma: sigma}
			filtered := mustSolve(t, chain(n, 1, 0), set, selected(values, 4, set), 1e-12)
			inverted := mustSolve(t, newFactored(chain(n, 1, 0)), set, selected(values, 4, set), 1e-12)
			if 0 < sigma && sigma < 4 && inverted.Matvecs > filtered.Matvecs/2 {
				t.Errorf("σ = %g: %d products with solves and %d without", sigma, inverted.Matvecs, filtered.Matvecs)
			}
		}
	})
}

// The centre of the square's spectrum is an eigenvalue nx times over. Solves near
// it have large errors within that eigenspace.
func TestNearestAHighlyRepeatedValue(t *testing.T) {
	const nx = 15
	op, values := square(t, nx)
	for _, k := range []int{1, 4, nx, nx + 2} {
		for _, tol := range []float64{1e-6, 1e-10, 1e-13} {
			for _, off := range []float64{0, 1e-7, 1e-3} {
				set := &eigen.Settings{Which: eigen.Nearest, Sigma: 4*(nx+1)*(nx+1) + off, Tol: tol}
				res, err := eigen.Solve(t.Context(), newFactored(op), k, set)
				if err == nil {
					err = cmp.Or(auditPairs(op, set, res), trial{spectrum: values, k: k, set: *set}.wrong(res))
				}
				if err != nil {
					t.Errorf("k = %d, tol %g, %g from the eigenvalue: %v", k, tol, off, err)
				}
			}
		}
	}
}

func square(t *testing.T, nx int) (operator.Operator, []float64) {
	t.Helper()
	op, err := stencil.NewLaplacian(stencil.Laplacian{NX: nx, Domain: stencil.Square})
	if err != nil {
		t.Fatal(err)
	}
	line := chainValues(nx, float64((nx+1)*(nx+1)))
	return op, tabulate(nx*nx, func(i int) float64 { return line[i%nx] + line[i/nx] })
}

// With σ at the centre of a symmetric spectrum, the filter cannot tell λ from its
// mirror image.
func TestNearestWithTies(t *testing.T) {
	d := tabulate(401, func(i int) float64 { return float64(i - 200) })
	for k := 1; k < 7; k++ {
		res, err := eigen.Solve(t.Context(), lying{diagonal(d), -200, 200}, k, &eigen.Settings{Which: eigen.Nearest})
		if err != nil {
			t.Fatal(err)
		}
		for i, v := range res.Values {
			if math.Abs(math.Abs(v)-float64((i+1)/2)) > 1e-9 {
				t.Fatalf("the %d nearest are given as %v", k, res.Values)
			}
		}
	}
}

func TestNearestInsideTheSquare(t *testing.T) {
	nx := 200
	if testing.Short() {
		nx = 30
	}
	op, values := square(t, nx)
	set := &eigen.Settings{Which: eigen.Nearest, Sigma: 5000}
	mustSolve(t, op, set, selected(values, 10, set), 1e-8)
}

func TestNearestInAGap(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	d := tabulate(3000, func(i int) float64 { return float64(2*(i%2)) + rng.Float64() })
	for _, sigma := range []float64{1.1, 1.5} {
		set := &eigen.Settings{Which: eigen.Nearest, Sigma: sigma}
		mustSolve(t, diagonal(d), set, selected(d, 5, set), 1e-12)
	}
}
