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
	// The spread is the ratio of the nearest to the k-th wanted value of
	// 1/(λ − shift). The rounding errors of the solves reach the k-th residual
	// multiplied by its square. So it may be √(tol/solveNoise), but between minSpread
	// and maxSpread; a shift with more moves until it has a third of that.
	solveNoise, minSpread, maxSpread = 1e-15, 10, 300
	// The inverse is given a tolerance noiseMargin above its own rounding errors, if
	// the eigenvalues can afford that.
	noiseMargin = 10
	// maxShifts bounds the factorizations asked of the operator.
	maxShifts = 5
)

// errNoSolution is a solve that failed, perhaps because the matrix is singular.
var errNoSolution = errors.New("the solve failed")

// solveShifted calls op's own solve.
func solveShifted(op operator.Operator, dst, x []float64, shift float64) error {
	solver, ok := op.(operator.ShiftSolver)
	if !ok {
		return errors.ErrUnsupported
	}
	return krylov.Guard(func() error { return solver.SolveShifted(dst, x, shift) })
}

// bindSolve returns op's solve with a shift, as a product.
func (s *session) bindSolve(op operator.Operator, shift float64) krylov.Product {
	return func(dst, x []float64) {
		if s.space.Err() != nil {
			return
		}
		if err := solveShifted(op, dst, x, shift); err != nil {
			s.space.Fail(fmt.Errorf("solving with the shift %g: %w", shift, err))
		}
	}
}

// trySolve checks op's solve on a random vector, given the product and the norm of
// the shifted matrix. It returns a lower bound on that matrix's condition number.
func (s *session) trySolve(op operator.Operator, shift float64, shifted krylov.Product, norm float64) (growth float64, err error) {
	space := s.space
	x, y, r := space.Random(), space.New(), space.New()
	defer space.Free(x, y, r)
	err = solveShifted(op, y.X, x.X, shift)
	if !s.everywhere(!errors.Is(err, errors.ErrUnsupported)) {
		return 0, errors.ErrUnsupported
	}
	if err == nil && !finite(y.X) {
		err = ErrNotFinite
	}
	if err := space.All(err); err != nil {
		return 0, fmt.Errorf("%w: %w", errNoSolution, err)
	}

	size := space.Rescale(y) * norm
	shifted(r.X, y.X)
	length := math.Sqrt(space.PlainDot(y, y))
	wrong := math.Sqrt(space.Reduce(space.Mix(r, x, x, 1/norm, -1/size, 0))[0]) / length
	if space.Err() == nil && !(wrong <= solveCheck) {
		return 0, invalid("SolveShifted at σ = %g has a backward error of %.1e: it must solve with A − σB, where B is this problem's mass matrix or the identity", shift, wrong)
	}
	return size * length / math.Sqrt(space.PlainDot(x, x)), space.Err()
}

// invert makes (A − shift·B)⁻¹B the Space's operator, with a shift near σ that is
// no eigenvalue, and returns errors.ErrUnsupported if the operator cannot solve.
func (n *nearest) invert() error {
	nudge := firstNudge * n.plain.Norm
	for attempt := 1; ; attempt++ {
		growth, err := n.tryShift()
		last := attempt == maxShifts
		switch {
		case last && errors.Is(err, errNoSolution), err != nil && !errors.Is(err, errNoSolution):
			return err
		case !last && (err != nil || growth > singularGrowth):
			n.shift += nudge
			nudge *= 100
			continue
		}

		n.useShift()
		n.space.Probe()
		values := n.scout(min(n.k+scoutSteps, n.basis)).values
		if n.halt != nil {
			return nil
		}
		for i, v := range values {
			values[i] = math.Abs(v)
		}
		slices.Sort(values)
		kth := values[max(len(values)-n.k, 0)]
		tol, spread := n.space.Tol, values[len(values)-1]/kth
		allowed := min(max(math.Sqrt(tol/solveNoise), minSpread), maxSpread)
		if spread > allowed && !last && n.space.Err() == nil {
			n.shift += 3 / allowed * n.space.Op.Scale / kth * n.plain.Scale
			continue
		}
		condition := values[len(values)-1] / n.space.Op.Scale * (n.plain.Norm / n.plain.Scale)
		noisy := min(min(noiseMargin*solveNoise, tol/(spread*spread))*condition, maxInnerTol/spread)
		n.tighten(max(1/spread, noisy/tol))
		return n.space.Err()
	}
}

// purify applies the inverse once more. What is wrong with a Ritz vector of the
// inverse lies mostly along eigenvalues far from the shift, which A would magnify
// and this removes.
func (n *nearest) purify(x []*krylov.Vec) []*krylov.Vec {
	for i, v := range x {
		x[i] = n.space.New()
		n.space.Apply(x[i], v)
		n.space.Mix(x[i], v, v, 1, 0, 0)
		x[i].C = 1 / n.space.Norm(x[i])
		n.space.Free(v)
	}
	return n.orthonormal(x, len(x))
}

// timesB returns B·x, until the next call.
func (n *nearest) timesB(x []float64) []float64 {
	if n.mass == nil {
		return x
	}
	if n.bx == nil {
		n.bx = n.space.New()
	}
	n.mass.b.Product(n.bx.X, x)
	return n.bx.X
}

// tryShift checks the operator's solve at the present shift.
func (n *nearest) tryShift() (growth float64, err error) {
	shift, massNorm := n.shift/n.plain.Scale, 1.0
	if n.mass != nil {
		massNorm = n.mass.b.Norm / n.mass.b.Scale
	}
	return n.trySolve(n.op, shift, func(dst, x []float64) {
		n.a.Product(dst, x)
		bx := &krylov.Vec{X: n.timesB(x), C: 1}
		n.space.Mix(&krylov.Vec{X: dst, C: 1}, bx, bx, 1, -shift, 0)
	}, n.a.Norm/n.a.Scale+math.Abs(shift)*massNorm)
}

// useShift makes the inverse at the present shift the Space's operator.
func (n *nearest) useShift() {
	solve := n.bindSolve(n.op, n.shift/n.plain.Scale)
	n.mode, n.space.Op = byInverse, krylov.NewMap(func(dst, x []float64) {
		if n.space.Err() == nil {
			n.space.Products++
			solve(dst, n.timesB(x))
		}
	}, 1)
	if len(n.constraints) > 0 {
		n.restrictInverse()
	}
}

// restrictInverse turns the inverse S into that of the problem on the complement
// of the constraints C, which is S − SC·(CᴴSC)⁻¹·CᴴS.
func (n *nearest) restrictInverse() {
	space, whole := n.space, n.space.Op
	space.Probe()
	space.Deflated = nil
	pairs := space.RayleighRitz(krylov.Vecs(n.constraints)) // CᴴSC is now diagonal
	space.Deflated = n.constraints
	space.Free(n.solved...)
	c := krylov.Vecs(pairs)
	n.solved = space.NewList(len(c))
	for i, p := range pairs {
		space.Apply(n.solved[i], c[i])
		n.solved[i].C /= p.Value
	}
	space.Op = krylov.NewMap(func(dst, x []float64) {
		whole.Product(dst, x)
		y := []*krylov.Vec{{X: dst, C: whole.Scale}}
		re, im := space.Dots(c, y)
		space.Subtract(y, n.solved, re, im)
	}, 1)
}
