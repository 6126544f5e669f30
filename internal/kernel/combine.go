package kernel

import (
	"slices"
	"unsafe"
)

const (
	// maxPanel is the most columns of the product that are summed at once: as
	// many as the registers hold.
	maxPanel = 6
	// blockValues is the size of a block of rows of X, which is read once for
	// each panel and so must stay in the second-level cache.
	blockValues = 16 << 10
	// minBlockRows and maxBlockRows limit the rows of a block. They are whole
	// tiles at every level.
	minBlockRows, maxBlockRows = 32, 128
	// lineValues is the number of values in a cache line.
	lineValues = 8
)

// Combination is a small m × ℓ matrix V, arranged for products X·V with m long
// vectors. The zero value is ready for Set.
type Combination struct {
	m, cols int
	packed  []float64 // the panels in turn, each by rows
}

// Set makes V the first cols columns of the m rows of v, which lie stride apart.
func (c *Combination) Set(v []float64, stride, m, cols int) {
	c.m, c.cols, c.packed = m, cols, c.packed[:0]
	for j := 0; j < cols; {
		width := c.panelWidth(j)
		for i := range m {
			c.packed = append(c.packed, v[i*stride+j:][:width]...)
		}
		j += width
	}
}

// panelWidth shares the columns from j on evenly among the fewest panels.
func (c *Combination) panelWidth(j int) int {
	left := c.cols - j
	panels := (left + maxPanel - 1) / maxPanel
	return (left + panels - 1) / panels
}

// Scratch is one thread's work space for Combination.Apply.
type Scratch struct {
	columns [][]float64
}

func (s *Scratch) reserve(cols int) [][]float64 {
	if len(s.columns) < cols {
		const stride = maxBlockRows + lineValues // columns fall in different cache sets
		cols := 2 * cols
		values := Aligned(make([]float64, cols*stride+lineValues))
		s.columns = slices.Collect(slices.Chunk(values[:cols*stride], stride))
	}
	return s.columns[:cols]
}

// Aligned drops up to seven values so that x starts on a cache line.
func Aligned(x []float64) []float64 {
	past := int(uintptr(unsafe.Pointer(unsafe.SliceData(x))) / 8 % lineValues)
	return x[(lineValues-past)%lineValues:]
}

// Apply sets y[j] = Σᵢ V[i][j]·x[i] over the rows [lo, hi). Any y may be one of
// the x: the product goes through scratch, a block of rows at a time.
func (c *Combination) Apply(y, x [][]float64, lo, hi int, scratch *Scratch) {
	x, y = x[:c.m:len(x)], y[:c.cols:len(y)]
	mustHave(x, lo, hi)
	mustHave(y, lo, hi)
	out := scratch.reserve(c.cols)
	rows := min(max(blockValues/c.m&-minBlockRows, minBlockRows), maxBlockRows)
	for r := lo; r < hi; r += rows {
		end := min(r+rows, hi)
		mid := whole(r, end, asm.tile)
		for j, panel := 0, 0; j < c.cols; panel++ {
			width := c.panelWidth(j)
			v := c.packed[j*c.m:][:width*c.m]
			if mid > r {
				// Panels take turns at fetching the two halves of the next block's tiles.
				ahead := 8 * (rows + panel%2*asm.tile/2)
				asm.panel[width-1](&out[j], &x[0], c.m, &v[0], r, mid, ahead)
			}
			if mid < end {
				panelGo(out[j:j+width], mid-r, x, v, mid, end)
			}
			j += width
		}
		for j, yj := range y {
			copy(yj[r:end], out[j])
		}
	}
}

// panelGo sets out[j][at+r-lo] = Σᵢ x[i][r]·v[i*len(out)+j] for r in [lo, hi).
func panelGo(out [][]float64, at int, x [][]float64, v []float64, lo, hi int) {
	width := len(out)
	for j := range out {
		sum := out[j][at:][:hi-lo]
		clear(sum)
		i := 0
		for ; i+4 <= len(x); i += 4 {
			c := v[i*width+j:]
			c0, c1, c2, c3 := c[0], c[width], c[2*width], c[3*width]
			x0, x1, x2, x3 := x[i][lo:][:len(sum)], x[i+1][lo:][:len(sum)], x[i+2][lo:][:len(sum)], x[i+3][lo:][:len(sum)]
			for r := range sum {
				sum[r] += (c0*x0[r] + c1*x1[r]) + (c2*x2[r] + c3*x3[r])
			}
		}
		for ; i < len(x); i++ {
			c0, x0 := v[i*width+j], x[i][lo:][:len(sum)]
			for r := range sum {
				sum[r] += c0 * x0[r]
			}
		}
	}
}
