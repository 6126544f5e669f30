// Package lane is the private contract between the solver's threads and the
// plugin host: thread i of the solver hands its rows to thread i of the plugin.
package lane

// Applier is an operator that serves several threads, each through a channel of
// its own. The solver prefers it to operator.RowApplier.
type Applier interface {
	// Lanes returns how many threads may call ApplyLane at once. Zero means that
	// the operator computes whole products only.
	Lanes() int
	// ApplyLane is operator.RowApplier's ApplyRows on the given lane, which one
	// goroutine uses at a time. Both vectors come from the operator's Alloc.
	ApplyLane(lane int, dst, x []float64, lo, hi int) error
}
