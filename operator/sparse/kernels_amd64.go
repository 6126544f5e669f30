//go:build !purego

package sparse

import "github.com/lanczos/lanczos/internal/kernel"

func (w *window) multiply(level kernel.Level, dst *[windowRows]float64, x []float64) {
	switch level {
	case kernel.AVX512:
		slotsAVX512(&dst[0], &x[w.first], w.bands, w.slots, w.table)
	case kernel.AVX2:
		slotsAVX2(&dst[0], &x[w.first], w.bands, w.slots, w.table)
	default:
		w.multiplyGo(dst, x)
	}
}

// add has one kernel for both vector levels: the loads of x set its pace.
func (s *scatter) add(level kernel.Level, dst *[windowRows]float64, x []float64) {
	if level == kernel.Go {
		s.addGo(dst, x)
		return
	}
	scatterAVX2(&dst[0], &x[0], s.bundles, s.columns, s.values)
}

//go:noescape
func slotsAVX2(dst, x *float64, bands []band, slots []slot, table []vector)

//go:noescape
func slotsAVX512(dst, x *float64, bands []band, slots []slot, table []vector)

//go:noescape
func scatterAVX2(dst, x *float64, bundles []bundle, columns [][lanes]int32, values []vector)
