// Command kernel generates the assembly of internal/kernel: each routine once
// for AVX2 and once for AVX-512.
package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly only with dot imports
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // as above
	"github.com/mmcloughlin/avo/reg"
)

// isa is what differs between the instruction sets.
type isa struct {
	name     string
	width    int // numbers in a register
	vec      func() reg.VecVirtual
	tileRegs int // registers down a column of the matrix product's tile
}

// maxPanel is the number of columns in the widest tile of the matrix product.
const maxPanel = 6

func main() {
	ConstraintExpr("!purego")
	for _, s := range []isa{{"AVX2", 4, YMM, 2}, {"AVX512", 8, ZMM, 4}} {
		s.recur()
		s.dots(1, 1)
		s.dots(4, 1)
		s.dots(4, 2)
		s.axpy(1)
		s.axpy(4)
		s.rotate()
		for cols := 1; cols <= maxPanel; cols++ {
			s.panel(cols)
		}
	}
	TEXT("relax", NOSPLIT, "func()")
	PAUSE()
	RET()
	Generate()
}

// zeros returns n cleared registers.
func (s isa) zeros(n int) []reg.VecVirtual {
	regs := make([]reg.VecVirtual, n)
	for i := range regs {
		regs[i] = s.vec()
		VXORPD(regs[i], regs[i], regs[i])
	}
	return regs
}

func (s isa) load(m Mem) reg.VecVirtual {
	v := s.vec()
	VMOVUPD(m, v)
	return v
}

func (s isa) broadcast(src Op) reg.VecVirtual {
	v := s.vec()
	VBROADCASTSD(src, v)
	return v
}

// total adds up every number in the registers.
func (s isa) total(regs []reg.VecVirtual) reg.Register {
	sum := s.vec()
	VMOVAPD(regs[0], sum)
	for _, r := range regs[1:] {
		VADDPD(r, sum, sum)
	}
	high := YMM()
	if s.width == 8 {
		VEXTRACTF64X4(U8(1), sum, high)
		VADDPD(high, sum.AsY(), sum.AsY())
	}
	VEXTRACTF128(U8(1), sum.AsY(), high.AsX())
	VADDPD(high.AsX(), sum.AsX(), sum.AsX())
	VHADDPD(sum.AsX(), sum.AsX(), sum.AsX())
	return sum.AsX()
}

// sweep runs body over the rows [lo, hi), a whole number of registers: unroll
// registers at a time, then singly. The body gets the number of its copy, and a
// function from a vector's address to the operand for the current rows.
func (s isa) sweep(unroll int, body func(u int, at func(reg.Register) Mem)) {
	i, hi := Load(Param("lo"), GP64()), Load(Param("hi"), GP64())
	next := GP64()
	for _, loop := range []struct {
		label  string
		copies int
	}{{"wide", unroll}, {"single", 1}} {
		Label(loop.label)
		LEAQ(Mem{Base: i, Disp: loop.copies * s.width}, next)
		CMPQ(next, hi)
		JG(LabelRef(loop.label + "_done"))
		for u := range loop.copies {
			body(u, func(base reg.Register) Mem {
				return Mem{Base: base, Index: i, Scale: 8, Disp: 8 * s.width * u}
			})
		}
		MOVQ(next, i)
		JMP(LabelRef(loop.label))
		Label(loop.label + "_done")
	}
}

// sliceSize is the size of a slice header, whose first word is the address.
const sliceSize = 24

// addresses loads the addresses of n vectors from a parameter that points into a
// [][]float64.
func addresses(param string, n int) []reg.Register {
	list := Load(Param(param), GP64())
	regs := make([]reg.Register, n)
	for i := range regs {
		regs[i] = GP64()
		MOVQ(Mem{Base: list, Disp: sliceSize * i}, regs[i])
	}
	return regs
}

func begin(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func end() {
	VZEROUPPER()
	RET()
}
