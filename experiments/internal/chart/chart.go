// Package chart draws a grid of line plots as a small PNG file.
package chart

import (
	"image"
	imagedraw "image/draw"
	"image/png"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/lanczos/lanczos/internal/atomicfile"
)

// Two panels side by side fill the width of a page of documentation.
const (
	panelWidth, panelHeight = 4.6 * vg.Inch, 3.3 * vg.Inch
	gutter                  = 0.15 * vg.Inch
	panelsInRow             = 2
	dotsPerInch             = 105
	fontSize                = 10
)

// Series is a line. Points that its panel cannot show, such as NaN or zero on a
// logarithmic axis, are left out.
type Series struct {
	Name string // empty keeps it out of the legend
	X, Y []float64
	Style
}

// Corner is a place for the legend.
type Corner struct{ Top, Left bool }

// Panel is a plot.
type Panel struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	Legend                Corner
	Series                []Series
}

// Add appends a series.
func (p *Panel) Add(name string, x, y []float64, style Style) {
	p.Series = append(p.Series, Series{name, x, y, style})
}

// Write draws at least one panel, row by row. If it fails, path is as it was.
func Write(path string, panels []Panel) error {
	cols := min(len(panels), panelsInRow)
	rows := (len(panels) + cols - 1) / cols
	canvas := vgimg.NewWith(vgimg.UseWH(vg.Length(cols)*panelWidth, vg.Length(rows)*panelHeight), vgimg.UseDPI(dotsPerInch))
	tiles := draw.Tiles{
		Rows: rows, Cols: cols, PadX: gutter, PadY: gutter,
		PadTop: gutter / 2, PadBottom: gutter / 2, PadLeft: gutter / 2, PadRight: gutter,
	}
	for i, panel := range panels {
		p, err := panel.plot()
		if err != nil {
			return err
		}
		p.Draw(tiles.At(draw.New(canvas), i%cols, i/cols))
	}
	full := canvas.Image()
	small := image.NewPaletted(full.Bounds(), palette())
	imagedraw.Draw(small, small.Rect, full, image.Point{}, imagedraw.Src)
	return atomicfile.Write(path, func(w io.Writer) error {
		return (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(w, small)
	})
}

func (p *Panel) plot() (*plot.Plot, error) {
	out := plot.New()
	out.Title.Text, out.X.Label.Text, out.Y.Label.Text = p.Title, p.XLabel, p.YLabel
	out.Legend.Top, out.Legend.Left = p.Legend.Top, p.Legend.Left
	out.Legend.TextStyle.Font.Size = fontSize
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = gridColour, gridColour
	out.Add(grid)

	for _, s := range p.Series {
		points := p.visible(s)
		if len(points) == 0 {
			continue
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, err
		}
		line.LineStyle, marks.GlyphStyle = s.line(), s.glyph()
		out.Add(line)
		if s.Marked {
			out.Add(marks)
		}
		if s.Name != "" {
			out.Legend.Add(s.Name, line)
		}
	}
	scaleAxis(&out.X, p.LogX)
	scaleAxis(&out.Y, p.LogY)
	return out, nil
}

func (p *Panel) visible(s Series) plotter.XYs {
	var points plotter.XYs
	for i := range s.X {
		x, y := position(s.X[i], p.LogX), position(s.Y[i], p.LogY)
		if plotter.CheckFloats(x, y) == nil {
			points = append(points, plotter.XY{X: x, Y: y})
		}
	}
	return points
}
