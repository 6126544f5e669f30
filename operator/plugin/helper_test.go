package plugin

import (
	"errors"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/internal/lane"
	"github.com/lanczos/lanczos/operator"
)

// as returns the path of a program that plays the role.
func as(t testing.TB, role string) string {
	t.Helper()
	t.Setenv(roleVar, role)
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	self, err := os.Executable()
	must(t, err)
	return self
}

func params(settings string) map[string]string {
	m := map[string]string{}
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		m[name] = value
	}
	return m
}

func open(t testing.TB, settings string, opts Options) *Client {
	t.Helper()
	opts.Params = params(settings)
	c, err := Open(t.Context(), as(t, "chain"), &opts)
	must(t, err)
	t.Cleanup(func() { must(t, c.Close()) })
	return c
}

func eachTransport(t *testing.T, test func(*testing.T, Transport)) {
	t.Run("grpc", func(t *testing.T) { test(t, GRPC) })
	if runtime.GOOS == "linux" {
		t.Run("shm", func(t *testing.T) { test(t, SharedMemory) })
	}
}

// eachDoorbell runs a test with each way that a product can reach a plugin.
func eachDoorbell(t *testing.T, test func(*testing.T, Options)) {
	t.Run("grpc", func(t *testing.T) { test(t, Options{Transport: GRPC, Threads: 2}) })
	if runtime.GOOS == "linux" {
		t.Run("pipe", func(t *testing.T) { test(t, Options{Transport: SharedMemory, Threads: 2}) })
		t.Run("lane", func(t *testing.T) { test(t, Options{Transport: SharedMemory, Threads: 1}) })
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mentions(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("want an error with %q, got: %v", part, err)
		}
	}
}

func wantInput(t *testing.T, err error, parts ...string) {
	t.Helper()
	if _, failed := errors.AsType[*Failure](err); failed || !errors.Is(err, ErrInput) {
		t.Errorf("want bad input, got %T: %v", err, err)
	}
	mentions(t, err, parts...)
}

func wantFailure(t *testing.T, err error, parts ...string) {
	t.Helper()
	if _, failed := errors.AsType[*Failure](err); !failed || errors.Is(err, ErrInput) {
		t.Errorf("want a failure, got %T: %v", err, err)
	}
	mentions(t, err, parts...)
}

// alloc returns the operator's own memory if it has any.
func alloc(t testing.TB, op operator.Operator, n int) []float64 {
	t.Helper()
	if a, ok := op.(operator.Allocator); ok {
		buf, free, err := a.Alloc(n)
		if !errors.Is(err, errors.ErrUnsupported) {
			must(t, err)
			t.Cleanup(free)
			return buf
		}
	}
	return make([]float64, n)
}

func fill(x []float64) []float64 {
	for i := range x {
		x[i] = 1 / float64(1+i*i%1009)
	}
	return x
}

// product returns the product of the chain of unit stiffness.
func product(x []float64) []float64 {
	dst := make([]float64, len(x))
	_ = (&chain{n: len(x), total: len(x), k: 1}).Apply(dst, x)
	return dst
}

func sameBits(t *testing.T, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
		t.Fatal("the vectors differ")
	}
}

// applyByLanes computes a product as the solver does.
func applyByLanes(op operator.Operator, dst, x []float64) error {
	lanes := op.(lane.Applier)
	if lanes.Lanes() == 0 {
		return op.Apply(dst, x)
	}
	errs := make([]error, lanes.Lanes())
	var wg sync.WaitGroup
	for i := range errs {
		lo, hi := kernel.Split(len(x), len(errs), i)
		wg.Go(func() { errs[i] = lanes.ApplyLane(i, dst, x, lo, hi) })
	}
	wg.Wait()
	return errors.Join(errs...)
}
