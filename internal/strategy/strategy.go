// Package strategy decides which transformation, method and proof serve a problem,
// and runs them.
//
// Each way to solve is one remedy, in a file of its own, and one line in remedies.
// A cost model chooses among those that the operator can serve. It counts operations
// and never reads a clock, so that one seed gives the same bits. A remedy that fails,
// or turns out slower than another would be, hands its vectors to the next.
package strategy

import (
	"github.com/lanczos/lanczos/internal/certify"
	"github.com/lanczos/lanczos/internal/method"
	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/internal/transform"
	"github.com/lanczos/lanczos/internal/vec"
	"github.com/lanczos/lanczos/ks"
	"github.com/lanczos/lanczos/lc"
	"github.com/lanczos/lanczos/operator"
)

// The accelerations, as the settings and the result name them.
const (
	Auto         = "auto"
	None         = "none"
	Filter       = transform.FilterName
	Factor       = "factor"
	Precondition = "precondition"
	Dense        = "dense"
)

// remedies returns every way to solve. The cost of each is asked with that of the best
// before it as a limit, so those whose cost is dearest to find come last.
func remedies() []remedy {
	return []remedy{
		byFilter{},
		byProducts{},
		byPreconditioner{},
		byMassFactor{},
		byFactor{},
	}
}

// Options holds the user's choices.
type Options struct {
	// Accelerate is Auto, or the name of a remedy.
	Accelerate string
	// Method is nil unless the user chose one.
	Method       method.Method
	AssumeSimple bool
	// Preconditioner is nil unless the user gave one.
	Preconditioner operator.Operator
	// Digits asks for work beyond the tolerance, until each eigenvalue has its digits.
	Digits bool
	// Checkpoint is nil without one.
	Checkpoint *Checkpoint
}

// FirstMethod returns the method that a solve starts with, unless a remedy has its own.
func (o Options) FirstMethod() method.Method {
	if o.Method == nil || o.Method.Plan(1).Preconditioned {
		return lc.Method{}
	}
	return o.Method
}

// Outcome is the result of a solve.
type Outcome struct {
	// Pairs is in the order of the selection, with final error bounds. It has no vectors
	// unless Verified.
	Pairs    []problem.Eigenpair
	Verified bool

	Acceleration, Certificate, Method string
	CheckProducts, Basis, ResumedAt   int
}

// remedy is one way to solve a problem.
type remedy interface {
	// name returns that of its acceleration.
	name() string
	// cost predicts the work of the remedy. It may give up with any total above the limit.
	// An error that matches errors.ErrUnsupported says why it cannot serve.
	cost(j *job, limit float64) (cost, error)
	// plan does the set-up. Its error may match errors.ErrUnsupported too.
	plan(j *job) (plan, error)
}

// plan is a remedy that is ready to run.
type plan struct {
	acceleration string
	transform    transform.Transform
	// methods holds the method, and those that follow it after failures.
	methods [3]method.Method
	// certifier returns the proof for the transformation, or for one that follows it.
	certifier func(transform.Transform) certify.Certifier
	// predicted, if not nil, is saved after the numbers of the transformation, so that a resumed
	// run is compared with the other remedies no sooner than an unbroken one.
	predicted *cost
}

// lanczosPlan returns the plan of a Lanczos method, with the proof by a random vector.
func (j *job) lanczosPlan(acceleration string, t transform.Transform) plan {
	first := j.options.FirstMethod()
	methods := [3]method.Method{first, lc.Method{}, ks.Method{}}
	if first.Plan(j.wanted.K).Robust {
		methods[1] = ks.Method{}
	}
	return plan{acceleration: acceleration, transform: t, methods: methods, certifier: func(transform.Transform) certify.Certifier { return certify.Random{} }}
}

// Solve finds the selected pairs of a problem from some orthonormal guesses, which it
// takes over. With an error that matches [problem.ErrNotConverged] the outcome holds
// the best pairs. After any other it is nil, or holds unverified values.
func Solve(p *problem.Problem, wanted problem.Selection, guesses []*vec.Vec, options Options) (*Outcome, error) {
	s := &solver{problem: p, options: options}
	defer s.close()
	j := s.newJob(wanted)
	resumed, guesses, err := j.resume(guesses)
	if err != nil {
		return nil, err
	}
	return s.outcome(j.solve(resumed, guesses))
}
