//go:build mpi

package main

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// Ranks with different kernels round differently, and must still decide alike.
func TestRanksWithDifferentKernels(t *testing.T) {
	t.Parallel()
	const script = `[ $OMPI_COMM_WORLD_RANK != %d ] || export GODEBUG=cpu.avx2=off; exec "$0" "$@"`
	const n = 10
	axis := func(j int) float64 { return (n + 1) * (n + 1) * (2 - 2*math.Cos(float64(j+1)*math.Pi/(n+1))) }
	var cube []float64
	for p := range n * n * n {
		cube = append(cube, axis(p%n)+axis(p/n%n)+axis(p/n/n))
	}
	slices.Sort(cube)
	for args, want := range map[string][]float64{
		"--operator laplacian --set nx=40 -k 30 --tol 1e-14":      lShapeSpectrum(t, 40)[:30],
		"--operator stencil3d --set n=10 -k 20 --which both-ends": slices.Concat(cube[:10], cube[len(cube)-10:]),
	} {
		// Whether a decision falls within rounding error depends on the start.
		for _, c := range []struct{ plainRank, seed int }{{0, 0}, {1, 0}, {1, 2}} {
			seeded := fmt.Sprintf("%s --seed %d", args, c.seed)
			t.Run(fmt.Sprintf("%s, rank %d without AVX2", seeded, c.plainRank), func(t *testing.T) {
				p := startRanks(t, t.TempDir(), 2, seeded, "sh", "-c", fmt.Sprintf(script, c.plainRank))
				o := p.start().wait(exitOK).prints(`"ranks": 2`).json()
				sameValues(t, o.Eigenvalues, want, 1e-12*o.Norm)
			})
		}
	}
}
