package main

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
	"github.com/lanczos/lanczos/lc"
	"github.com/lanczos/lanczos/operator"
)

// fillInSchema has ‖QᵀAQ − T‖₂ / ‖A‖.
var fillInSchema = stepSchema("defect")

var fillInMethods = []method{
	paperVariant("with fill-in", lc.Paper{TolRA: dftTolRA}),
	paperVariant("without", lc.Paper{TolRA: dftTolRA, NoFillIn: true}),
}

// QᵀAQ costs about a hundred steps, so it is formed samplesPerBasis times in m
// products, for fillInLength·m products, and after each of the closeUp products
// that follow the first compression.
const samplesPerBasis, fillInLength, closeUp = 5, 4, 8

// measureFillIn takes the generated operator, and in the full mode also the
// paper's matrix or else its stand-in.
func measureFillIn(ctx context.Context, l *lab) (rows, error) {
	p, err := l.schrodinger(ctx)
	if err != nil {
		return nil, err
	}
	runs := dftRun(p, schrodingerK).with(fillInMethods...)
	if l.scale.large {
		for _, m := range []molecule{gallium, wideWater} {
			if p, err = l.collected(ctx, m.name, m.k); err != nil {
				return nil, err
			} else if p != nil {
				runs = append(runs, dftRun(p, m.k).with(fillInMethods...)...)
				break
			}
		}
	}
	return l.each(ctx, runs, l.defects)
}

func (l *lab) defects(ctx context.Context, r run) (out rows, failure error) {
	r.limit = fillInLength * r.basis
	err := l.trace(ctx, r, func(s *eigen.Snapshot) bool {
		if since := s.Matvecs - r.basis; since%(r.basis/samplesPerBasis) == 0 || (0 < since && since <= closeUp) {
			var defect float64
			defect, failure = defectOf(r.problem.op, s.Basis(), s.Projection())
			out = append(out, r.row(s.Matvecs, defect/r.problem.norm))
		}
		return failure == nil
	})
	return out, cmp.Or(err, failure)
}

// defectOf returns ‖QᵀAQ − T‖₂.
func defectOf(op operator.Operator, q *mat.Dense, t *mat.SymDense) (float64, error) {
	n, size := q.Dims()
	x, products := make([]float64, n), mat.NewDense(size, n, nil) // (AQ)ᵀ
	for j := range size {
		if err := op.Apply(products.RawRowView(j), mat.Col(x, j, q)); err != nil {
			return 0, err
		}
	}
	var difference mat.Dense
	difference.Mul(products, q)
	difference.Sub(&difference, t)
	var svd mat.SVD
	if !svd.Factorize(&difference, mat.SVDNone) {
		return 0, errors.New("the singular values of QᵀAQ − T did not converge")
	}
	return svd.Values(nil)[0], nil
}

// summarizeFillIn gives the defect on both sides of the first compression.
func summarizeFillIn(t *table.Table) *table.Table {
	summary := newRunTable("at m", "at m + 1", "at m + 2", "largest")
	for _, run := range byRun(t) {
		at := func(since float64) string {
			return rough(append(run.Where("products", run.Floats("m")[0]+since).Floats("defect"), math.NaN())[0])
		}
		addRun(summary, run, at(0), at(1), at(2), rough(floats.Max(run.Floats("defect"))))
	}
	return summary
}

// drawFillIn draws each case whole, and beside it just after the first compression.
func drawFillIn(t *table.Table) []chart.Panel {
	var panels []chart.Panel
	for _, c := range byCase(t) {
		whole, m := casePanel(c, "defect", "norm of Q'AQ − T / norm of A"), c.Floats("m")[0]
		whole.Legend = chart.Corner{Top: true, Left: true}
		near := historyPanel("After the first compression", whole.YLabel)
		for i := range whole.Series {
			s := &whole.Series[i]
			s.Marked = true
			var x, y []float64
			for j, products := range s.X {
				if m <= products && products <= m+closeUp {
					x, y = append(x, products), append(y, s.Y[j])
				}
			}
			near.Add("", x, y, s.Style)
		}
		panels = append(panels, whole, near)
	}
	return panels
}
