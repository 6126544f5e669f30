package kernel

// routines is the assembly for one Level. The zero value has none.
type routines struct {
	width int // numbers in a register
	tile  int // rows in a tile of the matrix product
	recur func(w, q, p *float64, lo, hi int, a, b, c float64) (ww, wq float64)
	// The three differ in how many x and y they take at once.
	dots1x1, dots4x1, dots4x2 func(out *float64, stride int, x, y *[]float64, lo, hi int)
	axpy1, axpy4              func(y *float64, x *[]float64, c *float64, lo, hi int)
	rotate                    func(x, y *float64, lo, hi int, c, s float64)
	// panel[j] computes j+1 columns of the matrix product.
	panel [maxPanel]panelFunc
}

type panelFunc func(out *[]float64, x *[]float64, m int, v *float64, lo, hi, ahead int)

// asm is the assembly in use. Only tests change it.
var asm = routinesFor(best)

// whole returns the end of the rows from lo that fill whole groups of the given
// size, a power of two, or lo if the size is zero.
func whole(lo, hi, size int) int {
	if size == 0 {
		return lo
	}
	return lo + (hi-lo)&-size
}

// mustHave panics unless every vector has the rows [lo, hi).
func mustHave(vectors [][]float64, lo, hi int) {
	for _, x := range vectors {
		_ = x[lo:hi:len(x)]
	}
}
