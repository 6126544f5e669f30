package main

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/experiments/internal/table"
)

func TestTridiagonalAgainstClosedForm(t *testing.T) {
	const n, k = 50, 3
	values, lastRow := tridiagonal{slices.Repeat([]float64{2}, n), slices.Repeat([]float64{1}, n)}.lowest(k)
	for j := range k {
		angle := float64(j+1) * math.Pi / (n + 1)
		value, entry := 2-2*math.Cos(angle), math.Sqrt(2.0/(n+1))*math.Sin(angle)
		if math.Abs(values[j]-value) > 1e-14 || math.Abs(math.Abs(lastRow[j])-entry) > 1e-12 {
			t.Errorf("pair %d: got %v and %v, want %v and ±%v", j, values[j], lastRow[j], value, entry)
		}
	}
}

func TestStatistics(t *testing.T) {
	counts := table.New(countSchema.Columns()...)
	for start, products := range []float64{196, 192, 188} { // 2%, 4% and 6%
		counts.Add(baseline, 75, 1, start, 1e-4, 200)
		counts.Add(paperName, 75, 1, start, 1e-4, products)
	}
	want := []string{"1", paperName, "1e-4", "3", "4.00%", "2.00%", "1.74%", "6.26%", "2.00%"}
	if got := summarizeStarts(counts).Rows; len(got) != 1 || !slices.Equal(got[0], want) {
		t.Errorf("got %q, want %q", got, want)
	}
	counts.Add(baseline, 75, 1, 3, 1e-4, 200)
	counts.Add(paperName, 75, 1, 3, 1e-4, math.NaN())
	if mean := summarizeStarts(counts).First("mean"); mean != "" {
		t.Errorf("the mean is %s although a run missed the threshold", mean)
	}
}

// smallScale is the least at which the methods compress several times.
var smallScale = scale{nx: 50, box: 16}

func TestEstimateFollowsPlainLanczos(t *testing.T) {
	data := residualSchema.Table(must(measureEstimate(t.Context(), testLab(smallScale)))(t))
	// Rounding errors tell the runs apart in the end, by less than the tolerance.
	near := func(x, y float64) bool { return math.Abs(x-y) < 0.01*y+eigen.DefaultTol }
	for _, c := range byCase(data) {
		plain := c.Where("method", plainName).Floats("estimate")
		for _, name := range []string{paperName, defaultName} {
			got := c.Where("method", name).Floats("estimate")
			if !floats.EqualFunc(got, plain, near) {
				t.Errorf("k = %s: %s estimates %v, and plain Lanczos %v", c.First("k"), name, got, plain)
			}
		}
	}
}

func TestTighterToleranceLowersThePlateau(t *testing.T) {
	data := historySchema.Table(must(measureTolerance(t.Context(), testLab(smallScale)))(t))
	for _, c := range byCase(data) {
		plateau := func(tolRA float64) float64 {
			return floats.Min(c.Where("method", paperMethodAt(tolRA).name).Floats("error"))
		}
		// The paper's theorem promises two decades for each one.
		if loose, tight := plateau(1e-1), plateau(1e-3); !(loose > lastThreshold && tight < 1e-4*loose) {
			t.Errorf("k = %s: the plateaus are %g and %g", c.First("k"), loose, tight)
		}
	}
}

func TestFillInKeepsTheProjection(t *testing.T) {
	data := fillInSchema.Table(must(measureFillIn(t.Context(), testLab(smallScale)))(t))
	worst := func(m method) float64 { return floats.Max(data.Where("method", m.name).Floats("defect")) }
	if with, without := worst(fillInMethods[0]), worst(fillInMethods[1]); !(with < 1e-13 && without > 1e-8) {
		t.Errorf("the defect is %g with fill-in and %g without", with, without)
	}
}

func TestDefaultPassesThePlateau(t *testing.T) {
	data := residualSchema.Table(must(measureStagnation(t.Context(), testLab(smallScale)))(t))
	least := func(name string) float64 { return floats.Min(data.Where("method", name).Floats("residual")) }
	if ours, paper := least(defaultName), least(paperMethodAt(tightTolRA).name); !(ours < roundingLevel && paper > 100*roundingLevel) {
		t.Errorf("the least residual is %g for the default and %g for the paper's method", ours, paper)
	}
}
