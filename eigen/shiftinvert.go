package eigen

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/operator"
)

const (
	// firstNudge, relative to the norm, moves a shift off an eigenvalue.
	firstNudge = 1e-10
	// singularGrowth is the condition number at which a shift is on an eigenvalue.
	singularGrowth = 1e12
	// maxSpread is the largest ratio of the nearest to the k-th wanted value of
	// 1/(λ − shift). A tolerance relative to the first is that much looser for the
	// last. A shift with more moves by nudgeShare of the distance to the k-th.
	maxSpread, nudgeShare = 300, 0.03
	// maxShifts bounds the factorizations asked of the operator.
	maxShifts = 5
)

// errSingular is a solve that failed, or gave no numbers.
var errSingular = errors.New("the shifted matrix is singular")

// shiftedSolve is an operator's own solve.
type shiftedSolve struct {
	product krylov.Product
	growth  float64 // a lower bound on the condition number
}

// bindSolve tries op's solve with a shift on a random vector, and checks it with
// the product of the shifted matrix, whose norm is given.
func (s *session) bindSolve(op operator.Operator, shift float64, shifted krylov.Product, norm float64, count bool) (*shiftedSolve, error) {
	solver, ok := op.(operator.ShiftSolver)
	if !ok {
		return nil, errors.ErrUnsupported
	}
	space := s.space
	solve := func(dst, x []float64) error {
		return krylov.Guard(func() error { return solver.SolveShifted(dst, x, shift) })
	}
	x, y, r := space.Random(), space.New(), space.New()
	defer space.Free(x, y, r)
	err := solve(y.X, x.X)
	if !s.everywhere(!errors.Is(err, errors.ErrUnsupported)) {
		return nil, errors.ErrUnsupported
	}
	if err == nil && slices.ContainsFunc(y.X, func(v float64) bool { return v-v != 0 }) {
		err = ErrNotFinite
	}
	if err := space.All(err); err != nil {
		return nil, fmt.Errorf("%w, or the solve failed: %w", errSingular, err)
	}

	size := space.Rescale(y) * norm
	shifted(r.X, y.X)
	length := math.Sqrt(space.PlainDot(y, y))
	wrong := math.Sqrt(space.Reduce(space.Mix(r, x, x, 1/norm, -1/size, 0))[0]) / length
	if err := space.Err(); err != nil {
		return nil, err
	}
	if !(wrong <= solveCheck) {
		return nil, invalid("SolveShifted at σ = %g has a backward error of %.1e: it must solve with A − σB, where B is this problem's mass matrix or the identity", shift, wrong)
	}
	product := func(dst, x []float64) {
		if space.Err() != nil {
			return
		}
		if count {
			space.Products++
		}
		if err := solve(dst, x); err != nil {
			space.Fail(fmt.Errorf("solving with the shift %g: %w", shift, err))
		}
	}
	return &shiftedSolve{product, size * length / math.Sqrt(space.PlainDot(x, x))}, nil
}

// invert makes (A − shift·B)⁻¹B the Space's operator, with a shift near σ that is
// no eigenvalue, and returns errors.ErrUnsupported if the operator cannot solve.
func (n *nearest) invert() error {
	nudge := firstNudge * n.plain.Norm
	for attempt := 1; ; attempt++ {
		growth, err := n.useShift()
		last := attempt == maxShifts
		switch {
		case last && errors.Is(err, errSingular), err != nil && !errors.Is(err, errSingular):
			return err
		case !last && (err != nil || growth > singularGrowth):
			n.shift += nudge
			nudge *= 100
			continue
		}

		values := n.scout(min(n.k+scoutSteps, n.basis)).values
		for i, v := range values {
			values[i] = math.Abs(v)
		}
		slices.Sort(values)
		kth := values[max(len(values)-n.k, 0)]
		if spread := values[len(values)-1] / kth; spread <= maxSpread || last || n.space.Err() != nil {
			n.tighten(1 / spread)
			return n.space.Err()
		}
		n.shift += nudgeShare * n.space.Op.Scale / kth * n.plain.Scale
	}
}

// useShift makes the inverse at the present shift the Space's operator.
func (n *nearest) useShift() (growth float64, err error) {
	space, shift := n.space, n.shift/n.plain.Scale
	if n.bx == nil {
		n.bx = space.New()
	}
	timesB := func(x []float64) []float64 {
		if n.mass == nil {
			return x
		}
		n.mass.b.Product(n.bx.X, x)
		return n.bx.X
	}
	norm := n.a.Norm/n.a.Scale + math.Abs(shift)
	if n.mass != nil {
		norm = n.a.Norm/n.a.Scale + math.Abs(shift)*n.mass.b.Norm/n.mass.b.Scale
	}
	solve, err := n.bindSolve(n.op, shift, func(dst, x []float64) {
		n.a.Product(dst, x)
		bx := &krylov.Vec{X: timesB(x), C: 1}
		space.Mix(&krylov.Vec{X: dst, C: 1}, bx, bx, 1, -shift, 0)
	}, norm, true)
	if err != nil {
		return 0, err
	}
	n.mode, space.Op = byInverse, krylov.NewMap(func(dst, x []float64) { solve.product(dst, timesB(x)) }, 1)
	space.Probe()
	return solve.growth, space.Err()
}
