package eigen_test

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

func logUniform(rng *rand.Rand, lo, hi float64) float64 {
	return lo * math.Pow(hi/lo, rng.Float64())
}

// plantSpectrum returns n eigenvalues with the features that break eigensolvers.
func plantSpectrum(rng *rand.Rand, n int) []float64 {
	fraction := func(i int) float64 { return (float64(i) + 0.5) / float64(n) }
	grading, power := logUniform(rng, 1e-6, 0.1), 0.5+1.5*rng.Float64()
	values := tabulate(n, []func(int) float64{
		fraction,
		func(int) float64 { return rng.Float64() },
		func(int) float64 { return rng.NormFloat64() },
		func(i int) float64 { return math.Pow(fraction(i), power) },
		func(i int) float64 { return math.Pow(grading, fraction(i)) },
		func(i int) float64 { return math.Cos(math.Pi * fraction(i)) },
		func(int) float64 { return float64(rng.IntN(40)) / 40 },
	}[rng.IntN(7)])
	slices.Sort(values)

	for range rng.IntN(5) { // clusters of any width, and multiple values, near an end
		at, size, width := rng.IntN(12), 2+rng.IntN(6), logUniform(rng, 1e-14, 1e-3)*float64(rng.IntN(2))
		if rng.IntN(2) == 0 {
			at = n - size - at
		}
		for i := range size {
			values[at+i] = values[at] + width*rng.Float64()
		}
	}
	if rng.IntN(3) == 0 { // outliers
		for range 1 + rng.IntN(4) {
			values[n/4+rng.IntN(n/2)] = math.Copysign(logUniform(rng, 2, 1e8), rng.NormFloat64())
		}
	}
	if rng.IntN(3) == 0 {
		floats.AddConst(3*rng.NormFloat64(), values)
	}
	if rng.IntN(3) == 0 {
		floats.Scale(logUniform(rng, 1e-100, 1e100), values)
	}
	rng.Shuffle(n, func(i, j int) { values[i], values[j] = values[j], values[i] })
	return values
}

// mixer is the matrix M = U·R·S: a diagonal scaling, layers of rotations that mix
// distant rows, and for complex vectors a phase on each row. MᴴΛM and MᴴM are a
// pencil with the eigenvalues Λ.
type mixer struct {
	scale  []float64
	phase  []complex128 // nil if real
	layers [][]rotation
}

type rotation struct {
	i, j int
	c, s float64
}

func newMixer(rng *rand.Rand, n, layers int, isComplex bool) *mixer {
	m := &mixer{scale: slices.Repeat([]float64{1}, n)}
	for range layers {
		var layer []rotation
		for pair := range slices.Chunk(rng.Perm(n), 2) {
			if s, c := math.Sincos(2 * math.Pi * rng.Float64()); len(pair) == 2 {
				layer = append(layer, rotation{pair[0], pair[1], c, s})
			}
		}
		m.layers = append(m.layers, layer)
	}
	for i := 0; i < n && isComplex; i++ {
		m.phase = append(m.phase, cmplx.Rect(1, 2*math.Pi*rng.Float64()))
	}
	return m
}

// sandwich sets dst to MᴴDM·x, or with inverse to its inverse times x.
func (m *mixer) sandwich(dst, x []float64, d func(i int) float64, inverse bool) {
	w := len(x) / len(m.scale) // values in an entry
	copy(dst, x)
	outer := func(conjugate bool) {
		for i, s := range m.scale {
			if inverse {
				s = 1 / s
			}
			if m.phase == nil {
				dst[i] *= s
				continue
			}
			p := m.phase[i]
			if conjugate {
				p = cmplx.Conj(p)
			}
			z := complex(s*dst[2*i], s*dst[2*i+1]) * p
			dst[2*i], dst[2*i+1] = real(z), imag(z)
		}
	}
	rotate := func(layer []rotation, sign float64) {
		for _, r := range layer {
			for part := range w {
				a, b := &dst[w*r.i+part], &dst[w*r.j+part]
				*a, *b = r.c**a+sign*r.s**b, r.c**b-sign*r.s**a
			}
		}
	}
	outer(false)
	for _, layer := range m.layers {
		rotate(layer, 1)
	}
	for i := range m.scale {
		di := d(i)
		if inverse {
			di = 1 / di
		}
		for part := range w {
			dst[w*i+part] *= di
		}
	}
	for _, layer := range slices.Backward(m.layers) {
		rotate(layer, -1)
	}
	outer(true)
}

// planted is MᴴDM, with the capabilities that a case chooses to offer.
type planted struct {
	*mixer
	d, weight          []float64 // of this matrix and of the mass matrix
	bounds             [2]float64
	solves, isDiagonal bool
}

func (p *planted) Dim() int                   { return len(p.scale) + len(p.phase) }
func (p *planted) IsComplex() bool            { return p.phase != nil }
func (p *planted) Bounds() (float64, float64) { return p.bounds[0], p.bounds[1] }

func (p *planted) Apply(dst, x []float64) error {
	p.sandwich(dst, x, func(i int) float64 { return p.d[i] }, false)
	return nil
}

func (p *planted) SolveShifted(dst, x []float64, sigma float64) error {
	if !p.solves {
		return errors.ErrUnsupported
	}
	p.sandwich(dst, x, func(i int) float64 { return p.d[i] - sigma*p.weight[i] }, true)
	return nil
}

// Diagonal is exact if the weights are all one, and otherwise a preconditioner.
func (p *planted) Diagonal() ([]float64, bool) {
	w := p.Dim() / len(p.scale)
	return tabulate(p.Dim(), func(i int) float64 { return p.scale[i/w] * p.scale[i/w] }), p.isDiagonal
}
