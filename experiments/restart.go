package main

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
)

// restartLengths are the numbers of vectors that Krylov-Schur keeps, besides k.
var restartLengths = []int{10, 20, 25, 30, 35, 40}

// closeUpFrom is the error below which the second row of panels shows the runs.
// The best methods differ by a few percent, which the whole history hides.
const closeUpFrom = 1e-6

func measureRestart(ctx context.Context, l *lab) (rows, error) {
	p, err := l.lShape(ctx, l.scale.nx)
	if err != nil {
		return nil, err
	}
	var runs []run
	for _, r := range lShapeRuns(p, firstSeed, paperMethod(lShapeTolRA)) {
		for _, keep := range append([]int{r.k}, restartLengths...) {
			runs = append(runs, r.with(krylovSchur(keep))...)
		}
		runs = append(runs, r.with(r.method, defaultMethod())...)
	}
	return l.each(ctx, runs, l.errorsUntil(lastThreshold))
}

// summarizeRestart is the paper's first table: the products to each threshold,
// and the improvement over the best restart length for that threshold.
func summarizeRestart(t *table.Table) *table.Table {
	summary := newRunTable(thresholdNames()...)
	for _, c := range byCase(t) {
		best, paper := slices.Repeat([]float64{math.Inf(1)}, len(thresholds)), make([]float64, len(thresholds))
		for _, run := range byRun(c) {
			name, cells := run.First("method"), make([]any, len(thresholds))
			for i, threshold := range thresholds {
				products := productsTo(run.Floats("error"), threshold)
				if cells[i] = products; name == paperName {
					paper[i] = products
				} else if strings.HasPrefix(name, ksPrefix) && products < best[i] {
					best[i] = products
				}
			}
			addRun(summary, run, cells...)
		}
		cells := []any{c.First("matrix"), c.First("k"), "improvement"}
		for i := range thresholds {
			cells = append(cells, percent(improvement(paper[i], best[i])))
		}
		summary.Add(cells...)
	}
	return summary
}

func drawRestart(t *table.Table) []chart.Panel {
	panels := casePanels(t, "error", "relative error")
	for _, whole := range panels {
		closeUp := whole
		closeUp.Title, closeUp.Series = "The same below "+power(closeUpFrom)+", without the shortest restart", nil
		for _, s := range whole.Series[1:] {
			if i := slices.IndexFunc(s.Y, func(e float64) bool { return e < closeUpFrom }); i >= 0 {
				closeUp.Add("", s.X[i:], s.Y[i:], s.Style)
			}
		}
		panels = append(panels, closeUp)
	}
	return panels
}
