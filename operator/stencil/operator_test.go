package stencil

import (
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"unsafe"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/internal/rowtest"
)

func TestBadDescriptions(t *testing.T) {
	second := func(_ *Operator, err error) error { return err }
	cube := func(b Box) error {
		b.NX, b.NY, b.NZ = 2, 2, 2
		return second(NewBox(b))
	}
	for want, err := range map[string]error{
		"nx is 0":               second(NewLaplacian(Laplacian{})),
		"from 1 to 1048576":     second(NewLaplacian(Laplacian{NX: math.MaxInt})),
		"7500000000 points":     second(NewLaplacian(Laplacian{NX: 100000})),
		"domain 9":              second(NewLaplacian(Laplacian{NX: 3, Domain: 9})),
		"Dirichlet or Neumann":  second(NewLaplacian(Laplacian{NX: 3, Boundary: Periodic})),
		"at most 3 ranks":       second(NewLaplacian(Laplacian{NX: 3, Ranks: 4})),
		"rank 2 of 2":           second(NewLaplacian(Laplacian{NX: 3, Rank: 2, Ranks: 2})),
		"white on black":        second(NewLaplacian(Laplacian{Mask: image.NewGray(image.Rect(0, 0, 2, 2))})),
		"0 × 0 pixels":          second(NewLaplacian(Laplacian{Mask: &image.Gray{}})),
		"pixels: it needs":      second(NewLaplacian(Laplacian{Mask: image.White})),
		"at least one point":    second(NewBox(Box{NX: 2, NY: -1, NZ: 2})),
		"points are too many:":  second(NewBox(Box{NX: math.MaxInt, NY: math.MaxInt, NZ: 4})),
		"8000000000 points":     second(NewBox(Box{NX: 2000, NY: 2000, NZ: 2000})),
		"x the longest axis":    second(NewBox(Box{NX: 1, NY: 30000, NZ: 30000})),
		"at most 4 ranks":       cube(Box{Ranks: 5}),
		"order is 3":            cube(Box{Order: 3}),
		"order is 14":           cube(Box{Order: 14}),
		"length is NaN":         cube(Box{Length: math.NaN()}),
		"length is -1":          cube(Box{Length: -1}),
		"Neumann or Periodic":   cube(Box{Boundary: 7}),
		"needs the periodic":    cube(Box{Bloch: &[3]float64{}}),
		"length must be finite": cube(Box{Boundary: Periodic, Bloch: &[3]float64{1: math.Inf(1)}}),
		"unreadable":            cube(Box{Potential: func([]float64, int, *operator.Grid) error { return errors.New("unreadable") }}),
		"NaN at point 5": cube(Box{Potential: func(v []float64, _ int, _ *operator.Grid) error {
			v[5] = math.NaN()
			return nil
		}}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestBadProducts(t *testing.T) {
	o, err := NewLaplacian(Laplacian{NX: 4, Domain: Square, Ranks: 2})
	if err != nil {
		t.Fatal(err)
	}
	rowtest.CheckRefusals(t, o)
}

// aligned returns random values that start a cache line, as the solver's do.
func aligned(n int) []float64 {
	x := rowtest.Random(rand.New(rand.NewPCG(5, 1)), n+8)
	return x[-uintptr(unsafe.Pointer(&x[0]))%64/8:][:n]
}

func BenchmarkApply(b *testing.B) {
	cube := func(n, order int, v Potential) builder {
		return Box{NX: n, NY: n, NZ: n, Order: order, Potential: v}.build
	}
	for _, c := range []struct {
		name  string
		build builder
	}{
		{"lshape200", Laplacian{NX: 200}.build},
		{"lshape300", Laplacian{NX: 300}.build},
		{"lshape600", Laplacian{NX: 600}.build},
		{"lshape1000", Laplacian{NX: 1000}.build},
		{"disc300", Laplacian{NX: 300, Domain: Disc}.build},
		{"cube64", cube(64, 2, nil)},
		{"cube100", cube(100, 2, nil)},
		{"cube200", cube(200, 2, nil)},
		{"harmonic64", cube(64, 2, Harmonic)},
		{"order4", cube(64, 4, nil)},
		{"order12", cube(64, 12, nil)},
		{"bloch", Box{NX: 64, NY: 64, NZ: 64, Order: 4, Boundary: Periodic, Bloch: &[3]float64{1, 2, 3}}.build},
	} {
		for _, level := range kernel.Levels() {
			b.Run(c.name+"/"+level.String(), func(b *testing.B) {
				o := whole(b, c.build)
				o.level = level
				dst, x := aligned(o.Dim()), aligned(o.Dim())
				for b.Loop() {
					if err := o.Apply(dst, x); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*o.Dim()), "ns/row")
			})
		}
	}
}
