package plugin

import (
	"context"
	"errors"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/lanczos/lanczos/internal/testenv"
)

// patience is the time after which a test calls something hung.
const patience = 5 * time.Second

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatalf("never came about: %s", what)
		}
	}
}

// inBackground starts f, and returns a function that waits for its error.
func inBackground(t *testing.T, f func() error) func() error {
	done := make(chan error, 1)
	go func() { done <- f() }()
	return func() error {
		t.Helper()
		select {
		case err := <-done:
			return err
		case <-time.After(patience):
			t.Fatal("hung")
			return nil
		}
	}
}

func TestFaultsInMidProduct(t *testing.T) {
	faults := map[string][]string{
		"exit":  {"ended unexpectedly", "exit status 7"},
		"panic": {"exit status 2", "panic: spring snapped"},
		"fatal": {"exit status 2", "panic: every goroutine follows"},
		"error": {"plugin chain: spring too stiff"},
	}
	if runtime.GOOS != "windows" {
		faults["kill"] = []string{"signal: killed"}
	}
	eachDoorbell(t, func(t *testing.T, opts Options) {
		for fault, want := range faults {
			op := open(t, "fault="+fault, opts).Operator()
			dst, x := alloc(t, op, op.Dim()), fill(alloc(t, op, op.Dim()))
			for range 2 {
				err := inBackground(t, func() error { return op.Apply(dst, x) })()
				wantFailure(t, err, append(want, "last words")...)
			}
			sameBits(t, x, fill(make([]float64, len(x))))
		}
	})
}

func TestCloseInterruptsAProduct(t *testing.T) {
	eachDoorbell(t, func(t *testing.T, opts Options) {
		out := &testenv.Transcript{}
		opts.Output = out
		c := open(t, "fault=hang", opts)
		op := c.Operator()
		x := fill(alloc(t, op, op.Dim()))
		apply := func() error { return op.Apply(make([]float64, len(x)), x) }
		blocked := inBackground(t, apply)
		eventually(t, "the product starts", func() bool { return out.String() != "" })
		must(t, inBackground(t, c.Close)())
		for _, err := range []error{blocked(), apply()} {
			if !errors.Is(err, ErrClosed) {
				t.Errorf("got %v", err)
			}
		}
		sameBits(t, x, fill(make([]float64, len(x))))
	})
}

func TestOpenHonoursItsContext(t *testing.T) {
	for _, role := range []string{"silent", "chain"} {
		path := as(t, role)
		for _, limit := range []time.Duration{0, 200 * time.Millisecond} {
			ctx, cancel := context.WithTimeout(t.Context(), limit)
			err := inBackground(t, func() error {
				_, err := Open(ctx, path, &Options{Params: params("fault=slow")})
				return err
			})()
			cancel()
			if !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("%s after %v: %v", role, limit, err)
			}
		}
	}
}

func TestProgramsThatAreNoPlugin(t *testing.T) {
	_, err := Open(t.Context(), as(t, "stranger"), nil)
	wantFailure(t, err, "not an operator plugin", "exit status 64", "usage: stranger FILE")
	_, err = Open(t.Context(), as(t, "silent"), &Options{StartTimeout: 50 * time.Millisecond})
	wantFailure(t, err, "did not answer within 50ms")
	_, err = Open(t.Context(), as(t, "future"), nil)
	wantFailure(t, err, "protocol version 2 and this host version 1")
	_, err = Open(t.Context(), filepath.Join(t.TempDir(), "absent.exe"), nil)
	mentions(t, err, "absent.exe")
}

func TestOutputDoesNoHarm(t *testing.T) {
	out := &testenv.Transcript{}
	c, err := Open(t.Context(), as(t, "chatty"), &Options{Params: params("fault=flood"), Output: out})
	must(t, err)
	dst, x := make([]float64, 1000), fill(make([]float64, 1000))
	must(t, c.Operator().Apply(dst, x))
	sameBits(t, dst, product(x))
	must(t, c.Close())
	for text, want := range map[string]int{"early|words\n": 20000, "x": 2 * floodSize, "|grpc": 0, "chain closed": 1} {
		if got := strings.Count(out.String(), text); got != want {
			t.Errorf("the output has %q %d times, want %d", text, got, want)
		}
	}
}
