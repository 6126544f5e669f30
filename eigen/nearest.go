package eigen

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/archive"
	"github.com/lanczos/lanczos/internal/krylov"
)

const (
	// maxInnerTol is the loosest tolerance that a transformed problem is given.
	maxInnerTol = 1e-3
	// sketchSteps of Lanczos show the ends of the spectrum to about 1e-4 of its
	// width, and how the eigenvalues are spread between them.
	sketchSteps = 120
	// farOutside is the distance from the spectrum, relative to its width, at which
	// an inverse converges no faster than the plain problem.
	farOutside = 0.05
	// farthest, times the estimate of the norm, is surely outside the spectrum.
	farthest = 4
	// guardPairs beyond k leave room for a filter that is not quite symmetric.
	guardPairs = 2
	// filterShare of the tolerance for the filter is usually enough for A.
	filterShare = 0.1
	// lowestUseful is the filter's value below which its side lobes compete.
	lowestUseful = 0.3
	// coverSamples is the number of points at which a range is compared with a cut.
	coverSamples = 64
)

// mode is a way to turn the eigenvalues nearest σ into extreme ones.
type mode int

const (
	byBottom  mode = iota // σ is at or below the lowest, so they are the lowest
	byTop                 // σ is at or above the highest
	byInverse             // the largest in magnitude of (A − σB)⁻¹B
	byFilter              // the largest of a polynomial with a peak at σ
	byDense               // all of them are found
)

// nearest finds the eigenvalues nearest σ, as the pairs with the highest merit
// under a transformation. The merit need not fall evenly with the distance: the
// search is widened until its pairs cover every eigenvalue as near as the k-th.
//
// Eigenvalues here carry the Scale of the plain operator.
type nearest struct {
	*solver
	mode   mode
	sigma  float64
	shift  float64       // of the inverse
	bx     *krylov.Vec   // work space of the inverse
	solved []*krylov.Vec // the inverse of each constraint
	filter filter
}

// transform sets the Space's operator, and returns what to search for.
func (n *nearest) transform() (Which, int, error) {
	s := n.solver
	n.sigma = s.settings.Sigma * s.plain.Scale
	n.shift = n.sigma
	if isDense, _ := s.size(s.k); isDense { // an error would have shown before
		return Smallest, s.k, nil
	}

	k := s.scout(normSteps)
	if s.halt != nil {
		return n.which(), s.k, nil
	}
	outside := func() (below, above float64) { return k.values[0] - n.sigma, n.sigma - k.values[len(k.values)-1] }
	below, above := outside()
	if width := k.values[len(k.values)-1] - k.values[0]; max(below, above) < farOutside*width {
		if err := n.invert(); !errors.Is(err, errors.ErrUnsupported) {
			return Magnitude, s.k, err
		}
	}
	if n.sigma > s.plain.Lo*s.plain.Scale && n.sigma < s.plain.Hi*s.plain.Scale {
		k = s.scout(sketchSteps)
		below, above = outside()
	}
	switch {
	case below >= 0:
		n.mode = byBottom
	case above >= 0:
		n.mode = byTop
	default:
		n.filter = newFilter(s.plain, k, n.sigma, s.k, s.room())
		n.useFilter()
		// The filter sees the width of the spectrum, where the tolerance sees its norm.
		s.tighten(min(filterShare*s.plain.Norm/n.filter.radius, maxInnerTol/s.space.Tol))
		return n.which(), min(s.k+guardPairs, s.room()), nil
	}
	return n.which(), s.k, nil
}

func (n *nearest) useFilter() {
	n.mode, n.space.Op = byFilter, n.filter.of(n.space, n.plain, krylov.Vecs(n.constraints))
}

// bringNear moves a σ that is far outside the spectrum closer, which changes no
// order, so that rounding does not make all distances equal.
func (n *nearest) bringNear() {
	reach := farthest * n.plain.Norm
	n.sigma = min(max(n.sigma, -reach), reach)
}

func (n *nearest) becomeDense() { n.mode, n.space.Op = byDense, n.plain }

func (n *nearest) which() Which {
	return [...]Which{byBottom: Smallest, byTop: Largest, byInverse: Magnitude, byFilter: Largest, byDense: Smallest}[n.mode]
}

// key returns the search's key for an eigenvalue.
func (n *nearest) key(value float64) float64 {
	switch n.mode {
	case byTop:
		return -value
	case byInverse:
		return -math.Abs(n.space.Op.Scale * n.plain.Scale / (value - n.shift))
	case byFilter:
		return -n.filter.at(value)
	default:
		return value
	}
}

