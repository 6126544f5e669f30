package picture

import (
	"image"
	"image/color"
	"math"
	"math/cmplx"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
)

// field is an eigenvector on a box with three axes, of which some may be one point
// long.
type field struct {
	shape, stride   [3]int
	spacing, origin [3]float64
	isComplex       bool
	// values has an entry for each point of the box, at most 1 in size, and NaN
	// outside the domain.
	values []complex128
	peak   [3]int // the point of the largest entry
}

// newBox returns a field that has no values yet.
func newBox(grid *operator.Grid) *field {
	f := &field{shape: [3]int{1, 1, 1}, spacing: [3]float64{1, 1, 1}}
	copy(f.shape[:], grid.Shape)
	copy(f.origin[:], grid.Origin)
	for axis, h := range grid.Spacing {
		if h > 0 && !math.IsInf(h, 0) {
			f.spacing[axis] = h
		}
	}
	f.stride = [3]int{1, f.shape[0], f.shape[0] * f.shape[1]}
	return f
}

// load makes the field eigenvector j.
func (f *field) load(res *eigen.Result, j int, grid *operator.Grid) {
	var rows int
	entry := func(i int) complex128 { return complex(res.Vectors.At(i, j), 0) }
	if f.isComplex = res.ComplexVectors != nil; f.isComplex {
		rows, _ = res.ComplexVectors.Dims()
		entry = func(i int) complex128 { return res.ComplexVectors.At(i, j) }
	} else {
		rows, _ = res.Vectors.Dims()
	}
	if f.values == nil {
		f.values = make([]complex128, f.stride[2]*f.shape[2])
		for i := range f.values {
			f.values[i] = cmplx.NaN()
		}
	}
	point := func(i int) int {
		if grid.Points != nil {
			return grid.Points[i]
		}
		return i
	}
	largest, at := math.SmallestNonzeroFloat64, 0
	for i := range rows {
		if size := cmplx.Abs(entry(i)); size > largest {
			largest, at = size, point(i)
		}
	}
	for i := range rows {
		f.values[point(i)] = entry(i) / complex(largest, 0)
	}
	for axis := range f.peak {
		f.peak[axis] = at / f.stride[axis] % f.shape[axis]
	}
}

// axes returns the axes that are longer than one point.
func (f *field) axes() (long []int) {
	for axis, n := range f.shape {
		if n > 1 {
			long = append(long, axis)
		}
	}
	return long
}

// at returns the value at a point.
func (f *field) at(p [3]int) complex128 {
	return f.values[p[0]+p[1]*f.stride[1]+p[2]*f.stride[2]]
}

// slice paints the plane through the peak that two axes span, the second one
// upward, with the nearest point's colour in each pixel.
func (f *field) slice(across, up, width, height int) image.Image {
	img := image.NewRGBA(image.Rect(0, 0, width, height))
	p := f.peak
	for y := range height {
		p[up] = (2*(height-1-y) + 1) * f.shape[up] / (2 * height)
		for x := range width {
			p[across] = (2*x + 1) * f.shape[across] / (2 * width)
			img.SetRGBA(x, y, f.color(f.at(p)))
		}
	}
	return img
}

var (
	outside = color.RGBA{0xff, 0xff, 0xff, 0xff}
	// The ramps run from zero to the largest size. Zero is grey, so that a domain
	// stands out from the white around it.
	neutral      = color.RGBA{0xe6, 0xe6, 0xe6, 0xff}
	positiveRamp = []color.RGBA{neutral, {0xf2, 0x94, 0x6e, 0xff}, {0xaa, 0x10, 0x28, 0xff}}
	negativeRamp = []color.RGBA{neutral, {0x7c, 0xaa, 0xe6, 0xff}, {0x1e, 0x3c, 0xa0, 0xff}}
	// phaseWheel runs from −π to π, and agrees with the ramps on real numbers.
	phaseWheel = []color.RGBA{
		negativeRamp[2], {0x50, 0x32, 0xb4, 0xff}, {0x8c, 0x28, 0xaa, 0xff}, {0xaa, 0x1e, 0x6e, 0xff},
		positiveRamp[2], {0xd2, 0x64, 0x14, 0xff}, {0xc8, 0xaa, 0x00, 0xff}, {0x14, 0x96, 0x64, 0xff}, negativeRamp[2],
	}
)

// color shows the size of a value by depth, and its sign or phase by hue.
func (f *field) color(v complex128) color.RGBA {
	switch {
	case cmplx.IsNaN(v):
		return outside
	case f.isComplex:
		hue := blend(phaseWheel, (cmplx.Phase(v)+math.Pi)/(2*math.Pi))
		return blend([]color.RGBA{neutral, hue}, cmplx.Abs(v))
	case real(v) < 0:
		return blend(negativeRamp, -real(v))
	}
	return blend(positiveRamp, real(v))
}

// blend returns the colour at 0 ≤ t ≤ 1 along evenly spaced stops.
func blend(stops []color.RGBA, t float64) color.RGBA {
	t = min(t, 1) * float64(len(stops)-1)
	i := min(int(t), len(stops)-2)
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + (t-float64(i))*(float64(b)-float64(a)))) }
	a, b := stops[i], stops[i+1]
	return color.RGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 0xff}
}
