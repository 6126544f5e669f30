package poles

import "math"

// Gap is Zolotarev's third problem for two intervals A ≤ B < C ≤ D: for every λ
// in [A, B], approximate 1/(x − λ) on [C, D], in the relative sense, by a
// combination of the same few functions 1/(x − ξⱼ). A may be −∞.
type Gap struct {
	A, B, C, D float64
}

// Degree returns a number of poles with which the error is below tol, for
// 0 < tol < 1:
//
//	⌈ log(4/tol) · K/(π·K′) ⌉,   k′ = 1/√γ,   γ = (C−A)(D−B) / ((C−B)(D−A))
//
// The usual bound has log(16γ)/π in place of K/K′. That is its limit for narrow
// gaps, and up to half as much again for the wide ones that a compression makes.
func (g Gap) Degree(tol float64) int {
	k := clampComplement(g.complement())
	return int(math.Ceil(math.Log(4/tol) * quarterPeriod(k) / (math.Pi * quarterPeriod(math.Sqrt((1-k)*(1+k))))))
}

// complement returns k′ = 1/√γ.
func (g Gap) complement() float64 {
	ratio := (g.C - g.B) / (g.D - g.B)
	if !math.IsInf(g.A, -1) {
		ratio *= (g.D - g.A) / (g.C - g.A)
	}
	return math.Sqrt(ratio)
}

// Poles returns the given number of poles ξⱼ, which descend from B towards A.
func (g Gap) Poles(degree int) []float64 {
	e := newElliptic(g.complement())
	poles := make([]float64, max(degree, 0))
	for j := range poles {
		s := e.sc(2*j+1, 2*degree)
		below := (g.C - g.B) * s * s
		if !math.IsInf(g.A, -1) {
			below *= (g.B - g.A) / (g.C - g.A + below)
		}
		poles[j] = g.B - below
	}
	return poles
}
