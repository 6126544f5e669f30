package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/internal/kernel"
)

// Reflections is an orthogonal matrix P = H₀·H₁·…, where H = I − v·vᵀ acts on
// the first len(v) coordinates.
type Reflections [][]float64

// Tridiagonalize finds P such that T = PᵀAP is tridiagonal and Pᵀg is a
// non-negative multiple of the last unit vector. It destroys the symmetric
// matrix a. The last of T's Beta is ‖g‖, so that T is a Lanczos matrix that goes
// on along g.
func Tridiagonalize(a *Matrix, g []float64) (Tridiagonal, Reflections) {
	m := len(g)
	t := Tridiagonal{Alpha: make([]float64, m), Beta: make([]float64, m)}
	var p Reflections
	work := make([]float64, a.Stride)
	for i := m - 1; i >= 0; i-- {
		var v []float64
		if v, t.Beta[i] = reflector(g[:i+1]); v != nil {
			p = append(p, v)
			reflectColumns(a.Rows, v, work[:i+1])
			reflectRows(a.Rows[:i+1], v, work)
		}
		t.Alpha[i], g = a.Rows[i][i], a.Rows[i]
	}
	return t, p
}

// reflector returns ‖x‖, and the v that takes x to ‖x‖ times the last unit
// vector, or nil if x is there already.
func reflector(x []float64) (v []float64, norm float64) {
	last := len(x) - 1
	rest := floats.Norm(x[:last], 2)
	norm = math.Hypot(rest, x[last])
	if rest <= Unit*Unit*x[last] {
		return nil, norm
	}
	v = slices.Clone(x)
	if x[last] > 0 {
		v[last] = -rest * (rest / (x[last] + norm)) // x − ‖x‖, without the cancellation
	} else {
		v[last] -= norm
	}
	length := math.Hypot(rest, v[last]) / math.Sqrt2
	for i := range v {
		v[i] /= length
	}
	return v, norm
}

// reflectColumns sets M to H·M in its first len(work) columns.
func reflectColumns(rows [][]float64, v, work []float64) {
	rows, sum := rows[:len(v)], [][]float64{work}
	clear(work)
	kernel.Update(sum, rows, v, 0, len(work))
	floats.Scale(-1, work)
	kernel.Update(rows, sum, v, 0, len(work))
}

// reflectRows sets M to M·H.
func reflectRows(rows [][]float64, v, work []float64) {
	dots, vs := work[:len(rows)], [][]float64{v}
	kernel.Dots(dots, rows, vs, 0, len(v))
	floats.Scale(-1, dots)
	kernel.Update(rows, vs, dots, 0, len(v))
}

// Left sets M to P·M.
func (p Reflections) Left(m *Matrix) {
	work := make([]float64, m.Stride)
	for _, v := range slices.Backward(p) {
		reflectColumns(m.Rows, v, work)
	}
}

// Right sets M to M·P.
func (p Reflections) Right(m *Matrix) {
	work := make([]float64, len(m.Rows))
	for _, v := range p {
		reflectRows(m.Rows, v, work)
	}
}
