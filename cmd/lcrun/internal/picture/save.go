// Package picture draws the convergence of a solve and its eigenvectors.
package picture

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/lanczos/lanczos/internal/atomicfile"
)

const (
	// dpi makes a point two pixels.
	dpi      = 144
	fontSize = 10
	margin   = vg.Length(8)
)

// formats lacks PDF, in which gonum/plot cannot write Greek letters.
var formats = map[string]func(w, h vg.Length) vg.CanvasWriterTo{
	".png": func(w, h vg.Length) vg.CanvasWriterTo {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(w, h), vgimg.UseDPI(dpi))}
	},
	".svg": func(w, h vg.Length) vg.CanvasWriterTo { return vgsvg.New(w, h) },
}

// CheckFormat reports an error unless the extension of path names a format.
func CheckFormat(path string) error {
	if formats[extension(path)] == nil {
		return fmt.Errorf("%s names no format for a picture: end it in .png or .svg", path)
	}
	return nil
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// save paints a picture of a size, and writes it whole or not at all.
func save(path string, width, height vg.Length, paint func(draw.Canvas)) error {
	if err := CheckFormat(path); err != nil {
		return err
	}
	canvas := formats[extension(path)](width, height)
	paint(draw.New(canvas))
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}

func sans() font.Font { return font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize} }

// newPlot returns an empty plot, lettered as all pictures are.
func newPlot() *plot.Plot {
	p := plot.New()
	for _, style := range []*text.Style{
		&p.Title.TextStyle, &p.Legend.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label,
	} {
		style.Font = sans()
	}
	return p
}
