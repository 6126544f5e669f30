package stencil

import (
	"math"
	"math/cmplx"
)

// Boundary is the condition on the edge of the domain.
type Boundary int

// The boundary conditions. On an axis of n points and length L they give:
const (
	// Dirichlet is u = 0 one step beyond the outermost points: h = L/(n+1).
	Dirichlet Boundary = iota
	// Neumann is ∂u/∂n = 0 half a step beyond the outermost points: h = L/n.
	Neumann
	// Periodic joins the two ends: h = L/n.
	Periodic
)

// steps returns L/h for an axis of n points.
func (b Boundary) steps(n int) int {
	if b == Dirichlet {
		return n + 1
	}
	return n
}

// maxReach is the number of neighbours on each side at the highest order.
const maxReach = 6

// axis is −d²/dx² on n points.
type axis struct {
	n        int
	boundary Boundary
	twist    float64   // a period multiplies u by exp(i·twist)
	weights  []float64 // weights[m] multiplies the points at distance m
	// margin has the points just before the first, then those just after the last.
	margin [2 * maxReach]struct {
		point  int
		factor complex128
	}
}

// newAxis returns the central difference of order 2p, times scale = 1/h²:
//
//	wₘ = 2·(−1)ᵐ·(p!)² / (m²·(p−m)!·(p+m)!),   w₀ = −2·Σwₘ.
func newAxis(n int, boundary Boundary, twist float64, p int, scale float64) axis {
	w := make([]float64, p+1)
	ratio := 2.0
	for m := 1; m <= p; m++ {
		ratio *= -float64(p-m+1) / float64(p+m)
		w[m] = scale * ratio / float64(m*m)
		w[0] -= 2 * w[m]
	}
	a := axis{n: n, boundary: boundary, twist: twist, weights: w}
	for m := range maxReach {
		before, after := &a.margin[m], &a.margin[maxReach+m]
		before.point, before.factor = a.fold(m - maxReach)
		after.point, after.factor = a.fold(n + m)
	}
	return a
}

func (a *axis) reach() int { return len(a.weights) - 1 }

// beyond is fold, by table, for a point within reach of an end.
func (a *axis) beyond(i int) (j int, factor complex128) {
	if i >= 0 {
		i -= a.n
	}
	m := &a.margin[maxReach+i]
	return m.point, m.factor
}

// fold continues u beyond the ends, however far: u(i) = factor·u(j), 0 ≤ j < n.
func (a *axis) fold(i int) (j int, factor complex128) {
	n := a.n
	switch a.boundary {
	case Periodic:
		j = mod(i, n)
		return j, cmplx.Rect(1, a.twist*float64((i-j)/n))
	case Neumann: // even about −½ and n−½
		j = mod(i, 2*n)
		return min(j, 2*n-1-j), 1
	}
	switch j = mod(i, 2*n+2); { // odd about −1 and n
	case j < n:
		return j, 1
	case j == n:
		return n - 1, 0
	case j == 2*n+1:
		return 0, 0
	default:
		return 2*n - j, -1
	}
}

func mod(i, n int) int { return (i%n + n) % n }

// symbol returns the eigenvalue of a wave that advances by θ from point to
// point. It rises from θ = 0 to π at every order.
func (a *axis) symbol(theta float64) float64 {
	var sum float64
	for m := 1; m <= a.reach(); m++ {
		s := math.Sin(float64(m) * theta / 2)
		sum -= 4 * a.weights[m] * s * s
	}
	return sum
}

// extremes returns the lowest and the highest eigenvalue.
func (a *axis) extremes() (lo, hi float64) {
	n := float64(a.n)
	var fromZero, fromPi float64
	switch a.boundary {
	case Dirichlet: // θ = jπ/(n+1), j = 1…n
		fromZero, fromPi = math.Pi/(n+1), math.Pi/(n+1)
	case Neumann: // θ = jπ/n, j = 0…n−1
		fromPi = math.Pi / n
	case Periodic: // θ = (2πj + twist)/n
		fromZero = math.Remainder(a.twist, 2*math.Pi) / n
		fromPi = math.Remainder(a.twist-math.Pi*float64(a.n%2), 2*math.Pi) / n
	}
	return a.symbol(fromZero), a.symbol(math.Pi - fromPi)
}

// spectrum returns the extreme eigenvalues of −Δ on the product of some axes.
func spectrum(axes ...axis) (lo, hi float64) {
	for _, a := range axes {
		l, h := a.extremes()
		lo, hi = lo+l, hi+h
	}
	return lo, hi
}
