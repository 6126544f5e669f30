package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/lanczos/lanczos/internal/vec"
	"github.com/lanczos/lanczos/operator"
)

const (
	// The entries that are factorized must give the products to sameNormwise in all, and to
	// sameRowwise in each row, which allows for a row whose terms cancel by chance.
	sameNormwise, sameRowwise = 1e-12, 1e-4
	// infinite times the typical eigenvalue counts as infinite. Rounding errors in a singular B
	// give eigenvalues from about 1e3 times that.
	infinite = 1e10
)

// Factorization is the operator's own means to factorize A − σB, after a test against its
// products. It holds one factor at a time.
type Factorization struct {
	p        *Problem
	analysis operator.Analysis
	factor   operator.Factor
	tested   bool
	role     vec.Role // of a solve
	// Mass is B with any block product that it has. It is nil for the identity.
	Mass *vec.Op
	// Typical is a typical ratio of the diagonals of A and B, as a power of two. The highest
	// eigenvalues of a mesh lie near it.
	Typical float64
}

// Factor is a factor of A − Shift·B, as operators without a scale.
type Factor struct {
	Shift   float64
	Inertia operator.Inertia
	// Solve is the inverse. If the matrix is positive definite, and so G·Gᴴ, Lower is G⁻¹ and
	// Upper is G⁻ᴴ. For A − σB, Solve and Upper each count as one product.
	Solve, Lower, Upper vec.Op
}

// Definite reports whether the factor has Lower and Upper.
func (f Factor) Definite() bool { return f.Lower.Product != nil }

// Analyze asks the operator for the analysis of A − σB. It may give up at some floating-point
// operations, unless those are zero. The error matches [errors.ErrUnsupported] if there is none.
func (p *Problem) Analyze(maxFlops float64) (*Factorization, error) {
	factorizer, ok := p.A.Source.(operator.Factorizer)
	if !ok {
		return nil, Unsupported("the operator offers no factorization")
	} else if p.Distributed() {
		return nil, Unsupported("a factorization needs the whole matrix in one process")
	}
	request := operator.FactorRequest{Threads: p.Threads, MaxFlops: maxFlops}
	if p.B != nil {
		request.Mass = p.B.Source
	}
	f := &Factorization{p: p, Typical: p.typicalEigenvalue(), role: vec.Role{Products: 1, SameMemory: true, Threads: p.Threads}}
	err := f.call(Ordering, func(func(float64)) (err error) {
		f.analysis, err = factorizer.Analyze(p.Budget.Context(), request)
		return err
	})
	if err != nil {
		return nil, err
	}
	if err := f.testEntries(); err != nil {
		f.Close()
		return nil, err
	}
	if p.B != nil {
		f.Mass = new(p.WithBlocks(*p.B, 0, "the mass matrix"))
	}
	return f, nil
}

// AnalyzeMass is Analyze for B − σI. The solves with its factors count as no products.
func (p *Problem) AnalyzeMass(maxFlops float64) (*Factorization, error) {
	alone := *p
	alone.A, alone.B, alone.spreads = *p.B, nil, spreads{}
	f, err := alone.Analyze(maxFlops)
	if err != nil {
		return nil, err
	}
	f.role.Products, f.role.SameMemory = 0, p.servesMass(p.B.Source)
	return f, nil
}

func (p *Problem) typicalEigenvalue() float64 {
	typical := p.A.Norm() / p.MassNorm()
	if rows := p.RowSpread(); rows.Median > 0 && (p.B != nil || rows.Largest > typical) {
		typical = rows.Median
	}
	if !(typical > 0) || math.IsInf(typical, 0) {
		return 1
	}
	return vec.PowerOfTwo(typical)
}

// call runs one of the operator's long methods, and reports its progress.
func (f *Factorization) call(phase string, method func(progress func(done float64)) error) error {
	p := f.p
	if err := cmp.Or(p.Space.Err(), p.Budget.Poll()); err != nil {
		return err
	}
	p.Space.Rest()
	progress := func(done float64) { p.Monitor.Report(Status{Phase: phase, Done: done}) }
	err := vec.Guard(func() error { return method(progress) })
	if err == nil || errors.Is(err, errors.ErrUnsupported) {
		return err
	} else if halt := p.Budget.Poll(); halt != nil {
		return halt
	}
	p.Space.Fail(fmt.Errorf("%s: %w", phase, err))
	return p.Space.Err()
}

