package plugin

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/lanczos/lanczos/internal/lane"
	"github.com/lanczos/lanczos/operator"
)

func TestProductsFromAnyMemory(t *testing.T) {
	const n = 1000
	eachTransport(t, func(t *testing.T, transport Transport) {
		other := open(t, "", Options{}).Operator()
		for _, settings := range []string{"", "plain=true"} {
			c := open(t, settings, Options{Transport: transport, Threads: 3})
			if c.Transport() != transport {
				t.Fatalf("transport %s", c.Transport())
			}
			op := c.Operator()
			if got := op.(lane.Applier).Lanes(); got != 3 && transport == SharedMemory && settings == "" || got != 0 && (transport == GRPC || settings != "") {
				t.Errorf("%d lanes with %q", got, settings)
			}
			places := func() [][]float64 {
				return [][]float64{alloc(t, op, n), alloc(t, op, 3*n)[n+1:][:n], alloc(t, other, n), make([]float64, n)}
			}
			inputs, outputs := places(), places()
			for _, x := range inputs {
				want := product(fill(x))
				for _, dst := range outputs {
					clear(dst)
					must(t, op.Apply(dst, x))
					sameBits(t, dst, want)
					clear(dst)
					must(t, applyByLanes(op, dst, x))
					sameBits(t, dst, want)
				}
			}
			mentions(t, op.Apply(outputs[0][1:], inputs[0]), "999", "needs 1000")
			mentions(t, op.(lane.Applier).ApplyLane(3, outputs[0], inputs[0], 0, n), "lane 3")
		}
	})
}

func TestFiveMillionRows(t *testing.T) {
	const n = 5_000_000
	x := fill(make([]float64, n))
	want := product(x)
	eachTransport(t, func(t *testing.T, transport Transport) {
		op := open(t, "n=5000000", Options{Transport: transport}).Operator()
		dst := alloc(t, op, n)
		must(t, op.Apply(dst, x))
		sameBits(t, dst, want)
	})
}

func TestCapabilities(t *testing.T) {
	const n = 2*chunkValues + 2
	local := &chain{n: n, total: n, k: 0}
	eachTransport(t, func(t *testing.T, transport Transport) {
		op := open(t, "n=65538 stiffness=0 complex=true", Options{Transport: transport}).Operator()
		if lo, hi := operator.Bounds(op); lo != 0 || hi != 0 || !operator.IsComplex(op) {
			t.Errorf("bounds [%g, %g], complex %v", lo, hi, operator.IsComplex(op))
		}
		if entries, only := op.(operator.Diagonaler).Diagonal(); !only || !slices.Equal(entries, make([]float64, n)) {
			t.Error("wrong diagonal")
		}
		if !slices.Equal(op.(operator.Labeler).Labels(), local.Labels()) {
			t.Error("wrong labels")
		}
		if !reflect.DeepEqual(op.(operator.Gridded).Grid(), local.Grid()) {
			t.Error("wrong grid")
		}
		if _, ok := op.(operator.Block); ok {
			t.Error("a Block on one rank")
		}
		solver := op.(operator.ShiftSolver)
		dst, want, x := make([]float64, n), make([]float64, n), fill(make([]float64, n))
		wantFailure(t, solver.SolveShifted(dst, x, 0), "singular")
		if err := solver.SolveShifted(dst, x, -1); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("got %v", err)
		}
		must(t, errors.Join(solver.SolveShifted(dst, x, 0.3), local.SolveShifted(want, x, 0.3)))
		sameBits(t, dst, want)
	})
}

func TestAbsentCapabilities(t *testing.T) {
	op := open(t, "n=1 plain=true", Options{}).Operator()
	lo, hi := operator.Bounds(op)
	entries, only := op.(operator.Diagonaler).Diagonal()
	if !math.IsInf(lo, -1) || !math.IsInf(hi, 1) || entries != nil || only || operator.IsComplex(op) ||
		op.(operator.Labeler).Labels() != nil || op.(operator.Gridded).Grid() != nil {
		t.Error("a plain operator claims a capability")
	}
	dst, x := []float64{0}, []float64{1}
	if err := op.(operator.ShiftSolver).SolveShifted(dst, x, 1); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
	must(t, op.Apply(dst, x))
	sameBits(t, dst, []float64{2})
}

func TestBlocksMakeTheWholeProduct(t *testing.T) {
	x := fill(make([]float64, 1000))
	eachTransport(t, func(t *testing.T, transport Transport) {
		var got []float64
		for rank := range 3 {
			op := open(t, "", Options{Transport: transport, Rank: rank, Ranks: 3, Threads: 2}).Operator()
			block := op.(operator.Block)
			first, total := block.Rows()
			if first != len(got) || total != len(x) {
				t.Fatalf("rank %d has rows from %d of %d", rank, first, total)
			}
			dst, part := alloc(t, op, op.Dim()), alloc(t, op, op.Dim())
			copy(part, x[first:])
			mentions(t, op.Apply(dst, part), "UseGhosts")
			ghosts := make([]float64, len(block.Ghosts()))
			if rank > 0 {
				ghosts = alloc(t, op, len(ghosts))
			}
			block.UseGhosts(ghosts)
			must(t, op.Apply(dst, part)) // with ghosts that are about to change
			for i, row := range block.Ghosts() {
				ghosts[i] = x[row]
			}
			must(t, applyByLanes(op, dst, part))
			got = append(got, dst...)
		}
		sameBits(t, got, product(x))
	})
}

func TestUnsplittableIsRefused(t *testing.T) {
	_, err := Open(t.Context(), as(t, "whole"), &Options{Ranks: 2})
	wantInput(t, err, "cannot split", "2 ranks")
	_, err = Open(t.Context(), as(t, "chain"), &Options{Ranks: 2, Params: params("plain=true")})
	wantInput(t, err, "cannot split")
}
