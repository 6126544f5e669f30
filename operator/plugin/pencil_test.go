package plugin

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"github.com/lanczos/lanczos/operator"
)

func init() {
	roles["pencil"] = func() {
		Serve(Spec{
			Name: "pencil", Params: []Param{{Name: "n", Kind: Int, Default: "300"}},
			New: func(c *Config) (operator.Operator, error) { return newPencil(c.Int("n")), nil },
		})
	}
}

// The shifts at which a pencil misbehaves.
const (
	waitingShift = 100 + iota // waits for its context, after some progress
	deafShift                 // ignores its context for a while, and succeeds
	refusedShift
	failingShift
	shortShift    // gives an operator of the wrong dimension
	definiteShift // gives a preconditioner that is definite by construction
)

type provenDefinite struct{ *scaling }

func (provenDefinite) DefiniteByConstruction() bool { return true }

// scaling is a diagonal matrix, which says on standard error when it is closed.
type scaling struct {
	name    string
	entries []float64
}

func newScaling(name string, n int, entry func(i int) float64) *scaling {
	s := &scaling{name, make([]float64, n)}
	for i := range n {
		s.entries[i] = entry(i)
	}
	return s
}

func (s *scaling) Dim() int                     { return len(s.entries) }
func (s *scaling) Cost() float64                { return float64(s.Dim()) }
func (s *scaling) Diagonal() ([]float64, bool)  { return s.entries, true }
func (s *scaling) Bounds() (lo, hi float64)     { return slices.Min(s.entries), slices.Max(s.entries) }
func (s *scaling) Apply(dst, x []float64) error { return s.ApplyRows(dst, x, 0, s.Dim()) }

func (s *scaling) ApplyRows(dst, x []float64, lo, hi int) error {
	for i := lo; i < hi; i++ {
		dst[i] = s.entries[i] * x[i]
	}
	return nil
}

func (s *scaling) Close() error {
	fmt.Fprintln(os.Stderr, "closed", s.name)
	return nil
}

// pencil is diag(1, …, n) with the mass matrix 2·I, and every capability.
type pencil struct {
	*scaling
	mass *scaling
}

func newPencil(n int) pencil {
	return pencil{newScaling("A", n, func(i int) float64 { return float64(i + 1) }), newScaling("B", n, func(int) float64 { return 2 })}
}

func (p pencil) Mass() operator.Operator { return p.mass }

func (p pencil) ApplyMulti(dst, x [][]float64, threads int) error {
	fmt.Fprintf(os.Stderr, "%d vectors on %d threads\n", len(x), threads)
	for j := range x {
		_ = p.Apply(dst[j], x[j])
	}
	return nil
}

func misbehave(ctx context.Context, shift float64, progress func(float64)) error {
	for _, done := range []float64{0.25, 0.25 + 1e-9, 0.5} {
		progress(done)
	}
	switch shift {
	case waitingShift:
		<-ctx.Done()
		return ctx.Err()
	case deafShift:
		time.Sleep(100 * time.Millisecond)
	case refusedShift:
		return fmt.Errorf("too large: %w", errors.ErrUnsupported)
	case failingShift:
		return errors.New("out of pivots")
	}
	return nil
}

func (p pencil) Preconditioner(ctx context.Context, shift float64, _ int) (operator.Derived, error) {
	if shift == definiteShift {
		return provenDefinite{newScaling("", p.Dim(), func(int) float64 { return 1 })}, nil
	}
	if shift == shortShift {
		return newScaling("short", 1, func(int) float64 { return 1 }), nil
	}
	return newScaling("T", p.Dim(), func(i int) float64 { return 1 / (p.entries[i] - shift) }), misbehave(ctx, shift, func(float64) {})
}

func (p pencil) Analyze(_ context.Context, r operator.FactorRequest) (operator.Analysis, error) {
	a := &analysis{a: p.entries, b: slices.Repeat([]float64{1}, p.Dim()), cost: operator.FactorCost{Entries: 3, Flops: r.MaxFlops, Bytes: int64(r.Threads)}}
	if r.Mass != nil {
		a.b, _ = r.Mass.(operator.Diagonaler).Diagonal()
	}
	if r.Mass == operator.Operator(p.mass) {
		a.cost.InertiaBytes = 1
	}
	return a, nil
}

// analysis reports its request through its cost.
type analysis struct {
	a, b []float64
	cost operator.FactorCost
}

func (a *analysis) Cost() operator.FactorCost { return a.cost }
func (a *analysis) Close() error              { return (&scaling{name: "analysis"}).Close() }

func (a *analysis) power(sigma, exponent float64) *scaling {
	return newScaling("factor", len(a.a), func(i int) float64 { return math.Pow(a.a[i]-sigma*a.b[i], exponent) })
}

func (a *analysis) ApplyShifted(dst, x []float64, sigma float64) error {
	return a.power(sigma, 1).Apply(dst, x)
}

func (a *analysis) Inertia(ctx context.Context, sigma float64, progress func(float64)) (operator.Inertia, error) {
	below, found := slices.BinarySearch(a.power(sigma, 1).entries, 0)
	inertia := operator.Inertia{Negative: below, Positive: len(a.a) - below}
	if found {
		inertia.Zero, inertia.Positive = 1, inertia.Positive-1
	}
	return inertia, misbehave(ctx, sigma, progress)
}

func (a *analysis) Factor(ctx context.Context, sigma float64, progress func(float64)) (operator.Factor, error) {
	inertia, err := a.Inertia(ctx, sigma, progress)
	inverse := a.power(sigma, -1)
	f := &factor{Derived: inverse, inertia: inertia}
	if inertia.Positive == len(a.a) {
		half := a.power(sigma, -0.5)
		f.lower = half
		f.upper = newScaling("upper", len(a.a), func(i int) float64 { return -half.entries[i] }) // to tell the two apart
	}
	return f, err
}

// factor computes no ranges of rows.
type factor struct {
	operator.Derived
	inertia      operator.Inertia
	lower, upper operator.Operator
}

func (f *factor) Inertia() operator.Inertia                { return f.inertia }
func (f *factor) Halves() (lower, upper operator.Operator) { return f.lower, f.upper }
