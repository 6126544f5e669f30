package plugin

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lanczos/lanczos/internal/launch"
)

// ErrInput matches, under [errors.Is], the errors that the user can put right:
// no such operator, a bad parameter, or an error from [Spec.New].
var ErrInput = errors.New("bad input for an operator")

// ErrClosed is the error of a product that [Client.Close] precedes or cuts short.
var ErrClosed = errors.New("the plugin has been closed")

type inputError string

func (e inputError) Error() string      { return string(e) }
func (inputError) Is(target error) bool { return target == ErrInput }

func inputErrorf(format string, args ...any) error {
	return inputError(fmt.Sprintf(format, args...))
}

// unsupportedError is the reason why a capability is not on offer.
type unsupportedError string

func (e unsupportedError) Error() string      { return string(e) }
func (unsupportedError) Is(target error) bool { return target == errors.ErrUnsupported }

func optionErrorf(option, format string, args ...any) error {
	return &launch.OptionError{Option: option, Err: inputErrorf(format, args...)}
}

// Failure is the error of a plugin that crashed, broke the protocol or could not
// compute a product. Its message includes every field.
type Failure struct {
	Plugin string   // its name, or its path if it never gave one
	Reason string   // what went wrong
	Exit   string   // such as "exit status 2" or "signal: killed"; empty if it had not ended
	Stderr []string // the last lines of its standard error
}

// Error implements the error interface.
func (f *Failure) Error() string {
	var b strings.Builder
	fmt.Fprintf(&b, "plugin %s: %s", f.Plugin, f.Reason)
	if f.Exit != "" {
		fmt.Fprintf(&b, " (%s)", f.Exit)
	}
	if len(f.Stderr) > 0 {
		b.WriteString("\nits last lines of stderr:\n  " + strings.Join(f.Stderr, "\n  "))
	}
	return b.String()
}
