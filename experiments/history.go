package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
)

// stepSchema returns the columns of a file with a row for each product of a run.
func stepSchema(measured ...string) table.Schema {
	return table.Schema{Text: []string{"matrix", "method"}, Numbers: append([]string{"n", "k", "m", "products"}, measured...)}
}

// row returns a row of a stepSchema.
func (r run) row(products int, measured ...any) []string {
	return table.Row(append([]any{r.problem.name, r.method.name, r.problem.op.Dim(), r.k, r.basis, products}, measured...)...)
}

var historySchema = stepSchema("error")

// errorsUntil returns the measurement of a run's error, until it is below goal.
func (l *lab) errorsUntil(goal float64) func(context.Context, run) (rows, error) {
	return func(ctx context.Context, r run) (rows, error) {
		history, err := l.history(ctx, r, goal)
		out := make(rows, len(history))
		for i, e := range history {
			out[i] = r.row(i+1, e)
		}
		return out, err
	}
}

// byCase splits a stepSchema by problem, and byRun by method as well.
func byCase(t *table.Table) []*table.Table { return t.GroupBy("matrix", "k") }
func byRun(t *table.Table) []*table.Table  { return t.GroupBy("matrix", "k", "method") }

// newRunTable starts a summary with a row for each run, which addRun adds.
func newRunTable(columns ...string) *table.Table {
	return table.New(append([]string{"matrix", "k", "method"}, columns...)...)
}

func addRun(summary, run *table.Table, cells ...any) {
	summary.Add(append([]any{run.First("matrix"), run.First("k"), run.First("method")}, cells...)...)
}

// summarizeLeast gives the length of each run, and the least error that it saw.
func summarizeLeast(t *table.Table) *table.Table {
	summary := newRunTable("products", "least error")
	for _, run := range byRun(t) {
		addRun(summary, run, last(run.Floats("products")), rough(floats.Min(run.Floats("error"))))
	}
	return summary
}

func last(x []float64) float64 { return x[len(x)-1] }

// rough formats an error or a residual, of which only the size matters.
func rough(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return fmt.Sprintf("%.1e", x)
}

// styler gives the three methods the same look in every figure, and each other
// line of a panel the next spare colour.
type styler struct{ spares int }

func (s *styler) of(method string, basis float64) chart.Style {
	switch method {
	case paperName:
		return chart.Style{Colour: chart.Blue, Bold: true}
	case defaultName:
		return chart.Style{Colour: chart.Orange, Bold: true, Dashed: true}
	case baselineFor(int(basis)).name:
		return chart.Style{Colour: chart.Red, Bold: true}
	case plainName:
		return chart.Style{Colour: chart.Black}
	}
	s.spares++
	return chart.Style{Colour: chart.Spare(s.spares - 1)}
}

// historyPanel returns an empty panel for something that falls with the products.
func historyPanel(title, label string) chart.Panel {
	return chart.Panel{Title: title, XLabel: "products", YLabel: label, LogY: true, Legend: chart.Corner{Top: true}}
}

// casePanel draws a column against the products, for each method of one case.
func casePanel(c *table.Table, column, label string) chart.Panel {
	title := fmt.Sprintf("%s, n = %s, k = %s, m = %s", c.First("matrix"), c.First("n"), c.First("k"), c.First("m"))
	panel := historyPanel(title, label)
	var styles styler
	for _, run := range byRun(c) {
		name := run.First("method")
		panel.Add(name, run.Floats("products"), run.Floats(column), styles.of(name, run.Floats("m")[0]))
	}
	return panel
}

// casePanels returns the casePanel of each case.
func casePanels(t *table.Table, column, label string) []chart.Panel {
	var panels []chart.Panel
	for _, c := range byCase(t) {
		panels = append(panels, casePanel(c, column, label))
	}
	return panels
}
