package stencil

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"sort"
)

// Domain is a region of the plane.
type Domain int

// The domains of a [Laplacian].
const (
	// LShape is the grid less the ⌊nx/2⌋² points of its upper right corner. Its
	// scale is 1/h² = ¾·nx², as in the paper, which makes its area about 1.
	LShape Domain = iota
	// Square is the unit square.
	Square
	// Disc is the points strictly inside the circle inscribed in the unit square.
	Disc
)

// maxSide limits the points along one side of a plane domain, whose lines every
// rank counts.
const maxSide = 1 << 20

// span is the points [lo, hi) of a grid line.
type span struct{ lo, hi int }

// region is a set of points in a rectangle.
type region struct {
	nx, ny int
	scale  float64            // 1/h²
	spans  func(j int) []span // the points of line j, ascending and apart
}

func (d Domain) region(nx int, boundary Boundary) (region, error) {
	if nx < 1 || nx > maxSide {
		return region{}, fmt.Errorf("nx is %d: it must be from 1 to %d", nx, maxSide)
	}
	steps := boundary.steps(nx)
	r := region{nx: nx, ny: nx, scale: float64(steps) * float64(steps)}
	switch d {
	case LShape:
		r.scale = 0.75 * float64(nx) * float64(nx)
		r.spans = func(j int) []span {
			if arm := nx - nx/2; j >= arm {
				return []span{{0, arm}}
			}
			return []span{{0, nx}}
		}
	case Square:
		r.spans = func(int) []span { return []span{{0, nx}} }
	case Disc:
		// In half steps from the centre, where the radius is steps.
		r.spans = func(j int) []span {
			y := 2*j - (nx - 1)
			lo := sort.Search(nx/2, func(i int) bool {
				x := 2*i - (nx - 1)
				return x*x+y*y < steps*steps
			})
			return []span{{lo, nx - lo}}
		}
	default:
		return region{}, fmt.Errorf("domain %d is unknown: use LShape, Square or Disc", d)
	}
	return r, nil
}

// maskRegion returns the light, opaque pixels of an image whose longer side has
// length 1. Its bottom row is line 0, so that y points up.
func maskRegion(mask image.Image, boundary Boundary) (region, error) {
	box := mask.Bounds()
	nx, ny := box.Dx(), box.Dy()
	if box.Empty() || max(nx, ny) > maxSide || nx*ny > maxPoints {
		return region{}, fmt.Errorf("the mask has %d × %d pixels: it needs 1 to %d a side, and at most %d in all", nx, ny, maxSide, maxPoints)
	}
	lines := make([][]span, ny)
	empty := true
	for j := range lines {
		for i := range nx {
			grey := color.Gray16Model.Convert(mask.At(box.Min.X+i, box.Max.Y-1-j)).(color.Gray16)
			if grey.Y <= math.MaxUint16/2 {
				continue
			}
			empty = false
			if last := len(lines[j]) - 1; last >= 0 && lines[j][last].hi == i {
				lines[j][last].hi++
			} else {
				lines[j] = append(lines[j], span{i, i + 1})
			}
		}
	}
	if empty {
		return region{}, errors.New("the mask has no light, opaque pixel: draw the domain in white on black")
	}
	steps := float64(boundary.steps(max(nx, ny)))
	return region{nx, ny, steps * steps, func(j int) []span { return lines[j] }}, nil
}

// starts returns the number of points before each line, and lastly of all.
func (r *region) starts() []int {
	starts := make([]int, r.ny+1)
	for j := range r.ny {
		starts[j+1] = starts[j]
		for _, s := range r.spans(j) {
			starts[j+1] += s.hi - s.lo
		}
	}
	return starts
}

// points returns the number in the rectangle of each of the n points, or nil if
// they fill it.
func (r *region) points(n int) []int {
	if n == r.nx*r.ny {
		return nil
	}
	points := make([]int, 0, n)
	for j := range r.ny {
		for _, s := range r.spans(j) {
			for i := s.lo; i < s.hi; i++ {
				points = append(points, j*r.nx+i)
			}
		}
	}
	return points
}
