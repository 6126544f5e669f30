package problem

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/lapack/gonum"

	"gonum.org/v1/gonum/cmplxs"
)

// normSteps of Lanczos find the norm to a few parts in a thousand, even at the end of a
// continuous spectrum.
const normSteps = 60

// Matrix is a plain CSR matrix. It shares no code with the operators under test.
type Matrix struct {
	rowPtr, columns []int32
	values, imag    []float64 // imag is nil for a real matrix
}

type entry struct {
	column int
	value  complex128
}

// assemble builds a matrix from its rows, and sums entries that share a place in the order
// in which they come.
func assemble(n int, row func(i int) []entry) *Matrix {
	m := &Matrix{rowPtr: []int32{0}}
	for i := range n {
		entries := row(i)
		slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
		var sum complex128
		for j, e := range entries {
			if sum += e.value; j+1 == len(entries) || entries[j+1].column != e.column {
				m.add(e.column, sum)
				sum = 0
			}
		}
		m.rowPtr = append(m.rowPtr, int32(len(m.columns)))
	}
	return m
}

func (m *Matrix) add(column int, value complex128) {
	if m.imag == nil && imag(value) != 0 {
		m.imag = make([]float64, len(m.values))
	}
	if m.imag != nil {
		m.imag = append(m.imag, imag(value))
	}
	m.columns, m.values = append(m.columns, int32(column)), append(m.values, real(value))
}

// rows gathers the entries of a real matrix in any order.
type rows [][]entry

func (r rows) add(i, j int, value float64) { r[i] = append(r[i], entry{j, complex(value, 0)}) }

func (r rows) matrix() *Matrix { return assemble(len(r), func(i int) []entry { return r[i] }) }

// at returns the entry that is stored in place p.
func (m *Matrix) at(p int32) complex128 {
	if m.imag == nil {
		return complex(m.values[p], 0)
	}
	return complex(m.values[p], m.imag[p])
}

func (m *Matrix) row(i int) []entry {
	row := make([]entry, 0, m.rowPtr[i+1]-m.rowPtr[i])
	for p := m.rowPtr[i]; p < m.rowPtr[i+1]; p++ {
		row = append(row, entry{int(m.columns[p]), m.at(p)})
	}
	return row
}

// Order returns the number of rows.
func (m *Matrix) Order() int { return len(m.rowPtr) - 1 }

// IsComplex reports whether the entries are stored with imaginary parts.
func (m *Matrix) IsComplex() bool { return m.imag != nil }

// Shifted returns A − shift·I.
func (m *Matrix) Shifted(shift float64) *Matrix {
	if shift == 0 {
		return m
	}
	return assemble(m.Order(), func(i int) []entry { return append(m.row(i), entry{i, complex(-shift, 0)}) })
}

// times returns A·x. A nil matrix is the identity.
func (m *Matrix) times(x []complex128) []complex128 {
	if m == nil {
		return slices.Clone(x)
	}
	y := make([]complex128, len(x))
	for i := range y {
		for p := m.rowPtr[i]; p < m.rowPtr[i+1]; p++ {
			y[i] += m.at(p) * x[m.columns[p]]
		}
	}
	return y
}

// norm estimates ‖A‖ from below, by the Lanczos recurrence.
func (m *Matrix) norm() (float64, error) {
	rng, q, previous := newRandom(), make([]complex128, m.Order()), make([]complex128, m.Order())
	for i := range q {
		q[i] = complex(rng.Float64()-0.5, 0)
	}
	var alpha, beta []float64
	for range normSteps {
		length := cmplxs.Norm(q, 2)
		cmplxs.ScaleReal(1/length, q)
		w := m.times(q)
		a := real(cmplxs.Dot(q, w))
		cmplxs.AddScaled(w, complex(-a, 0), q)
		cmplxs.AddScaled(w, complex(-length, 0), previous)
		alpha, beta, previous, q = append(alpha, a), append(beta, length), q, w
	}
	if !(gonum.Implementation{}).Dsterf(normSteps, alpha, beta[1:]) {
		return 0, errors.New("the estimate of the norm did not converge")
	}
	return max(math.Abs(alpha[0]), math.Abs(alpha[normSteps-1])), nil
}
