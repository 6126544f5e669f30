package eigen

import (
	"errors"
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/dense"
	"github.com/lanczos/lanczos/internal/krylov"
)

const (
	// estimateShare of the tolerance is what an estimate must reach. The rest is
	// room for the errors of compression and rounding.
	estimateShare = 0.8
	// scoutSteps more than k are enough to see which end is larger in magnitude.
	scoutSteps = 12
)

// round is one run of a method.
type round struct {
	it     krylov.Iteration
	quota  int     // the most pairs that it seeks
	basis  int     // its basis size at the start
	target float64 // for the estimates, relative to the norm
	random bool    // whether its start was

	steps, lastTest, nextTest int
	sharpenUntil              int // the last step of sharpening, or 0 before that begins
	sharpening                bool
	best                      float64 // the worst estimate, when it last halved
	bestAt                    int
}

// startRound chooses an end of the spectrum and a start vector.
func (s *search) startRound() error {
	if err := s.mustProgress(); err != nil {
		return err
	}
	r := &round{random: len(s.pending) == 0, target: estimateShare * s.space.Tol, best: math.Inf(1)}
	if s.rounds > 0 {
		// The residuals of several rounds can add up in one vector.
		r.target /= math.Sqrt(float64(s.k)) * math.Exp2(float64(s.fruitless))
	}
	if s.chooseEnd(r); s.halt != nil {
		return s.halt
	}
	s.space.Op.Sign = s.end.sign()

	var start *krylov.Vec
	if r.random {
		start = s.space.Fresh(nil)
	} else {
		start = s.space.New()
		sum := dense.NewMatrix(len(s.pending), 1)
		for _, row := range sum.Rows {
			row[0] = 1 / math.Sqrt(float64(len(s.pending)))
		}
		s.space.Combine([]*krylov.Vec{start}, krylov.Vecs(s.pending), sum)
	}
	// Locked and pending vectors take their room from the basis, while it has some.
	r.basis = max(s.basis-len(s.locked)-len(s.pending), s.basis-s.k/2, min(s.basis, 2*s.k+scoutSteps))
	s.begin(r, start)
	s.rounds++
	s.missed, s.checked = false, [2]bool{}
	return nil
}

func (s *search) begin(r *round, start *krylov.Vec) {
	problem := krylov.Problem{Want: s.want, Basis: r.basis, MaxBasis: s.maxBasis, Careful: s.level > asAsked}
	r.it = s.method().Plan(r.quota).Start(krylov.NewFactorization(s.space, start), problem)
	s.round = r
}

// chooseEnd sets the end at which a round works, and its quota.
func (s *search) chooseEnd(r *round) {
	switch {
	case s.missed: // the check has chosen
	case s.quota(bottom) == 0:
		s.end = top
	case s.quota(top) == 0:
		s.end = bottom
	default:
		s.end = end(s.rounds % 2)
	}
	r.quota = s.quota(s.end)
	if s.which != Magnitude {
		return
	}

	// An end with nothing wanted may be very slow to converge, so look first.
	rivals := slices.Clone(s.locked)
	for _, value := range s.scout(min(s.k+scoutSteps, s.basis)).values {
		rivals = append(rivals, krylov.Pair{Value: value})
	}
	wanted, _ := s.choose(rivals)
	var count [2]int
	for _, p := range wanted {
		if p.Vec == nil && p.Value < 0 {
			count[bottom]++
		} else if p.Vec == nil {
			count[top]++
		}
	}
	if !s.missed {
		if s.end = top; count[bottom] > count[top] {
			s.end = bottom
		}
	}
	r.quota = max(count[s.end], 1)
}

// want is krylov.Problem's Want: the Ritz values must converge that would be in
// the result if the search ended now, and always the lowest.
func (s *search) want(values []float64) (count int, ceiling float64) {
	rivals := s.keys(s.end, s.locked)
	values = values[:min(len(values), s.round.quota)]
	ceiling = min(s.edge(s.end, slices.Concat(rivals, values)), values[len(values)-1])
	// The pending pairs are close to eigenpairs that may be copies of each other, so
	// that the round can find only one of them.
	for _, p := range s.pending {
		rivals = append(rivals, s.key(s.end, p.Value)+p.Residual)
	}
	ceiling = max(min(ceiling, s.edge(s.end, rivals)), values[0])
	for count < len(values) && values[count] <= ceiling {
		count++
	}
	return count, ceiling
}

// iterate takes steps until the round ends.
func (s *search) iterate() error {
	for r := s.round; s.round != nil; {
		if err := s.beforeStep(); err != nil {
			return err
		}
		before := s.space.Products
		if err := r.it.Step(); err != nil {
			if s.abandonRound(err.Error()); errors.Is(err, krylov.ErrBasisTooSmall) {
				s.level = lastResort
			}
			return nil
		}
		if err := s.space.Err(); err != nil {
			return err
		}
		if r.steps++; r.sharpening {
			s.checkProducts += s.space.Products - before
		}
		if s.testIsDue(r) {
			s.test(r)
		}
		s.report()
	}
	return nil
}

// ritzPairs returns the round's wanted Ritz values and estimates, with no vectors.
func (s *search) ritzPairs() []krylov.Pair {
	if s.round == nil || len(s.round.it.Basis().Q) == 0 {
		return nil
	}
	values := s.round.it.Values()
	count, _ := s.want(values)
	pairs := make([]krylov.Pair, count)
	for i, estimate := range s.round.it.Estimates(count) {
		pairs[i] = krylov.Pair{Value: s.end.sign() * values[i], Residual: estimate}
	}
	return pairs
}

// finishRound ends the round where it stands, and returns its wanted Ritz pairs.
func (s *search) finishRound() []krylov.Pair {
	it, pairs := s.round.it, s.ritzPairs()
	var coordinates *dense.Matrix
	if len(pairs) > 0 {
		coordinates = it.Coordinates(len(pairs))
	}
	for i, x := range it.Basis().Finish(coordinates) {
		pairs[i].Vec = x
	}
	s.round = nil
	return pairs
}
