package eigen_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/ks"
	"github.com/lanczos/lanczos/operator"
)

// Cases in which two features meet.

func ramp(n int) []float64 { return tabulate(n, func(i int) float64 { return float64(i + 1) }) }

// units returns the given unit vectors as columns.
func units(n int, rows ...int) *mat.Dense {
	m := mat.NewDense(n, len(rows), nil)
	for j, i := range rows {
		m.Set(i, j, 1)
	}
	return m
}

// lumped is a diagonal mass matrix that says so.
type lumped struct {
	operator.Operator
	entries []float64
}

func (l lumped) Diagonal() ([]float64, bool) { return l.entries, true }

func newLumped(entries []float64) lumped { return lumped{diagonal(entries), entries} }

// The constraint e₀ + e₁ leaves e₀ − e₁, with a value that A does not have.
func TestConstraintsWithEveryTransformation(t *testing.T) {
	eachSize(t, 30, 300, func(t *testing.T, n int, set *eigen.Settings) {
		d, c := ramp(n), units(n, 0)
		d[0], d[1] = 0.3, 40.3
		c.Set(1, 0, 1)
		left := append([]float64{20.3}, d[2:]...)
		set.Constraints, set.Which, set.Sigma = c, eigen.Nearest, 20.3
		mustSolve(t, diagonal(d), set, selected(left, 2, set), 1e-10)
		mustSolve(t, newFactored(diagonal(d)), set, selected(left, 2, set), 1e-10)

		floats.Scale(0.5, left)
		set.Mass, set.Which, set.Sigma = newLumped(slices.Repeat([]float64{2}, n)), eigen.Smallest, 0
		mustSolve(t, diagonal(d), set, selected(left, 20, set), 1e-10)
	})
}

func TestNearestAPointFarAway(t *testing.T) {
	eachSize(t, 30, 400, func(t *testing.T, n int, set *eigen.Settings) {
		set.Which, set.Sigma = eigen.Nearest, 1e20
		mustSolve(t, diagonal(ramp(n)), set, []float64{float64(n), float64(n - 1)}, 1e-10)
		set.Sigma = -math.MaxFloat64
		mustSolve(t, diagonal(ramp(n)), set, []float64{1, 2}, 1e-10)
	})
}

// At its peak the filter cannot tell σ from a cluster 60 tolerances away.
func TestFilterPeakHidesNothing(t *testing.T) {
	d := ramp(500)
	copy(d[250:], slices.Repeat([]float64{250 + 3e-6}, 5))
	mustSolve(t, diagonal(d), &eigen.Settings{Which: eigen.Nearest, Sigma: 250, Start: units(500, 250, 251, 252)}, []float64{250}, 5e-8)
}

func TestFilterOnAShiftedSpectrumAndWithAShortRestart(t *testing.T) {
	d := ramp(300)
	set := &eigen.Settings{Which: eigen.Nearest, Sigma: 70.25, Method: ks.Method{Keep: 3}}
	mustSolve(t, diagonal(d), set, selected(d, 3, set), 1e-10)
	floats.AddConst(1e10, d)
	set = &eigen.Settings{Which: eigen.Nearest, Sigma: 1e10 + 70.25}
	mustSolve(t, diagonal(d), set, selected(d, 3, set), 1)
}

// A random vector has almost no weight in a row with almost no mass.
func TestLightRowIsFoundOrRefused(t *testing.T) {
	for _, light := range []float64{1e-6, 1e-9, 1e-13} {
		a, b := tabulate(100, func(i int) float64 { return float64(i) / 200 }), slices.Repeat([]float64{1}, 100)
		a[0], a[1], b[0] = 1.001*light, 1, light
		for seed := range uint64(10) {
			set := &eigen.Settings{Mass: diagonal(b), Which: eigen.Largest, Tol: 1e-6, Seed: seed}
			if light < 1e-10 {
				_, err := eigen.Solve(t.Context(), diagonal(a), 1, set)
				mustFail(t, err, eigen.ErrInvalid, "ill-conditioned")
				set.Mass = newLumped(b)
			}
			mustSolve(t, diagonal(a), set, []float64{1.001}, 1e-6)
		}
	}
}

func TestTinyMassLeavesNoFalseClaim(t *testing.T) {
	b := slices.Repeat([]float64{1}, 300)
	b[299] = 1e-12
	for _, start := range []*mat.Dense{nil, units(300, 9, 10)} {
		res, err := eigen.Solve(t.Context(), diagonal(ramp(300)), 2, &eigen.Settings{Mass: newLumped(b), Start: start})
		if mustFail(t, err, eigen.ErrStalled); res.Complete {
			t.Errorf("%v is said to be complete", res.Values)
		}
	}
}

