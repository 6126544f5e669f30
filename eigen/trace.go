package eigen

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/operator"
)

// Trace runs a method bare, for those who study it: with no test of convergence,
// no verification, no recovery and no completeness check. It calls visit after
// each product until that returns false or the Krylov space is invariant.
//
// It serves Smallest and Largest, on a problem too large for the dense solve. It
// starts from the first column of Start, or from a vector that depends on Seed
// alone, and so is the same for every method. Tol only sets the method's own
// tolerances. At a limit it returns an error that matches [ErrNotConverged].
func Trace(ctx context.Context, op operator.Operator, k int, settings *Settings, visit func(*Snapshot) bool) error {
	s, err := newSolver(ctx, op, k, settings)
	if err != nil {
		return err
	}
	defer s.close()
	which := s.settings.Which
	if (which != Smallest && which != Largest) || s.space.IsComplex() || s.settings.Checkpoint != "" || visit == nil {
		return invalid("Trace needs a function to call, a real operator, Smallest or Largest, and no checkpoint")
	}
	guesses, err := s.pose()
	if err != nil {
		return err
	}
	if s.basis >= s.space.Order() {
		return invalid("the basis would span the whole space: trace a larger problem, or choose a smaller basis")
	}
	s.calibrate()
	s.newSearch(which, k)
	search := s.search
	if which == Largest {
		search.end = top
	}
	s.space.Op.Sign = search.end.sign()
	search.begin(&round{quota: k, basis: s.basis}, append(guesses, s.space.Fresh(nil))[0])

	snapshot := &Snapshot{solver: s, it: search.round.it}
	for {
		if err := s.beforeStep(); err != nil {
			return err
		}
		if err := errors.Join(snapshot.it.Step(), s.space.Err()); err != nil {
			return err
		}
		snapshot.Matvecs++
		if !visit(snapshot) || snapshot.it.Basis().Beta <= roundingError*s.space.Op.Norm {
			return nil
		}
	}
}

// Snapshot is the state of a method after a product. Its methods compute on
// demand, return new memory, and work only during the call that gave it.
type Snapshot struct {
	// Matvecs counts the method's own products.
	Matvecs int

	solver *solver
	it     krylov.Iteration
}

// count returns the number of wanted Ritz pairs that there are so far.
func (s *Snapshot) count() int { return min(s.solver.k, s.Size()) }

// Size returns the number of vectors in the basis.
func (s *Snapshot) Size() int { return len(s.it.Basis().Q) }

// Values returns the k wanted Ritz values, or as many as there are, most wanted
// first.
func (s *Snapshot) Values() []float64 {
	op, values := s.solver.space.Op, make([]float64, s.count())
	for i := range values {
		values[i] = op.Sign * s.it.Values()[i] / op.Scale
	}
	return values
}

// Estimates returns the method's estimate of each one's residual.
func (s *Snapshot) Estimates() []float64 {
	estimates := s.it.Estimates(s.count())
	for i := range estimates {
		estimates[i] /= s.solver.space.Op.Scale
	}
	return estimates
}

// Vectors returns their Ritz vectors as columns.
func (s *Snapshot) Vectors() *mat.Dense {
	space := s.solver.space
	x := space.NewList(s.count())
	defer space.Free(x...)
	space.Combine(x, s.it.Basis().Q, s.it.Coordinates(len(x)))
	return s.columns(x)
}

// Basis returns Q, whose last column is the latest Lanczos vector.
func (s *Snapshot) Basis() *mat.Dense { return s.columns(s.it.Basis().Q) }

// Projection returns T, the method's matrix for QᵀAQ.
func (s *Snapshot) Projection() *mat.SymDense {
	op, t := s.solver.space.Op, mat.NewSymDense(s.Size(), nil)
	for i, row := range s.it.Projection().Rows {
		for j, x := range row[:i+1] {
			t.SetSym(j, i, op.Sign*x/op.Scale)
		}
	}
	return t
}

func (s *Snapshot) columns(x []*krylov.Vec) *mat.Dense {
	m, _ := s.solver.export(x, func(v *krylov.Vec) complex128 { return complex(v.C, 0) })
	return m
}
