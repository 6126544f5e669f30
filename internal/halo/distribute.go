package halo

import (
	"errors"
	"fmt"

	"github.com/lanczos/lanczos/internal/lane"
	"github.com/lanczos/lanczos/operator"
)

// Distribute returns an operator that fetches the ghosts of op, a block, before
// each product, and a function that frees their buffer.
func Distribute(net Network, op operator.Operator) (_ operator.Operator, free func(), err error) {
	block, isBlock := op.(operator.Block)
	switch {
	case !isBlock && op != nil && net.Size() == 1:
		return op, func() {}, nil
	case !isBlock:
		err = fmt.Errorf("the operator, a %T, is not one rank's share of a matrix: have it implement operator.Block", op)
	}
	if err := agree(net, err); err != nil {
		return nil, nil, err
	}
	l, err := newLayout(net, op.Dim())
	if err != nil {
		return nil, nil, err
	}
	e, rows := &exchanger{inner: op}, block.Ghosts()
	free = func() {}
	if err = checkBlock(block, rows, l, net.Rank()); err == nil {
		e.ghosts, free, err = e.buffer(len(rows))
	}
	if err = agree(net, err); err == nil {
		e.plan, err = newPlan(net, l, rows)
	}
	if err != nil {
		free()
		return nil, nil, err
	}
	block.UseGhosts(e.ghosts)
	return e.fastest(), free, nil
}

func checkBlock(block operator.Block, ghosts []int, l layout, rank int) error {
	first, total := block.Rows()
	if first != l[rank] || total != l.total() {
		return fmt.Errorf("the block claims to start at row %d of %d, but the ranks' sizes put it at row %d of %d: blocks must follow one another in the order of the ranks, and cover the matrix",
			first, total, l[rank], l.total())
	}
	for i, row := range ghosts {
		if row < 0 || row >= total || first <= row && row < l[rank+1] || i > 0 && row <= ghosts[i-1] {
			return fmt.Errorf("the block has the ghost %d: list in ascending order only rows of the matrix that other ranks own", row)
		}
	}
	return nil
}

// buffer allocates where the operator reads with no copy. Its free is never nil.
func (e *exchanger) buffer(n int) (buf []float64, free func(), err error) {
	switch buf, free, err = e.Alloc(n); {
	case errors.Is(err, errors.ErrUnsupported):
		return make([]float64, n), func() {}, nil
	case err != nil:
		return nil, func() {}, fmt.Errorf("allocating the ghosts: %w", err)
	case len(buf) < n:
		return nil, free, fmt.Errorf("the operator's Alloc gave %d values for %d ghosts", len(buf), n)
	}
	return buf[:n], free, nil
}

// fastest adds the operator's way of sharing a product among threads. The solver
// chooses by type, so each way needs its own.
func (e *exchanger) fastest() operator.Operator {
	if e.Dim() == 0 { // no range of rows would ever use up an exchange
		return e
	}
	switch inner := e.inner.(type) {
	case lane.Applier:
		return byLanes{e, inner}
	case operator.RowApplier:
		return byRows{e, inner}
	}
	return e
}
