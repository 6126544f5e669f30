package eigen_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
)

var (
	cases     = flag.Int("cases", 60, "number of cases in each property test")
	firstCase = flag.Int("first", 0, "seed of the first case")
)

// trial is a problem whose spectrum is known.
type trial struct {
	op       *planted
	spectrum []float64
	k        int
	set      eigen.Settings
}

func (c trial) String() string {
	return fmt.Sprintf("n %d, k %d, %v, %v, tol %.1e, basis %d, complex %v, mass %v, solves %v, start %v",
		len(c.spectrum), c.k, c.set.Which, c.set.Method, c.set.Tol, c.set.Basis, c.op.IsComplex(), c.set.Mass != nil, c.op.solves, c.set.Start != nil)
}

// standardTrial draws a real problem at one end of the spectrum.
func standardTrial(rng *rand.Rand) trial {
	n := 300 + rng.IntN(1200)
	c := trial{spectrum: plantSpectrum(rng, n), k: 1 + rng.IntN(1+rng.IntN(24))}
	c.op = &planted{
		mixer: newMixer(rng, n, rng.IntN(3), false), d: c.spectrum,
		weight: slices.Repeat([]float64{1}, n), bounds: [2]float64{math.Inf(-1), math.Inf(1)},
	}
	if rng.IntN(2) == 0 {
		lo, hi := floats.Min(c.spectrum), floats.Max(c.spectrum)
		loose := logUniform(rng, 1e-9, 1) * (hi - lo)
		c.op.bounds = [2]float64{lo - loose, hi + loose}
	}
	c.set = eigen.Settings{
		Which:      eigen.Which(rng.IntN(2)),
		Method:     methods[max(rng.IntN(4)-1, 0)],
		Tol:        logUniform(rng, 1e-13, 1e-4),
		Seed:       rng.Uint64(),
		MaxMatvecs: 60_000,
	}
	if rng.IntN(2) == 0 {
		c.set.Basis = c.k + 8 + rng.IntN(90)
	}
	if rng.IntN(10) == 0 { // a poor start: a few unit vectors
		start := mat.NewDense(n, 1+rng.IntN(3), nil)
		for j := range start.RawMatrix().Cols {
			start.Set(rng.IntN(n), j, 1)
		}
		c.set.Start = start
	}
	return c
}

// transformedTrial draws any selection, real or complex, with or without a mass
// matrix.
func transformedTrial(rng *rand.Rand) trial {
	c := standardTrial(rng)
	n := len(c.spectrum)
	c.op.mixer = newMixer(rng, n, 1+rng.IntN(2), rng.IntN(3) == 0)
	c.set.Tol, c.set.Basis = max(c.set.Tol, 1e-11), 0
	if c.set.Which = eigen.Which(min(rng.IntN(6), int(eigen.Nearest))); c.set.Which == eigen.Nearest {
		c.op.solves = rng.IntN(2) == 0
		c.set.Sigma = c.spectrum[rng.IntN(n)]
		if rng.IntN(2) == 0 {
			c.set.Sigma *= 1 + rng.NormFloat64()/2
		}
	}
	if rng.IntN(2) == 0 {
		return c
	}
	size := logUniform(rng, 1e-10, 1e10)
	c.op.scale = tabulate(n, func(int) float64 { return size * logUniform(rng, 1, 10) })
	c.op.bounds = [2]float64{math.Inf(-1), math.Inf(1)}
	mass := *c.op
	if mass.isDiagonal = rng.IntN(2) == 0; !mass.isDiagonal {
		c.op.weight = tabulate(n, func(int) float64 { return 1 + rng.Float64() })
	}
	mass.d, mass.solves = c.op.weight, rng.IntN(2) == 0
	c.op.d = floats.MulTo(make([]float64, n), c.spectrum, c.op.weight)
	c.set.Mass = &mass
	return c
}

// audit checks all that a result claims.
func (c trial) audit(res *eigen.Result) error {
	if len(res.Values) != c.k || res.Matvecs > c.set.MaxMatvecs {
		return fmt.Errorf("%d pairs after %d products", len(res.Values), res.Matvecs)
	}
	norm := floats.Norm(c.spectrum, math.Inf(1))
	if c.set.Mass == nil && res.Norm > norm*(1+1e-9) {
		return fmt.Errorf("the norm is %g, estimated as %g", norm, res.Norm)
	}
	for i, value := range res.Values {
		nearest := selected(c.spectrum, 1, &eigen.Settings{Which: eigen.Nearest, Sigma: value})[0]
		if !(math.Abs(value-nearest) <= res.ErrorBounds[i]) {
			return fmt.Errorf("value %d is %g from an eigenvalue, with the bound %g", i, math.Abs(value-nearest), res.ErrorBounds[i])
		}
	}
	return auditPairs(c.op, &c.set, res)
}

// wrong reports a value that is not the eigenvalue of its place. Residuals of tol
// fix k values to √k·tol, and values within tol count as equal.
func (c trial) wrong(res *eigen.Result) error {
	within := (1 + math.Sqrt(float64(c.k))) * c.set.Tol * floats.Norm(c.spectrum, math.Inf(1))
	for i, want := range selected(c.spectrum, c.k, &c.set) {
		if !(math.Abs(rank(&c.set, res.Values[i])-rank(&c.set, want)) <= within) || !res.Converged[i] || !res.Complete {
			return fmt.Errorf("value %d is %v, want %v within %g", i, res.Values[i], want, within)
		}
	}
	return nil
}

func runTrials(t *testing.T, stream uint64, draw func(*rand.Rand) trial) {
	type tally struct{ cases, converged, recovered int }
	tallies := map[eigen.Method]tally{}
	converged := 0
	for seed := *firstCase; seed < *firstCase+*cases; seed++ {
		c := draw(rand.New(rand.NewPCG(uint64(seed), stream)))
		res, err := eigen.Solve(t.Context(), c.op, c.k, &c.set)
		if err != nil && !errors.Is(err, eigen.ErrNotConverged) {
			t.Errorf("case %d (%v): %v", seed, c, err)
			continue
		}
		problem, count := c.audit(res), tallies[c.set.Method]
		if count.cases++; err == nil {
			problem = errors.Join(problem, c.wrong(res))
			count.converged++
			converged++
		}
		if len(res.Recoveries) > 0 {
			count.recovered++
		}
		if tallies[c.set.Method] = count; problem != nil {
			t.Errorf("case %d (%v): %v", seed, c, problem)
		} else if err != nil || len(res.Recoveries) > 0 {
			t.Logf("case %d (%v): %d products, %v, error %v, recoveries %q", seed, c, res.Matvecs, res.Duration.Round(time.Millisecond), err, res.Recoveries)
		}
	}
	for _, m := range methods {
		t.Logf("%v: %+v", m, tallies[m])
	}
	if converged < *cases*3/4 {
		t.Errorf("only %d of %d cases converged", converged, *cases)
	}
}

func TestPropertyStandard(t *testing.T)    { runTrials(t, 1, standardTrial) }
func TestPropertyTransformed(t *testing.T) { runTrials(t, 2, transformedTrial) }
