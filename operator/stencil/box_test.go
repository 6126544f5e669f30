package stencil

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/internal/rowtest"
)

// secondDerivative tabulates the central differences, from the centre outwards.
var secondDerivative = map[int][]float64{
	2:  {-2, 1},
	4:  {-5. / 2, 4. / 3, -1. / 12},
	6:  {-49. / 18, 3. / 2, -3. / 20, 1. / 90},
	8:  {-205. / 72, 8. / 5, -1. / 5, 8. / 315, -1. / 560},
	10: {-5269. / 1800, 5. / 3, -5. / 21, 5. / 126, -5. / 1008, 1. / 3150},
	12: {-5369. / 1800, 12. / 7, -15. / 56, 10. / 189, -1. / 112, 2. / 1925, -1. / 16632},
}

// mode returns eigenpair j of axis d of a box, in closed form.
func mode(b Box, d, j int) (value float64, vector []complex128) {
	n := []int{b.NX, b.NY, b.NZ}[d]
	steps, theta := float64(n), 2*math.Pi*float64(j)
	wave := func(i float64) complex128 { return cmplx.Rect(1, theta*i) }
	switch {
	case b.Boundary == Dirichlet:
		steps, theta = float64(n+1), math.Pi*float64(j+1)
		wave = func(i float64) complex128 { return complex(math.Sin(theta*(i+1)), 0) }
	case b.Boundary == Neumann:
		theta = math.Pi * float64(j)
		wave = func(i float64) complex128 { return complex(math.Cos(theta*(i+0.5)), 0) }
	case b.Bloch != nil:
		theta += b.Bloch[d] * b.Length
	}
	theta /= steps
	for i := range n {
		vector = append(vector, wave(float64(i)))
	}
	c := secondDerivative[b.Order]
	for m := 1 - len(c); m < len(c); m++ {
		value -= c[max(m, -m)] * math.Cos(float64(m)*theta)
	}
	return value * steps * steps / (b.Length * b.Length), vector
}

// boxes returns a box with every order and every kind of boundary.
func boxes(nx, ny, nz int) (list []Box) {
	for order := 2; order <= 12; order += 2 {
		b := Box{NX: nx, NY: ny, NZ: nz, Length: 1.5, Order: order}
		for _, b.Boundary = range []Boundary{Dirichlet, Neumann, Periodic} {
			list = append(list, b)
		}
		b.Bloch = &[3]float64{0.7, -5, 11}
		list = append(list, b)
	}
	return list
}

func TestBoxSpectrum(t *testing.T) {
	for _, n := range [][3]int{{1, 1, 1}, {2, 1, 3}, {3, 4, 2}, {15, 1, 2}, {1, 14, 1}, {2, 1, 13}} {
		for _, b := range boxes(n[0], n[1], n[2]) {
			var want []float64
			for point := range b.NX * b.NY * b.NZ {
				x, _ := mode(b, 0, point%b.NX)
				y, _ := mode(b, 1, point/b.NX%b.NY)
				z, _ := mode(b, 2, point/b.NX/b.NY)
				if want = append(want, x+y+z); b.Bloch != nil {
					want = append(want, x+y+z)
				}
			}
			slices.Sort(want)
			o := whole(t, b.build)
			if got := eigenvalues(t, o); !floats.EqualApprox(got, want, 1e-11) {
				t.Errorf("%+v: eigenvalues %v, want %v", b, got, want)
			}
			lo, hi := o.Bounds()
			if !floats.EqualApprox([]float64{lo, hi}, []float64{want[0], want[len(want)-1]}, 1e-11) {
				t.Errorf("%+v: the bounds [%g, %g] are not the ends of %v", b, lo, hi, want)
			}
		}
	}
}

// checkBox applies a box to a sum of random eigenvectors of −Δ.
func checkBox(t *testing.T, rng *rand.Rand, b Box) {
	t.Helper()
	n := b.NX * b.NY * b.NZ
	v := make([]float64, n)
	if rng.IntN(2) == 0 {
		v = rowtest.Random(rng, n)
		b.Potential = func(dst []float64, first int, _ *operator.Grid) error {
			copy(dst, v[first:])
			return nil
		}
	}
	u, au := make([]complex128, n), make([]complex128, n)
	for range 4 {
		lx, ux := mode(b, 0, rng.IntN(min(b.NX, 40)))
		ly, uy := mode(b, 1, rng.IntN(b.NY))
		lz, uz := mode(b, 2, rng.IntN(b.NZ))
		c := complex(rng.Float64(), rng.Float64()) / 4
		for i := range u {
			value := c * ux[i%b.NX] * uy[i/b.NX%b.NY] * uz[i/b.NX/b.NY]
			u[i] += value
			au[i] += complex(lx+ly+lz+v[i], 0) * value
		}
	}
	var x, want []float64
	for i := range u {
		if x, want = append(x, real(u[i])), append(want, real(au[i])); b.Bloch != nil {
			x, want = append(x, imag(u[i])), append(want, imag(au[i]))
		}
	}
	checkProducts(t, rng, b.build, x, want)
}

func TestBoxProducts(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 1))
	sizes := [][3]int{{3, 15, 16}, {2, 29, 3}, {90, 16, 1}, {stretch + 3, 2, 1}}
	for nx := 1; nx <= 66; nx++ {
		sizes = append(sizes, [3]int{nx, 1 + rng.IntN(5), 1 + rng.IntN(3)})
	}
	for _, n := range sizes {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			for _, b := range boxes(n[0], n[1], n[2]) {
				checkBox(t, rng, b)
			}
		})
	}
}

func TestBoundsHoldWithPotentials(t *testing.T) {
	for _, b := range boxes(3, 3, 3) {
		for _, b.Potential = range []Potential{Harmonic, Coulomb} {
			eigenvalues(t, whole(t, b.build))
		}
	}
}

func TestGroundStates(t *testing.T) {
	for _, c := range []struct {
		box       Box
		want, tol float64
	}{
		{Box{NX: 24, NY: 25, NZ: 26, Length: 10, Order: 12, Potential: Harmonic}, 3, 1e-5},
		// The cusp at the nucleus limits the accuracy, with or without a point on it.
		{Box{NX: 40, NY: 40, NZ: 40, Length: 12, Order: 4, Potential: Coulomb}, -1, 0.04},
		{Box{NX: 41, NY: 41, NZ: 41, Length: 12, Order: 4, Potential: Coulomb}, -1, 0.04},
	} {
		if got := lowest(t, whole(t, c.box.build), 100); !(math.Abs(got-c.want) <= c.tol) {
			t.Errorf("%+v: λ₁ = %g, want %g", c.box, got, c.want)
		}
	}
}
