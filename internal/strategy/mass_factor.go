package strategy

import (
	"cmp"
	"errors"

	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/internal/transform"
	"github.com/lanczos/lanczos/operator"
)

// A search on B⁻¹A with an ill-conditioned B takes some hundreds of solves, each of some hundreds of
// products with B. A factor of B may cost as much as those illConditionedProducts.
const illConditionedProducts = 1e5

// byMassFactor is the remedy for an ill-conditioned B, as when a buckling problem is posed with the
// stiffness in the place of the mass: a Lanczos method on the standard problem that B's factor gives.
// Conjugate gradients would be slow on such a B, and its inner product too inexact.
type byMassFactor struct{}

func (byMassFactor) name() string { return Factor }

func (byMassFactor) cost(j *job, limit float64) (cost, error) {
	if limit < lastResort {
		return cost{total: limit}, nil
	}
	_, err := j.massFactor()
	return cost{total: lastResort / 2}, err
}

func (byMassFactor) plan(j *job) (plan, error) {
	factor, err := j.massFactor()
	if err != nil {
		return plan{}, err
	}
	t, err := transform.Reduce(j.problem, factor, j.wanted)
	return j.lanczosPlan(Factor, t), err
}

// massFactor returns the definite factor of an ill-conditioned B, which is made once.
func (j *job) massFactor() (problem.Factor, error) {
	p, which := j.problem, j.wanted.Which
	if j.factorOfMass.Definite() {
		return j.factorOfMass, nil
	}
	// For the other selections a factor of A − σB serves better.
	if p.B == nil || p.Distributed() || (which != problem.Largest && which != problem.Magnitude && which != problem.BothEnds) {
		return problem.Factor{}, errors.ErrUnsupported
	}
	_, factorizes := p.B.Source.(operator.Factorizer)
	if _, only := p.B.Diagonal(p.Space); only || !factorizes || operator.IsComplex(p.B.Source) != p.Space.IsComplex() {
		return problem.Factor{}, errors.ErrUnsupported
	}
	if illConditioned, err := p.InspectMass(); err != nil {
		return problem.Factor{}, err
	} else if !illConditioned {
		return problem.Factor{}, errors.ErrUnsupported
	}
	f, err := p.AnalyzeMass(illConditionedProducts * j.stepCost() / factorFlopTime)
	if err != nil {
		return problem.Factor{}, err
	}
	basis, _ := p.Memory.Basis(j.options.FirstMethod(), j.wanted.K) // an error shows when a search begins
	var factor problem.Factor
	if p.Memory.Fits(float64(f.Cost().Bytes), j.wanted.K, basis.Size) {
		factor, err = f.At(0)
	}
	if err != nil || !factor.Definite() {
		f.Close()
		return problem.Factor{}, cmp.Or(err, errors.ErrUnsupported)
	}
	j.onClose(f.Close)
	j.factorOfMass = factor
	return factor, nil
}
