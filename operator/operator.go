// Package operator defines all that the solver knows about a matrix: its
// product with a vector.
//
// Two methods make an [Operator]. Everything else is an optional capability,
// which the solver finds by type assertion and which the plugin protocol
// carries between processes. Two of them pay for themselves at once:
// [RowApplier] lets the solver's threads share the product, and [Bounder] about
// halves the cost of compression.
//
// A wrapper that learns only at run time what it wraps may implement any
// capability and give the "not known" answer that the capability documents.
package operator

// Operator is a real symmetric matrix A, known by its products.
type Operator interface {
	// Dim returns the length of the vectors.
	Dim() int
	// Apply overwrites dst with A·x. It leaves x alone and keeps neither slice.
	// The two never overlap.
	Apply(dst, x []float64) error
}
