package python_test

import (
	"errors"
	"fmt"
	"math"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
)

const cases = "testdata/cases.py"

func TestDescribe(t *testing.T) {
	path := launcher(t, cases, "../../python")
	want := &plugin.Description{Name: "cases", Summary: "cases for tests", Params: []plugin.Param{
		{Name: "case", Required: true},
		{Name: "n", Kind: plugin.Int, Default: "10", Min: "1", Help: "the order"},
		{Name: "scale", Kind: plugin.Float, Max: "2.5"},
		{Name: "flag", Kind: plugin.Bool, Default: "false"},
		{Name: "colour", Choices: []string{"red", "blue"}},
	}}
	if got, err := plugin.Describe(t.Context(), path); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	out, err := exec.Command(path).CombinedOutput()
	contains(t, err, "exit status 2")
	contains(t, string(out), "lcrun --operator")
}

func TestCapabilities(t *testing.T) {
	eachTransport(t, func(t *testing.T, transport plugin.Transport) {
		const n = 600_000 // more than one gRPC message may hold
		c, out := start(t, cases+" case=full n=600000 scale=0x1p-1 flag=true", transport)
		op := c.Operator()
		contains(t, c.Warnings(), "{'scale': 0.5, 'flag': True, 'colour': None}")
		if lo, hi := operator.Bounds(op); lo != 1 || !math.IsInf(hi, 1) {
			t.Errorf("bounds %g, %g", lo, hi)
		}
		levels, x, y := make([]float64, n), slices.Repeat([]float64{1}, n), make([]float64, n)
		want := &operator.Grid{Shape: []int{n, 2}, Spacing: []float64{0.5, 2}, Origin: []float64{0, 0}}
		for i := range n {
			levels[i], want.Points = float64(i+1), append(want.Points, 2*i)
		}
		if d, only := op.(operator.Diagonaler).Diagonal(); !slices.Equal(d, levels) || only {
			t.Error("wrong diagonal")
		}
		if !reflect.DeepEqual(op.(operator.Gridded).Grid(), want) {
			t.Error("wrong grid")
		}
		if err := op.Apply(y, x); err != nil || !slices.Equal(y, levels) {
			t.Errorf("wrong product, %v", err)
		}
		for _, sigma := range []float64{0, 0, 0.5} {
			if err := op.(operator.ShiftSolver).SolveShifted(y, x, sigma); err != nil || y[n-1] != 1/(n-sigma) {
				t.Errorf("σ = %g: %g, %v", sigma, y[n-1], err)
			}
		}
		_ = c.Close()
		contains(t, out, "from Python")
		if count := strings.Count(out.String(), "factorized"); count != 2 {
			t.Errorf("%d factorizations for two shifts", count)
		}
	})
}

func TestMatrices(t *testing.T) {
	var chain []float64
	for j := range 4 {
		chain = append(chain, 2-2*math.Cos(float64(j+1)*math.Pi/41))
	}
	for _, test := range []struct {
		name     string
		values   []float64
		complex  bool
		bounds   []float64
		diagonal int // entries
		only     bool
	}{
		{"sparse", chain, true, []float64{0, 4}, 80, false},
		{"linear", chain, true, []float64{math.Inf(-1), math.Inf(1)}, 0, false},
		{"dense", chain, false, []float64{0, 4}, 40, false},
		{"diagonal", []float64{1, 2, 3}, false, []float64{1, 40}, 40, true},
	} {
		t.Run(test.name, func(t *testing.T) {
			c, _ := start(t, cases+" n=40 case="+test.name, plugin.Auto)
			op := c.Operator()
			solve(t, c, nil, test.values)
			lo, hi := operator.Bounds(op)
			d, only := op.(operator.Diagonaler).Diagonal()
			if operator.IsComplex(op) != test.complex || !floats.EqualApprox([]float64{lo, hi}, test.bounds, 1e-12) ||
				len(d) != test.diagonal || only != test.only {
				t.Errorf("complex %v, bounds %g, %g, diagonal %v, only %v", operator.IsComplex(op), lo, hi, d, only)
			}
			x := make([]float64, op.Dim())
			if err := op.(operator.ShiftSolver).SolveShifted(slices.Clone(x), x, 0); !errors.Is(err, errors.ErrUnsupported) {
				t.Errorf("solve: %v", err)
			}
		})
	}
}

func TestFailedBuild(t *testing.T) {
	for name, test := range map[string]struct {
		input bool
		text  string
	}{
		"input":   {true, "n must be even"},
		"missing": {true, "missing.npy"},
		"grid":    {false, "the grid has 20 points for 10 rows"},
		"nothing": {false, "and got a NoneType"},
	} {
		_, _, err := open(t, cases+" case="+name, plugin.Auto)
		contains(t, err, test.text)
		if errors.Is(err, plugin.ErrInput) != test.input {
			t.Errorf("%s: the wrong party is blamed: %v", name, err)
		}
	}
}

func TestFailedProduct(t *testing.T) {
	eachTransport(t, func(t *testing.T, transport plugin.Transport) {
		c, _ := start(t, cases+" case=faults", transport)
		for _, texts := range [][]string{ // one process serves them all
			{"raise", "Traceback", "return 1 // 0", "ZeroDivisionError"},
			{"long", "Traceback", "[...]", "é the end"},
			{"exit", "SystemExit: 3"},
			{"write", "read-only"},
			{"short", "returned 9 values"},
			{"imaginary", "complex=True"},
			{"none", "returned None"},
			{"segfault", "signal: segmentation fault", "in misbehave"},
		} {
			var x []float64
			for _, letter := range fmt.Sprintf("%10s", texts[0]) {
				x = append(x, float64(letter))
			}
			contains(t, c.Operator().Apply(make([]float64, 10), x), texts[1:]...)
		}
	})
	c, _ := start(t, cases+" case=rebind", plugin.Auto)
	contains(t, c.Operator().Apply(make([]float64, 10), make([]float64, 10)), "dst[:]")
}
