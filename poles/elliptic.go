package poles

import "math"

const (
	// maxComplement caps k′. A larger one means that the intervals are mere
	// points, and poles for wider intervals serve those too.
	maxComplement = 0.999
	// minComplement keeps a gap of zero from giving an infinite degree.
	minComplement = 1e-30
	// negligibleModulus ends the Landen descent: sc is sinh from there on, for
	// any argument up to K/2.
	negligibleModulus = 1e-70
)

// elliptic evaluates Jacobi's functions from the complementary modulus k′. It
// never forms k² = 1 − k′², which rounds to 1 at the gaps that matter.
type elliptic struct {
	complement float64   // k′
	quarter    float64   // the quarter period K
	landen     []float64 // the moduli that descend from k′
}

func newElliptic(complement float64) elliptic {
	e := elliptic{complement: clampComplement(complement)}
	e.quarter = quarterPeriod(e.complement)
	for k := e.complement; k > negligibleModulus; {
		k /= 1 + math.Sqrt((1-k)*(1+k))
		k *= k
		e.landen = append(e.landen, k)
	}
	return e
}

// quarterPeriod returns K = π / (2·AGM(1, k′)).
func quarterPeriod(complement float64) float64 {
	a, b := 1.0, complement
	for a-b > 0x1p-30*a { // one more mean squares the difference
		a, b = (a+b)/2, math.Sqrt(a*b)
	}
	return math.Pi / (a + b)
}

func clampComplement(k float64) float64 {
	if !(k > minComplement) {
		return minComplement
	}
	return min(k, maxComplement)
}

// sc returns sn/cn at the fraction num/den of K, between 0 and 1.
//
// It uses sc(u, k) = −i·sn(iu, k′), and Gauss's transformation of that sn, so
// that no cosine near zero is ever divided by.
func (e elliptic) sc(num, den int) float64 {
	if 2*num > den {
		return 1 / (e.complement * e.sc(den-num, den)) // sc(K − u) = 1 / (k′·sc(u))
	}
	u := e.quarter * float64(num) / float64(den)
	for _, k := range e.landen {
		u /= 1 + k
	}
	s := math.Sinh(u)
	for i := len(e.landen) - 1; i >= 0; i-- {
		k := e.landen[i]
		s = (1 + k) * s / (1 - k*s*s)
	}
	return s
}
