package strategy

import (
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/internal/transform"
)

const (
	// wantedError is the relative error that each eigenvalue is brought to, unless the user
	// gives a tolerance: eight digits.
	wantedError = 1e-8
	// A bound within roundingReach times the allowance for rounding is not worth more work.
	roundingReach = 4
	// refineMargin makes the tolerance of the further work low enough at the first try.
	refineMargin = 0.3
	// That work may take refineFactor times the products that came before it, and refineProducts.
	refineFactor, refineProducts = 4, 2000
	// A factorization for the sake of digits may cost as much, and affordable seconds more. It is tried if the
	// rows of a vector are smallRows times smaller than the norm.
	affordable, smallRows = 0.5, 1e4
)

// refine goes on from an answer that meets the tolerance, until each eigenvalue has its digits
// or rounding stops it. If that fails, the answer stands as it was.
func (j *job) refine(a attempt) attempt {
	refiner, ok := a.transform.(transform.Refiner)
	needed := math.Inf(1) // the residual that gives every value its digits
	for _, e := range a.answer.Pairs {
		if aim := wantedError*math.Abs(e.Value) - e.Rounding; e.Bound > max(aim, roundingReach*e.Rounding) {
			needed = min(needed, max(aim, e.Rounding))
		}
	}
	if !ok || math.IsInf(needed, 1) || a.acceleration == Dense {
		return a
	}
	next := a.plan
	if next.transform = refiner.Refined(min(refineMargin*needed/a.answer.ClusterTol, refineMargin)); next.transform == nil {
		return a
	}
	return j.improve(a, next)
}

// improve runs a plan from the vectors of a good answer, for a limited number of products. It returns
// the new answer if that is good too, or if the operator has failed.
func (j *job) improve(a attempt, next plan) attempt {
	p := j.problem
	r, err := j.begin(next, j.copies(a.answer.Pairs))
	if err != nil {
		return a
	}
	r.saved = false // so that the checkpoint keeps the finished search
	products := p.Space.Products()
	due := schedule{began: products, perProduct: 1, due: float64(refineFactor*products + refineProducts)}
	refined := j.pursue(r, due, func(*schedule) (bool, error) { return true, nil })
	if refined.err == nil || p.Space.Err() != nil {
		a, refined = refined, a
	}
	if p.Space.Err() == nil {
		p.Space.Free(refined.answer.Vectors()...)
	}
	return a
}

// rescale goes on with a factorization if an eigenvalue lacks digits only because its vector lives in
// rows whose entries are tiny beside the norm. A factorization's errors are relative to those rows.
func (j *job) rescale(a attempt) attempt {
	p := j.problem
	if a.acceleration == Factor || !slices.Contains(j.untried, remedy(byFactor{})) || !j.livesInSmallRows(a) {
		return a
	}
	limit := refineFactor*j.stepCost()*float64(p.Space.Products()) + affordable
	if c, err := (byFactor{}).cost(j, limit); err != nil || c.total >= limit {
		return a
	}
	next, err := byFactor{}.plan(j)
	if err != nil {
		return a
	}
	return j.improve(a, next)
}

func (j *job) livesInSmallRows(a attempt) bool {
	p := j.problem
	diagonal, _ := p.A.Diagonal(p.Space)
	if diagonal == nil || p.Distributed() {
		return false
	}
	return slices.ContainsFunc(a.answer.Pairs, func(e problem.Eigenpair) bool {
		if e.Rounding <= wantedError*math.Abs(e.Value) {
			return false
		}
		var size float64 // of xᵀAx, before its terms cancel
		for i, d := range diagonal {
			x := e.Vec.C * e.Vec.X[i]
			size += math.Abs(d) * x * x
		}
		return size > 0 && smallRows*problem.RoundingError*size < e.Rounding
	})
}

// warnOfZeros warns if no value can be told from zero. From products alone, a penalty on a
// few rows looks just like a matrix of low rank.
func (s *solver) warnOfZeros(pairs []problem.Eigenpair) {
	for _, e := range pairs {
		if math.Abs(e.Value) > e.Bound+e.Rounding {
			return
		}
	}
	if len(pairs) > 0 && s.problem.A.Norm() > 0 {
		s.problem.Monitor.Warn("no eigenvalue found can be told from zero: either the matrix is singular, or a few huge entries, " +
			"such as a penalty that imposes supports, hide the small eigenvalues, which then need a factorization or those rows removed")
	}
}
