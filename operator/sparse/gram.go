package sparse

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/internal/rect"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/internal/multi"
)

const (
	// maxGramOrder keeps x and a thread's sum, which are both read at random, near the size of a
	// second-level cache.
	maxGramOrder = 1 << 17
	// Each thread needs minGramEntries for each value of the sum that it adds to the others.
	minGramEntries = 4
)

// gram is BᴴB, as the sum over the windows W of B of Wᴴ(W·x). A window is still in the cache for
// its second product, so the matrix is read from memory once where two products read it twice.
type gram struct {
	b     *packedRows
	first []int       // the first window of each part, and lastly their number
	sums  [][]float64 // of each part but the first
}

func init() {
	rect.SparseGram = func(op operator.Rectangular, threads int) operator.Operator {
		if m, ok := op.(*Rectangular); ok {
			return m.gram(threads)
		}
		return nil
	}
}

// gram returns the smaller of AᴴA and AAᴴ, which is AᴴA if A is square, or nil if that would be no
// faster than the two products. It uses at most the given number of threads, and computes one
// product at a time.
func (m *Rectangular) gram(threads int) operator.Operator {
	g := &gram{b: &m.forward}
	if g.b.rows < g.b.cols {
		g.b = &m.adjoint
	}
	before := make([]int, len(g.b.windows)+1) // the steps before each window
	for k := range g.b.windows {
		before[k+1] = before[k] + len(g.b.windows[k].values)
	}
	steps, parts := before[len(g.b.windows)], multi.Parts(2*m.cost, threads)
	if g.b.cols > maxGramOrder || lanes*steps/parts < minGramEntries*g.b.cols {
		return nil
	}
	for part := range parts {
		k, _ := slices.BinarySearch(before, int(int64(steps)*int64(part)/int64(parts)))
		if g.first = append(g.first, k); part > 0 {
			g.sums = append(g.sums, make([]float64, g.b.cols))
		}
	}
	g.first = append(g.first, len(g.b.windows))
	return g
}

func (g *gram) Dim() int { return g.b.cols }

func (g *gram) Apply(dst, x []float64) error {
	if len(dst) != g.b.cols || len(x) != g.b.cols {
		return fmt.Errorf("the vectors have lengths %d and %d: the matrix needs %d", len(dst), len(x), g.b.cols)
	}
	multi.Run(len(g.first)-1, func(part int) {
		sum, windows := dst, g.b.windows[g.first[part]:g.first[part+1]]
		if part > 0 {
			sum = g.sums[part-1]
		}
		clear(sum)
		for k := range windows {
			if w := &windows[k]; len(w.bundles) > 0 {
				var y [windowRows]float64
				w.add(g.b.level, &y, x)
				w.spread(g.b.level, sum, &y, &windows[min(k+1, len(windows)-1)])
			}
		}
	})
	for _, sum := range g.sums {
		floats.Add(dst, sum)
	}
	return nil
}

// spreadGo adds the product of the transposed entries with y to dst. It is the twin of the spread
// kernel.
func (s *scatter) spreadGo(dst []float64, y *[windowRows]float64) {
	step := 0
	for _, b := range s.bundles {
		for range b.steps {
			for l, j := range &s.columns[step] {
				dst[j] += s.values[step][l] * y[b.rows[l]]
			}
			step++
		}
	}
}