// judgeNearest turns the pairs of a search, which ended with err, into a verdict
// on the k nearest, or starts another search and asks for it to be run.
func (s *solver) judgeNearest(pairs []krylov.Pair, err error) (res verdict, again bool, _ error) {
	n, space, search := s.near, s.space, s.search
	n.bringNear()
	iterated := space.Op
	first := bottom
	if search.quota(bottom) == 0 {
		first = top
	}
	cut, slack := search.key(first, pairs[len(pairs)-1].Value), search.slack()
	if space.Op != s.plain {
		x := krylov.Vecs(pairs)
		if n.mode == byInverse && err == nil {
			x = n.purify(x)
		}
		space.Op = s.plain
		pairs = space.RayleighRitz(x)
		if space.Op = iterated; pairs == nil {
			return res, false, err
		}
	}
	// A mixture of eigenvectors from both sides of σ has a Ritz value between them,
	// which ‖(A − σ)x‖ sees through.
	reach := func(p krylov.Pair) float64 { return math.Hypot(p.Value-n.sigma, p.Residual) }
	distance := func(p krylov.Pair) float64 { return math.Abs(p.Value - n.sigma) }
	slices.SortStableFunc(pairs, func(p, q krylov.Pair) int { return cmp.Compare(reach(p), reach(q)) })
	best := pairs[:s.k]
	slices.SortStableFunc(best, func(p, q krylov.Pair) int { return cmp.Compare(distance(p), distance(q)) })
	res = s.judge(best)
	if err != nil || space.Err() != nil || n.mode == byDense {
		return res, false, err
	}

	worst := n.worstKey(distance(best[s.k-1]) - max(s.resolution(), worstResidual(best)))
	covered := worst <= cut+slack
	if n.mode == byFilter { // its peak is so flat that the slack spans many eigenvalues
		covered = worst < cut-slack
	}
	k, tol := search.k, space.Tol
	switch {
	case covered && res.AllConverged():
		return res, false, nil
	case n.mode == byFilter && max(worst, cut) > -lowestUseful && n.filter.degree() > minDegree:
		n.filter.setDegree(n.filter.degree() / 3)
		n.useFilter()
	case !covered, n.mode == byFilter && n.worstKey(reach(best[s.k-1])) > cut-slack:
		k = min(k+max(k/2, 2*guardPairs), s.room())
	default:
		if s.tighten(filterShare / res.excess); space.Tol == tol {
			return res, false, nil
		}
	}
	if !s.canVerify(k) {
		return res, false, notConverged(ErrMaxMatvecs)
	}
	if s.begin(n.which(), k, krylov.Vecs(pairs)) != nil {
		return res, false, notConverged(fmt.Errorf("%w: the %d nearest eigenvalues need a search for %d, and so a larger basis", ErrStalled, s.k, k))
	}
	return res, true, nil
}

// worstKey returns the highest key of any value within a distance of σ.
func (n *nearest) worstKey(distance float64) float64 {
	worst := math.Inf(-1)
	for i := -coverSamples; i <= coverSamples && distance > 0; i++ {
		worst = max(worst, n.key(n.sigma+distance*float64(i)/coverSamples))
	}
	return worst
}

// untransform turns the estimates of a failed search into those of eigenvalues,
// where that can be done without products.
func (n *nearest) untransform(pairs []krylov.Pair) []krylov.Pair {
	pairs = slices.Clone(pairs[:min(len(pairs), n.k)])
	if n.mode == byFilter || n.mode == byDense {
		return nil
	}
	for i := 0; i < len(pairs) && n.mode == byInverse; i++ {
		p := &pairs[i]
		p.Value, p.Residual = n.shift+n.space.Op.Scale*n.plain.Scale/p.Value, n.plain.Norm*p.Residual/math.Abs(p.Value)
	}
	return pairs
}

// describe saves or restores the transformation.
func (n *nearest) describe(a *archive.Archive) {
	a.Int((*int)(&n.mode))
	a.Float(&n.sigma, &n.shift, &n.filter.sigma, &n.filter.centre, &n.filter.radius)
	if a.Floats(&n.filter.coef); !a.Reading() || a.Failed() {
		return
	}
	switch n.mode {
	case byInverse:
		n.useShift()
	case byFilter:
		a.Require(n.filter.degree() >= minDegree)
		n.useFilter()
	default:
		a.Require(n.mode == byBottom || n.mode == byTop || n.mode == byDense)
	}
}
