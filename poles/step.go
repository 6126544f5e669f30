package poles

import "math"

// Step is Zolotarev's fourth problem: approximate the function that is 1 below τ
// and 0 above it, at the points whose distance from τ lies between δ and η.
type Step struct {
	Tau, Delta, Eta float64
}

// Degree returns a degree at which the error is below tol, for 0 < tol < 1:
//
//	d = ⌈ (2/π²) · log(4/tol) · log(4η/δ) ⌉
func (s Step) Degree(tol float64) int {
	return int(math.Ceil(2 / (math.Pi * math.Pi) * math.Log(4/tol) * math.Log(4/clampComplement(s.Delta/s.Eta))))
}

// Poles returns the ⌊degree/2⌋ poles above the real axis. The others are their
// conjugates and infinity, which makes the first odd number from degree up.
func (s Step) Poles(degree int) []complex128 {
	e := newElliptic(s.Delta / s.Eta)
	poles := make([]complex128, max(degree, 0)/2)
	for j := range poles {
		poles[j] = complex(s.Tau, s.Delta*e.sc(2*j+1, 2*len(poles)+1))
	}
	return poles
}
