package operator

import "math"

// RowApplier computes part of a product, so that the caller can own the
// threads and keep each block of rows on one core.
type RowApplier interface {
	// ApplyRows overwrites dst[lo:hi] with those rows of A·x and writes nothing
	// else. Both slices have the full length. Calls for disjoint ranges run
	// concurrently. For a [Hermitian] operator lo and hi are even.
	ApplyRows(dst, x []float64, lo, hi int) error
}

// Bounder knows an interval that holds the spectrum, such as Gershgorin's.
type Bounder interface {
	// Bounds returns lo ≤ λ ≤ hi for every eigenvalue λ. An end that is not
	// known is infinite.
	Bounds() (lo, hi float64)
}

// Allocator owns memory in which its products are fastest, such as pages shared
// with another process. It still accepts vectors from anywhere else.
type Allocator interface {
	// Alloc returns n zeros, and a function that gives them back. The caller may
	// cut them into many vectors. With no such memory to offer it returns
	// [errors.ErrUnsupported].
	Alloc(n int) (buf []float64, free func(), err error)
}

// ShiftSolver solves shifted linear systems, usually by a factorization that it
// keeps for as long as sigma stays the same.
type ShiftSolver interface {
	// SolveShifted overwrites dst with (A − σB)⁻¹·x, where B is the mass matrix
	// of the eigenproblem, or the identity if it has none. An operator that is
	// itself the mass matrix is asked for σ = 0 alone. One that cannot solve
	// returns [errors.ErrUnsupported].
	SolveShifted(dst, x []float64, sigma float64) error
}

// Diagonaler knows its diagonal, which preconditions solves with a mass matrix.
type Diagonaler interface {
	// Diagonal returns the Dim() diagonal entries, or nil if they are not known,
	// and whether every other entry is zero. The caller does not change them.
	// A [Hermitian] operator gives each entry twice.
	Diagonal() (entries []float64, only bool)
}

// Labeler has a name for each row, as the nodes of a graph do.
type Labeler interface {
	// Labels returns the names, or nil if there are none.
	Labels() []string
}

// Gridded acts on values at the points of a regular grid, which can be drawn.
type Gridded interface {
	// Grid returns the grid, or nil if there is none.
	Grid() *Grid
}

// Grid is a box of equally spaced points in one to three dimensions, numbered
// with the first axis running fastest.
type Grid struct {
	Shape   []int     // points along each axis
	Spacing []float64 // distance between neighbours along each axis
	Origin  []float64 // position of point 0
	// Points gives the number of the point of each row, for a domain that does
	// not fill the box. Nil means that row i is point i.
	Points []int
}

// Block is the share of a distributed matrix that one process owns: Dim()
// consecutive rows. Its products take and give the same rows of the vectors,
// and read the few others that they need, the ghosts, from a buffer. All its
// numbers count float64 values, as Dim does.
//
// Its Bounds, if any, cover its own rows in Gershgorin's sense: their union
// over the blocks holds the spectrum. Its Grid is that of the whole matrix.
type Block interface {
	// Rows returns the index of the first row owned and the Dim of the whole
	// matrix.
	Rows() (first, total int)
	// Ghosts returns, in ascending order, the rows of x outside the block that a
	// product reads.
	Ghosts() []int
	// UseGhosts is called once, before any product, with the buffer that the
	// caller fills with those rows of x before each product.
	UseGhosts(buf []float64)
}

// Bounds returns the bounds that op claims for its spectrum, or −∞ and +∞.
func Bounds(op Operator) (lo, hi float64) {
	if b, ok := op.(Bounder); ok {
		return b.Bounds()
	}
	return math.Inf(-1), math.Inf(1)
}
