// Command laplacian is the plugin for −Δ on a plane domain, by the five-point
// stencil. With no parameters it is the paper's L-shape.
package main

import (
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"os"
	"strings"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
	"github.com/lanczos/lanczos/operator/stencil"
)

// maxPixels keeps a mask's header from claiming more than 2 GiB.
const maxPixels = 1 << 28

var (
	domains    = map[string]stencil.Domain{"lshape": stencil.LShape, "square": stencil.Square, "disc": stencil.Disc}
	boundaries = map[string]stencil.Boundary{"dirichlet": stencil.Dirichlet, "neumann": stencil.Neumann}
)

func main() {
	plugin.Serve(plugin.Spec{
		Name:    "laplacian",
		Summary: "−Δ on a plane domain, by the five-point stencil",
		Params: []plugin.Param{
			{Name: "nx", Kind: plugin.Int, Default: "300", Min: "1", Help: "interior points a side"},
			{Name: "domain", Default: "lshape", Help: "lshape, square, disc or mask=FILE"},
			{Name: "mask", Help: "a PNG whose light pixels are the points"},
			{Name: "bc", Default: "dirichlet", Choices: []string{"dirichlet", "neumann"}, Help: "boundary condition"},
		},
		New:        build,
		Splittable: true,
	})
}

func build(c *plugin.Config) (operator.Operator, error) {
	l := stencil.Laplacian{NX: c.Int("nx"), Boundary: boundaries[c.String("bc")], Rank: c.Rank, Ranks: c.Ranks}
	domain := c.String("domain")
	if c.IsSet("mask") {
		if c.IsSet("domain") && domain != "mask" {
			return nil, errors.New("mask and domain both give the shape: set only one")
		}
		domain = "mask=" + c.String("mask")
	}
	var known bool
	if l.Domain, known = domains[domain]; known {
		return stencil.NewLaplacian(l)
	}
	path, isMask := strings.CutPrefix(domain, "mask=")
	switch {
	case !isMask || path == "":
		return nil, fmt.Errorf("the domain is %q: it must be lshape, square, disc or mask=FILE", domain)
	case c.IsSet("nx"):
		return nil, errors.New("a mask has one point for each pixel: leave out nx, and resize the image instead")
	}
	var err error
	if l.Mask, err = readMask(path); err != nil {
		return nil, fmt.Errorf("cannot read the mask %s as a PNG image: %w", path, err)
	}
	return stencil.NewLaplacian(l)
}

func readMask(path string) (image.Image, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // only read
	size, err := png.DecodeConfig(f)
	if err != nil {
		return nil, err
	}
	if size.Width > maxPixels/size.Height {
		return nil, fmt.Errorf("it has %d × %d pixels: shrink it to at most %d in all", size.Width, size.Height, maxPixels)
	}
	if _, err := f.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	return png.Decode(f)
}
