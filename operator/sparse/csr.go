package sparse

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// CSR is a square matrix in compressed sparse row form with both triangles
// stored, or a block of consecutive rows of one. All indices count from 0.
type CSR struct {
	// N is the order of the whole matrix.
	N int
	// First is the first row held: zero for a whole matrix.
	First int
	// RowPtr says that row First+i has the entries RowPtr[i] ≤ p < RowPtr[i+1].
	RowPtr []int
	// ColIdx has each entry's column in the whole matrix, ascending within a row.
	ColIdx []int32
	// Values has the real parts.
	Values []float64
	// Imag has the imaginary parts. Nil means a real matrix.
	Imag []float64
}

func (a *CSR) rows() int { return len(a.RowPtr) - 1 }

// parts returns the number of float64 values in an entry of a vector.
func (a *CSR) parts() int {
	if a.Imag != nil {
		return 2
	}
	return 1
}

func (a *CSR) value(p int) complex128 {
	if a.Imag == nil {
		return complex(a.Values[p], 0)
	}
	return complex(a.Values[p], a.Imag[p])
}

func (a *CSR) abs(p int) float64 {
	if a.Imag == nil {
		return math.Abs(a.Values[p])
	}
	return math.Hypot(a.Values[p], a.Imag[p])
}

// checkShape checks all that does not depend on the entries.
func (a *CSR) checkShape() error {
	entries := len(a.ColIdx)
	switch limit := math.MaxInt32 / a.parts(); {
	case a.N < 1 || a.N > limit:
		return fmt.Errorf("the order of the matrix is %d: it must be from 1 to %d", a.N, limit)
	case a.rows() < 1:
		return errors.New("there are no rows: RowPtr needs one element more than there are rows, and each rank at least one row")
	case a.First < 0 || a.First > a.N-a.rows():
		return fmt.Errorf("%d rows from row %d do not fit a matrix of order %d", a.rows(), a.First, a.N)
	case len(a.Values) != entries || a.Imag != nil && len(a.Imag) != entries:
		return fmt.Errorf("ColIdx, Values and Imag have lengths %d, %d and %d: each needs one element for each entry, unless Imag is nil", entries, len(a.Values), len(a.Imag))
	case a.RowPtr[0] != 0 || a.RowPtr[a.rows()] != entries:
		return fmt.Errorf("RowPtr runs from %d to %d: it must run from 0 to the number of entries, %d", a.RowPtr[0], a.RowPtr[a.rows()], entries)
	case !slices.IsSorted(a.RowPtr):
		return errors.New("RowPtr decreases: each row must start where the one before ends")
	}
	return nil
}

// checkEntries checks the columns, the values and their symmetry.
func (a *CSR) checkEntries() error {
	var largest float64
	var unmatched uint64
	for i := range a.rows() {
		previous := -1
		for p := a.RowPtr[i]; p < a.RowPtr[i+1]; p++ {
			j, size := int(a.ColIdx[p]), a.abs(p)
			switch {
			case j < 0 || j >= a.N:
				return fmt.Errorf("row %d has an entry in column %d: columns run from 0 to %d", a.First+i, j, a.N-1)
			case j <= previous:
				return fmt.Errorf("row %d has column %d after column %d: sort each row, and sum its duplicates", a.First+i, j, previous)
			case !(size <= math.MaxFloat64):
				return fmt.Errorf("entry (%d, %d) is %s: it must be finite", a.First+i, j, a.format(a.value(p)))
			case size > largest:
				largest = size
			}
			previous = j
			if j >= a.First && j < a.First+a.rows() {
				unmatched += fingerprint(a.First+i, j, a.value(p))
			}
		}
	}
	if unmatched == 0 {
		return nil
	}
	return a.checkSymmetry(symmetryTol * largest)
}

func (a *CSR) format(v complex128) string {
	if a.Imag == nil {
		return fmt.Sprint(real(v))
	}
	return fmt.Sprint(v)
}

// ghosts returns, ascending, the values of x outside the block that it reads.
func (a *CSR) ghosts() []int {
	if a.rows() == a.N {
		return nil
	}
	var outside []int32
	for _, j := range a.ColIdx {
		if int(j) < a.First || int(j) >= a.First+a.rows() {
			outside = append(outside, j)
		}
	}
	slices.Sort(outside)
	var ghosts []int
	for _, j := range slices.Compact(outside) {
		for part := range a.parts() {
			ghosts = append(ghosts, int(j)*a.parts()+part)
		}
	}
	return ghosts
}
