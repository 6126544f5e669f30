package plugin

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lanczos/lanczos/internal/definite"
	"github.com/lanczos/lanczos/internal/lane"
	"github.com/lanczos/lanczos/internal/testenv"
	"github.com/lanczos/lanczos/operator"
)

// capable is every capability that a proxy has beyond those of a product.
type capable interface {
	operator.Operator
	operator.MultiApplier
	operator.Coster
	operator.PolynomialBuilder
	operator.PreconditionerBuilder
	operator.Factorizer
	operator.Pencil
}

func openPencil(t *testing.T, opts Options) (*Client, capable, *testenv.Transcript) {
	t.Helper()
	out := &testenv.Transcript{}
	opts.Output = out
	c, err := Open(t.Context(), as(t, "pencil"), &opts)
	must(t, err)
	t.Cleanup(func() { must(t, c.Close()) })
	return c, c.Operator().(capable), out
}

// scalesBy tests that op is diagonal with the given entries, by every kind of
// product, on the parent's vectors and on others.
func scalesBy(t *testing.T, parent, op operator.Operator, entry func(row float64) float64) {
	t.Helper()
	n := op.Dim()
	shared := alloc(t, parent, 4*n)
	x := [][]float64{fill(shared[:n]), fill(make([]float64, n+1))[1:], fill(make([]float64, n+2))[2:], fill(shared[n : 2*n])}
	dst := [][]float64{shared[2*n : 3*n], shared[3*n:], make([]float64, n), make([]float64, n)}
	verify := func(err error, columns ...int) {
		t.Helper()
		must(t, err)
		for _, j := range columns {
			for i, got := range dst[j] {
				if want := entry(float64(i+1)) * x[j][i]; !(math.Abs(got-want) <= 1e-13*math.Abs(want)) {
					t.Fatalf("row %d of vector %d is %g, want %g", i, j, got, want)
				}
			}
			clear(dst[j])
		}
	}
	for j := range x {
		verify(op.Apply(dst[j], x[j]), j)
		verify(applyByLanes(op, dst[j], x[j]), j)
	}
	verify(op.(operator.MultiApplier).ApplyMulti(dst, x, 2), 0, 1, 2, 3)
}

func TestDerivedOperators(t *testing.T) {
	eachDoorbell(t, func(t *testing.T, opts Options) {
		c, op, out := openPencil(t, opts)
		n, mass := op.Dim(), op.Mass()
		scalesBy(t, op, op, func(row float64) float64 { return row })
		scalesBy(t, op, mass, func(float64) float64 { return 2 })
		entries, only := mass.(operator.Diagonaler).Diagonal()
		if lo, hi := operator.Bounds(mass); lo != 2 || hi != 2 || !only || entries[n-1] != 2 || op.Cost() != float64(n) ||
			mass.(lane.Applier).Lanes() != op.(lane.Applier).Lanes() || mass.(operator.Pencil).Mass() != nil {
			t.Error("the mass matrix has the wrong properties")
		}

		poly, err := op.Polynomial(operator.Polynomial{Centre: -1, Radius: 2, Coef: []float64{1, 2, 3}, Weights: entries}, 2)
		must(t, err)
		scalesBy(t, op, poly, func(row float64) float64 { z := (2*row + 1) / 2; return 1 + 2*z + 3*(2*z*z-1) })
		preconditioner, err := op.Preconditioner(t.Context(), -3, 2)
		must(t, err)
		scalesBy(t, op, preconditioner, func(row float64) float64 { return 1 / (row + 3) })
		must(t, errors.Join(preconditioner.Close(), preconditioner.Close(), poly.Close()))
		mentions(t, preconditioner.Apply(make([]float64, n), make([]float64, n)), "closed")

		a, err := op.Analyze(t.Context(), operator.FactorRequest{Mass: mass, Threads: 1, MaxFlops: 7})
		must(t, err)
		if a.Cost() != (operator.FactorCost{Entries: 3, Flops: 7, Bytes: 1, InertiaBytes: 1}) {
			t.Errorf("the request arrived as %+v", a.Cost())
		}
		var progress []float64
		f, err := a.Factor(t.Context(), -1, func(done float64) { progress = append(progress, done) })
		must(t, err)
		if !slices.Equal(progress, []float64{0.25, 0.5}) || f.Inertia() != (operator.Inertia{Positive: n}) {
			t.Errorf("progress %v, inertia %v", progress, f.Inertia())
		}
		lower, upper := f.Halves()
		scalesBy(t, op, f, func(row float64) float64 { return 1 / (row + 2) })
		scalesBy(t, op, lower, func(row float64) float64 { return 1 / math.Sqrt(row+2) })
		scalesBy(t, op, upper, func(row float64) float64 { return -1 / math.Sqrt(row+2) })
		f, err = a.Factor(t.Context(), 1.25, nil)
		must(t, err)
		if lower, upper := f.Halves(); lower != nil || upper != nil {
			t.Error("an indefinite matrix has halves")
		}
		if got, err := a.Inertia(t.Context(), 2, nil); err != nil || got != (operator.Inertia{Negative: 3, Zero: 1, Positive: n - 4}) {
			t.Errorf("inertia %v, error %v", got, err)
		}

		must(t, c.Close())
		must(t, a.Close())
		if got, want := out.String(), " threads\nclosed T\nclosed factor\nclosed factor\nclosed analysis\nclosed A\n"; !strings.HasPrefix(got, "4 vectors") || !strings.HasSuffix(got, want) || strings.Count(got, "\n") != 6 {
			t.Errorf("the plugin printed:\n%s", got)
		}
	})
}

