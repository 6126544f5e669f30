package problem

import (
	"github.com/lanczos/lanczos/internal/checkpoint"
	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/internal/method"
	"github.com/lanczos/lanczos/internal/vec"
)

const (
	// minInnerTol is the tightest tolerance that a transformed problem is given.
	minInnerTol = 1e-13
	// A completeness check is too coarse if it can tell eigenvalues apart neither to
	// coarseTols times what the tolerance allows them, nor to coarseFraction of their size.
	coarseTols, coarseFraction = 100, 1e-8
)

// Standard is the problem in standard form: that of A, or of B⁻¹A, which is
// self-adjoint in the inner product xᵀBy.
type Standard struct {
	Problem *Problem
	Space   *vec.Space
	Op      vec.Op
	// Tol is the tolerance for Op. The solves with B are exact enough for it.
	Tol float64
	// MassCondition is the condition number of B after diagonal scaling. A random vector
	// may give an eigenvector that much less weight than 1/n.
	MassCondition float64

	solver massSolver // nil without a mass matrix
}

// Standard returns the standard form. With a mass matrix, that is first shown to be
// positive definite, and the form still needs Calibrated or Restored.
func (p *Problem) Standard() (*Standard, error) {
	f := &Standard{Problem: p, Space: p.Space, Op: p.A.Op, Tol: p.Tol, MassCondition: 1}
	if p.B == nil {
		return f, nil
	}
	solver, deviation, err := p.chooseMassSolver()
	if err != nil {
		return nil, err
	}
	f.solver, f.MassCondition, f.Space = solver, solver.condition(), p.Space.Weighted(p.B.Op.Product, deviation)
	if f.Op = vec.NewOp(nil, 1); p.A.Op.Lo >= 0 {
		f.Op.Lo = 0
	}
	return f.WithTol(p.Tol), nil
}

// WithTol returns the form with another tolerance.
func (f Standard) WithTol(tol float64) *Standard {
	if f.Tol = tol; f.solver != nil {
		a, space, solve := f.Problem.A.Op, f.Space, f.solver.product(tol)
		f.Op.Product = func(dst, x []float64) {
			ax := space.New()
			a.Product(ax.X, x)
			solve(dst, ax.X)
			space.Free(ax)
		}
	}
	return &f
}

// Tightened returns the form with its tolerance multiplied by a factor, as far as
// rounding allows.
func (f *Standard) Tightened(factor float64) *Standard {
	return f.WithTol(max(f.Tol*factor, min(minInnerTol, f.Problem.Tol)))
}

// Calibrated finds the norms that a problem with a mass matrix needs, and from them
// the tolerance for B⁻¹A.
func (f Standard) Calibrated() (*Standard, error) {
	p := f.Problem
	if f.solver == nil {
		return &f, nil
	}
	if err := p.EstimateNorm(p.A); err != nil {
		return nil, err
	}
	f.Op = f.Space.Probe(f.Op).Op
	if _, err := f.EstimateSpectrum(NormSteps); err != nil {
		return nil, err
	}
	if f.Op.Norm() == 0 {
		return &f, nil
	}
	// ‖Ax − λBx‖/‖x‖ is at most ‖B‖ times the residual of B⁻¹A in B's norm.
	return f.Tightened(min(f.Resolution()/(p.Tol*f.Op.UnscaledNorm()), 1)), nil
}

// Restored takes the norms and the tolerance from a checkpoint.
func (f Standard) Restored(c checkpoint.Counters) *Standard {
	if f.solver != nil || c.A.Factor != f.Op.Scale {
		f.Op = f.Op.Scaled(c.Standard.Factor, c.Standard.Norm)
	}
	return f.WithTol(c.Tol)
}

// System returns the form on the complement of the constraints.
func (f *Standard) System() method.System {
	return method.System{Space: f.Space, Op: f.Op, Deflated: vec.Constraints(f.Problem.Constraints), Tol: f.Tol}
}

// EstimateSpectrum takes some Lanczos steps from a random vector.
func (f *Standard) EstimateSpectrum(steps int) (krylov.Spectrum, error) {
	return f.Problem.EstimateSpectrum(f.System(), steps)
}

// Resolution returns the distance to which the user's tolerance fixes an eigenvalue
// at best.
func (f *Standard) Resolution() float64 {
	return f.Problem.Tol * f.Problem.A.Norm() / f.Problem.MassNorm()
}

// RayleighRitz returns the best pairs in the span of the orthonormal x.
func (f *Standard) RayleighRitz(x []*vec.Vec) []Eigenpair {
	return f.Eigenpairs(f.Space.RayleighRitz(f.Op, x, f.Problem.Constraints, vec.Uninterrupted))
}

// Eigenpairs turns verified pairs of Op into those of the problem, which
// TrueResiduals completes.
func (f *Standard) Eigenpairs(pairs []vec.Pair) []Eigenpair {
	out := make([]Eigenpair, len(pairs))
	for i, p := range pairs {
		residual := p.Residual / f.Op.Scale
		out[i] = Eigenpair{Vec: p.Vec, Value: p.Value / f.Op.Scale, Residual: residual, Length: 1, Radius: residual, Bound: residual}
	}
	return out
}

// TrueResiduals adds the allowance for rounding, and with a mass matrix finds the
// residuals of the pencil, for one product each.
func (f *Standard) TrueResiduals(pairs []Eigenpair) []Eigenpair {
	p := f.Problem
	relative := RoundingError + p.A.Noise
	if f.solver != nil {
		relative += f.solver.relativeError(f.Tol) + p.B.Noise
	}
	for i := range pairs {
		e := &pairs[i]
		if e.Rounding = relative * f.Op.UnscaledNorm(); f.solver != nil {
			ax := p.Space.ApplyAll(p.A.Op, []*vec.Vec{e.Vec})[0]
			e.Residual, e.Length = p.pencilResidual(e.Vec, ax, p.TimesB(e.Vec), e.Value)
			p.Space.Free(ax)
		}
	}
	return pairs
}

// TooCoarse fails pairs whose completeness check showed too little. Rounding ties the
// check to ‖B⁻¹A‖, which one tiny mass can make as large as it likes.
func (f *Standard) TooCoarse(pairs []Eigenpair) error {
	if f.solver == nil {
		return nil
	}
	return f.Problem.TooCoarse(pairs, f.Op.UnscaledNorm(), MinClusterTol)
}

// Coarsest returns the largest distance within which a completeness check may take eigenvalues for equal.
func (p *Problem) Coarsest(pairs []Eigenpair) float64 {
	var latitude float64 // the most that the tolerance lets an eigenvalue move
	for _, e := range pairs {
		latitude = max(latitude, p.Allowed(e)*e.Length)
	}
	return max(coarseTols*latitude, coarseFraction*pairs[len(pairs)-1].size())
}

// TooCoarse is [Standard.TooCoarse] for a given ‖B⁻¹A‖, and a check that is sharp to a fraction of it.
func (p *Problem) TooCoarse(pairs []Eigenpair, norm, fraction float64) error {
	clusterTol := fraction * norm
	if clusterTol <= p.Coarsest(pairs) {
		return nil
	}
	return Stalled("Mass", "the largest eigenvalue is about %.1e, so eigenvalues closer than %.1e cannot be told apart and some may be missing; remove the rows with almost no mass, or use an operator that can be factorized",
		norm, clusterTol)
}