// testEntries compares the matrices that would be factorized with the products.
func (f *Factorization) testEntries() error {
	p, space := f.p, f.p.Space.Euclidean()
	if err := p.Setup.Afford(2); err != nil {
		return err
	}
	x, ax, got := space.TestVector(0), space.New(), space.New()
	bx := p.TimesB(x)
	defer space.Free(x, ax, got, bx)
	p.A.Op.Product(ax.X, x.X)
	if err := f.call(Ordering, func(func(float64)) error { return f.analysis.ApplyShifted(got.X, x.X, f.Typical) }); err != nil {
		return err
	}
	var difference, size float64
	same := true
	for i, a := range ax.X {
		d, row := math.Abs(got.X[i]-(a-f.Typical*bx.X[i])), math.Abs(a)+math.Abs(f.Typical*bx.X[i])
		difference, size, same = difference+d, size+row, same && d <= sameRowwise*row
	}
	if !same || !(difference <= sameNormwise*size) {
		return f.distrust("its entries are not those of its products")
	}
	return nil
}

func (f *Factorization) distrust(reason string) error {
	f.p.Monitor.Warn("the operator's factorization is not used, because " + reason)
	return Unsupported("the operator's factorization cannot be trusted, because %s", reason)
}

// Cost returns what one factorization takes.
func (f *Factorization) Cost() operator.FactorCost { return f.analysis.Cost() }

// At factorizes A − shift·B. The last factor can no longer be used.
func (f *Factorization) At(shift float64) (Factor, error) {
	p := f.p
	f.Release()
	err := f.call(Factoring, func(progress func(float64)) (err error) {
		f.factor, err = f.analysis.Factor(p.Budget.Context(), shift, progress)
		return err
	})
	if err != nil {
		f.factor = nil
		return Factor{}, err
	}
	counted, free := f.role, f.role
	free.Products = 0
	factor := Factor{Shift: shift, Inertia: f.factor.Inertia(), Solve: p.Space.Bind(f.factor, counted)}
	if lower, upper := f.factor.Halves(); lower != nil && upper != nil {
		factor.Lower, factor.Upper = p.Space.Bind(lower, free), p.Space.Bind(upper, counted)
	}
	if !f.tested && factor.Inertia.Zero == 0 {
		f.tested, err = true, f.testSolve(factor)
	}
	return factor, err
}

// testSolve checks the backward error of one solve.
func (f *Factorization) testSolve(factor Factor) error {
	p := f.p
	if err := p.Setup.Afford(2); err != nil {
		return err
	}
	x, y := p.Space.Euclidean().TestVector(1), p.Space.New()
	defer p.Space.Free(x, y)
	factor.Solve.Product(y.X, x.X)
	if p.Space.Err() == nil && !finite(y.X) {
		return f.distrust("its solve is not finite")
	}
	wrong, _ := p.backwardError(x, y, p.Shifted(factor.Shift), p.A.Norm()+math.Abs(factor.Shift)*p.MassNorm())
	if p.Space.Err() == nil && !(wrong <= solveCheck) {
		return f.distrust(fmt.Sprintf("its solve has a backward error of %.1e", wrong))
	}
	return p.Space.Err()
}

// Inertia returns that of A − shift·B.
func (f *Factorization) Inertia(shift float64) (inertia operator.Inertia, err error) {
	err = f.call(Checking, func(progress func(float64)) (err error) {
		inertia, err = f.analysis.Inertia(f.p.Budget.Context(), shift, progress)
		return err
	})
	return inertia, err
}

// Infinity returns the size beyond which an eigenvalue of a pencil counts as infinite.
func (f *Factorization) Infinity() float64 { return infinite * f.Typical }

// Release frees the last factor.
func (f *Factorization) Release() {
	if f.factor != nil {
		_ = vec.Guard(f.factor.Close) // nothing is lost with it
		f.factor = nil
	}
}

// Close frees the factor and the analysis.
func (f *Factorization) Close() {
	f.Release()
	_ = vec.Guard(f.analysis.Close) // nothing is lost with it
}
