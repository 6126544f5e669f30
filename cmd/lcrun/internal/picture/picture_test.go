package picture

import (
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
)

func result(entries ...float64) *eigen.Result {
	return &eigen.Result{Values: []float64{1}, Converged: []bool{true}, Vectors: mat.NewDense(len(entries), 1, entries)}
}

func TestSliceShowsSignsAndHoles(t *testing.T) {
	grid := &operator.Grid{Shape: []int{2, 2}, Points: []int{0, 1, 2}}
	f := newBox(grid)
	f.load(result(3, -3, 0), 0, grid)
	img := f.slice(0, 1, 2, 2)
	for pixel, want := range map[[2]int]color.Color{{0, 1}: positiveRamp[2], {1, 1}: negativeRamp[2], {0, 0}: neutral, {1, 0}: outside} {
		if got := img.At(pixel[0], pixel[1]); got != want {
			t.Errorf("pixel %v is %v, want %v", pixel, got, want)
		}
	}
}

func TestSlicesPassThroughThePeak(t *testing.T) {
	grid, entries := &operator.Grid{Shape: []int{2, 3, 4}}, make([]float64, 24)
	entries[1+2*2+3*6] = 1
	f := newBox(grid)
	f.load(result(entries...), 0, grid)
	for _, v := range f.views() {
		if got := f.slice(v.across, v.up, 12, 12).At(11, 0); got != positiveRamp[2] {
			t.Errorf("the corner of the view %v is %v", v, got)
		}
	}
}

func TestEveryPictureInEveryFormat(t *testing.T) {
	complexResult := result(0)
	complexResult.Vectors, complexResult.ComplexVectors = nil, mat.NewCDense(4, 1, []complex128{1, 1i, -1, -1i})
	var empty, history History
	history.Add(&eigen.Progress{Phase: eigen.Solving, Matvecs: 1, Residual: 0})
	modes := func(res *eigen.Result, shape ...int) func(string) error {
		return func(path string) error { return Modes(path, res, &operator.Grid{Shape: shape}) }
	}
	for name, draw := range map[string]func(string) error{
		"point": modes(result(1), 1), "line": modes(result(1, 2), 1, 2), "box": modes(result(1, 2, 3, 4, 5, 6, 7, 8), 2, 2, 2),
		"complex line": modes(complexResult, 4), "complex plane": modes(complexResult, 2, 2),
		"no history": func(path string) error { return empty.Draw(path, "λ", 1e-10) },
		"history":    func(path string) error { return history.Draw(path, "λ", 1e-10) },
	} {
		for extension, start := range map[string]string{".PNG": "\x89PNG", ".svg": "<?xml"} {
			path := filepath.Join(t.TempDir(), name+extension)
			err := draw(path)
			if content, _ := os.ReadFile(path); err != nil || !strings.HasPrefix(string(content), start) {
				t.Errorf("%s%s begins %.8q, with the error %v", name, extension, content, err)
			}
		}
	}
}

func TestHistoryIsBoundedAndKeepsBothEnds(t *testing.T) {
	const steps = 50 * maxSamples
	var h History
	for i := 1; i <= steps; i++ {
		h.Add(&eigen.Progress{Phase: eigen.Solving, Matvecs: i, Residual: 1 / float64(i)})
	}
	n := len(h.samples)
	if n > maxSamples || n < maxSamples/4 || h.samples[0].matvecs != 1 || h.samples[n-1].matvecs != steps {
		t.Errorf("%d samples, from %v to %v", n, h.samples[0], h.samples[n-1])
	}
}

func TestAVastEmptyBoxIsRefused(t *testing.T) {
	if CheckGrid(&operator.Grid{Shape: []int{1e5, 1e5, 1e5}, Points: []int{0}}) == nil {
		t.Error("a box of 1e15 points was accepted")
	}
	if err := CheckGrid(&operator.Grid{Shape: []int{1000, 1000}, Points: []int{0}}); err != nil {
		t.Error(err)
	}
}
