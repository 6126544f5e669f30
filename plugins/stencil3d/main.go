// Command stencil3d is the plugin for −Δ + V on a box, by central differences.
package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lanczos/lanczos/matfile"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
	"github.com/lanczos/lanczos/operator/stencil"
)

var (
	boundaries = map[string]stencil.Boundary{"dirichlet": stencil.Dirichlet, "neumann": stencil.Neumann, "periodic": stencil.Periodic}
	potentials = map[string]stencil.Potential{"none": nil, "harmonic": stencil.Harmonic, "coulomb": stencil.Coulomb}
)

func main() {
	plugin.Serve(plugin.Spec{
		Name:    "stencil3d",
		Summary: "−Δ + V on a box, by central differences",
		Params: []plugin.Param{
			{Name: "n", Kind: plugin.Int, Default: "64", Min: "1", Help: "points along each axis"},
			{Name: "nx", Kind: plugin.Int, Min: "1", Help: "points along x, if not n"},
			{Name: "ny", Kind: plugin.Int, Min: "1", Help: "points along y, if not n"},
			{Name: "nz", Kind: plugin.Int, Min: "1", Help: "points along z, if not n"},
			{Name: "length", Kind: plugin.Float, Default: "1", Min: "1e-100", Max: "1e100", Help: "side of the box"},
			{Name: "order", Kind: plugin.Int, Default: "2", Choices: []string{"2", "4", "6", "8", "10", "12"}, Help: "order of accuracy"},
			{Name: "bc", Default: "dirichlet", Choices: []string{"dirichlet", "neumann", "periodic"}, Help: "boundary condition"},
			{Name: "potential", Default: "none", Help: "none, harmonic (r²), coulomb (−2/r), or an .npy file of shape (nz, ny, nx)"},
			{Name: "bloch", Help: "wave vector kx,ky,kz of a periodic box; makes the problem complex"},
		},
		New:        build,
		Splittable: true,
	})
}

func build(c *plugin.Config) (operator.Operator, error) {
	points := func(axis string) int {
		if c.IsSet(axis) {
			return c.Int(axis)
		}
		return c.Int("n")
	}
	b := stencil.Box{
		NX: points("nx"), NY: points("ny"), NZ: points("nz"),
		Length: c.Float("length"), Order: c.Int("order"), Boundary: boundaries[c.String("bc")],
		Rank: c.Rank, Ranks: c.Ranks,
	}
	var known bool
	if b.Potential, known = potentials[c.String("potential")]; !known {
		b.Potential = fromFile(c.String("potential"))
	}
	if c.IsSet("bloch") {
		if b.Bloch = parseVector(c.String("bloch")); b.Bloch == nil {
			return nil, fmt.Errorf("bloch is %q: it must be three numbers, as in 3.14,0,0", c.String("bloch"))
		}
	}
	return stencil.NewBox(b)
}

// parseVector returns nil unless text is three numbers with commas between.
func parseVector(text string) *[3]float64 {
	var k [3]float64
	words := strings.Split(text, ",")
	if len(words) != len(k) {
		return nil
	}
	for d, word := range words {
		var err error
		if k[d], err = strconv.ParseFloat(strings.TrimSpace(word), 64); err != nil {
			return nil
		}
	}
	return &k
}

func fromFile(path string) stencil.Potential {
	return func(v []float64, first int, grid *operator.Grid) error {
		shape, err := matfile.ReadArray(v, path, first)
		if err != nil {
			return fmt.Errorf("the potential must be none, harmonic, coulomb or an .npy file: %w", err)
		}
		nx, ny, nz := grid.Shape[0], grid.Shape[1], grid.Shape[2]
		if !slices.Equal(shape, []int{nz, ny, nx}) && !slices.Equal(shape, []int{nz * ny * nx}) {
			return fmt.Errorf("%s has the shape %v, and the grid has [nz ny nx] = [%d %d %d]: set nx, ny and nz to match", path, shape, nz, ny, nx)
		}
		return nil
	}
}
