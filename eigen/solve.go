package eigen

import (
	"context"
	"errors"
	"time"

	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/operator"
)

// Solve finds k eigenpairs of op. Nil settings mean the smallest, with every
// default.
//
// If it stops early it returns its best pairs, with their true residuals, and an
// error that matches [ErrNotConverged]. A context that ends stops the iteration
// within one step; k more products then verify the pairs. If the operator fails,
// it returns that error and the unverified values so far. With [ErrInvalid], or a
// failure before the first step, the result is nil.
func Solve(ctx context.Context, op operator.Operator, k int, settings *Settings) (*Result, error) {
	began := time.Now()
	s, err := newSolver(ctx, op, k, settings)
	if err != nil {
		return nil, err
	}
	defer s.close()
	if err := s.prepare(); err != nil {
		return nil, err
	}
	res, err := s.solve()
	if errors.Is(err, ErrIndefinite) {
		err = inputError{err}
	}
	if errors.Is(err, ErrInvalid) {
		return nil, err
	}
	res.Recoveries, res.Warnings = s.search.reasons, s.progress.Warnings
	res.Stats = Stats{s.space.Products, s.checkProducts, s.resumedAt, s.basis, time.Since(began)}
	return res, err
}

// solver is one call of Solve. It poses the user's problem as a search, and
// judges what that finds on the user's own terms.
type solver struct {
	session
	op     operator.Operator
	k      int
	cancel context.CancelFunc

	a     *krylov.Map // A
	mass  *mass       // nil without one
	plain *krylov.Map // A, or B⁻¹A
	near  *nearest    // nil unless Which is Nearest

	search *search

	signature  []float64 // of the operators and the user's vectors
	resumedAt  int
	saveFailed bool
}

func (s *solver) solve() (*Result, error) {
	for {
		err := s.search.run()
		if s.save != nil {
			s.save()
		}
		estimates := s.search.estimates()
		var pairs []krylov.Pair
		if err == nil {
			pairs = s.search.pairs()
		} else if errors.Is(err, ErrNotConverged) {
			pairs = s.search.salvage()
		}
		complete := err == nil && s.search.complete()
		s.search.lock(nil)

		var res verdict
		if pairs != nil && s.near != nil {
			var again bool
			if res, again, err = s.judgeNearest(pairs, err); again {
				continue
			}
		} else if pairs != nil {
			res = s.judge(pairs)
		}
		if failure := s.space.Err(); failure != nil {
			return s.unverified(estimates), failure
		}
		if err == nil && !res.AllConverged() {
			err = s.unmet(res)
		} else if err == nil {
			err = s.tooCoarse(res)
		}
		res.Complete = complete && err == nil
		s.finish(res)
		return res.Result, err
	}
}

// begin starts a search for k pairs of the Space's operator, from some guesses.
func (s *solver) begin(which Which, k int, guesses []*krylov.Vec) error {
	isDense, err := s.size(k)
	if err != nil {
		return err
	}
	if isDense && s.near != nil {
		s.near.becomeDense()
		which, k = Smallest, s.room()
	}
	s.newSearch(which, k)
	s.allocate()
	if s.search.raw = guesses; isDense {
		s.space.Free(guesses...)
		s.search.raw, s.search.origin = s.orthonormal(nil, s.room()), everything
	}
	return nil
}

func (s *solver) newSearch(which Which, k int) {
	next := &search{session: &s.session, selection: selection{which, k}}
	if s.search != nil {
		next.reasons = s.search.reasons
	}
	s.search = next
	next.lock(nil)
	s.reserve = s.verification(k)
}

// verification returns the products that verify the result of a search for k pairs.
func (s *solver) verification(k int) int {
	products := k * s.space.Op.Cost
	if s.space.Op != s.plain {
		products += k // for the Rayleigh-Ritz step with A
	}
	if s.mass != nil {
		products += s.k // for the residuals of the pencil
	}
	return products
}

func (s *solver) canVerify(k int) bool { return s.space.Products+s.verification(k) <= s.maxProducts() }

func (s *solver) close() {
	s.cancel()
	s.space.Close()
}
