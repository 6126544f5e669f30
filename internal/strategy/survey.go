package strategy

import (
	"cmp"
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/operator"
)

// The nominal machine, in seconds.
const (
	// flopTime is that of one operation of a sparse product, and denseFlopTime that of one in
	// a dense matrix product.
	flopTime, denseFlopTime = 0.08e-9, 0.02e-9
	// A Lanczos step adds stepTime, and rowTime for each row, to its product.
	stepTime, rowTime = 12e-6, 1.2e-9
	// Each wanted pair adds pairTime for each row, through the larger basis.
	pairTime = 0.06e-9
	// denseFlops times n³ is the work of a dense solve.
	denseFlops = 12
)

const (
	// surveySteps of Lanczos show how the eigenvalues thin out towards an end.
	surveySteps = 32
	// Lanczos takes about gapFactor·√(width/gap) products, and productsPerPair more for each
	// pair. With several pairs the completeness check multiplies the first by checkFactor.
	gapFactor, productsPerPair, checkFactor = 6, 20, 1.7
	// leastGap over the square of the order, relative to the width, is the smallest gap that a
	// survey is believed in. That of a chain of points, the slowest common problem, is 7.
	leastGap = 0.1
	// interiorFactor·width/gap is the same for eigenvalues inside the spectrum.
	interiorFactor = 5
)

// survey is what a few Lanczos steps show of the standard form's spectrum.
type survey struct {
	krylov.Spectrum
	order float64
	scale float64 // of the standard form, which the values carry
}

// productFlops returns the operations of one product with A on the slowest process, or zero
// if the operator does not say.
func (s *solver) productFlops() float64 {
	if s.flops == nil {
		var flops float64
		if c, ok := s.problem.A.Source.(operator.Coster); ok && c.Cost() > 0 {
			flops = c.Cost()
		}
		all := s.problem.Space.Gather(flops)
		if s.flops = new(0.0); slices.Min(all) > 0 {
			*s.flops = slices.Max(all)
		}
	}
	return *s.flops
}

// rows returns the length of a vector on an average process.
func (s *solver) rows() float64 {
	return float64(s.problem.Space.Total()) / float64(max(s.problem.Space.Ranks().Size, 1))
}

// stepCost returns that of a Lanczos step on A, or zero if the operator does not say.
func (s *solver) stepCost() float64 {
	flops := s.productFlops()
	if flops == 0 {
		return 0
	}
	return flopTime*flops + s.stepOverhead(1)
}

// stepOverhead returns what a Lanczos step costs beside its product, in a search for k pairs.
func (s *solver) stepOverhead(k int) float64 {
	return stepTime + (rowTime+pairTime*float64(k-1))*s.rows()
}

// plainStepCost returns that of a Lanczos step on A in the job's search.
func (j *job) plainStepCost() float64 { return flopTime*j.productFlops() + j.stepOverhead(j.wanted.K) }

// denseCost returns that of a dense solve of the standard form.
func (s *solver) denseCost() cost {
	if s.problem.IsIllScaled() {
		return cost{total: lastResort}
	}
	return cost{total: denseFlopTime * denseFlops * math.Pow(s.rows(), 3)}
}

// surveyed returns the survey. It is nil if products alone are a last resort: if they are
// not known to be cheap, need solves with B, or cannot resolve the low end.
func (j *job) surveyed() (*survey, error) {
	p := j.problem
	if j.survey != nil || j.productFlops() == 0 || p.Buckling || (j.wanted.Which == problem.Smallest && j.problem.IsIllScaled()) {
		return j.survey, nil
	}
	if p.B != nil {
		if diagonal, only := p.B.Diagonal(p.Space); !only || p.CheckMassDiagonal(diagonal, false) != nil {
			return nil, nil
		}
	}
	return j.takeSurvey()
}

// takeSurvey returns the survey, whatever it costs. It keeps no basis: a Ritz value that
// appears twice shares its weight with its copy, so the estimates hold all the same.
func (j *job) takeSurvey() (*survey, error) {
	if j.survey != nil {
		return j.survey, nil
	}
	form, err := j.standard()
	if err != nil {
		return nil, err
	}
	p := j.problem
	spectrum, err := krylov.EstimateSpectrum(form.System(), surveySteps, 0, p.Setup.MayStep)
	if err = cmp.Or(p.Budget.Err(), err); err != nil {
		return nil, err
	}
	j.survey = &survey{spectrum, float64(p.Room()), form.Op.Scale}
	return j.survey, nil
}

func (s *survey) width() float64 { return s.Highest() - s.Lowest() }

// node returns the Ritz value and the weight that are i places from an end, with the sign
// that makes that end the bottom.
func (s *survey) node(end problem.End, i int) (value, weight float64) {
	if i = min(i, len(s.Values)-1); end == problem.Top {
		i = len(s.Values) - 1 - i
	}
	return end.Sign() * s.Values[i], s.Weights[i]
}

// eigenvalue estimates the one that is the count-th from an end, with that end's sign.
//
// Between the Ritz values it interpolates their weights. Beyond the last, it takes the number
// of eigenvalues within a distance d of the end to grow as dᵅ. The nodes of the Gauss rule of
// such a density are squared zeros of a Bessel function, from which the constants come.
func (s *survey) eigenvalue(end problem.End, count float64) float64 {
	const zeroRatio, offsetPerAlpha, minAlpha, maxAlpha = 2.3, 0.23, 0.2, 3
	value, weight := s.node(end, 0)
	below := s.order * weight / 2
	if count <= below {
		second, secondWeight := s.node(end, 1)
		alpha := min(max((1+math.Log(secondWeight/weight)/math.Log(zeroRatio))/2, minAlpha), maxAlpha)
		return value - offsetPerAlpha*alpha*(second-value)*(1-math.Pow(count/below, 1/alpha))
	}
	for i := 1; i < len(s.Values); i++ {
		next, nextWeight := s.node(end, i)
		between := s.order * (weight + nextWeight) / 2
		if count <= below+between {
			return value + (next-value)*(count-below)/between
		}
		value, weight, below = next, nextWeight, below+between
	}
	return value
}

// products predicts how many Lanczos needs for a selection.
func (s *survey) products(wanted problem.Selection) float64 {
	total := productsPerPair * float64(wanted.K)
	if s.width() == 0 {
		return total
	}
	atEnd := func(end problem.End) float64 {
		k := float64(wanted.K)
		gap := s.eigenvalue(end, k+1) - s.eigenvalue(end, k)
		steps := gapFactor * math.Sqrt(s.width()/max(gap, leastGap*s.width()/(s.order*s.order)))
		if wanted.K > 1 {
			return checkFactor * steps
		}
		return steps
	}
	switch sigma := wanted.Sigma * s.scale; {
	case wanted.Which == problem.Smallest, wanted.Which == problem.Nearest && sigma <= s.Lowest():
		return total + atEnd(problem.Bottom)
	case wanted.Which == problem.Largest, wanted.Which == problem.Nearest && sigma >= s.Highest():
		return total + atEnd(problem.Top)
	case wanted.Which == problem.Nearest:
		i, _ := slices.BinarySearch(s.Values, sigma)
		density := s.order * (s.Weights[i-1] + s.Weights[i]) / 2 / (s.Values[i] - s.Values[i-1])
		return total + interiorFactor*math.Sqrt((sigma-s.Lowest())*(s.Highest()-sigma))*density + atEnd(problem.Bottom)
	}
	return total + atEnd(problem.Bottom) + atEnd(problem.Top)
}
