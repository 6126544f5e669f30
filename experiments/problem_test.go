package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/internal/testenv"
)

func TestReferencesMatchPublicOnes(t *testing.T) {
	l := testLab(scale{})
	l.matrices = testenv.Path(t, "matrices")
	for row, p := range map[string]*problem{
		"lshape nx=100": must(l.lShape(t.Context(), 100))(t),
		"lshape nx=300": must(l.lShape(t.Context(), fullScale.nx))(t),
		"SiH4.mtx.gz":   must(l.collected(t.Context(), "SiH4", 4))(t), // with a triple value
		"1138_bus.mtx":  must(l.collected(t.Context(), busName, busK))(t),
	} {
		want := testenv.Eigenvalues(t, row, "smallest")[:len(p.values)]
		if off := floats.Distance(p.values, want, math.Inf(1)); !(off <= dftRounding*p.norm) {
			t.Errorf("%s: got %v, want %v: off by %.1e·‖A‖", row, p.values, want, off/p.norm)
		}
	}
}

func TestErrorOf(t *testing.T) {
	p := &problem{values: []float64{1, 3, 9}}
	if got := p.errorOf([]float64{0.5, 3.5}, 2); got != 1 {
		t.Errorf("a value below the spectrum and one above give %v, want 1", got)
	}
	p.relative = true
	if got := p.errorOf([]float64{1.5, 3.5}, 2); got != 0.25 {
		t.Errorf("the relative error is %v, want 0.25", got)
	}
	if got := p.errorOf([]float64{1}, 2); !math.IsNaN(got) {
		t.Errorf("too few values give %v, want NaN", got)
	}
}

func TestFindMatrix(t *testing.T) {
	for _, file := range []string{"H2O.mtx", "H2O.mtx.gz", "H2O.tar.gz", "H2O.mat", "H2O/H2O.mtx", "H2O/H2O.rb"} {
		folder := t.TempDir()
		want := writeFile(t, folder, file, "")
		if got, err := findMatrix(folder, "H2O"); got != want {
			t.Errorf("%s: found %q, %v", file, got, err)
		}
		if _, err := findMatrix(folder, "H2"); err == nil || !strings.Contains(err.Error(), "put H2.mtx") {
			t.Errorf("%s: another name gives %v", file, err)
		}
	}
}

func writeFile(t *testing.T, folder, name, text string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
