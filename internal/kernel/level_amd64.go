//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var best = detect()

func detect() Level {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return Go
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL:
		return AVX512
	default:
		return AVX2
	}
}

func routinesFor(l Level) routines {
	switch l {
	case AVX2:
		return routines{
			width: 4, tile: 8, recur: recurAVX2, rotate: rotateAVX2, axpy1: axpy1AVX2, axpy4: axpy4AVX2,
			dots1x1: dots1x1AVX2, dots4x1: dots4x1AVX2, dots4x2: dots4x2AVX2,
			panel: [maxPanel]panelFunc{panel1AVX2, panel2AVX2, panel3AVX2, panel4AVX2, panel5AVX2, panel6AVX2},
		}
	case AVX512:
		return routines{
			width: 8, tile: 32, recur: recurAVX512, rotate: rotateAVX512, axpy1: axpy1AVX512, axpy4: axpy4AVX512,
			dots1x1: dots1x1AVX512, dots4x1: dots4x1AVX512, dots4x2: dots4x2AVX512,
			panel: [maxPanel]panelFunc{panel1AVX512, panel2AVX512, panel3AVX512, panel4AVX512, panel5AVX512, panel6AVX512},
		}
	default:
		return routines{}
	}
}
