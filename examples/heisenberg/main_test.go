package main

import (
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator/plugin"
)

// TestMain lets the test binary be the plugin.
func TestMain(m *testing.M) {
	if os.Getenv("LANCZOS_PLUGIN") != "" {
		main()
	}
	m.Run()
}

// bethe returns the ground-state energy of a ring of n spins, n even, from the
// Bethe equations n·atan(2λⱼ) = π·Iⱼ + Σₖ atan(λⱼ − λₖ).
func bethe(n int) float64 {
	roots := make([]float64, n/2)
	for range 500 {
		for j := range roots {
			phase := math.Pi * (float64(j) - float64(len(roots)-1)/2)
			for _, other := range roots {
				phase += math.Atan(roots[j] - other)
			}
			roots[j] = math.Tan(phase/float64(n)) / 2
		}
	}
	energy := float64(n) / 4
	for _, root := range roots {
		energy -= 2 / (4*root*root + 1)
	}
	return energy
}

func TestGroundState(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		params map[string]string
		energy float64
	}{
		{map[string]string{"sites": "2", "periodic": "false"}, -0.75},
		{map[string]string{"sites": "4"}, -2},
		{map[string]string{"sites": "6"}, -1 - math.Sqrt(13)/2},
		{map[string]string{"sites": "12"}, bethe(12)},
		{nil, bethe(16)},
		{map[string]string{"sites": "10", "delta": "0"}, -1 / math.Sin(math.Pi/10)}, // free fermions
	} {
		c, err := plugin.Open(t.Context(), self, &plugin.Options{Params: test.params})
		if err != nil {
			t.Fatal(err)
		}
		res, err := eigen.Solve(t.Context(), c.Operator(), 1, nil)
		_ = c.Close()
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(res.Values[0]-test.energy) > 1e-10 {
			t.Errorf("%v: energy %v, want %v", test.params, res.Values[0], test.energy)
		}
	}
}

// dense builds the Hamiltonian from Kronecker products of the spin matrices.
func dense(c chain) *mat.SymDense {
	identity := mat.NewDense(2, 2, []float64{1, 0, 0, 1})
	terms := map[*mat.Dense]float64{
		mat.NewDense(2, 2, []float64{0, 0.5, 0.5, 0}):  1,
		mat.NewDense(2, 2, []float64{0, 0.5, -0.5, 0}): -1, // i·Sʸ
		mat.NewDense(2, 2, []float64{0.5, 0, 0, -0.5}): c.delta,
	}
	h := mat.NewDense(c.Dim(), c.Dim(), nil)
	for bond := range c.bonds {
		for spin, weight := range terms {
			term := mat.NewDense(1, 1, []float64{weight})
			for site := range c.sites {
				factor, wider := identity, &mat.Dense{}
				if site == bond || site == (bond+1)%c.sites {
					factor = spin
				}
				wider.Kronecker(term, factor)
				term = wider
			}
			h.Add(h, term)
		}
	}
	return mat.NewSymDense(c.Dim(), h.RawMatrix().Data)
}

func TestAgainstDense(t *testing.T) {
	for _, c := range []chain{newChain(2, true, 1), newChain(7, true, -2), newChain(8, true, 1), newChain(8, false, 0.5)} {
		var exact mat.EigenSym
		if !exact.Factorize(dense(c), false) {
			t.Fatal("the dense solve failed")
		}
		all := exact.Values(nil)
		want := all[:min(8, len(all))] // with their multiplets
		res, err := eigen.Solve(t.Context(), c, len(want), nil)
		if err != nil {
			t.Fatal(err)
		}
		if !floats.EqualApprox(res.Values, want, 1e-10) {
			t.Errorf("%+v: energies %v, want %v", c, res.Values, want)
		}
		if lo, hi := c.Bounds(); all[0] < lo-1e-12 || all[len(all)-1] > hi+1e-12 {
			t.Errorf("%+v: the bounds %g, %g miss %g or %g", c, lo, hi, all[0], all[len(all)-1])
		}
	}
}
