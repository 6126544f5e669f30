package stencil

import (
	"fmt"
	"math"

	"github.com/lanczos/lanczos/operator"
)

// meanInverseRadius is the mean of 1/r over the unit cube about the origin,
// 3·ln(2+√3) − π/2.
const meanInverseRadius = 2.3800773639795532

// Potential fills v with the values of V at the points first, first+1, … of a
// grid. A block asks for its own points alone.
type Potential func(v []float64, first int, grid *operator.Grid) error

// Harmonic is the [Potential] r². In all of space the eigenvalues would be 3, 5,
// 7, … with multiplicities 1, 3, 6, …
func Harmonic(v []float64, first int, grid *operator.Grid) error {
	nx, ny := grid.Shape[0], grid.Shape[1]
	for i := range v {
		point := first + i
		v[i] = 0
		for d, index := range [3]int{point % nx, point / nx % ny, point / nx / ny} {
			x := grid.Origin[d] + float64(index)*grid.Spacing[d]
			v[i] += x * x
		}
	}
	return nil
}

// Coulomb is the [Potential] −2/r: hydrogen in Rydberg units, whose eigenvalues
// in all of space are −1/j² with multiplicities j². A point at the origin gets
// the mean of −2/r over a cube of its cell's volume, and no point gets less.
func Coulomb(v []float64, first int, grid *operator.Grid) error {
	if err := Harmonic(v, first, grid); err != nil {
		return err
	}
	h := grid.Spacing
	core := math.Cbrt(h[0]) * math.Cbrt(h[1]) * math.Cbrt(h[2]) / meanInverseRadius
	for i, r2 := range v {
		v[i] = -2 / max(math.Sqrt(r2), core)
	}
	return nil
}

// sample returns the values at n points, each repeated parts times.
func (p Potential) sample(grid *operator.Grid, first, n, parts int) ([]float64, error) {
	v := make([]float64, n*parts)
	if err := p(v[:n], first, grid); err != nil {
		return nil, err
	}
	for i, value := range v[:n] {
		if !finite(value) {
			return nil, fmt.Errorf("the potential is %g at point %d: it must be finite", value, first+i)
		}
	}
	for i := len(v) - 1; parts > 1 && i > 0; i-- {
		v[i] = v[i/parts]
	}
	return v, nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
