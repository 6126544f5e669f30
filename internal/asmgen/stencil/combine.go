package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/reg"
)

// The layout of stencil.tap.
const (
	tapWeight = sliceSize
	tapShift  = 5
	tapSize   = 1 << tapShift
)

// combine writes the kernel of the wide stencils. It takes the largest group of
// registers that dst can hold, and ends with a group that overlaps the one before.
func combine(u unit) {
	TEXT("combine"+u.name, NOSPLIT, "func(dst, x, potential []float64, centre float64, taps []struct{})")
	dst, n := Load(Param("dst").Base(), GP64()), Load(Param("dst").Len(), GP64())
	x, potential := Load(Param("x").Base(), GP64()), Load(Param("potential").Base(), GP64())
	taps, end := Load(Param("taps").Base(), GP64()), Load(Param("taps").Len(), GP64())
	SHLQ(Imm(tapShift), end)
	ADDQ(taps, end)
	centre := u.register()
	u.splat(Load(Param("centre"), XMM()), centre)
	i := GP64()
	XORQ(i, i)

	group := func(name string, u unit, count int) {
		sums := make([]reg.VecVirtual, count)
		for k := range sums {
			sums[k] = u.register()
			u.mul(element(x, i, k*u.lanes), u.view(centre), sums[k])
		}
		TESTQ(potential, potential)
		JZ(LabelRef(name + "_taps"))
		for k, sum := range sums {
			u.fma(element(x, i, k*u.lanes), u.load(element(potential, i, k*u.lanes)), sum)
		}
		Label(name + "_taps")
		tap := word(taps)
		Label(name + "_tap")
		values, weight := word(Mem{Base: tap}), u.broadcast(Mem{Base: tap, Disp: tapWeight})
		for k, sum := range sums {
			u.fma(element(values, i, k*u.lanes), weight, sum)
		}
		ADDQ(Imm(tapSize), tap)
		CMPQ(tap, end)
		JB(LabelRef(name + "_tap"))
		for k, sum := range sums {
			u.move(sum, element(dst, i, k*u.lanes))
		}
	}
	for _, g := range []struct {
		unit
		count int
	}{{u, 4}, {u, 1}, {scalar, 1}} {
		size := g.lanes * g.count
		name := fmt.Sprint("by", size)
		last := word(n)
		SUBQ(Imm(uint64(size)), last)
		JL(LabelRef(name + "_skip"))
		Label(name)
		CMPQ(i, last)
		CMOVQGT(last, i)
		group(name, g.unit, g.count)
		ADDQ(Imm(uint64(size)), i)
		CMPQ(i, n)
		JL(LabelRef(name))
		JMP(LabelRef("done"))
		Label(name + "_skip")
	}
	Label("done")
	VZEROUPPER()
	RET()
}
