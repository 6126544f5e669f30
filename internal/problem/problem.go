package problem

import (
	"context"
	"time"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/internal/method"
	"github.com/lanczos/lanczos/internal/vec"
	"github.com/lanczos/lanczos/operator"
)

const (
	// NormSteps of Lanczos give a norm to a few percent.
	NormSteps = 16
	// setupReserve times k products are enough to verify the pairs of any problem
	// that is stopped before its first round.
	setupReserve = 3
	// FilterSaving is how many vectors smaller a default basis is on a polynomial. Compressions
	// are rare there, and this more than pays for the vectors of the recurrence.
	FilterSaving = 12
)

// Input is a problem as the user gave it, after the checks of single values.
type Input struct {
	A, B operator.Operator // B may be nil
	// Buckling says that B may be indefinite, and so gives no inner product.
	Buckling           bool
	Constraints, Start Columns
	// K is the number of pairs, or of those in one slice of an interval.
	K   int
	Tol float64

	Seed    uint64
	Threads int
	Layout  Layout

	MaxProducts int
	MaxMemory   int64
	SaveEvery   time.Duration // zero without a checkpoint
	Listen      func(Report)
}

// Problem is Ax = λBx on the complement of some constraints.
type Problem struct {
	// Space has the inner product of B, unless there is none or Buckling is set.
	Space *vec.Space
	A     Matrix
	B     *Matrix // nil for the identity
	// Buckling says that B may be indefinite, and that A is to be definite.
	Buckling bool
	// Constraints is orthonormal in Space.
	Constraints []*vec.Vec
	// Tol is the tolerance of the residual test.
	Tol     float64
	Threads int

	Budget  *Budget
	Memory  *Memory
	Monitor *Monitor

	// Setup is the allowance for the steps that come before a search.
	Setup Allowance

	pool    *kernel.Pool
	spreads spreads
}

// New checks the operators and loads the constraints. It returns the problem, which
// the caller closes, and an orthonormal basis of the start vectors. Before any
// product it makes sure that the basis of a method will fit in memory.
func New(ctx context.Context, in Input, m method.Method, basis int) (p *Problem, start []*vec.Vec, err error) {
	pool := kernel.NewPool(vec.Lanes(in.Threads, in.A.Dim()))
	space := vec.NewSpace(in.A, pool, vec.Config{Seed: in.Seed, Threads: in.Threads, First: in.Layout.First, Total: in.Layout.Total, Ranks: in.Layout.Ranks})
	p = &Problem{
		Space: space, Buckling: in.Buckling, Tol: in.Tol, Threads: in.Threads, pool: pool,
		Budget:  &Budget{ctx: ctx, space: space, limit: in.MaxProducts, saveEvery: in.SaveEvery, savedAt: time.Now()},
		Memory:  newMemory(space, in, basis),
		Monitor: &Monitor{space: space, listen: in.Listen, wanted: in.K, residual: 1},
	}
	p.Setup = p.Budget.Allow(1, setupReserve*in.K)
	if start, err = p.pose(in, m); err != nil {
		p.Close()
		return nil, nil, err
	}
	return p, start, nil
}

func (p *Problem) pose(in Input, m method.Method) (start []*vec.Vec, err error) {
	if in.K < 1 || in.K > p.Space.Order() {
		return nil, Invalid("k", "k is %d: it must lie between 1 and the order of the matrix, %d", in.K, p.Space.Order())
	}
	basis, err := p.Memory.Basis(m, in.K)
	if err != nil {
		return nil, err
	}
	// A plugin makes all its pages at once, so those that a filter or a preconditioned method would not use wait for the search.
	if c, ok := in.A.(operator.Coster); ok && c.Cost() > 0 {
		basis.Size = max(basis.Size-FilterSaving, 0)
	}
	if p.Space.Len() >= longVector {
		basis.Size = min(basis.Size, setupVectors)
	}
	p.Memory.Allocate(basis)
	if p.A, err = p.bindA(in.A); err != nil {
		return nil, err
	}
	if in.B != nil {
		if p.B, err = p.bindB(in.B); err != nil {
			return nil, err
		}
	}
	if in.B != nil && !in.Buckling {
		p.Space = p.Space.Weighted(p.B.Op.Product, nil)
	}

	if p.Constraints, err = in.Constraints.load(p.Space, nil); err != nil {
		return nil, err
	}
	if in.K > p.Room() {
		return nil, Invalid("k", "k is %d, but the %d constraints leave only %d dimensions", in.K, len(p.Constraints), p.Room())
	}
	start, err = in.Start.load(p.Space, p.Constraints)
	if err == nil && len(start) == 0 && in.Start.Count() > 0 {
		err = Invalid("Start", "the start vectors are zero, or lie in the span of the constraints: leave them out for a random start")
	}
	return start, err
}

// Close ends the threads and gives back every vector.
func (p *Problem) Close() {
	p.pool.Close()
	p.Space.Close()
}

// Room returns the dimension of the complement of the constraints.
func (p *Problem) Room() int { return p.Space.Order() - len(p.Constraints) }

// Distributed reports whether the vectors are spread over several processes.
func (p *Problem) Distributed() bool { return p.Space.Ranks().Size > 1 }

// EstimateSpectrum takes some Lanczos steps of a system, within the allowance of
// the set-up.
func (p *Problem) EstimateSpectrum(sys method.System, steps int) (krylov.Spectrum, error) {
	s, err := krylov.EstimateSpectrum(sys, steps, p.Memory.firstBasis, p.Setup.MayStep)
	if failure := p.Budget.Err(); failure != nil {
		return s, failure
	}
	return s, err
}

// EstimateNorm improves the estimate of a matrix's norm.
func (p *Problem) EstimateNorm(m Matrix) error {
	_, err := p.EstimateSpectrum(method.System{Space: p.Space.Euclidean(), Op: m.Op, Tol: p.Tol}, NormSteps)
	return err
}
