//go:build mpi

package main

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanczos/lanczos/internal/halo/halotest"
)

func TestSimulation(t *testing.T) {
	dir := t.TempDir()
	library, simulation := filepath.Join(dir, "modes.a"), filepath.Join(dir, "simulation")
	run := func(cmd *exec.Cmd) string {
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %v\n%s", cmd, err, out)
		}
		return string(out)
	}
	run(exec.Command("go", "build", "-buildvcs=false", "-tags", "mpi", "-buildmode=c-archive", "-o", library, "."))
	run(exec.Command("mpicc", "-o", simulation, "-I", dir, "host/simulation.c", library, "-lm"))
	for ranks := 1; ranks <= 3; ranks++ {
		out := run(halotest.Mpirun(t, ranks, simulation))
		for member := range min(ranks, 2) {
			for step := range 2 {
				value := func(j float64) float64 { return float64(member) + 0.5*float64(step) + 2 - 2*math.Cos(j*math.Pi/302) }
				if want := fmt.Sprintf("member %d, step %d: %.9f %.9f\n", member, step, value(1), value(2)); !strings.Contains(out, want) {
					t.Errorf("on %d ranks, %q is missing from:\n%s", ranks, want, out)
				}
			}
		}
	}
}
