package sparse

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
)

// symmetryTol is the asymmetry, relative to the largest entry, that passes for
// the rounding errors of assembly.
const symmetryTol = 1e-12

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

// checkEntries checks the columns and values, and returns the largest size.
func (a *CSR) checkEntries() (largest float64, err error) {
	for i := range a.rows() {
		previous := -1
		for p := a.RowPtr[i]; p < a.RowPtr[i+1]; p++ {
			j, size := int(a.ColIdx[p]), a.abs(p)
			switch {
			case j < 0 || j >= a.N:
				return 0, fmt.Errorf("row %d has an entry in column %d: columns run from 0 to %d", a.First+i, j, a.N-1)
			case j <= previous:
				return 0, fmt.Errorf("row %d has column %d after column %d: sort each row, and sum its duplicates", a.First+i, j, previous)
			case !(size <= math.MaxFloat64):
				return 0, fmt.Errorf("entry (%d, %d) is %s: it must be finite", a.First+i, j, a.format(a.value(p)))
			case size > largest:
				largest = size
			}
			previous = j
		}
	}
	return largest, nil
}

// checkSymmetry compares the two triangles, as far as the block holds both. As
// the rows go by, each meets the entries of the lower triangle in order.
func (a *CSR) checkSymmetry(tol float64) error {
	next := slices.Clone(a.RowPtr[:a.rows()]) // the first entry of each row not yet met
	for i := range next {
		for p := next[i]; p < a.RowPtr[i+1]; p++ {
			j := int(a.ColIdx[p]) - a.First
			if j < 0 || j >= len(next) {
				continue
			}
			var mirror complex128
			if j >= i {
				q, end := next[j], a.RowPtr[j+1]
				for ; q < end && int(a.ColIdx[q])-a.First < i; q++ {
					if k := int(a.ColIdx[q]) - a.First; k >= 0 && a.abs(q) > tol {
						return a.asymmetry(j, k, a.value(q), 0)
					}
				}
				if q < end && int(a.ColIdx[q])-a.First == i {
					mirror = a.value(q)
					q++
				}
				next[j] = q
			}
			if d := a.value(p) - cmplx.Conj(mirror); d != 0 && cmplx.Abs(d) > tol {
				return a.asymmetry(i, j, a.value(p), mirror)
			}
		}
	}
	return nil
}

func (a *CSR) asymmetry(i, j int, value, mirror complex128) error {
	kind := "symmetric"
	if a.Imag != nil {
		kind = "Hermitian"
	}
	i, j = i+a.First, j+a.First
	return fmt.Errorf("the matrix must be %s, with both triangles stored: entry (%d, %d) is %s and entry (%d, %d) is %s",
		kind, i, j, a.format(value), j, i, a.format(mirror))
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
