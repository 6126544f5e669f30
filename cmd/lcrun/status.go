package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator/plugin"
)

// The exit statuses.
const (
	exitOK          = 0
	exitFailure     = 1
	exitUsage       = 2
	exitLimit       = 3
	exitInterrupted = 130
)

var (
	errInterrupted = errors.New("interrupted")
	errTimeout     = errors.New("the time ran out")
)

// statusError is an error whose exit status is settled.
type statusError struct {
	error
	status int
}

func (e statusError) Unwrap() error { return e.error }

// usagef returns an error of bad usage or bad input.
func usagef(format string, args ...any) error {
	return statusError{fmt.Errorf(format, args...), exitUsage}
}

// lostOutput marks a result that could not be delivered. It outranks a limit or an
// interrupt, whose statuses promise the best pairs.
func lostOutput(err error) error {
	if err == nil {
		return nil
	}
	return statusError{err, exitFailure}
}

func exitStatus(err error) int {
	var settled statusError
	switch {
	case err == nil:
		return exitOK
	case errors.As(err, &settled):
		return settled.status
	case errors.Is(err, errInterrupted):
		return exitInterrupted
	case errors.Is(err, errTimeout), errors.Is(err, eigen.ErrNotConverged):
		return exitLimit
	case errors.Is(err, eigen.ErrInvalid), errors.Is(err, eigen.ErrIndefinite), errors.Is(err, plugin.ErrInput):
		return exitUsage
	}
	return exitFailure
}

// flagsByPhrase names the flag behind a refusal that has no type of its own. The
// first match counts.
var flagsByPhrase = []struct{ phrase, advice string }{
	{"vectors is too small", "Raise --basis, or leave it out."},
	{"products leaves none", "Raise --max-matvecs."},
	{"k is ", "Lower -k."},
	{"start vector", "See the file given to --start."},
	{"constraint vector", "See the file given to --constraints."},
	{"the mass matrix has", "See --mass or --mass-operator."},
	{"the mass matrix is", "See --mass or --mass-operator."},
	{"the number of threads", "Lower --threads."},
	{"use the transport", "Leave out --transport."},
}

// explain returns the text of an error, and the flag to change where the libraries
// speak of their own settings.
func explain(err error) string {
	if advice := advise(err); advice != "" {
		return err.Error() + "\n" + advice
	}
	return err.Error()
}

func advise(err error) string {
	var memory *eigen.MemoryError
	switch {
	case errors.As(err, &memory) && memory.Fits > 0:
		return fmt.Sprintf("Use --basis %d.", memory.Fits)
	case memory != nil:
		return "Lower -k."
	case errors.Is(err, errTimeout):
		return "Raise --timeout."
	case errors.Is(err, eigen.ErrMaxMatvecs):
		return "Raise --max-matvecs."
	case errors.Is(err, eigen.ErrStalled):
		return "Raise --tol or --basis."
	case errors.Is(err, eigen.ErrCheckpoint):
		return "Repeat the flags of the run that saved it, or change --checkpoint."
	case errors.Is(err, eigen.ErrIndefinite):
		return "See --mass or --mass-operator."
	case errors.Is(err, eigen.ErrNotSymmetric), errors.Is(err, eigen.ErrNotFinite):
		return "lcrun check tests an operator, and says what to fix."
	case errors.Is(err, eigen.ErrInvalid), errors.Is(err, plugin.ErrInput):
		for _, f := range flagsByPhrase {
			if strings.Contains(err.Error(), f.phrase) {
				return f.advice
			}
		}
	}
	return ""
}
