package matfile

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/lanczos/lanczos/internal/testenv"
)

func TestLaplacian(t *testing.T) {
	path := [][]complex128{{2, -2, 0, 0}, {-2, 5, -3, 0}, {0, -3, 3, 0}, {0, 0, 0, 0}}
	for name, body := range map[string]string{
		"one direction":   "4 4 2|1 2 2|3 2 3",
		"both directions": "4 4 4|1 2 2|2 1 2|2 3 3|3 2 3",
		"mixed":           "4 4 4|1 2 2|2 1 2|2 3 3|3 2 0",
		"self loops":      "4 4 4|1 2 2|2 3 3|2 2 -9|4 4 1",
	} {
		t.Run(name, func(t *testing.T) {
			text := market("coordinate real general", body)
			m := parse(t, text)
			l, err := m.Laplacian()
			check(t, err)
			wantDense(t, l, path)
			wantWarning(t, l, "")
			l, err = m.NormalizedLaplacian()
			check(t, err)
			wantEigenvalues(t, l, 0, 0, 1, 2)
			wantDense(t, m, dense(parse(t, text)))
		})
	}
}

func TestSignedAndMagneticLaplacians(t *testing.T) {
	l, err := parse(t, "a b 1\nb c 1\nc a -1\n").Laplacian()
	check(t, err)
	wantEigenvalues(t, l, 1, 1, 4)
	wantWarning(t, l, "negative")

	l, err = parse(t, market("coordinate complex general", "2 2 1|1 2 3 4")).Laplacian()
	check(t, err)
	wantDense(t, l, [][]complex128{{5, -3 - 4i}, {-3 + 4i, 5}})
}

func TestLaplacianErrors(t *testing.T) {
	for body, phrase := range map[string]string{
		"2 3 0":                     "not square",
		"0 0 0":                     "empty",
		"2 2 2|1 2 1|2 1 2":         "A(1,2) = 1 and A(2,1) = 2",
		"3 3 2|1 2 1e308|1 3 1e308": "node 1",
	} {
		_, err := parse(t, market("coordinate real general", body)).Laplacian()
		wantError(t, err, phrase)
	}
}

func TestNormalizedCycle(t *testing.T) {
	const n = 20
	var text strings.Builder
	var want []float64
	for i := range n {
		fmt.Fprintln(&text, i, (i+1)%n)
		want = append(want, 1-math.Cos(2*math.Pi*float64((i+1)/2)/n))
	}
	l, err := parse(t, text.String()).NormalizedLaplacian()
	check(t, err)
	wantEigenvalues(t, l, want...)
}

func TestErdosHas42Components(t *testing.T) {
	m, err := Read(testenv.Path(t, "matrices", "Erdos971.mtx"))
	check(t, err)
	for _, laplacian := range []func() (*Matrix, error){m.Laplacian, m.NormalizedLaplacian} {
		l, err := laplacian()
		check(t, err)
		if v := eigenvalues(t, l); math.Abs(v[0]) > 1e-12 || v[41] > 1e-12 || v[42] < 1e-3 {
			t.Errorf("the smallest are %v, want 42 zeros", v[:43])
		}
	}
}
