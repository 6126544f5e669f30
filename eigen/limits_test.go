package eigen_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/ks"
	"github.com/lanczos/lanczos/lc"
	"github.com/lanczos/lanczos/operator"
)

// counted counts products, and may spoil them.
type counted struct {
	operator.Operator
	count int
	after func(count int, dst []float64) error
}

func (c *counted) Apply(dst, x []float64) error {
	c.count++
	if err := c.Operator.Apply(dst, x); err != nil || c.after == nil {
		return err
	}
	return c.after(c.count, dst)
}

func TestBadSettings(t *testing.T) {
	const n = 500
	nan := mat.NewVecDense(n, nil)
	nan.SetVec(3, math.NaN())
	for _, c := range []struct {
		k    int
		set  eigen.Settings
		says string
	}{
		{0, eigen.Settings{}, "between 1 and the order of the matrix, 500"},
		{-3, eigen.Settings{}, "between 1 and"},
		{n + 1, eigen.Settings{}, "between 1 and the order of the matrix, 500"},
		{3, eigen.Settings{Tol: 1e-300}, "the lowest that can be met is 1e-14"},
		{3, eigen.Settings{Tol: math.NaN()}, "tolerance"},
		{3, eigen.Settings{Tol: -1}, "tolerance"},
		{3, eigen.Settings{Which: 9}, "no selection"},
		{3, eigen.Settings{Sigma: 2}, "set Which to Nearest"},
		{3, eigen.Settings{Which: eigen.Nearest, Sigma: math.Inf(1)}, "finite"},
		{3, eigen.Settings{Basis: 4}, "at least 5"},
		{3, eigen.Settings{Threads: -1}, "negative"},
		{3, eigen.Settings{MaxMatvecs: 4}, "at least 5"},
		{3, eigen.Settings{Method: ks.Method{Keep: 2}}, "raise Keep"},
		{3, eigen.Settings{Method: lc.Paper{TolRA: 2}}, "TolRA"},
		{3, eigen.Settings{Start: mat.NewDense(n-1, 2, nil)}, "499 rows"},
		{3, eigen.Settings{Start: mat.NewDense(n, 2, nil)}, "zero"},
		{3, eigen.Settings{Start: nan}, "start vector 1 holds a NaN"},
		{3, eigen.Settings{ComplexStart: mat.NewCDense(n, 1, nil)}, "complex"},
		{n, eigen.Settings{Constraints: mat.NewVecDense(n, pathValues(n))}, "leave only 499"},
		{3, eigen.Settings{Mass: chain(n-1, 1, 0)}, "order 499 and the operator 500"},
		{3, eigen.Settings{Mass: (*counted)(nil)}, "nil pointer"},
	} {
		res, err := eigen.Solve(t.Context(), chain(n, 1, 0), c.k, &c.set)
		if mustFail(t, err, eigen.ErrInvalid, c.says); res != nil {
			t.Errorf("%v comes with a result", err)
		}
	}
	for _, op := range []operator.Operator{nil, diagonal(nil)} {
		_, err := eigen.Solve(t.Context(), op, 1, nil)
		mustFail(t, err, eigen.ErrInvalid, "operator")
	}
}

func TestBasisBeyondMemory(t *testing.T) {
	op := &counted{Operator: chain(1<<42, 1, 0)}
	_, err := eigen.Solve(t.Context(), op, 3, nil)
	if mustFail(t, err, eigen.ErrInvalid, "GB", "no basis fits"); op.count != 0 {
		t.Errorf("%d products before the refusal", op.count)
	}

	d := tabulate(4000, func(i int) float64 { return math.Sqrt(float64(i)) })
	set := &eigen.Settings{Basis: 500, MaxMemory: 1 << 20}
	_, err = eigen.Solve(t.Context(), diagonal(d), 3, set)
	var refusal *eigen.MemoryError
	if !errors.As(err, &refusal) || refusal.Need < 500*8*4000 {
		t.Fatalf("got the error %v", err)
	}
	set.Basis = refusal.Fits
	mustSolve(t, diagonal(d), set, d[:3], 1e-10)
	set.Basis++
	_, err = eigen.Solve(t.Context(), diagonal(d), 3, set)
	mustFail(t, err, eigen.ErrInvalid, "would fit")
}

// mustBePartial checks the result of a solve for three pairs that stopped early.
func mustBePartial(t *testing.T, op operator.Operator, set *eigen.Settings, res *eigen.Result, err, cause error) {
	t.Helper()
	mustFail(t, err, eigen.ErrNotConverged, "not converged")
	mustFail(t, err, cause)
	if len(res.Values) != 3 || !res.Verified || res.Complete {
		t.Fatalf("the result is %+v", res)
	}
	if err := auditPairs(op, set, res); err != nil {
		t.Fatal(err)
	}
}

func TestFiftyProducts(t *testing.T) {
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		op, set := chain(1000, 1, 1), &eigen.Settings{Method: m, MaxMatvecs: 50}
		res, err := eigen.Solve(t.Context(), op, 3, set)
		mustBePartial(t, op, set, res, err, eigen.ErrMaxMatvecs)
		if res.Matvecs != 50 || slices.Contains(res.Converged, true) || res.Values[2] > 0.05 {
			t.Errorf("%d products gave %v, converged %v", res.Matvecs, res.Values, res.Converged)
		}
	})
}