func TestErrorBoundsAllowForInexactSolves(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		values := tabulate(40, func(int) float64 { return 1000 + rng.Float64() })
		b := tabulate(40, func(int) float64 { return math.Ldexp(1, rng.IntN(6)) })
		a := floats.MulTo(make([]float64, 40), values, b)
		res, err := eigen.Solve(t.Context(), diagonal(a), 4, &eigen.Settings{Mass: diagonal(b), Tol: 1e-8})
		if err != nil || math.Abs(res.Values[0]-slices.Min(values)) > res.ErrorBounds[0] {
			t.Fatalf("%v ± %v for %v, with the error %v", res.Values[0], res.ErrorBounds[0], slices.Min(values), err)
		}
	}
}

func TestNaNFromTheMassMatrix(t *testing.T) {
	for at := 1; at < 150; at++ {
		mass := newLumped(slices.Repeat([]float64{2}, 120))
		mass.Operator = &counted{Operator: mass.Operator, after: func(count int, dst []float64) error {
			if count == at {
				dst[3] = math.NaN()
			}
			return nil
		}}
		_, err := eigen.Solve(t.Context(), diagonal(ramp(120)), 2, &eigen.Settings{Mass: mass})
		mustFail(t, err, eigen.ErrNotFinite)
	}
}

func TestCloseNeighbourAtATightTolerance(t *testing.T) {
	d := tabulate(100, func(i int) float64 { return 0.5 + float64(i)/200 })
	d[0], d[1] = 0, 5e-13
	for seed := range uint64(500) {
		mustSolve(t, diagonal(d), &eigen.Settings{Tol: eigen.MinTol, Seed: seed}, d[:1], 2e-13)
	}
}

// Poor vectors are locked first and displaced later, which uncovers the part of
// an outlier's residual that lay along them.
func TestDisplacedPairsDoNotConfuseTheCheck(t *testing.T) {
	c := standardTrial(rand.New(rand.NewPCG(1995, 1)))
	res, err := eigen.Solve(t.Context(), c.op, c.k, &c.set)
	if err == nil {
		err = c.wrong(res)
	}
	if err != nil {
		t.Error(err)
	}
}

func TestFinishedCheckpointSeesALocalChange(t *testing.T) {
	d := slices.Repeat([]float64{1}, 20_000)
	d[0] = 0
	set := &eigen.Settings{Checkpoint: filepath.Join(t.TempDir(), "state"), Tol: 1e-13}
	mustSolve(t, diagonal(d), set, d[:1], 1e-13)
	if res := mustSolve(t, diagonal(d), set, d[:1], 1e-13); res.Matvecs > res.ResumedAt+3 {
		t.Errorf("a finished solve is resumed with %+v", res.Stats)
	}
	d[0] = 3e-10
	_, err := eigen.Solve(t.Context(), diagonal(d), 1, set)
	mustFail(t, err, eigen.ErrCheckpoint, "another operator")
}

func TestStoppingInEveryKindOfProblem(t *testing.T) {
	const k = 3
	d := tabulate(150, func(i int) float64 { return float64(i/2) - 37.2 })
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		op  operator.Operator
		set eigen.Settings
	}{
		{diagonal(d), eigen.Settings{Which: eigen.Magnitude}},
		{diagonal(d), eigen.Settings{Which: eigen.BothEnds, Mass: newLumped(slices.Repeat([]float64{2}, len(d)))}},
		{diagonal(d), eigen.Settings{Which: eigen.Nearest, Sigma: 3}},
		{newFactored(diagonal(d)), eigen.Settings{Which: eigen.Nearest, Sigma: 3}},
		{diagonal(d), eigen.Settings{Basis: len(d)}},
	} {
		res, err := eigen.Solve(canceled, c.op, k, &c.set)
		if mustBePartial(t, c.op, &c.set, res, err, context.Canceled); res.Matvecs > 4+2*k {
			t.Errorf("%v: %d products after the cancellation", c.set.Which, res.Matvecs)
		}
		for c.set.MaxMatvecs = 1; err != nil; c.set.MaxMatvecs += 1 + c.set.MaxMatvecs/8 {
			res, err = eigen.Solve(t.Context(), c.op, k, &c.set)
			if errors.Is(err, eigen.ErrInvalid) && c.set.MaxMatvecs < 30 {
				continue
			}
			if err != nil {
				mustBePartial(t, c.op, &c.set, res, err, eigen.ErrMaxMatvecs)
			}
			if res.Matvecs > c.set.MaxMatvecs {
				t.Fatalf("%v: %d products under a limit of %d", c.set.Which, res.Matvecs, c.set.MaxMatvecs)
			}
		}
	}
}

func TestManyStartVectorsCountTowardsMemory(t *testing.T) {
	const n, starts = 2000, 150
	var refusal *eigen.MemoryError
	_, err := eigen.Solve(t.Context(), diagonal(ramp(n)), 2, &eigen.Settings{Start: mat.NewDense(n, starts, nil), MaxMemory: 1})
	if !errors.As(err, &refusal) || refusal.Need < 2*starts*8*n {
		t.Errorf("got the error %v", err)
	}
}
