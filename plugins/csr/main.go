// Command csr is the plugin for a sparse matrix or a graph in a file.
package main

import (
	"fmt"
	"runtime/debug"

	"github.com/lanczos/lanczos/matfile"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
	"github.com/lanczos/lanczos/operator/sparse"
)

func main() {
	plugin.Serve(plugin.Spec{
		Name:    "csr",
		Summary: "a sparse matrix or a graph, from a file",
		Params: []plugin.Param{
			{Name: "file", Required: true, Help: "the matrix, or an edge list"},
			{Name: "graph", Choices: []string{"laplacian", "normalized"}, Help: "take the file as an adjacency matrix, and use this Laplacian"},
		},
		New:        build,
		Splittable: true,
	})
}

func build(c *plugin.Config) (operator.Operator, error) {
	a, err := read(c)
	if err != nil {
		return nil, err
	}
	for _, warning := range a.Warnings {
		c.Warnf("%s", warning)
	}
	m := matrix{labels: a.Labels, graph: c.String("graph")}
	m.Matrix, err = sparse.New(sparse.CSR{
		N: a.Rows, First: a.First, RowPtr: a.RowPtr, ColIdx: a.ColIdx, Values: a.Values, Imag: a.Imag,
	})
	if err != nil {
		return nil, err
	}
	// Products allocate nothing, so no collection would free the reader's arrays.
	debug.FreeOSMemory()
	return m, nil
}

func read(c *plugin.Config) (a *matfile.Matrix, err error) {
	if c.Ranks > 1 {
		a, err = matfile.ReadBlock(c.String("file"), c.Rank, c.Ranks)
	} else {
		a, err = matfile.Read(c.String("file"))
	}
	if err != nil {
		return nil, err
	}
	if c.Ranks > max(a.Rows, 1) {
		return nil, fmt.Errorf("%d ranks cannot share %d rows: use at most %d ranks", c.Ranks, a.Rows, a.Rows)
	}
	switch c.String("graph") {
	case "laplacian":
		return a.Laplacian()
	case "normalized":
		return a.NormalizedLaplacian()
	}
	return a, a.Symmetrize()
}

// matrix adds what the file knows to the operator.
type matrix struct {
	*sparse.Matrix
	labels []string
	graph  string
}

// Labels implements [operator.Labeler].
func (m matrix) Labels() []string { return m.labels }

// Bounds implements [operator.Bounder]. The spectrum of a normalized Laplacian
// lies in [0, 2], which Gershgorin's discs do not show.
func (m matrix) Bounds() (lo, hi float64) {
	if m.graph == "normalized" {
		_, n := m.Rows()
		rounding := float64(n+8) * 0x1p-52 // a degree is a sum of up to n weights
		return -rounding, 2 + rounding
	}
	return m.Matrix.Bounds()
}
