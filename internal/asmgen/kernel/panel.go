package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly only with dot imports
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // as above
	"github.com/mmcloughlin/avo/reg"
)

// panel computes cols columns of the matrix product for the rows [lo, hi), a
// whole number of tiles: out[j][r−lo] = Σᵢ x[i][r]·v[i·cols + j].
//
// A tile stays in registers for the whole sum. The m vectors are too many
// streams for the hardware's prefetcher, so each step asks for half a tile that
// lies the given number of bytes ahead.
func (s isa) panel(cols int) {
	begin(fmt.Sprintf("panel%d%s", cols, s.name), "func(out *[]float64, x *[]float64, m int, v *float64, lo, hi, ahead int)")
	row, hi, outRow := Load(Param("lo"), GP64()), Load(Param("hi"), GP64()), GP64()
	XORQ(outRow, outRow)
	ahead := Load(Param("ahead"), GP64())

	Label("tile")
	sums := make([][]reg.VecVirtual, cols)
	for j := range sums {
		sums[j] = s.zeros(s.tileRegs)
	}
	list, left, v := Load(Param("x"), GP64()), Load(Param("m"), GP64()), Load(Param("v"), GP64())
	offset := GP64()
	MOVQ(row, offset)
	SHLQ(U8(3), offset)

	Label("term")
	x := GP64()
	MOVQ(Mem{Base: list}, x)
	ADDQ(offset, x)
	xs := make([]reg.VecVirtual, s.tileRegs)
	for r := range xs {
		xs[r] = s.load(Mem{Base: x, Disp: 8 * s.width * r})
	}
	for line := range max(1, s.tileRegs*s.width/16) {
		PREFETCHT1(Mem{Base: x, Index: ahead, Scale: 1, Disp: 64 * line})
	}
	for j := range sums {
		coef := s.broadcast(Mem{Base: v, Disp: 8 * j})
		for r := range xs {
			VFMADD231PD(xs[r], coef, sums[j][r])
		}
	}
	ADDQ(U8(sliceSize), list)
	ADDQ(U8(8*cols), v)
	DECQ(left)
	JNZ(LabelRef("term"))

	for j, out := range addresses("out", cols) {
		for r, sum := range sums[j] {
			VMOVUPD(sum, Mem{Base: out, Index: outRow, Scale: 8, Disp: 8 * s.width * r})
		}
	}
	ADDQ(U8(s.tileRegs*s.width), row)
	ADDQ(U8(s.tileRegs*s.width), outRow)
	CMPQ(row, hi)
	JL(LabelRef("tile"))
	end()
}
