package main

import (
	"context"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/stencil"
)

const (
	// schrodingerK takes the ground state and the cluster of three above it.
	schrodingerK = 4
	// cubeSide is small enough to make the grid fine, and so the relative gaps small:
	// the wanted pairs then need several compressions.
	cubeSide = 3
	// spikes points get a potential of 1, 2, … times spikeHeight/h². The rest of
	// the spectrum ends near 12/h², so each gives an isolated eigenvalue far above
	// it, which Lanczos finds in a few steps and then finds again and again.
	spikes, spikeHeight = 20, 20
)

// schrodinger returns −Δ + r² with a few spikes. The grid differs by a point from
// axis to axis, so that no eigenvalue is repeated.
func (l *lab) schrodinger(ctx context.Context) (*problem, error) {
	side := l.scale.box
	op, err := stencil.NewBox(stencil.Box{NX: side, NY: side + 1, NZ: side + 2, Length: cubeSide, Potential: spikedOscillator})
	if err != nil {
		return nil, err
	}
	return l.newProblem(ctx, "Schrödinger", op, schrodingerK)
}

// spikedOscillator is the potential of a whole operator, not of a block.
func spikedOscillator(v []float64, first int, grid *operator.Grid) error {
	if err := stencil.Harmonic(v, first, grid); err != nil {
		return err
	}
	h := grid.Spacing[0]
	for i := 1; i <= spikes; i++ {
		v[i*len(v)/(spikes+2)] += float64(i) * spikeHeight / (h * h)
	}
	return nil
}
