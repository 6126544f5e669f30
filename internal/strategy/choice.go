package strategy

import (
	"errors"
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/problem"
)

const (
	// A remedy is compared with the others again once it has cost patience times what was
	// predicted, and then each time that its cost has grown by that factor.
	patience = 2
	// lastResort is the cost of a remedy that is chosen only if no other serves.
	lastResort = 1e100
)

// cost is work, in the seconds that it would take on a nominal machine with two cores.
type cost struct {
	total float64
	// perProduct is the part that comes with each product. If it is zero, the remedy runs
	// to its end whatever that costs.
	perProduct float64
}

// allowed returns the remedies that the user's choices leave.
func (s *solver) allowed() []remedy {
	forced := s.options.Accelerate
	if forced == Auto && s.options.Method != nil {
		forced = None
	}
	// Plain products remain for a remedy that was forced, and then fails.
	return slices.DeleteFunc(remedies(), func(r remedy) bool { return forced != Auto && r.name() != forced && r.name() != None })
}

// choice is a remedy with its predicted cost.
type choice struct {
	remedy
	predicted cost
}

// cheapest returns the untried remedy that costs least, if any costs under the limit.
func (j *job) cheapest(limit float64) (best *choice, err error) {
	for _, r := range slices.Clone(j.untried) {
		c, err := r.cost(j, limit)
		switch {
		case errors.Is(err, errors.ErrUnsupported):
			j.drop(r)
		case err != nil:
			return nil, err
		case c.total < limit:
			best, limit = &choice{r, c}, c.total
		}
	}
	return best, nil
}

// drop takes a remedy from the untried ones, and tried all those of an acceleration.
func (j *job) drop(r remedy) {
	j.untried = slices.DeleteFunc(j.untried, func(other remedy) bool { return other == r })
}

func (j *job) tried(name string) {
	j.untried = slices.DeleteFunc(j.untried, func(r remedy) bool { return r.name() == name })
}

// forced returns the plan of the first of the user's remedies that can serve.
func (j *job) forced(demanded []remedy) (p plan, err error) {
	j.tried(j.options.Accelerate)
	for _, r := range demanded {
		if p, err = r.plan(j); !errors.Is(err, errors.ErrUnsupported) || errors.Is(err, problem.ErrInvalid) {
			return p, err
		}
	}
	return p, problem.Invalid("Accelerate", "the acceleration %q cannot serve this problem: %s", j.options.Accelerate, err)
}

// errNoRemedy means that every remedy has been tried.
var errNoRemedy = errors.New("no way to solve is left")

// choose returns the plan of the best untried remedy that can serve.
func (j *job) choose() (plan, cost, error) {
	if demanded := slices.DeleteFunc(slices.Clone(j.untried), func(r remedy) bool { return r.name() != j.options.Accelerate }); len(demanded) > 0 {
		p, err := j.forced(demanded)
		return p, cost{}, err
	}
	for failure := errNoRemedy; ; {
		c, err := j.cheapest(math.Inf(1))
		if err != nil {
			return plan{}, cost{}, err
		} else if c == nil {
			return plan{}, cost{}, failure
		}
		j.drop(c.remedy)
		p, err := c.plan(j)
		if !errors.Is(err, errors.ErrUnsupported) {
			return p, c.predicted, err
		}
		if errors.Is(err, problem.ErrInvalid) {
			failure = err
		}
	}
}

// schedule says when to compare a running remedy with the others.
type schedule struct {
	began      int     // the products of the solve when it started
	perProduct float64 // zero for never
	due        float64 // the cost at which to compare
}

func (j *job) newSchedule(c cost) schedule {
	return schedule{j.problem.Space.Products(), c.perProduct, patience * c.total}
}

// resumedSchedule is that of a run from a checkpoint, whose cost was never predicted. It is
// compared with the others once its products have doubled.
func (j *job) resumedSchedule() schedule {
	step := j.stepCost()
	return schedule{perProduct: step, due: patience * step * float64(j.problem.Space.Products())}
}

// pauseAt returns the products of the solve at which to compare.
func (s schedule) pauseAt() int {
	if s.perProduct == 0 || s.due/s.perProduct > math.MaxInt32 {
		return math.MaxInt
	}
	return s.began + 1 + int(s.due/s.perProduct)
}

// prefersAnother reports whether another remedy would cost less than the running one has
// cost so far, which is the best guess at what it will still cost.
func (j *job) prefersAnother(s *schedule) (bool, error) {
	c, err := j.cheapest(s.due)
	s.due *= patience
	return c != nil, err
}
