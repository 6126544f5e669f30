package sparse

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"
)

// symmetryTol is the asymmetry, relative to the largest entry, that passes for
// the rounding errors of assembly.
const symmetryTol = 1e-12

// fingerprint returns a hash of entry (i, j) that its exact mirror image cancels.
// A sum of zero spares a matrix the comparison of its triangles, which misses the
// cache at every step.
func fingerprint(i, j int, v complex128) uint64 {
	mix := func(h uint64, part float64) uint64 {
		hi, lo := bits.Mul64(h^math.Float64bits(part), golden)
		return hi ^ lo
	}
	hash := func(i, j int, re, im float64) uint64 {
		h := mix((uint64(i)<<32|uint64(j))*golden, re)
		if im != 0 {
			h = mix(h, im)
		}
		return mix(h, 0)
	}
	switch {
	case i > j:
		return -hash(j, i, real(v), -imag(v))
	case i == j && imag(v) == 0:
		return 0
	}
	return hash(i, j, real(v), imag(v))
}

// checkSymmetry compares the two triangles, as far as the block holds both. As
// the rows go by, each meets the entries of the lower triangle in order.
func (a *CSR) checkSymmetry(tol float64) error {
	next := slices.Clone(a.RowPtr[:a.rows()]) // the first entry of each row not yet met
	for i := range next {
		for p := next[i]; p < a.RowPtr[i+1]; p++ {
			j := int(a.ColIdx[p]) - a.First
			if j < 0 || j >= len(next) {
				continue
			}
			var mirror complex128
			if j >= i {
				q, end := next[j], a.RowPtr[j+1]
				for ; q < end && int(a.ColIdx[q])-a.First < i; q++ {
					if k := int(a.ColIdx[q]) - a.First; k >= 0 && a.abs(q) > tol {
						return a.asymmetry(j, k, a.value(q), 0)
					}
				}
				if q < end && int(a.ColIdx[q])-a.First == i {
					mirror = a.value(q)
					q++
				}
				next[j] = q
			}
			if d := a.value(p) - cmplx.Conj(mirror); d != 0 && cmplx.Abs(d) > tol {
				return a.asymmetry(i, j, a.value(p), mirror)
			}
		}
	}
	return nil
}

func (a *CSR) asymmetry(i, j int, value, mirror complex128) error {
	kind := "symmetric"
	if a.Imag != nil {
		kind = "Hermitian"
	}
	i, j = i+a.First, j+a.First
	return fmt.Errorf("the matrix must be %s, with both triangles stored: entry (%d, %d) is %s and entry (%d, %d) is %s",
		kind, i, j, a.format(value), j, i, a.format(mirror))
}
