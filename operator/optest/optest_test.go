package optest_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/optest"
)

const n = 200

// rows computes some rows of tridiag(−1, 2, −1)·x.
func rows(dst, x []float64, lo, hi int) {
	for i := lo; i < hi; i++ {
		sum := 2 * x[i]
		if i > 0 {
			sum -= x[i-1]
		}
		if i+1 < len(x) {
			sum -= x[i+1]
		}
		dst[i] = sum
	}
}

// chain returns that operator, with something done after each product.
func chain(after func(dst, x []float64)) operator.Operator {
	return operator.Func(n, func(dst, x []float64) error {
		rows(dst, x, 0, n)
		after(dst, x)
		return nil
	})
}

var sound = chain(func(_, _ []float64) {})

type bounded struct {
	operator.Operator
	lo, hi float64
}

func (b bounded) Bounds() (lo, hi float64) { return b.lo, b.hi }

type ranged struct {
	operator.Operator
	rows func(dst, x []float64, lo, hi int)
}

func (r ranged) ApplyRows(dst, x []float64, lo, hi int) error {
	r.rows(dst, x, lo, hi)
	return nil
}

type diagonal struct {
	operator.Operator
	entry float64
	only  bool
}

func (d diagonal) Diagonal() ([]float64, bool) {
	entries := make([]float64, n)
	floats.AddConst(d.entry, entries)
	return entries, d.only
}

func entrywise(f func(complex128) complex128) operator.Operator {
	return operator.ComplexFunc(n, func(dst, x []complex128) error {
		for i, z := range x {
			dst[i] = f(z)
		}
		return nil
	})
}

func scaled(s float64) operator.Operator {
	return bounded{chain(func(dst, _ []float64) { floats.Scale(s, dst) }), 0, 4 * s}
}

func TestSoundOperatorsPass(t *testing.T) {
	identity := func(dst, x []float64) error { copy(dst, x); return nil }
	for name, op := range map[string]operator.Operator{
		"plain": sound, "rows": ranged{sound, rows}, "diagonal": diagonal{sound, 2, false},
		"bounded": scaled(1), "tiny": scaled(1e-200), "huge": scaled(1e200), "zero": scaled(0),
		"half bounded": bounded{sound, 0, math.Inf(1)},
		"identity":     bounded{operator.Func(n, identity), 1, 1},
		"order one":    ranged{operator.Func(1, identity), func(dst, x []float64, _, _ int) { dst[0] = x[0] }},
		"complex":      entrywise(func(z complex128) complex128 { return 3 * z }),
	} {
		if report := optest.Check(t.Context(), op); report.Err() != nil || strings.Contains(report.String(), "FAIL") {
			t.Errorf("%s:\n%v", name, report)
		}
	}
}

func TestEachFaultFailsItsOwnCheck(t *testing.T) {
	var calls float64
	var inside atomic.Int32
	for _, c := range []struct {
		check, advice string
		op            operator.Operator
	}{
		{"dimension", "nil", nil},
		{"dimension", "at least 1", operator.Func(0, func(_, _ []float64) error { return nil })},
		{"leaves x alone", "x[7]", chain(func(_, x []float64) { x[7] = 0 })},
		{"writes all of dst", "dst[199]", operator.Func(n, func(dst, x []float64) error { rows(dst, x, 0, n-1); return nil })},
		{"writes all of dst", "clear dst", operator.Func(n, func(dst, x []float64) error { floats.Add(dst, x); return nil })},
		{"finite", "dst[5] is +Inf", chain(func(dst, _ []float64) { dst[5] = math.Inf(1) })},
		{"finite", "x = 0", chain(func(dst, x []float64) { floats.Scale(1/floats.Norm(x, 2), dst) })},
		{"repeatable", "state", chain(func(dst, _ []float64) { calls++; dst[0] += 1e-9 * calls })},
		{"linear", "source terms", chain(func(dst, _ []float64) { dst[0]++ })},
		{"linear", "clips", chain(func(dst, x []float64) { dst[0] += math.Abs(x[0]) })},
		{"linear", "float64", chain(func(dst, _ []float64) {
			for i := range dst {
				dst[i] = float64(float32(dst[i]))
			}
		})},
		{"complex linear", "conjugate x", entrywise(func(z complex128) complex128 { return complex(real(z), -imag(z)) })},
		{"symmetric", "entry (j, i)", chain(func(dst, x []float64) { dst[0] += 1e-6 * x[1] })},
		{"symmetric", "diagonal real", entrywise(func(z complex128) complex128 { return (1 + 1i) * z })},
		{"bounds", "raise it", bounded{sound, 0, 3.999}},
		{"bounds", "lower it", bounded{sound, 0.001, 4}},
		{"bounds", "no interval", bounded{sound, math.NaN(), 4}},
		{"diagonal", "gives 3", diagonal{sound, 3, false}},
		{"diagonal", "all others are zero", diagonal{sound, 2, true}},
		{"row ranges", "dst[lo:hi] only", ranged{sound, func(dst, x []float64, _, _ int) { rows(dst, x, 0, n) }}},
		{"row ranges", "no boundary", ranged{sound, func(dst, x []float64, lo, hi int) { rows(dst[lo:hi], x[lo:hi], 0, hi-lo) }}},
		{"row ranges", "own work arrays", ranged{sound, func(dst, x []float64, lo, hi int) {
			if rows(dst, x, lo, hi); inside.Add(1) > 1 {
				dst[lo] = 0
			}
			time.Sleep(5 * time.Millisecond)
			inside.Add(-1)
		}}},
		{"product", "panicked", chain(func(_, _ []float64) { panic("no") })},
	} {
		report := optest.Check(t.Context(), c.op)
		text := fmt.Sprint(report.Err())
		if !strings.HasPrefix(text, c.check+": ") || !strings.Contains(text, c.advice) || strings.Count(report.String(), "FAIL") != 1 {
			t.Errorf("want only %q to fail, with %q:\n%v", c.check, c.advice, report)
		}
	}
}

func TestErrorsAreWrapped(t *testing.T) {
	broken := errors.New("broken")
	if err := optest.Check(t.Context(), operator.Func(n, func(_, _ []float64) error { return broken })).Err(); !errors.Is(err, broken) {
		t.Errorf("the operator's error became %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := optest.Check(ctx, sound).Err(); !errors.Is(err, context.Canceled) {
		t.Errorf("the context's error became %v", err)
	}
}

func ExampleCheck() {
	// This product forgets that the last row needs a value too.
	op := operator.Func(3, func(dst, x []float64) error {
		dst[0], dst[1] = x[1], x[0]
		return nil
	})
	fmt.Println(optest.Check(context.Background(), op).Err())
	// Output:
	// writes all of dst: 1 of 3 entries were not written, the first being dst[2]: store every entry, zeros and boundary rows too
}
