package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
)

// The paper's settings for the L-shape.
const (
	lShapeBasis = 60
	lShapeTolRA = 1e-6
)

var (
	lShapeKs = []int{1, 4}
	// thresholds are the relative errors at which products are counted.
	thresholds    = []float64{1e-4, 1e-5, 1e-6, 1e-7, 1e-8}
	lastThreshold = thresholds[len(thresholds)-1]
	lShapeMethods = threeMethods(lShapeBasis, lShapeTolRA)
	baseline      = baselineFor(lShapeBasis).name
)

// patience times √n ends a run that never meets its goal. The Laplacian's gaps
// shrink as 1/n, and the slowest method needs under half of this.
const patience = 50

// lShapeRuns returns a run for each k and each method, all from one start vector.
func lShapeRuns(p *problem, seed uint64, methods ...method) []run {
	var runs []run
	for _, k := range lShapeKs {
		r := run{problem: p, k: k, basis: lShapeBasis, seed: seed, limit: int(patience * math.Sqrt(float64(p.op.Dim())))}
		runs = append(runs, r.with(methods...)...)
	}
	return runs
}

// countSchema has a row for each run and threshold.
var countSchema = table.Schema{Text: []string{"method"}, Numbers: []string{"n", "k", "start", "error", "products"}}

// count measures the products that a run needs to reach each threshold.
func (l *lab) count(ctx context.Context, r run) (rows, error) {
	history, err := l.history(ctx, r, lastThreshold)
	var out rows
	for _, threshold := range thresholds {
		out = append(out, table.Row(r.method.name, r.problem.op.Dim(), r.k, r.seed, threshold, productsTo(history, threshold)))
	}
	return out, err
}

// productsTo returns the number of products after which a history first lies
// below a threshold, or NaN if it never does.
func productsTo(history []float64, threshold float64) float64 {
	i := slices.IndexFunc(history, func(e float64) bool { return e < threshold })
	if i < 0 {
		return math.NaN()
	}
	return float64(i + 1)
}

// improvement is the paper's measure, in percent of the baseline's products.
func improvement(products, base float64) float64 { return 100 * (1 - products/base) }

// improvements compares each other method with the baseline on the same size, k,
// start and threshold.
func improvements(counts *table.Table) *table.Table {
	out := table.New(append(countSchema.Columns(), "baseline", "improvement")...)
	for _, trial := range counts.GroupBy("n", "k", "start", "error") {
		base := math.NaN()
		if found := trial.Where("method", baseline).Floats("products"); len(found) > 0 {
			base = found[0]
		}
		for _, m := range trial.GroupBy("method") {
			if m.First("method") != baseline {
				out.Rows = append(out.Rows, slices.Concat(m.Rows[0], table.Row(base, improvement(m.Floats("products")[0], base))))
			}
		}
	}
	return out
}

var improvementLabel = "improvement over " + baseline + ", %"

// thresholdPanel draws the improvements for one k, with a colour to each threshold.
func thresholdPanel(counts *table.Table, points func(line *table.Table) (x, y []float64)) chart.Panel {
	panel := chart.Panel{
		Title:  fmt.Sprintf("k = %s: %s (solid) and %s (dashed)", counts.First("k"), paperName, defaultName),
		Legend: chart.Corner{Top: true, Left: true},
	}
	for i, threshold := range improvements(counts).GroupBy("error") {
		for _, line := range threshold.GroupBy("method") {
			name, style := "", chart.Style{Colour: chart.Spare(i), Dashed: line.First("method") != paperName}
			if !style.Dashed {
				name = "error " + power(line.Floats("error")[0])
			}
			x, y := points(line)
			panel.Add(name, x, y, style)
		}
	}
	return panel
}

// percent formats an improvement.
func percent(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return fmt.Sprintf("%.2f%%", x)
}

// power formats a power of ten as 1e-4.
func power(x float64) string { return fmt.Sprintf("1e%.0f", math.Log10(x)) }

// thresholdNames returns the thresholds as the headings of columns.
func thresholdNames() []string {
	names := make([]string, len(thresholds))
	for i, threshold := range thresholds {
		names[i] = power(threshold)
	}
	return names
}
