package eigen

import (
	"cmp"
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/krylov"
)

const (
	// halfWidth over the degree is the angle at which the peak falls to a half.
	halfWidth = 1.9
	// The peak is made wide enough for peakShare times k eigenvalues, and peakSpare.
	peakShare, peakSpare = 6, 30
	// The total of products hardly depends on the degree: a lower one takes more
	// steps, and a higher one risks a peak that is too narrow.
	minDegree, maxDegree = 2, 300
	// boundMargin widens the estimated spectrum, outside which the filter explodes.
	boundMargin = 0.005
)

// filter is a polynomial with its peak at σ, which turns the eigenvalues nearest
// σ into the largest. It is the truncated Chebyshev series of a delta function,
// less the multiple of its derivative that centres the peak.
type filter struct {
	centre, radius float64 // of the spectrum
	sigma          float64
	coef           []float64
}

// newFilter chooses the interval and the degree from a sketch of the spectrum of m.
func newFilter(m *krylov.Map, k sketch, sigma float64, wanted, order int) filter {
	last := len(k.values) - 1
	margin := boundMargin * (k.values[last] - k.values[0])
	lo, hi := k.values[0]-k.residuals[0]-margin, k.values[last]+k.residuals[last]+margin
	if claim := m.Lo * m.Scale; claim <= k.values[0] {
		lo = max(lo, claim)
	}
	if claim := m.Hi * m.Scale; claim >= k.values[last] {
		hi = min(hi, claim)
	}
	f := filter{centre: (lo + hi) / 2, radius: (hi - lo) / 2, sigma: sigma}

	// Each Ritz value stands for the eigenvalues within about this angle.
	spacing := math.Pi / float64(len(k.values))
	away := func(i int) float64 { return math.Abs(f.angle(k.values[i]) - f.angle(sigma)) }
	nodes := make([]int, len(k.values))
	for i := range nodes {
		nodes[i] = i
	}
	slices.SortFunc(nodes, func(i, j int) int { return cmp.Compare(away(i), away(j)) })
	width, share := math.Pi, float64(peakShare*wanted+peakSpare)/float64(order)
	for _, i := range nodes {
		if share <= k.weights[i] {
			if width = away(i) + spacing; away(i) < spacing {
				width = spacing * share / k.weights[i]
			}
			break
		}
		share -= k.weights[i]
	}
	f.setDegree(int(min(halfWidth/width, maxDegree)))
	return f
}

func (f *filter) angle(value float64) float64 {
	return math.Acos(min(max((value-f.centre)/f.radius, -1), 1))
}

func (f *filter) degree() int { return len(f.coef) - 1 }

func (f *filter) setDegree(degree int) {
	f.coef = make([]float64, max(degree, minDegree)+1)
	phi := f.angle(f.sigma)
	slopes := make([]float64, len(f.coef))
	var tilt, square float64
	for j := range f.coef {
		sin, cos := math.Sincos(float64(j) * phi)
		f.coef[j], slopes[j] = cos, float64(j)*sin
		tilt += cos * slopes[j]
		square += slopes[j] * slopes[j]
	}
	f.coef[0] = 0.5
	for j := range f.coef {
		if square > 0 {
			f.coef[j] -= tilt / square * slopes[j]
		}
	}
	peak := f.at(f.sigma)
	for j := range f.coef {
		f.coef[j] /= peak
	}
}

// at returns the polynomial's value, which is 1 at σ.
func (f *filter) at(value float64) (sum float64) {
	phi := f.angle(value)
	for j, c := range f.coef {
		sum += c * math.Cos(float64(j)*phi)
	}
	return sum
}

// of returns the polynomial of m, by Clenshaw's recurrence
//
//	bⱼ = cⱼ·x + 2·M·bⱼ₊₁ − bⱼ₊₂,   p(M)·x = c₀·x + M·b₁ − b₂
//
// where M is m, restricted to the complement of the constraints and mapped onto
// [−1, 1].
func (f *filter) of(space *krylov.Space, m *krylov.Map, constraints []*krylov.Vec) *krylov.Map {
	return krylov.NewMap(func(dst, in []float64) {
		x := &krylov.Vec{X: in, C: 1}
		b1, b2, w := space.Copy(x), space.Copy(x), space.New()
		b1.C, b2.C = f.coef[f.degree()], 0
		for j := f.degree() - 1; j >= 0; j-- {
			factor, to := 2/f.radius, w
			if j == 0 {
				factor, to = 1/f.radius, &krylov.Vec{X: dst}
			}
			m.Product(to.X, b1.X)
			to.C = m.Scale * b1.C
			space.Mix(to, b1, b2, factor, -factor*f.centre, -1)
			space.Mix(to, x, x, 1, f.coef[j], 0)
			space.Project([]*krylov.Vec{to}, constraints)
			b1, b2, w = w, b1, b2
		}
		space.Free(b1, b2, w)
	}, f.degree())
}
