package strategy

import (
	"errors"
	"math"

	"github.com/lanczos/lanczos/davidson"
	"github.com/lanczos/lanczos/internal/certify"
	"github.com/lanczos/lanczos/internal/method"
	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/internal/transform"
	"github.com/lanczos/lanczos/internal/vec"
)

const (
	// The threshold of the check lies clearanceMargin times as far above the last value as its
	// digits need, but within maxClearance times that value, and at least minClearance cluster tolerances.
	clearanceMargin, maxClearance, minClearance = 1.5, 0.02, 4
)

// byPreconditioner is the remedy for the lowest eigenvalues of a matrix that is too large to
// factorize: a preconditioned method on the pencil, and the proof by conjugate gradients.
type byPreconditioner struct{}

func (byPreconditioner) name() string { return Precondition }

func (j *job) canPrecondition() error {
	switch {
	case j.problem.Buckling:
		return unsupported("a preconditioned method needs a positive definite mass matrix")
	case j.wanted.Which != problem.Smallest:
		return unsupported("a preconditioner serves only the smallest eigenvalues; for the largest, negate the operator")
	}
	return nil
}

func (byPreconditioner) plan(j *job) (plan, error) {
	p, by := j.problem, davidson.Method{}
	if err := j.canPrecondition(); err != nil {
		return plan{}, err
	}
	basis, err := p.Memory.Basis(by, j.wanted.K)
	if err == nil && basis.Dense {
		form, err := j.standard()
		if err != nil {
			return plan{}, err
		}
		whole := j.lanczosPlan(None, transform.Whole(form, j.wanted))
		whole.methods[0] = by
		return whole, nil
	}
	// The products of the basis with B are half as many again.
	if extra := 8 * float64(p.Space.Len()) * float64(basis.Size) / 2; err == nil && p.B != nil && !p.Space.Everywhere(p.Memory.Fits(extra, j.wanted.K, basis.Size)) {
		err = problem.Invalid("Basis", "a basis of %d vectors and their products with the mass matrix do not fit in memory: use a smaller basis", basis.Size)
	}
	if err != nil {
		return plan{}, j.unlessForced(err)
	}
	t, err := j.preconditionedPencil()
	if errors.Is(err, problem.ErrSingularMass) {
		err = unsupported("%w", err)
	}
	if err != nil {
		return plan{}, err
	}
	return plan{acceleration: Precondition, transform: t, methods: [3]method.Method{by, by, by}, certifier: pencilCertifier}, nil
}

func pencilCertifier(of transform.Transform) certify.Certifier {
	t, ok := of.(transform.Pencil)
	if !ok {
		t = of.(provisional).Pencil
	}
	check := certify.Preconditioned{Shift: t.Shift * t.A.Scale, Size: t.Size()}
	if t.Digits {
		check.Clearance = clearance
	}
	return check
}

// unlessForced lets another remedy follow a failure of the set-up, unless the user chose this one.
func (j *job) unlessForced(err error) error {
	if j.options.Accelerate == Precondition {
		return err
	}
	return unsupported("%v", err)
}

// pencil returns the transformation without a preconditioner, and the lowest Ritz value of A that
// was seen on the way.
func (j *job) pencil() (t transform.Pencil, lowest float64, err error) {
	p := j.problem
	if j.survey != nil && p.B == nil {
		lowest = j.survey.Lowest() / j.survey.scale
	} else {
		spectrum, err := p.EstimateSpectrum(method.System{Space: p.Space.Euclidean(), Op: p.A.Op, Tol: p.Tol}, problem.NormSteps)
		if err != nil {
			return t, 0, err
		}
		lowest = spectrum.Lowest() / p.A.Op.Scale
	}
	t = transform.Pencil{Problem: p, K: j.wanted.K, A: p.WithBlocks(p.A, 1, "the operator"), Digits: j.options.Digits}
	if p.B != nil {
		t.A = t.A.Scaled(vec.PowerOfTwo(p.A.Op.Scale/p.B.Op.Scale), 1)
		t.B = new(p.WithBlocks(*p.B, 0, "the mass matrix"))
	}
	t.Norms, err = p.ResidualNorms()
	return t, lowest, err
}

// clearance returns the gap above the last value that makes ‖R‖²/gap small enough for its digits. It
// is zero if the residuals assure them without a gap, since a copy of the last value would fail that proof.
func clearance(c certify.Claim) float64 {
	var squares float64
	assured := clearanceMargin*c.ClusterTol(c.Edge) <= wantedError*math.Abs(c.Edge)
	for _, pair := range c.Locked {
		squares += c.MassCondition * pair.Residual * pair.Residual
		assured = assured && clearanceMargin*math.Sqrt(c.MassCondition)*pair.Residual <= wantedError*math.Abs(pair.Value)
	}
	if assured {
		return 0
	}
	size, gap := math.Abs(c.Edge), 0.0
	if size > 0 {
		gap = min(clearanceMargin*squares/(wantedError*size), maxClearance*size)
	}
	return gap + minClearance*c.ClusterTol(c.Edge)
}
