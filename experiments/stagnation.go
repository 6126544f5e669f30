package main

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
)

const (
	// busName is a power network, whose few largest eigenvalues lie far apart.
	busName, busK, busBasis = "1138_bus", 5, 120
	// busLimit, and boxLength times the side of the cube, are well beyond the
	// products that the default method needs.
	busLimit, boxLength = 8000, 35

	// tightTolRA shows whether a better compression cures the paper's method. Its
	// poles still fit in the basis.
	tightTolRA = 1e-10
	// roundingLevel is the goal for the true residual, relative to ‖A‖.
	roundingLevel = 1e-13
	// stagnationStride spaces the true residuals over thousands of products.
	stagnationStride = 20
)

func measureStagnation(ctx context.Context, l *lab) (rows, error) {
	box, err := l.schrodinger(ctx)
	if err != nil {
		return nil, err
	}
	cases := []run{dftRun(box, schrodingerK)}
	cases[0].limit = boxLength * l.scale.box
	if bus, err := l.collected(ctx, busName, busK); err != nil {
		return nil, err
	} else if bus != nil {
		cases = append(cases, run{problem: bus, k: busK, basis: busBasis, seed: firstSeed, limit: busLimit})
	}
	var runs []run
	for _, r := range cases {
		runs = append(runs, r.with(baselineFor(r.basis), paperMethodAt(dftTolRA), paperMethodAt(tightTolRA), defaultMethod())...)
	}
	for i := range runs {
		runs[i].method.tol = eigen.MinTol
	}
	return l.each(ctx, runs, l.residualsUntil(stagnationStride, func(_, residual float64) bool { return residual < roundingLevel }))
}

func summarizeStagnation(t *table.Table) *table.Table {
	summary := newRunTable("products", "least residual", "least error")
	for _, run := range byRun(t) {
		addRun(summary, run, last(run.Floats("products")), rough(floats.Min(run.Floats("residual"))), rough(floats.Min(run.Floats("error"))))
	}
	return summary
}

func drawStagnation(t *table.Table) []chart.Panel {
	return append(casePanels(t, "residual", "true "+residualLabel), casePanels(t, "error", "absolute error")...)
}
