package kernel

// cacheRows is the number of rows that a pass over many vectors handles at a
// time, so that the vectors that it reads again are still in the cache.
const cacheRows = 2048

// Recur is the update of a Lanczos step, with the two sums that the next one
// needs:
//
//	w[i] = a*w[i] + b*q[i] + c*p[i]
//	ww += w[i] * w[i]
//	wq += w[i] * q[i]
func Recur(w, q, p []float64, a, b, c float64) (ww, wq float64) {
	q, p = q[:len(w):len(q)], p[:len(w):len(p)]
	mid := whole(0, len(w), asm.width)
	if mid > 0 {
		ww, wq = asm.recur(&w[0], &q[0], &p[0], 0, mid, a, b, c)
	}
	for i := mid; i < len(w); i++ {
		qi := q[i]
		t := a*w[i] + c*p[i] + b*qi
		w[i] = t
		ww += t * t
		wq += t * qi
	}
	return ww, wq
}

// Dots sets out[j*len(x)+i] to the inner product of x[i] and y[j] over the rows
// [lo, hi).
func Dots(out []float64, x, y [][]float64, lo, hi int) {
	mustHave(x, lo, hi)
	mustHave(y, lo, hi)
	clear(out[: len(x)*len(y) : len(out)])
	rows := cacheRows
	if len(y) > 8 {
		rows /= 8 // all of y is read again, not one or two vectors
	}
	mid := whole(lo, hi, asm.width)
	for r := lo; r < mid; r += rows {
		dotsBlock(out, x, y, r, min(r+rows, mid))
	}
	for r := mid; r < hi; r += rows {
		end := min(r+rows, hi)
		for j, yj := range y {
			for i, xi := range x {
				out[j*len(x)+i] += dot(xi[r:end], yj[r:end])
			}
		}
	}
}

func dotsBlock(out []float64, x, y [][]float64, lo, hi int) {
	stride := len(x)
	i := 0
	for ; i+4 <= len(x); i += 4 {
		j := 0
		for ; j+2 <= len(y); j += 2 {
			asm.dots4x2(&out[j*stride+i], stride, &x[i], &y[j], lo, hi)
		}
		if j < len(y) {
			asm.dots4x1(&out[j*stride+i], stride, &x[i], &y[j], lo, hi)
		}
	}
	for ; i < len(x); i++ {
		for j := range y {
			asm.dots1x1(&out[j*stride+i], stride, &x[i], &y[j], lo, hi)
		}
	}
}

// dot keeps four sums, so that each addition need not wait for the last.
func dot(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, xi := range x {
		s0 += xi * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// Update adds Σᵢ c[j*len(x)+i]·x[i] to each y[j], over the rows [lo, hi).
func Update(y, x [][]float64, c []float64, lo, hi int) {
	mustHave(x, lo, hi)
	mustHave(y, lo, hi)
	_ = c[: len(x)*len(y) : len(c)]
	for r := lo; r < hi; r += cacheRows {
		end := min(r+cacheRows, hi)
		i := 0
		for ; i+4 <= len(x); i += 4 {
			for j, yj := range y {
				axpy4(yj, x[i:i+4], c[j*len(x)+i:], r, end)
			}
		}
		for ; i < len(x); i++ {
			for j, yj := range y {
				axpy1(yj, x[i:i+1], c[j*len(x)+i:], r, end)
			}
		}
	}
}

func axpy4(y []float64, x [][]float64, c []float64, lo, hi int) {
	mid := whole(lo, hi, asm.width)
	if mid > lo {
		asm.axpy4(&y[0], &x[0], &c[0], lo, mid)
	}
	y = y[mid:hi]
	x0, x1, x2, x3 := x[0][mid:][:len(y)], x[1][mid:][:len(y)], x[2][mid:][:len(y)], x[3][mid:][:len(y)]
	c0, c1, c2, c3 := c[0], c[1], c[2], c[3]
	for i := range y {
		y[i] += (c0*x0[i] + c1*x1[i]) + (c2*x2[i] + c3*x3[i])
	}
}

func axpy1(y []float64, x [][]float64, c []float64, lo, hi int) {
	mid := whole(lo, hi, asm.width)
	if mid > lo {
		asm.axpy1(&y[0], &x[0], &c[0], lo, mid)
	}
	y = y[mid:hi]
	x0, c0 := x[0][mid:][:len(y)], c[0]
	for i := range y {
		y[i] += c0 * x0[i]
	}
}

// Rotate applies a plane rotation:
//
//	x[i], y[i] = c*x[i] + s*y[i], c*y[i] - s*x[i]
func Rotate(x, y []float64, c, s float64) {
	y = y[:len(x):len(y)]
	mid := whole(0, len(x), asm.width)
	if mid > 0 {
		asm.rotate(&x[0], &y[0], 0, mid, c, s)
	}
	for i := mid; i < len(x); i++ {
		x[i], y[i] = c*x[i]+s*y[i], c*y[i]-s*x[i]
	}
}
