//go:build !amd64 || purego

package sparse

import "github.com/lanczos/lanczos/internal/kernel"

func (w *window) multiply(_ kernel.Level, dst *[windowRows]float64, x []float64) {
	w.multiplyGo(dst, x)
}

func (s *scatter) add(_ kernel.Level, dst *[windowRows]float64, x []float64) { s.addGo(dst, x) }
