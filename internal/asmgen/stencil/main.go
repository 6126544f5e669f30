// Command stencil generates the assembly kernels of operator/stencil.
//
// Vector and scalar code do the same operations in the same order, so a row has
// the same bits whichever of them computes it.
package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!purego")
	for _, u := range []unit{avx2, avx512} {
		star(u)
		combine(u)
	}
	Generate()
}

// unit is the arithmetic on registers of one width.
type unit struct {
	name          string
	lanes         int
	register      func() reg.VecVirtual
	view          func(reg.VecVirtual) reg.Register // the low lanes of a wider register
	move, splat   func(src, dst Op)
	add, mul, fma func(...Op)
}

var (
	avx512 = vectorUnit("AVX512", 8, ZMM, reg.VecVirtual.AsZ)
	avx2   = vectorUnit("AVX2", 4, YMM, reg.VecVirtual.AsY)
	scalar = unit{"Scalar", 1, XMM, reg.VecVirtual.AsX, moveScalar, moveScalar, VADDSD, VMULSD, VFMADD231SD}
)

func vectorUnit(name string, lanes int, register func() reg.VecVirtual, view func(reg.VecVirtual) reg.Register) unit {
	move := func(src, dst Op) { VMOVUPD(src, dst) }
	splat := func(src, dst Op) { VBROADCASTSD(src, dst) }
	return unit{name, lanes, register, view, move, splat, VADDPD, VMULPD, VFMADD231PD}
}

func moveScalar(src, dst Op) { VMOVSD(src, dst) }

func (u unit) load(m Mem) reg.VecVirtual {
	v := u.register()
	u.move(m, v)
	return v
}

func (u unit) broadcast(m Mem) reg.VecVirtual {
	v := u.register()
	u.splat(m, v)
	return v
}

// word loads a pointer or an integer.
func word(src Op) reg.Register {
	r := GP64()
	MOVQ(src, r)
	return r
}

// element addresses base[i+k] in an array of float64.
func element(base, i reg.Register, k int) Mem {
	return Mem{Base: base, Index: i, Scale: 8, Disp: 8 * k}
}