// However a solve is cut short, in whatever phase, it keeps the limit and tells
// the truth.
func TestEveryStoppingPoint(t *testing.T) {
	d := tabulate(200, func(i int) float64 { return math.Sqrt(float64(i / 2)) })
	broken := errors.New("broken")
	for _, n := range []int{9, len(d)} {
		eachMethod(t, func(t *testing.T, m eigen.Method) {
			op := diagonal(d[:n])
			whole := mustSolve(t, op, &eigen.Settings{Method: m, Tol: 1e-6}, d[:3], 1e-6).Matvecs
			for at := 5; at < whole; at += 1 + at%3 {
				counter := &counted{Operator: op}
				set := &eigen.Settings{Method: m, Tol: 1e-6, MaxMatvecs: at}
				res, err := eigen.Solve(t.Context(), counter, 3, set)
				if mustBePartial(t, op, set, res, err, eigen.ErrMaxMatvecs); counter.count > at || counter.count != res.Matvecs {
					t.Fatalf("limit %d: %d products, reported as %d", at, counter.count, res.Matvecs)
				}

				set.MaxMatvecs = 0
				counter = &counted{Operator: op, after: func(count int, _ []float64) error {
					if count == at {
						return broken
					}
					return nil
				}}
				res, err = eigen.Solve(t.Context(), counter, 3, set)
				if mustFail(t, err, broken); res.Verified || res.Complete || counter.count != at || (n > 9 && len(res.Values) < min(at-3, 3)) {
					t.Fatalf("failure at %d: %d products, and the result %+v", at, counter.count, res)
				}
			}
		})
	}
}

func TestCancellationWithinOneProduct(t *testing.T) {
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		op := &counted{Operator: chain(1000, 1, 1), after: func(count int, _ []float64) error {
			if count == 137 {
				cancel()
			}
			return nil
		}}
		set := &eigen.Settings{Method: m}
		res, err := eigen.Solve(ctx, op, 3, set)
		if op.count != 137+3 {
			t.Errorf("%d products, want only 3 after the 137th, to verify", op.count)
		}
		mustBePartial(t, op, set, res, err, context.Canceled)
	})
}

func TestTimeout(t *testing.T) {
	op, set := chain(50_000, 1, 1), &eigen.Settings{Timeout: 5 * time.Millisecond}
	res, err := eigen.Solve(t.Context(), op, 3, set)
	mustBePartial(t, op, set, res, err, context.DeadlineExceeded)
}

func TestOperatorPanics(t *testing.T) {
	_, err := eigen.Solve(t.Context(), operator.Func(10, func(_, _ []float64) error { panic("no table") }), 1, nil)
	if err == nil || !strings.Contains(err.Error(), "no table") {
		t.Errorf("got the error %v", err)
	}
}

// Products with errors above the tolerance end in an honest refusal, not a loop.
func TestInexactOperatorStalls(t *testing.T) {
	eachMethod(t, func(t *testing.T, m eigen.Method) {
		rng := rand.New(rand.NewPCG(1, 1))
		op := &counted{Operator: diagonal(tabulate(400, func(i int) float64 { return math.Sqrt(float64(i)) })), after: func(count int, dst []float64) error {
			for i := 0; i < len(dst) && count > 2; i++ {
				dst[i] += 1e-8 * rng.NormFloat64()
			}
			return nil
		}}
		res, err := eigen.Solve(t.Context(), op, 2, &eigen.Settings{Method: m})
		if mustFail(t, err, eigen.ErrStalled, "raise the tolerance"); res.AllConverged() || len(res.Recoveries) == 0 {
			t.Errorf("the result is %+v", res)
		}
	})
}

func TestProgress(t *testing.T) {
	op, values := cube(t, 10)
	var phases []eigen.Phase
	var last eigen.Progress
	res := mustSolve(t, op, &eigen.Settings{Progress: func(p eigen.Progress) {
		if p.Matvecs <= last.Matvecs || !(0 <= p.Done && p.Done <= 1) || p.Converged > 4 {
			t.Errorf("%+v follows %+v", p, last)
		}
		last, phases = p, append(phases, p.Phase)
	}}, values[:4], 1e-10)
	if phases = slices.Compact(phases); phases[0] != eigen.Solving || last.Phase != eigen.Checking || last.Converged != 4 || res.CheckMatvecs == 0 {
		t.Errorf("the phases were %v, ending with %+v", phases, last)
	}
}

// Only a compression, a purge or a test of convergence allocates, and a list that
// doubles.
func TestStepsAllocateNothing(t *testing.T) {
	op, _ := cube(t, 32)
	for _, m := range []eigen.Method{lc.Method{}, ks.Method{}} {
		var stats runtime.MemStats
		steps, allocating := 0, 0
		_, err := eigen.Solve(t.Context(), op, 2, &eigen.Settings{Method: m, Threads: 2, Progress: func(eigen.Progress) {
			before := stats.Mallocs
			if runtime.ReadMemStats(&stats); stats.Mallocs > before {
				allocating++
			}
			steps++
		}})
		if err != nil || allocating > steps/3 {
			t.Errorf("%v: %d of %d steps allocate, with the error %v", m, allocating, steps, err)
		}
	}
}
