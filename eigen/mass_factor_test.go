package eigen_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
)

// differencePencil returns A = LᴴDL and B = LᴴL, whose eigenvalues are the entries of D. L takes first or
// second differences, so B has a condition number of about n² or n⁴. For whole numbers in D, the entries are exact.
func differencePencil(d []float64, order int, phase complex128) (a, b entries) {
	a, b = newEntries(len(d)), newEntries(len(d))
	row := [][]complex128{{1, -phase}, {1, -2 * phase, phase * phase}}[order-1]
	for i, value := range d {
		row := row[:min(len(row), len(d)-i)]
		for p, x := range row {
			for q, y := range row[p:] {
				product := complex(real(x), -imag(x)) * y
				a.add(i+p, i+p+q, complex(value, 0)*product)
				b.add(i+p, i+p+q, product)
			}
		}
	}
	return a, b
}

func TestPropertyIllConditionedMass(t *testing.T) {
	var converged int
	for seed := *firstCase; seed < *firstCase+*cases; seed++ {
		rng := rand.New(rand.NewPCG(uint64(seed), 29))
		order, isComplex, k := 1+rng.IntN(2), rng.IntN(3) == 0, 1+rng.IntN(10)
		d := make([]float64, 150+rng.IntN([]int{1500, 150}[order-1]))
		for i := range d {
			if d[i] = math.Round(1e6 * rng.NormFloat64() / float64(1+i)); i > 0 && rng.IntN(5) == 0 {
				d[i] = d[i-1]
			}
		}
		rng.Shuffle(len(d), func(i, j int) { d[i], d[j] = d[j], d[i] })
		a, b := differencePencil(d, order, map[bool]complex128{false: 1, true: 1i}[isComplex])
		set := &eigen.Settings{Which: []eigen.Which{eigen.Largest, eigen.Magnitude, eigen.BothEnds}[rng.IntN(3)], Mass: b.matrix(t, isComplex), Seed: uint64(seed)}
		res, err := eigen.Solve(t.Context(), a.matrix(t, isComplex), k, set)
		if errors.Is(err, eigen.ErrNotConverged) {
			t.Logf("case %d: %v", seed, err)
			continue
		} else if err != nil {
			t.Fatalf("case %d: %v", seed, err)
		}
		converged++
		size := max(slices.Max(d), -slices.Min(d))
		for i, want := range selected(d, k, set) {
			// The largest in magnitude may tie with their negatives.
			off := math.Abs(res.Values[i] - want)
			if set.Which == eigen.Magnitude && slices.Contains(d, -want) {
				off = min(off, math.Abs(res.Values[i]+want))
			}
			if !(off <= res.ErrorBounds[i] && off <= 1e-6*size) || !res.Complete || res.Acceleration != eigen.Factor {
				t.Errorf("case %d: value %d is %v ± %g by %v, want %v", seed, i, res.Values[i], res.ErrorBounds[i], res.Acceleration, want)
			}
		}
	}
	if t.Logf("%d of %d cases converged", converged, *cases); converged < *cases*95/100 {
		t.Error("too few converged")
	}
}

// The stiffness of a rod stands in the place of its mass, which inverts the eigenvalues.
func TestIllConditionedMassWithOtherSettings(t *testing.T) {
	const n = 2000
	stiffness, mass := rod(n)
	for _, end := range []int{0, n - 1} { // as the inner nodes of a longer rod with fixed ends
		stiffness.add(end, end, 1)
		mass.add(end, end, 2.0/6)
	}
	want := rodValues(n+2, 1, 5)
	for i := range want {
		want[i] = 1 / want[i]
	}
	op, set := mass.matrix(t, false), eigen.Settings{Which: eigen.Largest, Mass: stiffness.matrix(t, false), Accelerate: eigen.Factor}
	whole := mustHaveDigits(t, op, &set, want, 1e-9)

	constrained := set
	constrained.Constraints = mat.DenseCopyOf(whole.Vectors.Slice(0, n, 0, 2))
	mustHaveDigits(t, op, &constrained, want[2:], 1e-9)

	set.Accelerate = ""
	for set.MaxMatvecs = 8; set.MaxMatvecs < whole.Matvecs/2; set.MaxMatvecs += 3 {
		res, err := eigen.Solve(t.Context(), op, len(want), &set)
		if mustFail(t, err, eigen.ErrMaxMatvecs); res.Matvecs > set.MaxMatvecs || res.Complete {
			t.Fatalf("under a limit of %d: %+v", set.MaxMatvecs, res)
		}
	}
	set.MaxMatvecs, set.Checkpoint = 0, filepath.Join(t.TempDir(), "state")
	interrupt(t, op, len(want), set, after(whole.Matvecs*2/3))
	if res := mustHaveDigits(t, op, &set, want, 1e-9); res.ResumedAt == 0 {
		t.Errorf("resumed with %+v", res.Stats)
	}

	// A free rod's stiffness is singular, so the largest eigenvalue is infinite.
	stiffness, _ = rod(n)
	if res, err := eigen.Solve(t.Context(), op, 2, &eigen.Settings{Which: eigen.Largest, Mass: stiffness.matrix(t, false)}); err == nil {
		t.Errorf("a singular mass gives %v", res.Values)
	}
}
