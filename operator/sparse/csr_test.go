package sparse

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lanczos/lanczos/operator/internal/rowtest"
)

func TestBadArrays(t *testing.T) {
	for want, spoil := range map[string]func(a *CSR){
		"order of the matrix is 0": func(a *CSR) { a.N = 0 },
		"from 1 to 1073741823":     func(a *CSR) { a.N, a.Imag = math.MaxInt32, make([]float64, 4) },
		"no rows":                  func(a *CSR) { a.RowPtr = nil },
		"2 rows from row 1":        func(a *CSR) { a.First = 1 },
		"2 rows from row -1":       func(a *CSR) { a.First = -1 },
		"lengths 4, 3 and 0":       func(a *CSR) { a.Values = a.Values[:3] },
		"lengths 4, 4 and 1":       func(a *CSR) { a.Imag = []float64{0} },
		"runs from 1 to 4":         func(a *CSR) { a.RowPtr[0] = 1 },
		"runs from 0 to 5":         func(a *CSR) { a.RowPtr[2] = 5 },
		"RowPtr decreases":         func(a *CSR) { a.RowPtr[1] = 9 },
		"in column 2":              func(a *CSR) { a.ColIdx[3] = 2 },
		"in column -1":             func(a *CSR) { a.ColIdx[0] = -1 },
		"column 0 after column 0":  func(a *CSR) { a.ColIdx[1] = 0 },
		"(1, 0) is NaN":            func(a *CSR) { a.Values[2] = math.NaN() },
		"(0, 0) is (2+Infi)":       func(a *CSR) { a.Imag = []float64{math.Inf(1), 0, 0, 0} },
		"(1, 0) is 5":              func(a *CSR) { a.Values[2] = 5 },
		"must be Hermitian":        func(a *CSR) { a.Imag = []float64{0, 1, 1, 0} },
		"(1, 1) is (2+1i)":         func(a *CSR) { a.Imag = []float64{0, 0, 0, 1} },
	} {
		a := CSR{N: 2, RowPtr: []int{0, 2, 4}, ColIdx: []int32{0, 1, 0, 1}, Values: []float64{2, 1, 1, 2}}
		spoil(&a)
		if _, err := New(a); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestOneAsymmetricEntry(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for range 300 {
		m := randomModel(rng, 12)
		order := rng.Perm(len(m))
		i, j := order[0], order[1]
		m.set(i, i, 1)
		m[i][j] += 1e-14
		build(t, m.csr(0, len(m), true))
		m[i][j] += 1e-10
		if _, err := New(m.csr(min(i, j), max(i, j)+1, true)); err == nil {
			t.Fatalf("entry (%d, %d) passed as symmetric", i, j)
		}
	}
}

func TestBadProducts(t *testing.T) {
	m := build(t, CSR{N: 2, RowPtr: []int{0, 1}, ColIdx: []int32{1}, Values: []float64{1}})
	rowtest.CheckRefusals(t, m)
}
