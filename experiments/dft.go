package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
)

// molecule is a Hamiltonian from the collection's PARSEC group.
type molecule struct {
	name  string
	k     int
	large bool // left out of the quick mode
}

// The paper shows fill-in on gallium. Water with as many pairs stands in for it.
var (
	gallium   = molecule{"Ga10As10H30", 55, true}
	wideWater = molecule{"H2O", gallium.k, true}
)

// molecules begins with the paper's six, where k counts the occupied states.
var molecules = []molecule{
	{"H2O", 4, false}, {"GaAsH6", 7, true}, {"SiO2", 8, true}, {"Si5H12", 16, false}, gallium, {"Si34H36", 86, true},
	wideWater, {"SiH4", 4, false},
}

// The paper's settings: tol_ra, and m = max(80, 4k).
const (
	dftTolRA                       = 1e-7
	dftLeastBasis, dftBasisPerPair = 80, 4
)

const (
	// dftRounding times k·‖A‖ is the goal: what rounding leaves in a value and
	// in its reference, with a small margin.
	dftRounding = 2e-14
	// dftLimit ends the baseline, which needs a few thousand products at most.
	dftLimit = 20_000
	// overtime times the baseline's products is what the other methods get, so
	// that a plateau shows as one.
	overtime = 1.3
	// dftThreshold is the absolute error at which products are counted.
	dftThreshold = 1e-8
)

func dftRun(p *problem, k int) run {
	return run{problem: p, k: k, basis: max(dftLeastBasis, dftBasisPerPair*k), seed: firstSeed, limit: dftLimit}
}

func measureDFT(ctx context.Context, l *lab) (rows, error) {
	var all rows
	for _, m := range molecules {
		if m.large && !l.scale.large {
			l.log.Printf("skipped: %s with k = %d needs -full", m.name, m.k)
			continue
		}
		p, err := l.collected(ctx, m.name, m.k)
		if err != nil {
			return nil, err
		} else if p == nil {
			continue
		}
		r := dftRun(p, m.k)
		methods, measure := threeMethods(r.basis, dftTolRA), l.errorsUntil(dftRounding*float64(m.k)*p.norm)
		base, err := l.each(ctx, r.with(methods[0]), measure)
		if err != nil {
			return nil, err
		}
		r.limit = int(overtime * float64(len(base)))
		others, err := l.each(ctx, r.with(methods[1:]...), measure)
		if err != nil {
			return nil, err
		}
		all = slices.Concat(all, base, others)
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("%w: it needs -matrices to name a folder with a matrix such as %s", errSkipped, molecules[0].name)
	}
	return all, nil
}

// summarizeDFT has a row for each run, and one for each case that was skipped.
func summarizeDFT(t *table.Table) *table.Table {
	summary := newRunTable("products to "+power(dftThreshold), "improvement", "products", "least error")
	for _, m := range molecules {
		runs := byRun(t.Where("matrix", m.name).Where("k", m.k))
		if len(runs) == 0 {
			summary.Add(m.name, m.k, "skipped", "", "", "", "")
		}
		base := math.NaN()
		for i, run := range runs {
			history := run.Floats("error")
			products := productsTo(history, dftThreshold)
			addRun(summary, run, products, percent(improvement(products, base)), len(history), rough(floats.Min(history)))
			if i == 0 {
				base = products
			}
		}
	}
	return summary
}

func drawDFT(t *table.Table) []chart.Panel { return casePanels(t, "error", "absolute error") }
