package main

import (
	"io"
	"log"
	"testing"
)

// testLab runs two at a time, in silence.
func testLab(s scale) *lab {
	return &lab{scale: s, jobs: 2, threads: 1, log: log.New(io.Discard, "", 0)}
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// TestAdvantageOverKrylovSchur is experiment 1 at a quarter of the paper's n.
func TestAdvantageOverKrylovSchur(t *testing.T) {
	const (
		nx = 150
		// leastGain, in percent, is about two thirds of what this size gives for
		// k = 1. A compression that acts as a restart gives none.
		leastGain = 1.5
		// slack is the products that compression may cost over plain Lanczos.
		slack = 1
	)
	l := testLab(scale{})
	p := must(l.lShape(t.Context(), nx))(t)
	methods := append([]method{krylovSchur(25), krylovSchur(35)}, lShapeMethods...)
	data := historySchema.Table(must(l.each(t.Context(), lShapeRuns(p, firstSeed, methods...), l.errorsUntil(lastThreshold)))(t))

	for _, r := range lShapeRuns(p, firstSeed, method{name: plainName}) {
		products := func(name string) float64 {
			return productsTo(data.Where("k", r.k).Where("method", name).Floats("error"), lastThreshold)
		}
		best := min(products("KS-25"), products("KS-30"), products("KS-35"))
		for _, name := range []string{paperName, defaultName} {
			got := products(name)
			if gain := improvement(got, best); !(gain >= leastGain) {
				t.Fatalf("k = %d: %s takes %v products and the best Krylov-Schur %v: %.2f%% fewer, want %v%%", r.k, name, got, best, gain, leastGain)
			}
			// Plain Lanczos, looked at just once, must not have got there sooner.
			r.limit = int(got) - slack - 1
			plain := residualSchema.Table(must(plainLanczos(t.Context(), r, r.limit, 0))(t))
			if e := last(plain.Floats("error")); !(e >= lastThreshold) {
				t.Errorf("k = %d: %s takes %v products, but plain Lanczos has an error of %g after %d", r.k, name, got, e, r.limit)
			}
		}
	}
}
