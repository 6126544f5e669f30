package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Colour is one of the inks.
type Colour int

// The colours that have a meaning of their own.
const (
	Black Colour = iota
	Blue
	Orange
	Red
	spare
)

// inks begin with those of Okabe and Ito, which colour-blind readers tell apart.
var inks = []color.RGBA{
	{0, 0, 0, 255}, {0, 114, 178, 255}, {230, 159, 0, 255}, {200, 50, 20, 255},
	{0, 158, 115, 255}, {204, 121, 167, 255}, {86, 180, 233, 255}, {120, 80, 40, 255},
	{110, 60, 170, 255}, {140, 140, 140, 255}, {150, 180, 40, 255},
}

var gridColour = color.Gray{Y: 223}

// Spare returns the i-th of the colours with no name, which repeat in the end.
func Spare(i int) Colour { return spare + Colour(i%(len(inks)-int(spare))) }

// Style is the look of a line.
type Style struct {
	Colour Colour
	Bold   bool
	Dashed bool // lets a line show through that it lies upon
	Marked bool // puts a dot on each point
}

// Sizes, in points.
const (
	thinWidth, boldWidth = 1, 2
	dashLength           = 4
	dotRadius            = 2.2
)

func (s Style) line() draw.LineStyle {
	line := draw.LineStyle{Color: inks[s.Colour], Width: thinWidth}
	if s.Bold {
		line.Width = boldWidth
	}
	if s.Dashed {
		line.Dashes = []vg.Length{dashLength, dashLength}
	}
	return line
}

func (s Style) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: inks[s.Colour], Radius: dotRadius, Shape: draw.CircleGlyph{}}
}

// tints is the number of steps from white to an ink. It is enough for smooth
// edges, and makes a file a third of its size in full colour.
const tints = 8

func palette() color.Palette {
	p := color.Palette{color.White}
	for _, ink := range inks {
		for i := 1; i <= tints; i++ {
			tint := func(c uint8) uint8 { return uint8(255 - (255-int(c))*i/tints) }
			p = append(p, color.RGBA{tint(ink.R), tint(ink.G), tint(ink.B), 255})
		}
	}
	return p
}
