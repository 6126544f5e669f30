package poles

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

var (
	gaps       = []float64{0.95, 0.3, 1e-2, 1e-5, 1e-8, 1e-11, 1e-14}
	tolerances = []float64{1e-1, 1e-3, 1e-6, 1e-9, 1e-12}
)

func TestEllipticFunctions(t *testing.T) {
	for _, k := range []float64{0.999, 0.9, 0.5, 0.1, 1e-3, 1e-7, 1e-14} {
		e := newElliptic(k)
		// Carlson's integral gives K = RF(0, k′², 1), and the inverse of sc.
		if want := mathext.EllipticRF(0, k*k, 1); math.Abs(e.quarter/want-1) > 1e-14 {
			t.Errorf("k′ = %g: K = %v, want %v", k, e.quarter, want)
		}
		for j := 1; j < 20; j++ {
			s := e.sc(j, 20)
			u := s * mathext.EllipticRF(1, 1+k*k*s*s, 1+s*s)
			if want := e.quarter * float64(j) / 20; math.Abs(u/want-1) > 1e-13 {
				t.Errorf("k′ = %g: sc(%v) = %v, whose inverse is %v", k, want, s, u)
			}
		}
	}
}

// The function with these poles and Zolotarev's zeros is within the bound of the
// step, and the bound is not idle: half the degree misses it.
func TestStepMeetsItsBound(t *testing.T) {
	stepError := func(s Step, degree int) float64 {
		poles, e := s.Poles(degree), newElliptic(s.Delta/s.Eta)
		lo, hi := math.Inf(1), 0.0
		for _, x := range floats.LogSpan(make([]float64, 3000), s.Delta, s.Eta) {
			r := x
			for j, p := range poles {
				zero := s.Delta * e.sc(2*j+2, 2*len(poles)+1)
				r *= (x*x + zero*zero) / (x*x + imag(p)*imag(p))
			}
			lo, hi = min(lo, r), max(hi, r)
		}
		return (hi - lo) / (hi + lo) / 2 // the step is half as high as the sign
	}
	for _, gap := range gaps {
		for _, tol := range tolerances {
			s := Step{Tau: 3, Delta: 7 * gap, Eta: 7}
			d := s.Degree(tol)
			if err := stepError(s, d); !(err < tol) {
				t.Errorf("gap %g: degree %d has error %g, above %g", gap, d, err, tol)
			}
			if err := stepError(s, d/2); gap < 0.1 && tol < 1e-3 && err < tol {
				t.Errorf("gap %g: degree %d is twice what %g needs", gap, d, tol)
			}
		}
	}
}

// Interpolating 1/(x − λ) at the points ζⱼ leaves the relative error r(λ)/r(x),
// where r = Π (· − ξⱼ)/(· − ζⱼ). The mirrored problem gives the ζⱼ.
func TestGapMeetsItsBound(t *testing.T) {
	gapError := func(g Gap, degree int) float64 {
		a := max(g.A, -1e30)
		xi := g.Poles(degree)
		zeta := Gap{-g.D, -g.C, -g.B, -a}.Poles(degree)
		r := func(x float64) float64 {
			p := 1.0
			for j := range xi {
				p *= (x - xi[j]) / (x + zeta[j])
			}
			return math.Abs(p)
		}
		wanted, discarded := r(g.B), math.Inf(1)
		for _, t := range floats.LogSpan(make([]float64, 3000), min(g.C, -a)/1e3, -a) {
			wanted = max(wanted, r(-t))
		}
		for _, x := range floats.LogSpan(make([]float64, 3000), g.C, g.D) {
			discarded = min(discarded, r(x))
		}
		return wanted / discarded
	}
	for _, gap := range gaps {
		for _, tol := range tolerances {
			for _, a := range []float64{-gap / 10, -30 * gap, -5, math.Inf(-1)} {
				g := Gap{A: a, B: 0, C: gap, D: 1}
				d := g.Degree(tol)
				if err := gapError(g, d); !(err < tol) {
					t.Errorf("%+v: degree %d has error %g, above %g", g, d, err, tol)
				}
				if err := gapError(g, d/2); gap < 0.1 && a < -gap && tol < 1e-3 && err < tol {
					t.Errorf("%+v: degree %d is twice what %g needs", g, d, tol)
				}
			}
		}
	}
}
