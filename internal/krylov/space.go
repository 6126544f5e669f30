package krylov

import (
	"github.com/lanczos/lanczos/internal/archive"
	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/operator"
)

// minLaneRows is the fewest rows that repay a thread.
const minLaneRows = 2048

// Config describes a Space.
type Config struct {
	Threads int
	Seed    uint64
	// First and Total place this process's rows in the whole vector.
	First, Total int
	// Sum adds its argument up over all processes. Nil means that there is one.
	Sum func([]float64) error
}

// Space is the vector space of one solve.
//
// Its methods return no errors. The first failure is kept for Err, products do
// nothing from then on, and a caller looks at Err before it trusts a result. With
// several processes a failure shows on all of them after the same reduction.
type Space struct {
	// Op is the operator whose lowest eigenvalues are sought.
	Op *Map
	// Mass sets dst to B·x, for the inner product xᵀBy. Nil means B = I.
	Mass func(dst, x []float64)
	// Spread, if not nil, is the standard deviation of each row of a random vector.
	Spread []float64
	// Deflated lists the orthonormal vectors that the iteration stays clear of.
	Deflated []Deflated
	// Leak, relative to the norm, is how much of their residuals may be unknown.
	Leak float64
	// Tol is the residual tolerance, from which the thresholds for orthogonality
	// follow.
	Tol float64
	// Products counts the products with A.
	Products int

	cfg       Config
	n         int
	isComplex bool
	pool      *kernel.Pool
	store     store
	pass      pass
	consensus consensus
	draws     uint64 // random vectors made so far
	work      struct {
		x, y, temps []*Vec
		re, im, h   []float64
	}
}

// NewSpace returns the space that op acts on. The caller closes it.
func NewSpace(op operator.Operator, cfg Config) *Space {
	s := &Space{cfg: cfg, n: op.Dim(), isComplex: operator.IsComplex(op)}
	s.pool = kernel.NewPool(min(cfg.Threads, s.n/minLaneRows))
	s.store.allocator, _ = op.(operator.Allocator)
	s.pass.init(s)
	return s
}

// Close ends the threads and gives back every vector.
func (s *Space) Close() {
	s.pool.Close()
	for _, free := range s.store.release {
		free()
	}
}

// Len returns the number of values in this process's part of a vector.
func (s *Space) Len() int { return s.n }

// IsComplex reports whether vectors hold real and imaginary parts in turn.
func (s *Space) IsComplex() bool { return s.isComplex }

// Order returns the order of the whole matrix.
func (s *Space) Order() int {
	if s.isComplex {
		return s.cfg.Total / 2
	}
	return s.cfg.Total
}

// Describe saves or restores the counters.
func (s *Space) Describe(a *archive.Archive) {
	a.Int(&s.Products)
	a.Uint(&s.draws)
}
