//go:build !purego

package stencil

import "github.com/lanczos/lanczos/internal/kernel"

func (s *star) run(level kernel.Level) {
	switch level {
	case kernel.AVX512:
		starAVX512(s)
	case kernel.AVX2:
		starAVX2(s)
	default:
		starGo(s)
	}
}

func combine(level kernel.Level, dst, x, potential []float64, centre float64, taps []tap) {
	switch level {
	case kernel.AVX512:
		combineAVX512(dst, x, potential, centre, taps)
	case kernel.AVX2:
		combineAVX2(dst, x, potential, centre, taps)
	default:
		combineGo(dst, x, potential, centre, taps)
	}
}

//go:noescape
func starAVX2(s *star)

//go:noescape
func starAVX512(s *star)

//go:noescape
func combineAVX2(dst, x, potential []float64, centre float64, taps []tap)

//go:noescape
func combineAVX512(dst, x, potential []float64, centre float64, taps []tap)
