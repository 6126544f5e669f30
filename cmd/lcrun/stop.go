package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/lanczos/lanczos/cmd/lcrun/internal/console"
	"github.com/lanczos/lanczos/operator/plugin"
)

const (
	// baseGrace is what a plugin is given to finish after a stop, however fast its
	// products have been. It covers the pauses of a busy machine.
	baseGrace = 750 * time.Millisecond
	// echoTime is how close two signals must be to count as one. Wrappers such as
	// timeout(1) signal the program and then its whole group.
	echoTime = 100 * time.Millisecond
	// lastWords is the time left to print after a second signal.
	lastWords = 250 * time.Millisecond
)

// stopper ends a run at a signal or at the time limit. It first cancels its
// context, which asks for the best pairs so far, and closes the plugins if those
// do not come in time.
type stopper struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
	// patience is the time beyond baseGrace that an orderly stop should take.
	patience atomic.Int64
	// forced is closed once that time is over, and the plugins have been closed.
	forced chan struct{}

	mu      sync.Mutex
	closers []func()
}

// newStopper starts to watch for signals, for the rest of the program's life. A
// timeout of zero means none.
func newStopper(timeout time.Duration, con *console.Console) *stopper {
	s := &stopper{forced: make(chan struct{})}
	s.ctx, s.cancel = context.WithCancelCause(context.Background())
	if timeout > 0 {
		time.AfterFunc(timeout, func() { s.cancel(fmt.Errorf("%w after %v", errTimeout, timeout)) })
	}
	context.AfterFunc(s.ctx, func() {
		for began := time.Now(); time.Since(began) < baseGrace+time.Duration(s.patience.Load()); {
			time.Sleep(baseGrace)
		}
		s.close()
		close(s.forced)
	})
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go s.watch(signals, con)
	return s
}

func (s *stopper) watch(signals <-chan os.Signal, con *console.Console) {
	<-signals
	first := time.Now()
	s.cancel(errInterrupted)
	go con.Note("stopping; interrupt again to end at once") // standard error may be blocked
	for range signals {
		if time.Since(first) > echoTime {
			break
		}
	}
	time.AfterFunc(lastWords, func() { os.Exit(exitInterrupted) })
	s.close()
}

// onClose adds to what close does.
func (s *stopper) onClose(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closers = append(s.closers, f)
}

// close ends the plugins, and waits for them.
func (s *stopper) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	var wg sync.WaitGroup
	for _, f := range s.closers {
		wg.Go(f)
	}
	wg.Wait()
	s.closers = nil
}

// reason returns why the run was stopped, or nil if it was not.
func (s *stopper) reason() error { return context.Cause(s.ctx) }

// blame replaces an error that the stopper brought about by its reason for
// stopping.
func (s *stopper) blame(err error) error {
	switch cause := s.reason(); {
	case cause == nil:
		return err
	case errors.Is(err, plugin.ErrClosed):
		return fmt.Errorf("%w; the plugin did not finish its product, and was ended", cause)
	case errors.Is(err, context.Canceled):
		return cause
	}
	return err
}
