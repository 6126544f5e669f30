package report

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lanczos/lanczos/internal/atomicfile"
)

const (
	chartFile = "chart.png"
	// The chart is a band for each problem, with the legend on its right.
	chartWidth, legendWidth = 11 * vg.Inch, 2.2 * vg.Inch
	bandHeight, frameHeight = 0.5 * vg.Inch, 1.1 * vg.Inch
	markRadius              = 4
	// stagger is the share of a band between two solvers, so that equal times show.
	stagger = 0.07
	// margin is the factor of time left free at each side.
	margin = 1.4
)

// marks has blues for ours and warm colours for the peers, and shapes that tell them apart
// without colour. A solver with no mark is left out of the chart.
var marks = map[string]draw.GlyphStyle{
	Default:   {Color: color.RGBA{0, 80, 170, 255}, Shape: draw.CircleGlyph{}, Radius: 1.3 * markRadius},
	"slepc":   {Color: color.RGBA{205, 60, 20, 255}, Shape: draw.BoxGlyph{}, Radius: markRadius},
	"arpack":  {Color: color.RGBA{230, 159, 0, 255}, Shape: draw.PyramidGlyph{}, Radius: 1.2 * markRadius},
	"spectra": {Color: color.RGBA{170, 70, 140, 255}, Shape: draw.TriangleGlyph{}, Radius: 1.2 * markRadius},
	"cholmod": {Color: color.RGBA{205, 60, 20, 255}, Shape: draw.SquareGlyph{}, Radius: markRadius},
	"mumps":   {Color: color.RGBA{120, 60, 20, 255}, Shape: draw.PlusGlyph{}, Radius: 1.2 * markRadius},
	"petsc":   {Color: color.RGBA{120, 60, 20, 255}, Shape: draw.TriangleGlyph{}, Radius: 1.2 * markRadius},
	"lobpcg":  {Color: color.RGBA{170, 70, 140, 255}, Shape: draw.BoxGlyph{}, Radius: 0.8 * markRadius},
	"gd":      {Color: color.RGBA{205, 60, 20, 255}, Shape: draw.PyramidGlyph{}, Radius: markRadius},
}

var wrongMark = draw.GlyphStyle{Color: color.Black, Shape: draw.CrossGlyph{}, Radius: 1.8 * markRadius}

// drawChart draws each time as a mark on a logarithmic axis, on which a ratio is a
// distance.
func (r *Results) drawChart(path string) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	p := plot.New()
	p.Title.Text = fmt.Sprintf("Time to a residual of %g·||A||: further left is faster", r.Tol)
	p.Title.TextStyle.Font.Size, p.Title.Padding = 14, 8
	p.X.Label.Text, p.X.Scale, p.X.Tick.Marker = "seconds", plot.LogScale{}, plot.TickerFunc(logTicks)
	p.Y.Tick.Label.Font.Size, p.Y.Tick.Length, p.Y.Width = 11, 0, 0
	p.Add(bands(len(r.Rows)), &plotter.Grid{Vertical: draw.LineStyle{Color: color.Gray{210}, Width: 0.5}})

	legend := plot.NewLegend()
	legend.Top, legend.Left, legend.Padding, legend.XOffs, legend.YOffs = true, true, 6, 6, -frameHeight/3
	add := func(title string, style draw.GlyphStyle, points plotter.XYs) {
		if len(points) > 0 {
			scatter := &plotter.Scatter{XYs: points, GlyphStyle: style}
			p.Add(scatter)
			legend.Add(title, scatter)
		}
	}
	var wrong plotter.XYs
	drawn := slices.DeleteFunc(r.ran(), func(s Solver) bool { return marks[s.Name].Shape == nil })
	for s, solver := range drawn {
		var points plotter.XYs
		for i, row := range r.Rows {
			if cell := row.Cells[solver.Name]; cell != nil && !cell.Stopped {
				at := plotter.XY{X: cell.Median(), Y: -float64(i) - stagger*(float64(s)-float64(len(drawn)-1)/2)}
				if points = append(points, at); cell.Wrong != "" {
					wrong = append(wrong, at)
				}
			}
		}
		add(solver.Title, marks[solver.Name], points)
	}
	add("wrong answer", wrongMark, wrong)

	var labels plot.ConstantTicks
	for i, row := range r.Rows {
		labels = append(labels, plot.Tick{Value: -float64(i), Label: row.label()})
	}
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = labels, 0.5-float64(len(r.Rows)), 0.5
	if p.X.Min > p.X.Max { // nothing has a mark
		p.X.Min, p.X.Max = 1, 1
	}
	p.X.Min, p.X.Max = p.X.Min/margin, p.X.Max*margin

	const fewestBands = 4 // as high as the legend
	image, err := draw.NewFormattedCanvas(chartWidth, frameHeight+bandHeight*vg.Length(max(len(r.Rows), fewestBands)), "png")
	if err != nil {
		return err
	}
	p.Draw(draw.Crop(draw.New(image), markRadius, -legendWidth, markRadius, -markRadius))
	legend.Draw(draw.Crop(draw.New(image), chartWidth-legendWidth, 0, 0, 0))
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := image.WriteTo(w)
		return err
	})
}

// logTicks labels 1, 2 and 5 in each decade.
func logTicks(lo, hi float64) (ticks []plot.Tick) {
	for power := math.Floor(math.Log10(lo)); power <= math.Log10(hi); power++ {
		for _, digit := range []float64{1, 2, 5} {
			value := digit * math.Pow(10, power)
			ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprintf("%.4g", value)})
		}
	}
	return slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < lo || t.Value > hi })
}

// bands shades every other one of that many rows.
type bands int

func (b bands) Plot(c draw.Canvas, p *plot.Plot) {
	_, y := p.Transforms(&c)
	for i := 0.0; i < float64(b); i += 2 {
		top, bottom := y(0.5-i), y(-0.5-i)
		c.FillPolygon(color.Gray{243}, []vg.Point{{X: c.Min.X, Y: top}, {X: c.Max.X, Y: top}, {X: c.Max.X, Y: bottom}, {X: c.Min.X, Y: bottom}})
	}
}
