package optest

import (
	"math"
	"slices"
)

// The checks of what a product reads and writes.

// repeats is how many more times a product is computed to see that it stays the same.
const repeats = 3

func (s *subject) leavesX() Finding {
	if s.copied {
		return skip("without shared memory the plugin has its own copy of x")
	}
	x := s.random()
	s.apply(x)
	if i := firstChange(x, s.x); i >= 0 {
		return fail("the product changed x[%d] from %g to %g: x is the solver's own vector, so copy it before you work in place", i, x[i], s.x[i])
	}
	return pass("")
}

func (s *subject) writesDst() Finding {
	if s.copied {
		return skip(`without shared memory an entry that is not written fails "finite"`)
	}
	x := s.random()
	overZeros, overNaN := s.apply(x), s.applyOver(x, math.NaN())
	var stale []int
	for i := range overNaN {
		if math.IsNaN(overNaN[i]) && !math.IsNaN(overZeros[i]) {
			stale = append(stale, i)
		}
	}
	switch {
	case stale == nil:
		return pass("")
	case overZeros[stale[0]] == 0:
		return fail("%d of %d entries were not written, the first being dst[%d]: store every entry, zeros and boundary rows too", len(stale), s.n, stale[0])
	}
	return fail("%d of %d entries depend on what dst held before, the first being dst[%d]: clear dst before you add to it", len(stale), s.n, stale[0])
}

func (s *subject) finite() Finding {
	cure := "look for a division by zero, an overflow or memory that was never set"
	if s.copied {
		cure = "write every entry of dst without reading it, and " + cure
	}
	for _, trial := range []struct {
		name string
		x    []float64
	}{{"a random x", s.random()}, {"x = 0", make([]float64, s.n)}} {
		y := s.apply(trial.x)
		if i := slices.IndexFunc(y, notFinite); i >= 0 {
			return fail("dst[%d] is %g for %s: %s", i, y[i], trial.name, cure)
		}
	}
	return pass("")
}

func (s *subject) repeatable() Finding {
	x := s.random()
	first, worst := s.apply(x), 0.0
	for range repeats {
		s.apply(s.random()) // which disturbs any state that is kept
		worst = max(worst, mismatch(s.apply(x), first, norm(first)))
	}
	switch {
	case worst > rounding:
		return fail("the same x gave products that differ by %.1e of their norm: keep no state between products, clear work arrays, and look for a race between threads", worst)
	case worst > 0:
		return pass("to rounding only (%.1e), so runs will differ in their last digits", worst)
	}
	return pass("bit for bit")
}
