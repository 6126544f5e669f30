package problem

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/lanczos/lanczos/bench/internal/bare"
	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/matfile"
	"github.com/lanczos/lanczos/operator"
)

// normSteps of Lanczos find the norm to a few parts in a thousand, even at the end of a
// continuous spectrum.
const normSteps = 60

// Matrix is a plain CSR matrix. It shares no code with the operators under test.
type Matrix struct {
	rowPtr, columns []int32
	entries         []complex128
}

type entry struct {
	column int
	value  complex128
}

// assemble builds a matrix from its rows, and sums entries that share a place.
func assemble(n int, row func(i int) []entry) *Matrix {
	m := &Matrix{rowPtr: []int32{0}}
	for i := range n {
		entries := row(i)
		slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
		for j, e := range entries {
			if j > 0 && e.column == entries[j-1].column {
				m.entries[len(m.entries)-1] += e.value
			} else {
				m.columns, m.entries = append(m.columns, int32(e.column)), append(m.entries, e.value)
			}
		}
		m.rowPtr = append(m.rowPtr, int32(len(m.entries)))
	}
	return m
}

// readMatrix reads a real matrix from a file.
func readMatrix(path string) (*Matrix, error) {
	file, err := matfile.Read(path)
	if err != nil {
		return nil, err
	}
	return assemble(file.Rows, func(i int) (row []entry) {
		for p := file.RowPtr[i]; p < file.RowPtr[i+1]; p++ {
			row = append(row, entry{int(file.ColIdx[p]), complex(file.Values[p], 0)})
		}
		return row
	}), nil
}

func (m *Matrix) row(i int) (row []entry) {
	for p := m.rowPtr[i]; p < m.rowPtr[i+1]; p++ {
		row = append(row, entry{int(m.columns[p]), m.entries[p]})
	}
	return row
}

// Order returns the number of rows.
func (m *Matrix) Order() int { return len(m.rowPtr) - 1 }

// Bytes returns the size of the real matrix in CSR form with 32-bit indices.
func (m *Matrix) Bytes() float64 { return float64(4*len(m.rowPtr) + (4+8)*len(m.entries)) }

// Shifted returns A − shift·I.
func (m *Matrix) Shifted(shift float64) *Matrix {
	if shift == 0 {
		return m
	}
	return assemble(m.Order(), func(i int) []entry { return append(m.row(i), entry{i, complex(-shift, 0)}) })
}

// Dim returns the length of a complex vector as real and imaginary parts.
func (m *Matrix) Dim() int { return 2 * m.Order() }

// ApplyRows is operator.RowApplier on such vectors.
func (m *Matrix) ApplyRows(dst, x []float64, lo, hi int) error {
	m.multiply(operator.Complex(dst), operator.Complex(x), lo/2, hi/2)
	return nil
}

func (m *Matrix) multiply(dst, x []complex128, lo, hi int) {
	for i := lo; i < hi; i++ {
		var sum complex128
		for p := m.rowPtr[i]; p < m.rowPtr[i+1]; p++ {
			sum += m.entries[p] * x[m.columns[p]]
		}
		dst[i] = sum
	}
}

// times returns A·x. A nil matrix is the identity.
func (m *Matrix) times(x []complex128) []complex128 {
	y := slices.Clone(x)
	if m != nil {
		m.multiply(y, x, 0, len(x))
	}
	return y
}

// norm estimates ‖A‖ from below.
func (m *Matrix) norm() (float64, error) {
	run, err := bare.Lanczos(m, normSteps, kernel.Cores())
	if err != nil {
		return 0, err
	}
	if !(gonum.Implementation{}).Dsterf(normSteps, run.Alpha, run.Beta) {
		return 0, errors.New("the estimate of the norm did not converge")
	}
	return max(math.Abs(run.Alpha[0]), math.Abs(run.Alpha[normSteps-1])), nil
}

// WriteRaw writes the matrix for peers/job.py, little-endian: the order, the
// number of entries and whether they are complex, then the three CSR arrays.
func (m *Matrix) WriteRaw(path string) error {
	isComplex := slices.ContainsFunc(m.entries, func(z complex128) bool { return imag(z) != 0 })
	header := []int32{int32(m.Order()), int32(len(m.entries)), 0}
	if isComplex {
		header[2] = 1
	}
	data, err := binary.Append(nil, binary.LittleEndian, slices.Concat(header, m.rowPtr, m.columns))
	if err != nil {
		return err
	}
	for _, z := range m.entries {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(real(z)))
		if isComplex {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(imag(z)))
		}
	}
	return os.WriteFile(path, data, 0o600)
}

// WriteMarket writes a real matrix in Matrix Market format, with every bit.
func (m *Matrix) WriteMarket(path string) error {
	var text bytes.Buffer
	fmt.Fprintf(&text, "%%%%MatrixMarket matrix coordinate real general\n%d %[1]d %d\n", m.Order(), len(m.entries))
	for i := range m.Order() {
		for _, e := range m.row(i) {
			fmt.Fprintln(&text, i+1, e.column+1, real(e.value))
		}
	}
	return os.WriteFile(path, text.Bytes(), 0o600)
}
