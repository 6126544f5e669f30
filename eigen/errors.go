package eigen

import (
	"errors"
	"fmt"

	"github.com/lanczos/lanczos/internal/krylov"
)

// Errors for errors.Is. Any other error from Solve wraps the operator's own.
var (
	// ErrInvalid marks every refusal of the problem or the settings.
	ErrInvalid = errors.New("invalid input")
	// ErrNotSymmetric is the ErrInvalid of an operator that is not symmetric.
	ErrNotSymmetric = errors.New("not symmetric")
	// ErrIndefinite is the ErrInvalid of a mass matrix that is indefinite or
	// singular.
	ErrIndefinite = krylov.ErrIndefinite
	// ErrCheckpoint is the ErrInvalid of a checkpoint that is damaged or belongs to
	// another problem. The file is left as it is.
	ErrCheckpoint = errors.New("cannot resume")

	// ErrNotFinite means that a product held a NaN or an infinity.
	ErrNotFinite = krylov.ErrNotFinite
	// ErrPeer means that another process of a distributed solve failed.
	ErrPeer = krylov.ErrPeer

	// ErrNotConverged marks every solve that stopped early with verified pairs. The
	// error also matches its cause: ErrMaxMatvecs, ErrStalled, context.Canceled or
	// context.DeadlineExceeded.
	ErrNotConverged = errors.New("not converged")
	// ErrMaxMatvecs means that the products ran out.
	ErrMaxMatvecs = errors.New("the limit on products was reached")
	// ErrStalled means that even the safest method makes no more progress.
	ErrStalled = errors.New("no more progress")
)

// MemoryError is the ErrInvalid of a basis that does not fit in memory.
type MemoryError struct {
	Basis           int   // the basis size asked for
	Need, Available int64 // bytes
	Fits            int   // the largest basis size that fits, or 0 if none does
}

func (e *MemoryError) Error() string {
	const gigabyte = 1e9
	text := fmt.Sprintf("a basis of %d vectors needs %.3g GB of memory, and %.3g GB is available",
		e.Basis, float64(e.Need)/gigabyte, float64(e.Available)/gigabyte)
	if e.Fits == 0 {
		return text + ": no basis fits, so ask for fewer pairs or use more machines"
	}
	return fmt.Sprintf("%s: a basis of %d would fit", text, e.Fits)
}

// inputError matches ErrInvalid, and adds no words.
type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrInvalid} }

func invalid(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }

func notConverged(cause error) error { return fmt.Errorf("%w: %w", ErrNotConverged, cause) }
