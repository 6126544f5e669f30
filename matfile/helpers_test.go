package matfile

import (
	"errors"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func parse(tb testing.TB, text string) *Matrix {
	tb.Helper()
	m, err := Decode(strings.NewReader(text), "input")
	check(tb, err)
	wantValid(tb, m)
	return m
}

// wantValid checks what the documentation of Matrix promises.
func wantValid(tb testing.TB, m *Matrix) {
	tb.Helper()
	held := len(m.RowPtr) - 1
	if n := m.RowPtr[held]; m.RowPtr[0] != 0 || len(m.ColIdx) != n || len(m.Values) != n ||
		m.Imag != nil && len(m.Imag) != n || m.Labels != nil && len(m.Labels) != held {
		tb.Fatalf("the lengths disagree: %+v", m)
	}
	for i := range held {
		for p := m.RowPtr[i]; p < m.RowPtr[i+1]; p++ {
			j := m.ColIdx[p]
			if j < 0 || int(j) >= m.Cols || p > m.RowPtr[i] && j <= m.ColIdx[p-1] || m.at(p) == 0 || !finite(m.at(p)) {
				tb.Fatalf("row %d has a bad entry %v in column %d", i, m.at(p), j)
			}
		}
	}
}

// wantError checks that err is an *Error that names a file and has the phrases,
// and returns its line.
func wantError(tb testing.TB, err error, phrases ...string) int {
	tb.Helper()
	e, ok := errors.AsType[*Error](err)
	if !ok || e.File == "" {
		tb.Fatalf("got %v, want an *Error with a file", err)
	}
	for _, phrase := range phrases {
		if !strings.Contains(e.Err.Error(), phrase) {
			tb.Errorf("%q lacks %q", e, phrase)
		}
	}
	return e.Line
}

func wantWarning(tb testing.TB, m *Matrix, phrase string) {
	tb.Helper()
	if all := strings.Join(m.Warnings, "\n"); !strings.Contains(all, phrase) || phrase == "" && all != "" {
		tb.Errorf("the warnings are %q, want %q", all, phrase)
	}
}

type errorCase struct {
	name, text string
	line       int
	phrases    []string
}

// testErrors also checks that no refusal allocates on a header's word.
func testErrors(t *testing.T, cases []errorCase) {
	const allowance = 16 << 20
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := Decode(strings.NewReader(c.text), "input")
			runtime.ReadMemStats(&after)
			if wantError(t, err, c.phrases...) != c.line {
				t.Errorf("%q: want line %d", err, c.line)
			}
			if used := after.TotalAlloc - before.TotalAlloc; used > uint64(allowance+8*len(c.text)) {
				t.Errorf("allocated %d bytes", used)
			}
		})
	}
}

// eigenvalues returns all eigenvalues, in ascending order. Those of a complex
// matrix come from the real one of twice its order, which has each twice.
func eigenvalues(tb testing.TB, m *Matrix) []float64 {
	tb.Helper()
	check(tb, m.Symmetrize())
	wantValid(tb, m)
	n, copies := m.Rows, 1
	if m.Imag != nil {
		copies = 2
	}
	a, d := mat.NewSymDense(copies*n, nil), dense(m)
	for i := range n {
		for j, v := range d[i] {
			if v != cmplx.Conj(d[j][i]) {
				tb.Fatalf("(%d,%d) is not exactly its mirror image", i, j)
			}
			a.SetSym(i, j, real(v))
			if copies == 2 {
				a.SetSym(n+i, n+j, real(v))
				a.SetSym(n+i, j, imag(v))
			}
		}
	}
	var eig mat.EigenSym
	if !eig.Factorize(a, false) {
		tb.Fatal("the dense solve failed")
	}
	values := eig.Values(nil)
	for i := range n {
		values[i] = values[copies*i]
	}
	return values[:n]
}

func wantEigenvalues(tb testing.TB, m *Matrix, want ...float64) {
	tb.Helper()
	got := eigenvalues(tb, m)
	if len(got) != len(want) {
		tb.Fatalf("got %v, want %v", got, want)
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= 1e-12*largestOf(want)) {
			tb.Fatalf("got %v, want %v", got, want)
		}
	}
}

// dense returns the rows held.
func dense(m *Matrix) [][]complex128 {
	rows := make([][]complex128, len(m.RowPtr)-1)
	for i := range rows {
		rows[i] = make([]complex128, m.Cols)
		for p := m.RowPtr[i]; p < m.RowPtr[i+1]; p++ {
			rows[i][m.ColIdx[p]] = m.at(p)
		}
	}
	return rows
}

func wantDense(tb testing.TB, m *Matrix, want [][]complex128) {
	tb.Helper()
	if got := dense(m); !slices.EqualFunc(got, want, slices.Equal) {
		tb.Fatalf("got %v, want %v", got, want)
	}
}

func writeTemp(tb testing.TB, name, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	check(tb, os.WriteFile(path, []byte(text), 0o600))
	return path
}
