package krylov

import (
	"errors"
	"fmt"
	"math"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/internal/lane"
	"github.com/lanczos/lanczos/operator"
)

// ErrNotFinite means that a product held a NaN or an infinity.
var ErrNotFinite = errors.New("NaN or Inf")

// Product sets dst to the product of a matrix with x, both of which belong to
// vectors of the Space.
type Product func(dst, x []float64)

// Map is an operator that is self-adjoint in the Space's inner product. The
// methods see Sign·Scale times it.
type Map struct {
	Product Product
	// Direct says that Product is just what Bind returned for A.
	Direct bool
	// Cost is the number of products with A in one of its own.
	Cost int
	// Scale is a power of two that brings the norm near one, so that squares
	// neither overflow nor underflow. Probe sets it.
	Scale float64
	// Sign is 1, or −1 to turn the top of the spectrum into the bottom.
	Sign float64
	// Norm is the best estimate so far of the scaled norm, from below.
	Norm float64
	// Lo and Hi bound the spectrum before scaling, and may be infinite.
	Lo, Hi float64
}

// NewMap returns the Map of a product about whose spectrum nothing is known.
func NewMap(product Product, cost int) *Map {
	return &Map{Product: product, Cost: cost, Scale: 1, Sign: 1, Lo: math.Inf(-1), Hi: math.Inf(1)}
}

// Floor returns a lower bound on the spectrum that the methods see.
func (m *Map) Floor() float64 {
	if m.Sign > 0 {
		return m.Scale * m.Lo
	}
	return -m.Scale * m.Hi
}

// Bind returns the product with op, on all threads if op allows it. With count
// set op is A: its products are counted, and the vectors are its own.
func (s *Space) Bind(op operator.Operator, count bool) Product {
	var dst, x []float64
	errs := make([]error, s.pool.Lanes())
	task := func(rows func(lane, lo, hi int) error) kernel.Task {
		return func(lane, part int) {
			if lo, hi := kernel.Split(s.n, len(errs), part); lo < hi {
				errs[part] = Guard(func() error { return rows(lane, lo, hi) })
			}
			if s.pass.rider != nil {
				s.pass.rider(lane, part)
			}
		}
	}
	var byLanes, byRows, stage kernel.Task
	if l, ok := op.(lane.Applier); ok {
		if count && l.Lanes() >= len(errs) {
			byLanes = task(func(lane, lo, hi int) error { return l.ApplyLane(lane, dst, x, lo, hi) })
		} else if in, out := s.staging(op, l.Lanes()); in != nil {
			stage = s.Task(func(_, lo, hi int) { copy(in[lo:hi], x[lo:hi]) })
			byRows = task(func(lane, lo, hi int) error {
				err := l.ApplyLane(lane, out, in, lo, hi)
				copy(dst[lo:hi], out[lo:hi])
				return err
			})
		}
	} else if r, ok := op.(operator.RowApplier); ok {
		byRows = task(func(_, lo, hi int) error { return r.ApplyRows(dst, x, lo, hi) })
	}
	exchange := s.exchanger(op)

	return func(to, from []float64) {
		if s.Err() != nil {
			return
		}
		if count {
			s.Products++
		}
		dst, x = to, from
		exchange(x)
		switch {
		case byLanes != nil && s.store.allocator != nil:
			s.pool.Run(byLanes)
		case byRows != nil:
			if stage != nil {
				s.pool.Run(stage)
			}
			s.pool.Run(byRows)
		default:
			s.pool.Rest()
			errs[0] = Guard(func() error { return op.Apply(dst, x) })
			if s.pass.rider != nil {
				s.pool.Run(s.pass.rider)
			}
		}
		for _, err := range errs {
			if err != nil {
				s.Fail(fmt.Errorf("product %d: %w", s.Products, err))
			}
		}
	}
}

// staging returns two vectors in the memory of an operator other than A, through
// which its lanes can be used, or nil if it has no such memory or too few lanes.
func (s *Space) staging(op operator.Operator, lanes int) (in, out []float64) {
	allocator, ok := op.(operator.Allocator)
	if !ok || lanes < s.pool.Lanes() {
		return nil, nil
	}
	buf, free, err := allocator.Alloc(2 * s.stride())
	if err != nil {
		return nil, nil // a whole product will tell what is wrong
	}
	s.store.release = append(s.store.release, free)
	return buf[:s.n], buf[s.stride():][:s.n]
}

// exchanger returns what must precede each product with op.
func (s *Space) exchanger(op operator.Operator) func(x []float64) {
	e, ok := op.(lane.Exchanger)
	if !ok {
		return func([]float64) {}
	}
	return func(x []float64) { s.Fail(e.Exchange(x)) }
}

// Guard calls a user's function and turns its panic into an error, since on one
// of our threads the user could not recover from it.
func Guard(f func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the operator panicked: %v", r)
		}
	}()
	return f()
}

// Apply sets w to the operator's product with q, and returns ⟨q, w⟩. The entries
// of w may be of any size, so w goes through Mix before it is squared.
func (s *Space) Apply(w, q *Vec) float64 {
	w.C = s.Op.Sign * s.Op.Scale * q.C
	if !s.Op.Direct || s.Mass != nil {
		s.Op.Product(w.X, q.X)
		return s.Dot(w, q)
	}
	p := &s.pass
	p.bind([]*Vec{w}, []*Vec{q})
	p.reserveSums(1)
	p.rider = p.dots
	s.Op.Product(w.X, q.X)
	p.rider = nil
	return s.mustBeFinite(s.Reduce(p.addParts(1))[0] * q.C * w.C)
}

// mustBeFinite checks a sum over a product, to which any NaN or Inf spreads.
func (s *Space) mustBeFinite(sum float64) float64 {
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		s.Abort(fmt.Errorf("product %d holds %w: check the operator and any mass matrix for a division by zero, an overflow or entries left unset", s.Products, ErrNotFinite))
	}
	return sum
}

// See raises the estimate of the norm to the size of a Ritz value.
func (m *Map) See(value float64) { m.Norm = max(m.Norm, math.Abs(value)) }
