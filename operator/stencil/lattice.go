package stencil

import "github.com/lanczos/lanczos/internal/kernel"

// stretch is the most values of a line that are computed at once, so that their
// padded copy fits on the stack.
const stretch = 512

// lattice is a stencil of any order on a box, real or complex. The weights are
// real, so the kernel treats a complex line as a real one of twice the width.
// Only what crosses the edge of a Bloch box needs complex arithmetic.
type lattice struct {
	*share
	axes      [3]axis
	parts     int       // values to a point: 1, or 2 if complex
	potential []float64 // nil for none
}

// neighbour is a line that another reads.
type neighbour struct {
	line   int
	weight complex128
}

func (l *lattice) width() int { return l.axes[0].n * l.parts }

func (l *lattice) centre() float64 {
	return l.axes[0].weights[0] + l.axes[1].weights[0] + l.axes[2].weights[0]
}

// neighbours appends the 4·reach neighbours of a line along y and z.
func (l *lattice) neighbours(list []neighbour, line int) []neighbour {
	stride := 1
	for d := 1; d < len(l.axes); d++ {
		a := &l.axes[d]
		i := line / stride % a.n
		for m := 1; m <= a.reach(); m++ {
			w := complex(a.weights[m], 0)
			if i >= m && i+m < a.n {
				list = append(list, neighbour{line - m*stride, w}, neighbour{line + m*stride, w})
				continue
			}
			for _, beyond := range [2]int{i - m, i + m} {
				j, factor := a.fold(beyond)
				list = append(list, neighbour{line + (j-i)*stride, w * factor})
			}
		}
		stride = a.n
	}
	return list
}

func (l *lattice) sweep(level kernel.Level, dst, x, ghost []float64, lo, hi int) {
	var (
		padded [stretch + 4*maxReach]float64
		taps   [6 * maxReach]tap
		buf    [4 * maxReach]neighbour
	)
	a, width := &l.axes[0], l.width()
	margin := a.reach() * l.parts
	for lo < hi {
		at := lo % width
		n := min(hi-lo, width-at, stretch)
		l.pad(padded[:n+2*margin], x[lo-at:][:width], at-margin)
		k := 0
		for m := 1; m <= a.reach(); m++ {
			taps[k] = tap{padded[margin-m*l.parts:][:n], a.weights[m]}
			taps[k+1] = tap{padded[margin+m*l.parts:][:n], a.weights[m]}
			k += 2
		}
		neighbours := l.neighbours(buf[:0], (l.first+lo)/width)
		for _, nb := range neighbours {
			taps[k] = tap{l.locate(nb.line*width).from(x, ghost)[at:][:n], real(nb.weight)}
			k++
		}
		var potential []float64
		if l.potential != nil {
			potential = l.potential[lo:][:n]
		}
		out := dst[lo:][:n]
		combine(level, out, x[lo:][:n], potential, l.centre(), taps[:k])
		for _, nb := range neighbours {
			if imag(nb.weight) != 0 {
				addImaginary(out, l.locate(nb.line*width).from(x, ghost), at, imag(nb.weight))
			}
		}
		lo += n
	}
}

// pad fills dst with the values of a line from index first on, continued beyond
// its ends.
func (l *lattice) pad(dst, line []float64, first int) {
	before := max(-first, 0)
	for k := range before {
		dst[k] = l.beyond(line, first+k)
	}
	for k := before + copy(dst[before:], line[first+before:]); k < len(dst); k++ {
		dst[k] = l.beyond(line, first+k)
	}
}

// beyond returns the value that a line would have at index i.
func (l *lattice) beyond(line []float64, i int) float64 {
	if l.parts == 1 {
		j, factor := l.axes[0].fold(i)
		return real(factor) * line[j]
	}
	j, factor := l.axes[0].fold(i >> 1)
	u := factor * complex(line[2*j], line[2*j+1])
	return [2]float64{real(u), imag(u)}[i&1]
}

// addImaginary adds i·w times a complex line, from its value number first on.
func addImaginary(dst, line []float64, first int, w float64) {
	signed := [2]float64{-w, w}
	for k := range dst {
		i := first + k
		dst[k] += signed[i&1] * line[i^1]
	}
}
