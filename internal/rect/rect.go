// Package rect shares the products of a rectangular operator among threads.
package rect

import (
	"cmp"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/operator"
)

const (
	// A product is cut into about stripsPerLane strips for each thread, which takes one
	// after another, because the rows of real data differ widely in length.
	stripsPerLane = 16
	// stripAlign is a multiple of the rows that the sparse operator computes together.
	stripAlign = 256
	// laneRows, or laneCost floating-point operations, repay a thread.
	laneRows, laneCost = 4096, 1 << 17
)

// GramBuilder is a rectangular operator that may compute its two products at once.
type GramBuilder interface {
	// Gram returns AᴴA, or AAᴴ if A has fewer rows than columns, or nil if it would be no faster.
	// The entries of A·x may be near one where those of x and of the result are extreme.
	Gram(threads int) operator.Operator
}

// SparseGram is Gram for the matrices of package sparse, which sets it so that it need not export a method.
var SparseGram = func(operator.Rectangular, int) operator.Operator { return nil }

// Gram returns that of a [GramBuilder] or of a sparse matrix, or nil.
func Gram(op operator.Rectangular, threads int) operator.Operator {
	if builder, ok := op.(GramBuilder); ok {
		return builder.Gram(threads)
	}
	return SparseGram(op, threads)
}

// IsComplex reports whether the vectors of op are complex.
func IsComplex(op operator.Rectangular) bool {
	h, ok := op.(operator.Hermitian)
	return ok && h.IsComplex()
}

// Check reports whatever is wrong with the shape of op.
func Check(op operator.Rectangular) error {
	switch rows, cols := op.Dims(); {
	case rows < 1 || cols < 1:
		return fmt.Errorf("the operator is %d × %d: it needs at least one row and one column", rows, cols)
	case IsComplex(op) && (rows%2 != 0 || cols%2 != 0):
		return fmt.Errorf("the complex operator's Dims are %d and %d: they must count real and imaginary parts", rows, cols)
	}
	return nil
}

// Lanes returns how many of some threads repay their cost on op.
func Lanes(op operator.Rectangular, threads int) int {
	rows, cols := op.Dims()
	useful := float64(max(rows, cols) / laneRows)
	if c, ok := op.(operator.Coster); ok && c.Cost() > 0 {
		useful = math.Max(useful, c.Cost()/laneCost)
	}
	return max(int(min(float64(threads), useful)), 1)
}

// Apply overwrites dst with A·x, or with Aᴴ·x, on the pool if op allows that. The
// strips do not depend on which thread takes them, so neither does the result.
func Apply(pool *kernel.Pool, op operator.Rectangular, adjoint bool, dst, x []float64) error {
	byRows, ok := op.(operator.RectangularRowApplier)
	if !ok || pool.Lanes() == 1 {
		pool.Rest()
		whole := op.Apply
		if adjoint {
			whole = op.ApplyAdjoint
		}
		return guard(func() error { return whole(dst, x) })
	}
	rows := byRows.ApplyRows
	if adjoint {
		rows = byRows.ApplyAdjointRows
	}
	strip := (len(dst)/(stripsPerLane*pool.Lanes()*stripAlign) + 1) * stripAlign
	errs := make([]error, pool.Lanes())
	var taken atomic.Int64
	pool.Run(func(_, part int) {
		for errs[part] == nil {
			lo := int(taken.Add(1)-1) * strip
			if lo >= len(dst) {
				return
			}
			errs[part] = guard(func() error { return rows(dst, x, lo, min(lo+strip, len(dst))) })
		}
	})
	return cmp.Or(errs...)
}

// guard turns a panic into an error, since on one of the pool's threads the user
// could not recover from it.
func guard(f func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the operator panicked: %v", r)
		}
	}()
	return f()
}
