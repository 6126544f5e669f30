package multigrid

import "fmt"

// Jacobi is the inverse of a diagonal, for a rank that holds only some rows.
type Jacobi struct {
	inverse []float64
	complex bool
}

// NewJacobi returns the inverse of diag(entries) − shift·I, made positive wherever the
// shift is too high. A complex matrix gives each entry twice.
func NewJacobi(entries []float64, shift float64, isComplex bool) (*Jacobi, error) {
	if err := checkShift(shift); err != nil {
		return nil, err
	}
	pivots, rule := make([]float64, len(entries)), finePivots(shift)
	for i, v := range entries {
		if pivots[i] = rule(i, v-shift, 0); !isFinite(pivots[i]) {
			return nil, errNotFinite
		}
	}
	fillPivots(pivots)
	for i, v := range pivots {
		pivots[i] = 1 / v
	}
	return &Jacobi{pivots, isComplex}, nil
}

// Dim returns the length of the vectors.
func (j *Jacobi) Dim() int { return len(j.inverse) }

// IsComplex implements operator.Hermitian.
func (j *Jacobi) IsComplex() bool { return j.complex }

// DefiniteByConstruction is for package definite.
func (*Jacobi) DefiniteByConstruction() bool { return true }

// Apply divides x by the diagonal.
func (j *Jacobi) Apply(dst, x []float64) error { return j.ApplyRows(dst, x, 0, j.Dim()) }

// ApplyRows implements operator.RowApplier.
func (j *Jacobi) ApplyRows(dst, x []float64, lo, hi int) error {
	if err := checkVectors([][]float64{dst}, [][]float64{x}, j.Dim()); err != nil {
		return err
	}
	if lo < 0 || lo > hi || hi > j.Dim() {
		return fmt.Errorf("rows [%d, %d) are not a range within [0, %d)", lo, hi, j.Dim())
	}
	for i := lo; i < hi; i++ {
		dst[i] = j.inverse[i] * x[i]
	}
	return nil
}

// Close does nothing.
func (j *Jacobi) Close() error { return nil }
