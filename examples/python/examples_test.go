package python_test

import (
	"cmp"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator/plugin"
)

// square returns the k eigenvalues of the n × n membrane that are nearest to sigma.
func square(n, k int, sigma float64) []float64 {
	h := 1 / float64(n+1)
	line := func(i int) float64 { return math.Pow(2/h*math.Sin(float64(i+1)*math.Pi*h/2), 2) }
	var values []float64
	for i := range n * n {
		values = append(values, line(i/n)+line(i%n))
	}
	slices.SortFunc(values, func(a, b float64) int { return cmp.Compare(math.Abs(a-sigma), math.Abs(b-sigma)) })
	return values[:k]
}

func solve(t *testing.T, c *plugin.Client, settings *eigen.Settings, want []float64) *eigen.Result {
	t.Helper()
	res, err := eigen.Solve(t.Context(), c.Operator(), len(want), settings)
	if err != nil {
		t.Fatal(err)
	}
	if !floats.EqualApprox(res.Values, want, 1e-9) {
		t.Errorf("eigenvalues %v, want %v", res.Values, want)
	}
	return res
}

func TestMembrane(t *testing.T) {
	eachTransport(t, func(t *testing.T, transport plugin.Transport) {
		c, _ := start(t, "membrane.py n=20", transport)
		if transport == plugin.Auto && runtime.GOOS == "linux" && c.Transport() != plugin.SharedMemory {
			t.Errorf("transport %s", c.Transport())
		}
		solve(t, c, nil, square(20, 4, 0))
	})
}

func TestShiftInvert(t *testing.T) {
	const n = 41
	eachTransport(t, func(t *testing.T, transport plugin.Transport) {
		c, _ := start(t, "shift_invert.py n=41", transport)
		// The second shift is a double eigenvalue, and the third one occurs n times.
		for _, sigma := range []float64{2000, square(n, 1, 3000)[0], 4 * (n + 1) * (n + 1)} {
			res := solve(t, c, &eigen.Settings{Which: eigen.Nearest, Sigma: sigma}, square(n, 4, sigma))
			if res.Matvecs > 500 { // a filter of products would take thousands
				t.Errorf("σ = %g took %d products", sigma, res.Matvecs)
			}
		}
	})
}

func TestPipInstall(t *testing.T) {
	python, source, target := interpreter(t), t.TempDir(), t.TempDir()
	for _, name := range []string{"pyproject.toml", "README.md", "LICENSE"} { // pip writes into its source
		if err := os.WriteFile(filepath.Join(source, name), must(os.ReadFile("../../python/"+name)), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.CopyFS(filepath.Join(source, "lanczos_plugin"), os.DirFS("../../python/lanczos_plugin")); err != nil {
		t.Fatal(err)
	}
	pip := exec.Command(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--no-deps", "--no-cache-dir", "--target", target, source)
	if out, err := pip.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	if _, err := os.Stat(filepath.Join(target, "lanczos_plugin", "py.typed")); err != nil {
		t.Error(err)
	}
	c, err := plugin.Open(t.Context(), launcher(t, "membrane.py", target), &plugin.Options{Params: map[string]string{"n": "8"}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	solve(t, c, nil, square(8, 3, 0))
}
