package main

import (
	"context"

	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
)

// looseTolerances are the values of tol_ra that the paper tries.
var looseTolerances = []float64{1e-1, 1e-2, 1e-3, 1e-4, 1e-5}

const (
	// roundingGoal is a few times u·‖A‖/λ₁ on the paper's L-shape, below which a
	// relative error is noise.
	roundingGoal = 1e-11
	// plateauLength times nx is the length of a run that stagnates: about a third
	// more than one needs that does not.
	plateauLength = 6
)

func measureTolerance(ctx context.Context, l *lab) (rows, error) {
	p, err := l.lShape(ctx, l.scale.nx)
	if err != nil {
		return nil, err
	}
	methods := []method{baselineFor(lShapeBasis), defaultMethod()}
	for _, tolRA := range looseTolerances {
		methods = append(methods, paperMethodAt(tolRA))
	}
	runs := lShapeRuns(p, firstSeed, methods...)
	for i := range runs {
		runs[i].limit = plateauLength * l.scale.nx
	}
	return l.each(ctx, runs, l.errorsUntil(roundingGoal))
}

func drawTolerance(t *table.Table) []chart.Panel {
	panels := casePanels(t, "error", "relative error")
	for i := range panels {
		panels[i].Legend = chart.Corner{Left: true}
	}
	return panels
}
