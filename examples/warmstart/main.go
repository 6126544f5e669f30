// Command warmstart follows the lowest states of a trapped particle while an electric field
// grows, as a simulation would: each solve starts from the last one's vectors. It
// prints what that saves.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/stencil"
)

const (
	points    = 48 // along each side
	states    = 4  // the ground state and the three above it
	timeSteps = 8
	fieldStep = 1e-4
)

// hamiltonian returns −Δ + r² + field·x.
func hamiltonian(field float64) (operator.Operator, error) {
	return stencil.NewBox(stencil.Box{
		NX: points, NY: points, NZ: points, Length: 12,
		Potential: func(v []float64, first int, grid *operator.Grid) error {
			err := stencil.Harmonic(v, first, grid)
			for i := range v {
				v[i] += field * (grid.Origin[0] + grid.Spacing[0]*float64((first+i)%points))
			}
			return err
		},
	})
}

// simulate returns the cost of all time steps after the first, and the last
// energies.
func simulate(warm, assumeSimple bool) (total eigen.Stats, energies []float64, err error) {
	var last *mat.Dense
	for step := range timeSteps + 1 {
		op, err := hamiltonian(fieldStep * float64(step))
		if err != nil {
			return total, nil, err
		}
		// Once a solve has been checked, a small step cannot lose a state unless
		// another is about to cross into the wanted ones.
		settings := &eigen.Settings{AssumeSimple: assumeSimple && step > 0}
		if warm {
			settings.Start = last
		}
		res, err := eigen.Solve(context.Background(), op, states, settings)
		if err != nil {
			return total, nil, err
		}
		if last, energies = res.Vectors, res.Values; step > 0 {
			total.Matvecs += res.Matvecs
			total.Duration += res.Duration
		}
	}
	return total, energies, nil
}

func main() {
	for _, run := range []struct {
		name               string
		warm, assumeSimple bool
	}{{"cold", false, false}, {"warm", true, false}, {"warm, unchecked", true, true}} {
		total, energies, err := simulate(run.warm, run.assumeSimple)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%-16s %4d products and %5v a step   %.8f\n",
			run.name, total.Matvecs/timeSteps, (total.Duration / timeSteps).Round(time.Millisecond), energies)
	}
}
