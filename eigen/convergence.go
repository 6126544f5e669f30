package eigen

import "math"

// The estimates are renewed when they could have reached their target, if they
// fell by fastestDecades in as many steps as the round has taken, but after
// between 1/mostTests and 1/fewestTests of those steps, or at a full basis
// after 1/fullTests.
const fastestDecades, mostTests, fewestTests, fullTests = 30, 256, 8, 64

func (s *search) testIsDue(r *round) bool {
	// A full basis is about to be analysed anyway.
	full := len(r.it.Basis().Q) == r.basis && r.steps > r.lastTest+r.lastTest/fullTests
	return r.steps >= r.nextTest || full || s.isInvariant(r)
}

// isInvariant reports whether β is so small that every Ritz pair has converged.
func (s *search) isInvariant(r *round) bool { return r.it.Basis().Beta <= r.target*s.space.Op.Norm }

// test renews the estimates, and ends the round if they allow or demand it.
func (s *search) test(r *round) {
	values := r.it.Values()
	count, _ := s.want(values)
	estimates := r.it.Estimates(count)
	worst := s.relative(worstOfClusters(values, estimates, s.slack()))
	done := worst <= r.target

	goal := r.target
	if r.sharpening = done && s.sharpen(r, values[count-1], worst); r.sharpening {
		goal = s.sharpTarget()
	}
	s.describeRound(r, estimates, worst, goal)
	switch {
	case done && !r.sharpening:
		s.submit(s.finishRound(), converged)
	case !done && s.stagnates(r, worst):
		s.abandonRound("the estimated residual stagnated")
	default:
		share := min(max(math.Log10(worst/goal)/fastestDecades, 1.0/mostTests), 1.0/fewestTests)
		r.lastTest, r.nextTest = r.steps, r.steps+1+int(share*float64(r.steps))
	}
}

// worstOfClusters returns the largest residual that verification could find. The
// residuals of a round are parallel, and it may gather those of equal values in
// one vector.
func worstOfClusters(values, estimates []float64, slack float64) (worst float64) {
	var cluster float64
	for i, estimate := range estimates {
		if i > 0 && values[i]-values[i-1] > slack {
			cluster = 0
		}
		cluster = math.Hypot(cluster, estimate)
		worst = max(worst, cluster)
	}
	return worst
}

// relative divides a residual by the norm, which for the zero matrix is zero.
func (s *search) relative(residual float64) float64 {
	if residual == 0 {
		return 0
	}
	return residual / s.space.Op.Norm
}

func (s *search) describeRound(r *round, estimates []float64, worst, goal float64) {
	p := &s.progress
	p.Residual, p.Done = worst, min(max(math.Log(worst)/math.Log(goal), 0), 1)
	p.Converged = len(s.locked)
	for _, estimate := range estimates {
		if estimate <= s.tolerance() {
			p.Converged = min(p.Converged+1, s.k)
		}
	}
	switch {
	case r.sharpening:
		p.Phase, p.Done = Checking, 0
	case s.level > asAsked:
		p.Phase = Recovering
	case s.rounds > 1:
		p.Phase = Completing
	default:
		p.Phase = Solving
	}
}
