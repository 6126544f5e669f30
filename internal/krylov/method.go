package krylov

import (
	"errors"

	"github.com/lanczos/lanczos/internal/archive"
	"github.com/lanczos/lanczos/internal/dense"
)

// The errors of Iteration.Step. The iteration is intact, but cannot go on.
var (
	ErrBasisTooSmall = errors.New("the basis is too small for compression at this tolerance")
	ErrGhost         = errors.New("orthogonality to a converged Ritz vector was lost")
)

// Plan is all that the driver needs to know about a method.
type Plan struct {
	// Err is not nil if the method's own settings are invalid.
	Err error
	// Options lists those settings, for a checkpoint to compare.
	Options []float64
	// Basis is the default basis size, and MinBasis the least that is allowed.
	Basis, MinBasis int
	// Start begins an iteration on an empty factorization.
	Start func(*Factorization, Problem) Iteration
}

// Problem is what one run of a method works towards.
type Problem struct {
	// Want says, from the ascending Ritz values, how many of them must converge,
	// and gives a ceiling that no wanted eigenvalue lies above, now or later.
	Want func(values []float64) (count int, ceiling float64)
	// Basis is the basis size, which may grow to MaxBasis if it must.
	Basis, MaxBasis int
	// Careful asks for the method's safest settings.
	Careful bool
}

// Iteration is a running method. Factorization implements all but Step.
type Iteration interface {
	// Step makes one product, after making room for it.
	Step() error
	Values() []float64
	Estimates(count int) []float64
	Coordinates(count int) *dense.Matrix
	Projection() *dense.Matrix
	Basis() *Factorization
	Describe(*archive.Archive)
}
