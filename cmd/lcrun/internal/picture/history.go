package picture

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lanczos/lanczos/eigen"
)

const (
	// maxSamples is more than a picture has columns of pixels.
	maxSamples = 4096
	// leastResidual stands for smaller ones, which a logarithmic axis cannot show
	// if they are zero.
	leastResidual = 1e-17
	// So many labels fit along each axis without touching.
	maxDecadeLabels, maxProductLabels = 12, 8

	historyWidth, historyHeight = 6 * vg.Inch, 3.75 * vg.Inch
)

// phaseColors stay apart for readers who confuse red and green.
var phaseColors = map[eigen.Phase]color.Color{
	eigen.Solving:    color.RGBA{0x00, 0x72, 0xb2, 0xff},
	eigen.Checking:   color.RGBA{0x00, 0x9e, 0x73, 0xff},
	eigen.Completing: color.RGBA{0xe6, 0x9f, 0x00, 0xff},
	eigen.Recovering: color.RGBA{0xd5, 0x5e, 0x00, 0xff},
}

type sample struct {
	phase    eigen.Phase
	matvecs  int
	residual float64
}

// History records the residual of a solve in bounded memory. Its zero value is
// empty.
type History struct {
	samples []sample // the last is the latest, whatever the stride
	stride  int      // the least number of products between samples
}

// Add records a step.
func (h *History) Add(p *eigen.Progress) {
	if math.IsNaN(p.Residual) || math.IsInf(p.Residual, 0) {
		return
	}
	h.add(sample{p.Phase, p.Matvecs, max(p.Residual, leastResidual)})
	if len(h.samples) > maxSamples {
		all := h.samples
		h.samples, h.stride = nil, max(2*h.stride, 2)
		for _, s := range all {
			h.add(s)
		}
	}
}

// add appends a sample, in place of the last if that is too close to the one
// before or tells nothing new.
func (h *History) add(s sample) {
	if n := len(h.samples); n >= 2 {
		before, last := h.samples[n-2], h.samples[n-1]
		stale := before.phase == last.phase && s.phase == last.phase && before.residual == last.residual
		if stale || last.matvecs-before.matvecs < h.stride {
			h.samples = h.samples[:n-1]
		}
	}
	h.samples = append(h.samples, s)
}

// Draw plots the residual against the products, in a colour for each phase.
func (h *History) Draw(path, title string, tol float64) error {
	p := newPlot()
	p.Title.Text, p.Title.Padding = title, margin
	p.X.Label.Text, p.Y.Label.Text = "products", "worst estimated residual / norm"
	// The y values are logarithms, since a plot.LogScale misplaces the axis label.
	p.Y.Tick.Marker = plot.TickerFunc(decades)
	p.X.Tick.Marker = plot.TickerFunc(wholeNumbers)
	p.Legend.Top = true
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 0xe4}, color.Gray{Y: 0xe4}
	p.Add(grid)

	named := map[eigen.Phase]bool{}
	var joint plotter.XYs // where the last phase ended
	for rest := h.samples; len(rest) > 0; {
		phase := rest[0].phase
		line := &plotter.Line{XYs: joint, LineStyle: draw.LineStyle{Color: phaseColors[phase], Width: 1.5}}
		for ; len(rest) > 0 && rest[0].phase == phase; rest = rest[1:] {
			line.XYs = append(line.XYs, plotter.XY{X: float64(rest[0].matvecs), Y: math.Log10(rest[0].residual)})
		}
		joint = plotter.XYs{line.XYs[len(line.XYs)-1]}
		if p.Add(line); !named[phase] {
			p.Legend.Add(string(phase), line)
			named[phase] = true
		}
	}
	if len(h.samples) == 0 {
		p.Title.Text += " (no iteration was needed or done)"
		p.X.Min, p.X.Max = 0, 1
	}
	p.X.Max = max(p.X.Max, p.X.Min+1)
	p.Y.Min, p.Y.Max = min(p.Y.Min, math.Log10(tol))-1, max(p.Y.Max, 0)

	limit := plotter.NewFunction(func(float64) float64 { return math.Log10(tol) })
	limit.Dashes = []vg.Length{4, 3}
	p.Add(limit)
	p.Legend.Add("tolerance", limit)
	return save(path, historyWidth, historyHeight, func(c draw.Canvas) {
		p.Draw(draw.Crop(c, margin, -2*margin, margin, -margin))
	})
}

// decades marks the powers of ten on an axis of logarithms.
func decades(lo, hi float64) (ticks []plot.Tick) {
	first, last := int(math.Ceil(lo)), int(math.Floor(hi))
	every := (last-first)/maxDecadeLabels + 1
	for e := first; e <= last; e++ {
		tick := plot.Tick{Value: float64(e)}
		if e%every == 0 {
			tick.Label = fmt.Sprintf("1e%d", e)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

// wholeNumbers marks the multiples of 1, 2 or 5 times a power of ten.
func wholeNumbers(lo, hi float64) (ticks []plot.Tick) {
	step := 1.0
	for i := 0; (hi-lo)/step > maxProductLabels; i++ {
		step *= []float64{2, 2.5, 2}[i%3]
	}
	for x := math.Ceil(lo/step) * step; x <= hi; x += step {
		ticks = append(ticks, plot.Tick{Value: x, Label: fmt.Sprintf("%.0f", x)})
	}
	return ticks
}