func TestOnlyAMarkedPreconditionerCountsAsDefinite(t *testing.T) {
	_, op, _ := openPencil(t, Options{})
	for shift, want := range map[float64]bool{-3: false, definiteShift: true} {
		preconditioner, err := op.Preconditioner(t.Context(), shift, 1)
		if must(t, err); definite.ByConstruction(preconditioner) != want {
			t.Errorf("at the shift %g it is not %v", shift, want)
		}
	}
}

// claimed is an operator with a diagonal that may not be all of it.
type claimed struct {
	operator.Operator
	entries []float64
}

func (c claimed) Diagonal() ([]float64, bool) { return c.entries, true }

func TestMassFromOutside(t *testing.T) {
	const n = chunkValues + 5
	_, op, _ := openPencil(t, Options{Params: params("n=32773")})
	_, other, _ := openPencil(t, Options{Params: params("n=32773")})
	x, dst := slices.Repeat([]float64{1}, n), make([]float64, n)
	for last, mass := range map[float64]operator.Operator{
		1: nil, 2: other.Mass(), n - 1: newScaling("", n, func(i int) float64 { return float64(i) }),
	} {
		a, err := op.Analyze(t.Context(), operator.FactorRequest{Mass: mass})
		must(t, err)
		must(t, a.ApplyShifted(dst, x, 3))
		if dst[n-1] != n-3*last || a.Cost().InertiaBytes != 0 {
			t.Errorf("the last entry is %g with a mass of %g", dst[n-1], last)
		}
		must(t, a.Close())
	}
	tridiagonal := &chain{n: n, total: n, k: 1}
	for _, mass := range []operator.Operator{operator.Func(n, other.Apply), tridiagonal, claimed{tridiagonal, slices.Repeat([]float64{2}, n)}} {
		if _, err := op.Analyze(t.Context(), operator.FactorRequest{Mass: mass}); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("a %T gives %v", mass, err)
		}
	}
}

func TestDerivingIsCancelledOrRefused(t *testing.T) {
	c, op, out := openPencil(t, Options{})
	a, err := op.Analyze(t.Context(), operator.FactorRequest{})
	must(t, err)
	for name, call := range map[string]func(context.Context, float64) error{
		"factor":  func(ctx context.Context, shift float64) error { _, err := a.Factor(ctx, shift, nil); return err },
		"inertia": func(ctx context.Context, shift float64) error { _, err := a.Inertia(ctx, shift, nil); return err },
		"T":       func(ctx context.Context, shift float64) error { _, err := op.Preconditioner(ctx, shift, 1); return err },
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		if err := inBackground(t, func() error { return call(ctx, waitingShift) })(); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s gives %v", name, err)
		}
		cancel()
		if err := call(t.Context(), refusedShift); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "too large") {
			t.Errorf("%s gives %v", name, err)
		}
		wantFailure(t, call(t.Context(), failingShift), "out of pivots")
	}
	_, err = op.Preconditioner(t.Context(), shortShift, 1)
	wantFailure(t, err, "dimension 1 from one of 300")

	// A factor that is finished after the host has given up must not stay in memory.
	ctx, cancel := context.WithCancel(t.Context())
	if _, err = a.Factor(ctx, deafShift, func(float64) { cancel() }); err == nil {
		t.Log("the plugin was faster than the cancellation")
	} else if errors.Is(err, context.Canceled) {
		eventually(t, "the release of the factor", func() bool { return strings.Contains(out.String(), "closed factor") })
	} else {
		t.Error(err)
	}
	scalesBy(t, op, op, func(row float64) float64 { return row })

	_, err = a.Factor(t.Context(), waitingShift, func(float64) { must(t, c.Close()) })
	if !errors.Is(err, ErrClosed) {
		t.Errorf("got %v", err)
	}
}

func TestDerivingWithoutTheCapability(t *testing.T) {
	t.Setenv(replyBytesVar, "32")
	c, err := Open(t.Context(), as(t, "minimal"), nil)
	must(t, err)
	defer func() { must(t, c.Close()) }()
	op := c.Operator().(capable)
	_, errPolynomial := op.Polynomial(operator.Polynomial{Radius: 1, Coef: []float64{1}}, 1)
	_, errPreconditioner := op.Preconditioner(t.Context(), 0, 1)
	_, errAnalyze := op.Analyze(t.Context(), operator.FactorRequest{})
	_, errBlock := open(t, "", Options{Ranks: 2}).Operator().(capable).Polynomial(operator.Polynomial{Radius: 1, Coef: []float64{1}}, 1)
	for _, err := range []error{errPolynomial, errPreconditioner, errAnalyze, errBlock} {
		if !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("got %v", err)
		}
	}
	if op.Mass() != nil || op.Cost() != 0 {
		t.Error("it is credited with what it does not offer")
	}
	dst := [][]float64{{1, 1, 1, 1}, {1, 1, 1, 1}}
	must(t, op.ApplyMulti(dst, [][]float64{make([]float64, 4), make([]float64, 4)}, 1))
	sameBits(t, slices.Concat(dst...), make([]float64, 8))
}
