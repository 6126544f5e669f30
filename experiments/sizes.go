package main

import (
	"context"

	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
)

func measureSizes(ctx context.Context, l *lab) (rows, error) {
	var runs []run
	for _, nx := range l.scale.sides {
		p, err := l.lShape(ctx, nx)
		if err != nil {
			return nil, err
		}
		runs = append(runs, lShapeRuns(p, firstSeed, lShapeMethods...)...)
	}
	return l.each(ctx, runs, l.count)
}

// summarizeSizes gives the improvement at each threshold, and the products that
// reach the last.
func summarizeSizes(t *table.Table) *table.Table {
	summary := table.New(append([]string{"k", "method", "n", "products", baseline}, thresholdNames()...)...)
	for _, line := range improvements(t).GroupBy("k", "method") {
		for _, size := range line.GroupBy("n") {
			cells := []any{size.First("k"), size.First("method"), size.First("n"), last(size.Floats("products")), last(size.Floats("baseline"))}
			for _, x := range size.Floats("improvement") {
				cells = append(cells, percent(x))
			}
			summary.Add(cells...)
		}
	}
	return summary
}

func drawSizes(t *table.Table) []chart.Panel {
	var gains, counts []chart.Panel
	for _, c := range t.GroupBy("k") {
		gain := thresholdPanel(c, func(line *table.Table) (x, y []float64) {
			return line.Floats("n"), line.Floats("improvement")
		})
		gain.XLabel, gain.YLabel, gain.LogX = "n", improvementLabel, true
		for i := range gain.Series {
			gain.Series[i].Marked = !gain.Series[i].Dashed
		}
		count := gain
		count.Title, count.YLabel, count.Series = "k = "+c.First("k")+": error "+power(lastThreshold), "products", nil
		for _, line := range c.Where("error", lastThreshold).GroupBy("method") {
			name := line.First("method")
			count.Add(name, line.Floats("n"), line.Floats("products"), new(styler).of(name, lShapeBasis))
		}
		gains, counts = append(gains, gain), append(counts, count)
	}
	return append(gains, counts...)
}
