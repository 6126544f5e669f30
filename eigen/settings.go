package eigen

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/lc"
	"github.com/lanczos/lanczos/operator"
)

const (
	// DefaultTol is the tolerance when Settings gives none.
	DefaultTol = 1e-10
	// MinTol is the lowest tolerance that rounding errors let a residual meet.
	MinTol = 1e-14

	defaultCheckpointEvery = 5 * time.Minute
	// The default limit is baseSteps plus stepsPerRow for each row: a chain of n
	// points, the slowest kind of matrix, needs a few n.
	baseSteps, stepsPerRow = 500_000, 20
)

// Which selects eigenvalues.
type Which int

// The selections, each with the order of its result.
const (
	Smallest  Which = iota // the lowest, ascending
	Largest                // the highest, descending
	Magnitude              // the largest in absolute value, descending by that
	BothEnds               // half from each end, an odd one from the top; ascending
	Nearest                // the nearest to Settings.Sigma, ascending by distance
)

// String returns the selection's name, as lcrun spells it.
func (w Which) String() string {
	if w < Smallest || w > Nearest {
		return fmt.Sprintf("Which(%d)", int(w))
	}
	return [...]string{"smallest", "largest", "magnitude", "both-ends", "nearest"}[w]
}

// Method is lc.Method, lc.Paper or ks.Method.
type Method interface {
	fmt.Stringer
	// Plan is private to this module.
	Plan(k int) krylov.Plan
}

// Comm joins the processes of a distributed solve. Each owns the rows that
// follow those of the rank before it, and calls Solve with the same k and
// settings, an operator whose Dim is its own number of rows, and its own rows of
// any vectors.
type Comm interface {
	Rank() int
	Size() int
	// Sum replaces x by its sum over all processes, the same bits on each.
	Sum(x []float64) error
}

// Settings adjusts a solve. The zero value of each field means its default.
type Settings struct {
	// Which is Smallest by default.
	Which Which
	// Sigma is the point that Nearest measures from.
	Sigma float64
	// Mass is the positive definite B of the problem Ax = λBx. Nil means B = I.
	Mass operator.Operator

	// Method is lc.Method{} by default.
	Method Method
	// Tol bounds ‖Ax − λx‖ / ‖A‖ for unit x, and with a mass matrix
	// ‖Ax − λBx‖ / ((‖A‖ + |λ|·‖B‖)·‖x‖). It is DefaultTol by default.
	Tol float64
	// Basis is the most vectors in the basis. By default the method chooses, and
	// may grow it.
	Basis int
	// AssumeSimple skips the completeness check. Copies of a repeated eigenvalue,
	// members of a tight cluster, and eigenvalues that Start hides may then be
	// missing from the result.
	AssumeSimple bool

	// Seed selects the random vectors.
	Seed uint64
	// Start holds guesses at the eigenvectors as its columns, such as the Vectors
	// of a similar problem. By default the start is random.
	Start mat.Matrix
	// Constraints holds vectors as its columns. The problem is solved on their
	// orthogonal complement, and residuals are measured there.
	Constraints mat.Matrix
	// ComplexStart and ComplexConstraints add columns for a complex operator.
	ComplexStart, ComplexConstraints mat.CMatrix

	// MaxMatvecs limits the products with A, those that verify the best pairs
	// included. The default is 500,000 steps and 20 more for each row.
	MaxMatvecs int
	// Timeout limits the time, as a deadline on the context does. Zero means none.
	Timeout time.Duration
	// MaxMemory limits the bytes taken by vectors. By default that is the memory
	// which the system has available.
	MaxMemory int64
	// Threads is the number of cores by default. Short vectors use fewer.
	Threads int

	// Checkpoint names a file in which the state is saved at intervals, and when
	// the solve ends for any reason. If the file exists the solve resumes from it.
	// With a Comm each process adds its rank to the name.
	Checkpoint string
	// CheckpointEvery is five minutes by default.
	CheckpointEvery time.Duration

	// Progress is called after each step, on the goroutine that called Solve.
	Progress func(Progress)
	// Comm is nil unless the vectors are spread over several processes.
	Comm Comm
}

// withDefaults returns a copy with the defaults that need no operator.
func (s *Settings) withDefaults() Settings {
	var c Settings
	if s != nil {
		c = *s
	}
	if c.Method == nil {
		c.Method = lc.Method{}
	}
	c.Tol = cmp.Or(c.Tol, DefaultTol)
	c.Threads = cmp.Or(c.Threads, kernel.Cores())
	c.CheckpointEvery = cmp.Or(c.CheckpointEvery, defaultCheckpointEvery)
	return c
}

// validate checks all that one process can check alone.
func (s *Settings) validate(op operator.Operator, k int) error {
	switch {
	case isNil(op):
		return invalid("the operator is nil")
	case op.Dim() < 0 || (op.Dim() == 0 && s.Comm == nil):
		return invalid("the operator has %d rows: it needs at least one", op.Dim())
	case operator.IsComplex(op) && op.Dim()%2 != 0:
		return invalid("the complex operator's Dim is %d: it must count real and imaginary parts", op.Dim())
	case s.Which < Smallest || s.Which > Nearest:
		return invalid("%v is no selection: use Smallest, Largest, Magnitude, BothEnds or Nearest", s.Which)
	case math.IsNaN(s.Sigma) || math.IsInf(s.Sigma, 0):
		return invalid("the target σ is %g: it must be finite", s.Sigma)
	case s.Sigma != 0 && s.Which != Nearest:
		return invalid("Sigma is %g but Which is %v: set Which to Nearest", s.Sigma, s.Which)
	case s.Tol > 0 && s.Tol < MinTol:
		return invalid("the tolerance %g is below rounding error: the lowest that can be met is %g", s.Tol, MinTol)
	case !(s.Tol > 0 && s.Tol < 1):
		return invalid("the tolerance is %g: it must be at least %g and below 1", s.Tol, MinTol)
	case s.Basis < 0 || s.MaxMatvecs < 0 || s.Threads < 0 || s.Timeout < 0 || s.MaxMemory < 0 || s.CheckpointEvery < 0:
		return invalid("the basis size, the threads, the limits and the checkpoint interval cannot be negative: use zero for the default")
	}
	if err := s.Method.Plan(k).Err; err != nil {
		return invalid("%w", err)
	}
	return validateMass(op, s.Mass)
}
