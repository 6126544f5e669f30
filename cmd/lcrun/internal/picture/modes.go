package picture

import (
	"fmt"
	"image/color"
	"math"
	"math/cmplx"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
)

// MaxModes is the most eigenvectors in a picture, beyond which it is too large to
// look at.
const MaxModes = 64

const (
	// panelSize is the longer side of one view of a mode.
	panelSize = vg.Length(110)
	// minAspect keeps a thin domain thick enough to see.
	minAspect = 0.1
	// curveAspect is the shape of the panel of a mode on a line.
	curveAspect = 0.6
	// A row holds rowPanels, or more if the picture would be taller than wide.
	rowPanels  = 4
	lineHeight = vg.Length(16)
	// minWidth holds the line that explains the colours.
	minWidth = vg.Length(360)
	// A mode is spread over the whole box. Beyond smallBox points, the box may have
	// maxEmptiness for each row, which takes about the memory of the solver's basis.
	smallBox, maxEmptiness = 1 << 24, 32
)

var axisNames = [3]string{"x", "y", "z"}

// view is a plane of a box, by the axes that it shows and the one that it cuts.
type view struct{ across, up, cut int }

// CheckGrid reports an error if the modes on a grid cannot be drawn.
func CheckGrid(grid *operator.Grid) error {
	points := 1.0
	for _, n := range grid.Shape {
		points *= float64(n)
	}
	if grid.Points != nil && points > max(smallBox, maxEmptiness*float64(len(grid.Points))) {
		return fmt.Errorf("the grid of shape %v is nearly all holes, and too large to draw: write the eigenvectors with --vectors", grid.Shape)
	}
	return nil
}

// Modes draws the eigenvectors of a result on their grid: curves on a line, maps
// on a plane, and for a box the three slices through each one's largest entry.
func Modes(path string, res *eigen.Result, grid *operator.Grid) error {
	f := newBox(grid)
	views, modes := f.views(), min(len(res.Values), MaxModes)
	panels, panelHeight := max(len(views), 1), curveAspect*panelSize
	for i, v := range views {
		if _, height := f.size(v); i == 0 || height > panelHeight {
			panelHeight = height
		}
	}
	cellWidth, cellHeight := vg.Length(panels)*(panelSize+margin), lineHeight+panelHeight+margin
	if panels > 1 {
		cellWidth, cellHeight = cellWidth+margin, cellHeight+lineHeight
	}
	columns := min(modes, max(rowPanels/panels, int(math.Ceil(math.Sqrt(float64(modes)/float64(panels))))))
	rows := (modes + columns - 1) / columns
	width, height := max(vg.Length(columns)*cellWidth+margin, minWidth), vg.Length(rows)*cellHeight+lineHeight+margin

	return save(path, width, height, func(c draw.Canvas) {
		left := (width - vg.Length(columns)*cellWidth + margin) / 2
		for j := range modes {
			f.load(res, j, grid)
			corner := vg.Point{X: left + vg.Length(j%columns)*cellWidth, Y: height - margin - vg.Length(j/columns)*cellHeight}
			heading := fmt.Sprintf("λ%d = %.7g", j+1, res.Values[j])
			if !res.Converged[j] {
				heading = fmt.Sprintf("λ%d ≈ %.3g, unconverged", j+1, res.Values[j])
			}
			letter(c, corner, heading, color.Black)
			corner.Y -= lineHeight
			if len(views) == 0 {
				f.drawCurve(c, corner, panelHeight)
			}
			for _, v := range views {
				f.drawView(c, corner, v, panels > 1)
				corner.X += panelSize + margin
			}
		}
		letter(c, vg.Point{X: margin, Y: lineHeight}, f.key(), captionColor)
	})
}

var captionColor = color.Gray{Y: 0x60}

// letter writes a line of text below and to the right of a point.
func letter(c draw.Canvas, at vg.Point, line string, ink color.Color) {
	c.FillText(text.Style{Color: ink, Font: sans(), YAlign: text.YTop, Handler: plot.DefaultTextHandler}, at, line)
}

// views returns the planes to show, and none for a line.
func (f *field) views() []view {
	switch axes := f.axes(); len(axes) {
	case 3:
		return []view{{0, 1, 2}, {0, 2, 1}, {1, 2, 0}}
	case 2:
		return []view{{axes[0], axes[1], 3 - axes[0] - axes[1]}}
	}
	return nil
}

// size returns the size of a view, in the proportions of the domain.
func (f *field) size(v view) (width, height vg.Length) {
	length := func(axis int) float64 { return float64(f.shape[axis]) * f.spacing[axis] }
	longest := max(length(v.across), length(v.up))
	side := func(axis int) vg.Length {
		return vg.Length(math.Round(float64(panelSize) * max(length(axis)/longest, minAspect)))
	}
	return side(v.across), side(v.up)
}

// drawView draws a view below and to the right of a corner.
func (f *field) drawView(c draw.Canvas, corner vg.Point, v view, captioned bool) {
	width, height := f.size(v)
	low := vg.Point{X: corner.X, Y: corner.Y - height}
	c.DrawImage(vg.Rectangle{Min: low, Max: vg.Point{X: corner.X + width, Y: corner.Y}},
		f.slice(v.across, v.up, int(width.Dots(dpi)), int(height.Dots(dpi))))
	if captioned {
		position := f.origin[v.cut] + float64(f.peak[v.cut])*f.spacing[v.cut]
		low.Y -= margin / 4
		letter(c, low, fmt.Sprintf("%s%s at %s = %.3g", axisNames[v.across], axisNames[v.up], axisNames[v.cut], position), captionColor)
	}
}

// drawCurve draws a field on a line, below and to the right of a corner.
func (f *field) drawCurve(c draw.Canvas, corner vg.Point, height vg.Length) {
	zero := corner.Y - height/2
	c.StrokeLine2(draw.LineStyle{Color: neutral, Width: 1}, corner.X, zero, corner.X+panelSize, zero)
	stroke := func(ink color.Color, part func(complex128) float64) {
		pieces := [][]vg.Point{nil}
		for i := 0; i < len(f.values); i += len(f.values)/maxSamples + 1 {
			last := &pieces[len(pieces)-1]
			if v := f.values[i]; !cmplx.IsNaN(v) {
				x := (vg.Length(i) + 0.5) / vg.Length(len(f.values))
				*last = append(*last, vg.Point{X: corner.X + x*panelSize, Y: zero + vg.Length(part(v))*height/2})
			} else if len(*last) > 0 {
				pieces = append(pieces, nil)
			}
		}
		c.StrokeLines(draw.LineStyle{Color: ink, Width: 1}, pieces...)
	}
	if f.isComplex {
		stroke(negativeRamp[2], func(v complex128) float64 { return imag(v) })
	}
	stroke(positiveRamp[2], func(v complex128) float64 { return real(v) })
}

// key explains the colours.
func (f *field) key() string {
	switch isLine := len(f.views()) == 0; {
	case isLine && f.isComplex:
		return "Red is the real part and blue the imaginary part."
	case isLine:
		return "Each mode is scaled to its largest entry."
	case f.isComplex:
		return "Depth is size. Hue is phase: red 0, yellow π/2, blue π, purple −π/2."
	}
	return "Red is positive and blue negative. Each mode is scaled to its largest entry."
}
