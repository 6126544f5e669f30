package eigen

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/lanczos/lanczos/internal/krylov"
)

// session is what all parts of one solve share: the space, the limits, and the
// user's view of them.
type session struct {
	ctx         context.Context
	settings    Settings
	space       *krylov.Space
	constraints []krylov.Pair

	basis, maxBasis int
	// reserve is the number of products kept back to verify the best pairs.
	reserve int
	// skew is how much less weight than 1/n a random vector may give an eigenvector.
	skew float64

	// halt is why the solve must stop, once that is known.
	halt error

	checkProducts int
	progress      Progress
	save          func() // nil without a checkpoint
	savedAt       time.Time
}

// room returns the dimension of the complement of the constraints.
func (s *session) room() int { return s.space.Order() - len(s.constraints) }

// maxProducts returns the limit on products.
func (s *session) maxProducts() int {
	return cmp.Or(s.settings.MaxMatvecs, (baseSteps+stepsPerRow*s.space.Order())*s.space.Op.Cost)
}

// afford fails if some steps would eat into the reserve.
func (s *session) afford(steps int) error {
	if s.space.Products+steps*s.space.Op.Cost+s.reserve > s.maxProducts() {
		return notConverged(ErrMaxMatvecs)
	}
	return nil
}

// beforeStep saves the state if that is due, and fails if the solve must stop.
func (s *session) beforeStep() error {
	if s.poll(s.save != nil && time.Since(s.savedAt) >= s.settings.CheckpointEvery) {
		s.save()
	}
	return cmp.Or(s.halt, s.afford(1))
}

// poll sets halt once all processes know that the context has ended, and reports
// whether they agree that a checkpoint is due.
func (s *session) poll(saveDue bool) bool {
	var own krylov.Signal
	if err := s.ctx.Err(); errors.Is(err, context.DeadlineExceeded) {
		own = krylov.TimedOut
	} else if err != nil {
		own = krylov.Canceled
	}
	if saveDue {
		own |= krylov.SaveDue
	}
	agreed := s.space.Agree(own)
	switch {
	case s.halt != nil:
	case agreed&krylov.Canceled != 0:
		s.halt = notConverged(context.Canceled)
	case agreed&krylov.TimedOut != 0:
		s.halt = notConverged(context.DeadlineExceeded)
	}
	return agreed&krylov.SaveDue != 0 && s.halt == nil
}

func (s *session) report() {
	if s.settings.Progress != nil {
		s.progress.Matvecs = s.space.Products
		s.settings.Progress(s.progress)
	}
}
