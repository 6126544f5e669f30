package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly only with dot imports
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // as above
	"github.com/mmcloughlin/avo/reg"
)

func (s isa) recur() {
	begin("recur"+s.name, "func(w, q, p *float64, lo, hi int, a, b, c float64) (ww, wq float64)")
	w, q, p := Load(Param("w"), GP64()), Load(Param("q"), GP64()), Load(Param("p"), GP64())
	coef := func(name string) reg.VecVirtual { return s.broadcast(Load(Param(name), XMM())) }
	a, b, c := coef("a"), coef("b"), coef("c")
	const unroll = 4
	ww, wq := s.zeros(unroll), s.zeros(unroll)
	s.sweep(unroll, func(u int, at func(reg.Register) Mem) {
		t, qi := s.vec(), s.load(at(q))
		VMULPD(at(w), a, t)
		VFMADD231PD(at(p), c, t)
		VFMADD231PD(qi, b, t)
		VMOVUPD(t, at(w))
		VFMADD231PD(t, t, ww[u])
		VFMADD231PD(t, qi, wq[u])
	})
	sumWW, sumWQ := s.total(ww), s.total(wq)
	Store(sumWW, Return("ww"))
	Store(sumWQ, Return("wq"))
	end()
}

// dots adds xᵢ·yⱼ to out[j·stride + i].
func (s isa) dots(nx, ny int) {
	begin(fmt.Sprintf("dots%dx%d%s", nx, ny, s.name), "func(out *float64, stride int, x, y *[]float64, lo, hi int)")
	x, y := addresses("x", nx), addresses("y", ny)
	unroll := 8 / (nx * ny)
	sums := make([][]reg.VecVirtual, nx*ny)
	for i := range sums {
		sums[i] = s.zeros(unroll)
	}
	s.sweep(unroll, func(u int, at func(reg.Register) Mem) {
		ys := make([]reg.VecVirtual, ny)
		for j := range ys {
			ys[j] = s.load(at(y[j]))
		}
		for i := range x {
			xi := s.load(at(x[i]))
			for j := range ys {
				VFMADD231PD(xi, ys[j], sums[j*nx+i][u])
			}
		}
	})
	out, stride := Load(Param("out"), GP64()), Load(Param("stride"), GP64())
	for j := range ny {
		for i := range nx {
			sum, cell := s.total(sums[j*nx+i]), Mem{Base: out, Disp: 8 * i}
			VADDSD(cell, sum, sum)
			VMOVSD(sum, cell)
		}
		LEAQ(Mem{Base: out, Index: stride, Scale: 8}, out)
	}
	end()
}

// axpy adds Σ cᵢ·xᵢ to y.
func (s isa) axpy(nx int) {
	begin(fmt.Sprintf("axpy%d%s", nx, s.name), "func(y *float64, x *[]float64, c *float64, lo, hi int)")
	x, y, c := addresses("x", nx), Load(Param("y"), GP64()), Load(Param("c"), GP64())
	coefs := make([]reg.VecVirtual, nx)
	for i := range coefs {
		coefs[i] = s.broadcast(Mem{Base: c, Disp: 8 * i})
	}
	s.sweep(2, func(_ int, at func(reg.Register) Mem) {
		t := s.load(at(y))
		for i := range x {
			VFMADD231PD(at(x[i]), coefs[i], t)
		}
		VMOVUPD(t, at(y))
	})
	end()
}

// rotate applies one plane rotation to two rows.
func (s isa) rotate() {
	begin("rotate"+s.name, "func(x, y *float64, lo, hi int, c, s float64)")
	x, y := Load(Param("x"), GP64()), Load(Param("y"), GP64())
	cos, sin := s.broadcast(Load(Param("c"), XMM())), s.broadcast(Load(Param("s"), XMM()))
	s.sweep(2, func(_ int, at func(reg.Register) Mem) {
		xi, yi, t, u := s.load(at(x)), s.load(at(y)), s.vec(), s.vec()
		VMULPD(xi, cos, t)
		VMULPD(yi, cos, u)
		VFMADD231PD(yi, sin, t)
		VFNMADD231PD(xi, sin, u)
		VMOVUPD(t, at(x))
		VMOVUPD(u, at(y))
	})
	end()
}
