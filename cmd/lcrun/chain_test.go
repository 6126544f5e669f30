package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
)

const (
	chainLength = 400
	// markerFile, in the current folder, holds the plugin's process id once its
	// fault has begun.
	markerFile = "marker"
	// escapes would retitle and clear a terminal.
	escapes = "\x1b]0;title\a\u009b2J"
)

// chainValues returns the k smallest eigenvalues of the chain.
func chainValues(k int) (values []float64) {
	for j := range k {
		values = append(values, 2-2*math.Cos(float64(j+1)*math.Pi/(chainLength+1)))
	}
	return values
}

// chain is tridiag(−1, 2, −1), with a fault that begins at one product.
type chain struct {
	n, at    int
	fault    string
	pause    time.Duration
	products atomic.Int64
}

// rowChain is a chain that computes ranges of rows.
type rowChain struct{ *chain }

// brittleChain is a chain that exits when it is asked for its grid or its labels.
type brittleChain struct{ *chain }

func serveChain() {
	plugin.Serve(plugin.Spec{
		Name: "chain", Summary: "a chain of springs",
		Params: []plugin.Param{
			{Name: "n", Kind: plugin.Int, Default: strconv.Itoa(chainLength)},
			{Name: "fault"}, {Name: "at", Kind: plugin.Int}, {Name: "rows", Kind: plugin.Bool},
			{Name: "pause", Kind: plugin.Int, Help: "milliseconds for each product from the fault on"},
		},
		New: func(cfg *plugin.Config) (operator.Operator, error) {
			c := &chain{n: cfg.Int("n"), at: cfg.Int("at"), fault: cfg.String("fault"), pause: time.Duration(cfg.Int("pause")) * time.Millisecond}
			switch c.fault {
			case "load":
				mark()
				time.Sleep(hangTime)
			case "fetch":
				return brittleChain{c}, nil
			case "escapes":
				fmt.Println("printed", escapes)
				cfg.Warnf("warned %s", escapes)
			}
			if cfg.Bool("rows") {
				return rowChain{c}, nil
			}
			return c, nil
		},
	})
}

func mark() {
	_ = os.WriteFile(markerFile+".new", []byte(strconv.Itoa(os.Getpid())), 0o644)
	_ = os.Rename(markerFile+".new", markerFile)
}

func (c *chain) Dim() int { return c.n }

func (c *chain) Bounds() (lo, hi float64) {
	if c.fault == "bounds" {
		return 0.01, 3.99
	}
	return 0, 4
}

func (c brittleChain) Grid() *operator.Grid { snap(); return &operator.Grid{Shape: []int{c.n}} }
func (c brittleChain) Labels() []string     { snap(); return make([]string, c.n) }

func snap() {
	fmt.Fprintln(os.Stderr, "the spring broke")
	os.Exit(7)
}

func (c *chain) Apply(dst, x []float64) error { return c.apply(dst, x, 0, c.n) }

func (c rowChain) ApplyRows(dst, x []float64, lo, hi int) error { return c.apply(dst, x, lo, hi) }

func (c *chain) apply(dst, x []float64, lo, hi int) error {
	first, last := 0, c.n
	if c.fault == "ranges" {
		first, last = lo, hi
	}
	for i := lo; i < hi; i++ {
		sum := 2 * x[i]
		if i > first {
			sum -= x[i-1]
		}
		if i+1 < last {
			sum -= x[i+1]
		}
		if c.fault != "unwritten" || i != c.n/2 {
			dst[i] = sum
		}
	}
	if lo > 0 {
		return nil
	}
	product := int(c.products.Add(1))
	if product == c.at {
		fmt.Fprintln(os.Stderr, "the spring broke")
		mark()
	}
	if product >= c.at || c.fault == "slow" {
		time.Sleep(c.pause)
	}
	if product < c.at {
		return nil
	}
	return c.misbehave(dst, x)
}

func (c *chain) misbehave(dst, x []float64) error {
	switch c.fault {
	case "exit":
		os.Exit(7)
	case "panic":
		panic("out of springs")
	case "kill":
		self, _ := os.FindProcess(os.Getpid())
		_ = self.Kill()
		time.Sleep(hangTime)
	case "error":
		return errors.New("no more springs")
	case "escapes":
		return errors.New("failed " + escapes)
	case "hang":
		time.Sleep(hangTime)
	case "nan":
		dst[0] = math.NaN()
	case "flood":
		fmt.Print(strings.Repeat("{\"noise\": true}\n", 200))
	case "asymmetric":
		dst[0] += x[1]
	case "scribble":
		x[3] = 0
	}
	return nil
}
