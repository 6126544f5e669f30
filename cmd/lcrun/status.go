package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/internal/launch"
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

// adviceBySetting names the flag behind each setting of the solver, and behind each option
// of a plugin, that has no more particular advice.
var adviceBySetting = map[string]string{
	"k":           "Lower -k.",
	"Which":       "See --which.",
	"Sigma":       "See --near.",
	"Interval":    "See --interval.",
	"Mass":        "See --mass or --mass-operator.",
	"Buckling":    "See --buckling.",
	"Accelerate":  "Change --accelerate, or leave it out.",
	"Method":      "Change --method, or leave it out.",
	"Tol":         "Raise --tol.",
	"Basis":       "Raise --basis, or leave it out.",
	"Start":       "See the file given to --start.",
	"Constraints": "See the file given to --constraints.",
	"MaxMatvecs":  "Raise --max-matvecs.",
	"Checkpoint":  "Change --checkpoint.",
	"Threads":     "Lower --threads.",
	"Transport":   "Leave out --transport.",
}

// explain returns the text of an error without the solver's advice for Go programmers,
// and then the flag to change.
func explain(err error) string {
	text := err.Error()
	if e, ok := errors.AsType[*eigen.SettingError](err); ok {
		text = strings.Replace(text, e.Error(), e.Cause.Error(), 1)
	}
	if advice := advise(err); advice != "" {
		return text + "\n" + advice
	}
	return text
}

// settingOf returns the setting or the option that an error concerns, or "".
func settingOf(err error) string {
	if e, ok := errors.AsType[*eigen.SettingError](err); ok {
		return e.Setting
	}
	if e, ok := errors.AsType[*launch.OptionError](err); ok {
		return e.Option
	}
	return ""
}

func advise(err error) string {
	memory, _ := errors.AsType[*eigen.MemoryError](err)
	switch setting := settingOf(err); {
	case memory != nil && memory.Fits > 0:
		return fmt.Sprintf("Use --basis %d.", memory.Fits)
	case memory != nil:
		return "Lower -k, or narrow --interval."
	case errors.Is(err, errTimeout):
		return "Raise --timeout."
	case errors.Is(err, eigen.ErrStalled) && (setting == "Tol" || setting == "Basis"):
		return "Raise --tol or --basis."
	case errors.Is(err, eigen.ErrCheckpoint):
		return "Repeat the flags of the run that saved it, or change --checkpoint."
	case errors.Is(err, eigen.ErrIndefinite) && setting == "Mass":
		return adviceBySetting[setting] + " Give an indefinite matrix, such as a geometric stiffness, to --buckling."
	case errors.Is(err, eigen.ErrNotSymmetric) && setting != "Tol", errors.Is(err, eigen.ErrNotFinite):
		return "lcrun check tests an operator, and says what to fix."
	default:
		return adviceBySetting[setting]
	}
}
