package eigen_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/stencil"
)

// eachSize runs a case by every method, at its own size and at one that is too
// large for the dense solve.
func eachSize(t *testing.T, small, large int, body func(t *testing.T, n int, set *eigen.Settings)) {
	t.Helper()
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		for _, n := range []int{small, large} {
			t.Run(fmt.Sprint(n), func(t *testing.T) { body(t, n, &eigen.Settings{Method: m}) })
		}
	})
}

func mustFail(t *testing.T, err, target error, words ...string) {
	t.Helper()
	if !errors.Is(err, target) {
		t.Fatalf("got the error %v, want %v", err, target)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("the error %q does not say %q", err, word)
		}
	}
}

func TestTripleEigenvalue(t *testing.T) {
	eachSize(t, 200, 2000, func(t *testing.T, n int, set *eigen.Settings) {
		set.Tol = 1e-8
		mustSolve(t, diagonal(tabulate(n, func(i int) float64 { return float64(max(i-1, 1)) })), set, []float64{1, 1, 1, 2}, 1e-8)
	})
}

func TestAssumeSimpleSkipsTheCheck(t *testing.T) {
	op := diagonal(tabulate(2000, func(i int) float64 { return float64(max(i-1, 1)) }))
	res, err := eigen.Solve(t.Context(), op, 4, &eigen.Settings{AssumeSimple: true, Tol: 1e-6})
	if err != nil || res.Complete || res.CheckMatvecs != 0 || res.Values[3] < 2.5 {
		t.Errorf("got %v, complete %v, %d products to check, error %v; want a copy missing, and no claim", res.Values, res.Complete, res.CheckMatvecs, err)
	}
}

func TestNormalizedLaplacianOfACycle(t *testing.T) {
	eachSize(t, 20, 400, func(t *testing.T, n int, set *eigen.Settings) {
		op := operator.Func(n, func(dst, x []float64) error {
			for i := range x {
				dst[i] = x[i] - (x[(i+1)%n]+x[(i+n-1)%n])/2
			}
			return nil
		})
		mustSolve(t, op, set, tabulate(5, func(i int) float64 { return 1 - math.Cos(2*math.Pi*float64((i+1)/2)/float64(n)) }), 1e-13)
	})
}

func cube(t testing.TB, n int) (*stencil.Operator, []float64) {
	op, err := stencil.NewBox(stencil.Box{NX: n, NY: n, NZ: n})
	if err != nil {
		t.Fatal(err)
	}
	line := chainValues(n, float64((n+1)*(n+1)))
	values := tabulate(n*n*n, func(i int) float64 { return line[i%n] + line[i/n%n] + line[i/n/n] })
	slices.Sort(values)
	return op, values
}

func TestCubeWithSixfoldValues(t *testing.T) {
	eachSize(t, 3, 18, func(t *testing.T, n int, set *eigen.Settings) {
		op, values := cube(t, n)
		mustSolve(t, op, set, values[:20], 1e-9)
	})
}

func TestMultiplicityCostsProductsInProportion(t *testing.T) {
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		products := func(copies int) int {
			d := tabulate(1500, func(i int) float64 { return float64(max(i-copies+1, 0)+20*min(i/copies, 1)) + 1 })
			return mustSolve(t, diagonal(d), &eigen.Settings{Method: m}, d[:copies+1], 1e-9).Matvecs
		}
		if ten, fifty := products(10), products(50); fifty > 5*ten {
			t.Errorf("10 copies take %d products and 50 take %d", ten, fifty)
		}
	})
}

func TestRankOne(t *testing.T) {
	eachSize(t, 5, 500, func(t *testing.T, n int, set *eigen.Settings) {
		v := tabulate(n, func(i int) float64 { return float64(i + 1) })
		op := operator.Func(n, func(dst, x []float64) error {
			floats.ScaleTo(dst, floats.Dot(v, x), v)
			return nil
		})
		set.Which = eigen.Largest
		mustSolve(t, op, set, []float64{floats.Dot(v, v), 0, 0}, 1e-14*floats.Dot(v, v))
	})
}

func TestOutlierLeavesNoGhost(t *testing.T) {
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		d := tabulate(1000, func(i int) float64 { return float64(i + 1) })
		d[999] = 1e6
		mustSolve(t, diagonal(d), &eigen.Settings{Method: m, Which: eigen.Largest}, []float64{1e6, 999, 998}, 1e-8)
	})
}

func TestAnyScale(t *testing.T) {
	eachSize(t, 100, 300, func(t *testing.T, n int, set *eigen.Settings) {
		set.Which = eigen.Largest
		for _, s := range []float64{1e-280, 1e-200, 1e-19, 1, 1e160, 1e200, 1e290} {
			mustSolve(t, chain(n, s, 0), set, selected(chainValues(n, s), 3, set), 1e-13*s)
		}
	})
}

func TestIdentityAndZero(t *testing.T) {
	eachSize(t, 10, 1000, func(t *testing.T, n int, set *eigen.Settings) {
		for _, value := range []float64{1, 0} {
			d := slices.Repeat([]float64{value}, n)
			for set.Which = range eigen.Nearest + 1 {
				mustSolve(t, diagonal(d), set, d[:6], 1e-14*value)
			}
		}
	})
}

func TestWholeSpectrum(t *testing.T) {
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		for _, size := range [][2]int{{1, 1}, {2, 1}, {7, 7}, {7, 6}, {150, 150}, {150, 149}} {
			mustSolve(t, chain(size[0], 1, 0), &eigen.Settings{Method: m}, chainValues(size[0], 1)[:size[1]], 1e-13)
		}
	})
}

