package matfile

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestSciPy has SciPy read our vectors, and save them back as matrices.
func TestSciPy(t *testing.T) {
	python := os.Getenv("LANCZOS_PYTHON")
	if python == "" {
		t.Skip("LANCZOS_PYTHON does not name a Python with SciPy")
	}
	const n = 6
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(9, 10))
	kinds := map[string]*Vectors{"real": randomVectors(rng, n, n, false), "complex": randomVectors(rng, n, n, true)}
	for kind, v := range kinds {
		for _, extension := range []string{".npy", ".mtx", ".csv"} {
			check(t, WriteVectors(filepath.Join(dir, kind+extension), v))
		}
	}
	cmd := exec.CommandContext(t.Context(), python, must(filepath.Abs("testdata/scipy_roundtrip.py")))
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for kind, v := range kinds {
		want := make([][]complex128, n)
		for p := range n * n {
			want[p/n] = append(want[p/n], v.at(p/n, p%n))
		}
		folder := filepath.Join(dir, "from-scipy", kind)
		for _, file := range must(os.ReadDir(folder)) {
			t.Run(kind+"/"+file.Name(), func(t *testing.T) {
				path := filepath.Join(folder, file.Name())
				m, err := Read(path)
				check(t, err)
				wantDense(t, m, want)
				if strings.HasPrefix(file.Name(), "vectors") {
					wantVectors(t, path, v)
				}
			})
		}
	}
}
