// Package definite marks the bundled preconditioners, which are symmetric and positive definite by
// construction. The completeness check tests any other beside each of its own steps, which doubles
// its products with the preconditioner.
package definite

// ByConstruction reports whether an operator says that it is.
func ByConstruction(op any) bool {
	d, ok := op.(interface{ DefiniteByConstruction() bool })
	return ok && d.DefiniteByConstruction()
}
