package main

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
)

// normalQuantile standard errors on either side of a mean make its 95% confidence
// interval.
const normalQuantile = 1.96

func measureStarts(ctx context.Context, l *lab) (rows, error) {
	p, err := l.lShape(ctx, l.scale.nx)
	if err != nil {
		return nil, err
	}
	var runs []run
	for i := range uint64(l.scale.starts) {
		runs = append(runs, lShapeRuns(p, firstSeed+i, lShapeMethods...)...)
	}
	return l.each(ctx, runs, l.count)
}

// summarizeStarts is the paper's second table, and the worst start besides. If any
// run missed a threshold, the statistics of that threshold stay empty.
func summarizeStarts(t *table.Table) *table.Table {
	summary := table.New("k", "method", "error", "starts", "mean", "SD", "CI from", "CI to", "least")
	for _, sample := range improvements(t).GroupBy("k", "method") {
		for _, s := range sample.GroupBy("error") {
			x := s.Floats("improvement")
			mean, sd := stat.MeanStdDev(x, nil)
			reach := normalQuantile * sd / math.Sqrt(float64(len(x)))
			summary.Add(s.First("k"), s.First("method"), power(s.Floats("error")[0]), len(x),
				percent(mean), percent(sd), percent(mean-reach), percent(mean+reach), percent(slices.Min(x)))
		}
	}
	return summary
}

// drawStarts draws the distribution of the improvement at each threshold.
func drawStarts(t *table.Table) []chart.Panel {
	var panels []chart.Panel
	for _, c := range t.GroupBy("k") {
		panel := thresholdPanel(c, func(line *table.Table) (x, y []float64) {
			x = line.Floats("improvement")
			slices.Sort(x)
			y = slices.Repeat([]float64{1 / float64(len(x))}, len(x))
			return x, floats.CumSum(y, y)
		})
		panel.XLabel, panel.YLabel = improvementLabel, "share of the starts with no more"
		panels = append(panels, panel)
	}
	return panels
}
