package main

import (
	"context"
	"fmt"
	"math"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
)

const (
	// estimateStride spaces the true residuals, which cost several steps each.
	estimateStride = 5
	// parted is the ratio of the true residual to its estimate at which the
	// estimate has ceased to be of use.
	parted = 2
)

// measureEstimate runs each method until its estimate claims the default tolerance.
func measureEstimate(ctx context.Context, l *lab) (rows, error) {
	p, err := l.lShape(ctx, l.scale.nx)
	if err != nil {
		return nil, err
	}
	traced := l.residualsUntil(estimateStride, func(estimate, _ float64) bool { return estimate < eigen.DefaultTol })
	methods := append(threeMethods(lShapeBasis, lShapeTolRA), method{name: plainName})
	return l.each(ctx, lShapeRuns(p, firstSeed, methods...), func(ctx context.Context, r run) (rows, error) {
		if r.method.name == plainName {
			return plainLanczos(ctx, r, estimateStride, eigen.DefaultTol)
		}
		return traced(ctx, r)
	})
}

// summarizeEstimate gives the end of each run, and the estimate at which the true
// residual first parted from it, if it did.
func summarizeEstimate(t *table.Table) *table.Table {
	summary := newRunTable("products", "error", "estimate", "residual", "parted at")
	for _, run := range byRun(t) {
		estimates, residuals, partedAt := run.Floats("estimate"), run.Floats("residual"), math.NaN()
		for i, estimate := range estimates {
			if residuals[i] > parted*estimate {
				partedAt = estimate
				break
			}
		}
		addRun(summary, run, last(run.Floats("products")),
			rough(last(run.Floats("error"))), rough(last(estimates)), rough(last(residuals)), rough(partedAt))
	}
	return summary
}

// drawEstimate draws the errors, then a row of residuals for each compression.
func drawEstimate(t *table.Table) []chart.Panel {
	panels := casePanels(t, "error", "relative error")
	for _, name := range []string{paperName, defaultName} {
		for _, c := range byCase(t) {
			panel := historyPanel(fmt.Sprintf("%s, k = %s", name, c.First("k")), residualLabel)
			run, plain := c.Where("method", name), c.Where("method", plainName)
			panel.Add("true", run.Floats("products"), run.Floats("residual"), chart.Style{Colour: chart.Spare(2), Bold: true})
			panel.Add(plainName, plain.Floats("products"), plain.Floats("estimate"), chart.Style{})
			panel.Add("estimated", run.Floats("products"), run.Floats("estimate"), chart.Style{Colour: chart.Red, Bold: true, Dashed: true})
			panels = append(panels, panel)
		}
	}
	return panels
}
