package stencil

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/internal/testenv"
	"github.com/lanczos/lanczos/operator/internal/rowtest"
)

// checkPlane compares an operator with the five-point formula at each point.
func checkPlane(t *testing.T, rng *rand.Rand, l Laplacian, nx, ny int, scale float64, inside func(i, j int) bool) {
	t.Helper()
	rows := map[image.Point]int{}
	var points []image.Point
	for j := range ny {
		for i := range nx {
			if inside(i, j) {
				rows[image.Pt(i, j)] = len(points)
				points = append(points, image.Pt(i, j))
			}
		}
	}
	x, want := rowtest.Random(rng, len(points)), make([]float64, len(points))
	for row, p := range points {
		for _, step := range []image.Point{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			if other, ok := rows[p.Add(step)]; ok {
				want[row] += scale * (x[row] - x[other])
			} else if l.Boundary == Dirichlet {
				want[row] += scale * x[row]
			}
		}
	}
	checkProducts(t, rng, l.build, x, want)

	o := whole(t, l.build)
	grid := o.Grid()
	for row, p := range points {
		point := row
		if grid.Points != nil {
			point = grid.Points[row]
		}
		if point != p.Y*grid.Shape[0]+p.X || grid.Shape[1] != ny {
			t.Fatalf("row %d is point %d of %v, want %v", row, point, grid.Shape, p)
		}
	}
	if len(points) <= 60 {
		eigenvalues(t, o)
	}
}

func TestDomains(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for nx := 1; nx <= 35; nx++ {
		for boundary, steps := range []float64{Dirichlet: float64(nx + 1), Neumann: float64(nx)} {
			t.Run(fmt.Sprint(nx, boundary), func(t *testing.T) {
				l := Laplacian{NX: nx, Boundary: Boundary(boundary)}
				checkPlane(t, rng, l, nx, nx, 0.75*float64(nx*nx), func(i, j int) bool { return min(i, j) < (nx+1)/2 })
				l.Domain = Square
				checkPlane(t, rng, l, nx, nx, steps*steps, func(int, int) bool { return true })
				l.Domain = Disc
				centre := float64(nx-1) / 2
				checkPlane(t, rng, l, nx, nx, steps*steps, func(i, j int) bool {
					x, y := float64(i)-centre, float64(j)-centre
					return x*x+y*y < steps*steps/4
				})
			})
		}
	}
}

func TestRandomMasks(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	for trial := range 200 {
		nx, ny, density := 1+rng.IntN(40), 1+rng.IntN(9), math.Sqrt(rng.Float64())
		mask := image.NewNRGBA(image.Rect(-3, 5, nx-3, ny+5))
		outside := []color.NRGBA{{0, 0, 0, 255}, {255, 255, 255, 0}, {127, 127, 127, 255}}
		inside := map[image.Point]bool{{rng.IntN(nx), rng.IntN(ny)}: true}
		for j := range ny {
			blank := rng.IntN(6) == 0
			for i := range nx {
				c := outside[rng.IntN(len(outside))]
				if inside[image.Pt(i, j)] || !blank && rng.Float64() < density {
					inside[image.Pt(i, j)], c = true, color.NRGBA{128, 128, 128, 255}
				}
				mask.Set(i-3, ny+4-j, c)
			}
		}
		l := Laplacian{Mask: mask, Boundary: Boundary(trial % 2)}
		steps := float64(max(nx, ny) + 1 - trial%2)
		checkPlane(t, rng, l, nx, ny, steps*steps, func(i, j int) bool { return inside[image.Pt(i, j)] })
	}
}

// lowest returns the lowest eigenvalue by plain Lanczos from the vector of ones.
func lowest(t *testing.T, o *Operator, steps int) float64 {
	t.Helper()
	n := o.Dim()
	previous, q, w := make([]float64, n), make([]float64, n), make([]float64, n)
	floats.AddConst(1/math.Sqrt(float64(n)), q)
	tridiagonal := mat.NewSymDense(steps+1, nil)
	var beta float64
	for i := range steps {
		if err := o.Apply(w, q); err != nil {
			t.Fatal(err)
		}
		floats.AddScaled(w, -beta, previous)
		alpha := floats.Dot(w, q)
		floats.AddScaled(w, -alpha, q)
		beta = floats.Norm(w, 2)
		floats.Scale(1/beta, w)
		tridiagonal.SetSym(i, i, alpha)
		tridiagonal.SetSym(i, i+1, beta)
		previous, q, w = q, w, previous
	}
	var eig mat.EigenSym
	if !eig.Factorize(tridiagonal.SliceSym(0, steps), false) {
		t.Fatal("the dense solve failed")
	}
	return eig.Values(nil)[0]
}

func TestLShapeMatchesReference(t *testing.T) {
	want := testenv.Eigenvalues(t, "lshape nx=100", "smallest")[0]
	if got := lowest(t, whole(t, Laplacian{NX: 100}.build), 300); math.Abs(got-want) > 1e-9 {
		t.Errorf("λ₁ = %.12f, want %.12f", got, want)
	}
}

func TestDiscApproachesBesselZero(t *testing.T) {
	const j01 = 2.404825557695773
	want := 4 * j01 * j01
	// The staircase boundary is accurate to first order in h.
	if got := lowest(t, whole(t, Laplacian{NX: 100, Domain: Disc}.build), 150); math.Abs(got/want-1) > 0.02 {
		t.Errorf("λ₁ = %g, want about %g", got, want)
	}
}