// The basis may be any size from the least to more than the whole space.
func TestEveryBasisSize(t *testing.T) {
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		d := tabulate(40, func(i int) float64 { return float64(i / 2) })
		for basis := 5; basis < 45; basis++ {
			mustSolve(t, diagonal(d), &eigen.Settings{Method: m, Basis: basis}, d[:3], 1e-12)
		}
	})
}

func TestStartIsAnEigenvector(t *testing.T) {
	eachSize(t, 50, 400, func(t *testing.T, n int, set *eigen.Settings) {
		set.Start = mat.NewVecDense(n, slices.Repeat([]float64{1}, n))
		mustSolve(t, chain(n, 1, 1), set, pathValues(n)[:3], 1e-13)
	})
}

func TestStartOrthogonalToTheLowest(t *testing.T) {
	eachSize(t, 30, 1000, func(t *testing.T, n int, set *eigen.Settings) {
		d := tabulate(n, func(i int) float64 { return float64(i + 1) })
		set.Start = mat.NewVecDense(n, tabulate(n, func(i int) float64 { return float64(min(i, 1)) }))
		mustSolve(t, diagonal(d), set, d[:1], 1e-10)
		mustSolve(t, diagonal(d), set, d[:3], 1e-10)
	})
}

// Two eigenvalues 30 tolerances apart look like one to a Krylov space whose start
// happens to favour the upper.
func TestCloseNeighbourIsNotTakenForTheLowest(t *testing.T) {
	d := tabulate(400, func(i int) float64 { return float64(i) / 400 })
	d[0], d[1] = -0.1, -0.1+3e-7
	for seed := range uint64(300) {
		mustSolve(t, diagonal(d), &eigen.Settings{Tol: 1e-8, Seed: seed}, d[:1], 1e-8)
	}
}

func TestAsymmetryIsRefused(t *testing.T) {
	eachSize(t, 50, 5000, func(t *testing.T, n int, set *eigen.Settings) {
		op := operator.Func(n, func(dst, x []float64) error {
			for i := range x {
				if dst[i] = float64(i+1) * x[i]; i+1 < min(n, 50) {
					dst[i] += 5 * x[i+1]
				}
			}
			return nil
		})
		_, err := eigen.Solve(t.Context(), op, 3, set)
		mustFail(t, err, eigen.ErrNotSymmetric, "not symmetric")
		mustFail(t, err, eigen.ErrInvalid)
	})
}

func TestNotFiniteIsCaughtAtItsProduct(t *testing.T) {
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
			for _, at := range []int{1, 2, 100} {
				op := &counted{Operator: chain(1000, 1, 0), after: func(count int, dst []float64) error {
					if count == at {
						dst[17] = bad
					}
					return nil
				}}
				res, err := eigen.Solve(t.Context(), op, 3, &eigen.Settings{Method: m})
				mustFail(t, err, eigen.ErrNotFinite, fmt.Sprintf("product %d ", at))
				if op.count != at || (res != nil && (res.Verified || res.AllConverged())) {
					t.Errorf("%d products, and the result %+v", op.count, res)
				}
			}
		}
	})
}

func TestSameSeedSameBits(t *testing.T) {
	op, values := cube(t, 17) // large enough for two threads
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		set := &eigen.Settings{Method: m, Seed: 7, Threads: 2}
		first := mustSolve(t, op, set, values[:4], 1e-9)
		var wg sync.WaitGroup
		for range 8 {
			wg.Go(func() {
				res, err := eigen.Solve(t.Context(), op, 4, set)
				if err != nil || !slices.Equal(res.Values, first.Values) || !mat.Equal(res.Vectors, first.Vectors) {
					t.Errorf("a concurrent solve differs, with the error %v", err)
				}
			})
		}
		wg.Wait()
	})
}

func TestSelections(t *testing.T) {
	eachSize(t, 4, 600, func(t *testing.T, n int, set *eigen.Settings) {
		d := tabulate(n, func(i int) float64 { return float64(i) / float64(n) })
		copy(d, []float64{-10, 1, 2, 3})
		for which, want := range map[eigen.Which][]float64{
			eigen.Largest: {3, 2}, eigen.Magnitude: {-10, 3}, eigen.BothEnds: {-10, 2, 3},
		} {
			set.Which = which
			mustSolve(t, diagonal(d), set, want, 1e-12)
		}
	})
}

func TestMagnitudeLooksAtBothEndsWhenAssumedSimple(t *testing.T) {
	d := tabulate(900, func(i int) float64 { return math.Cos(float64(i)*math.Pi/899) - 1e-4 })
	for seed := range uint64(5) {
		set := &eigen.Settings{Which: eigen.Magnitude, AssumeSimple: true, Seed: seed}
		mustSolve(t, diagonal(d), set, selected(d, 6, set), 1e-12)
	}
}

func TestNearestASingularShift(t *testing.T) {
	eachSize(t, 50, 400, func(t *testing.T, n int, set *eigen.Settings) {
		set.Which = eigen.Nearest
		mustSolve(t, chain(n, 1, 1), set, pathValues(n)[:3], 1e-13)
		mustSolve(t, newFactored(chain(n, 1, 1)), set, pathValues(n)[:3], 1e-13)
	})
}

func TestComplexBlocks(t *testing.T) {
	eachSize(t, 12, 800, func(t *testing.T, n int, set *eigen.Settings) {
		op := operator.ComplexFunc(n, func(dst, x []complex128) error {
			for i := 0; i < n; i += 2 {
				d := complex(float64(2+i/4), 0)
				dst[i], dst[i+1] = d*x[i]+1i*x[i+1], d*x[i+1]-1i*x[i]
			}
			return nil
		})
		mustSolve(t, op, set, []float64{1, 1, 2, 2}, 1e-11)
	})
}
