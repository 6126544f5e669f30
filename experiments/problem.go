package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/stencil"
)

// referenceTol is the residual of the reference pairs, relative to ‖A‖. The error
// of a value is about the square of its residual, so only rounding is left.
const referenceTol = 1e-12

// problem is a matrix, with the eigenvalues that errors are measured from.
type problem struct {
	name     string
	op       operator.Operator
	values   []float64 // the lowest, ascending
	norm     float64
	relative bool // whether errors are divided by Σλᵢ
}

// newProblem computes the k lowest eigenvalues of op. Unlike the runs that are
// measured against them, they are verified and pass the completeness check.
func (l *lab) newProblem(ctx context.Context, name string, op operator.Operator, k int) (*problem, error) {
	l.log.Printf("reference eigenvalues of %s, n = %d", name, op.Dim())
	beat := l.heartbeat("reference")
	res, err := eigen.Solve(ctx, op, k, &eigen.Settings{
		Tol: referenceTol, Threads: l.threads,
		Progress: func(p eigen.Progress) { beat(p.Matvecs) },
	})
	if err != nil {
		return nil, fmt.Errorf("reference eigenvalues of %s: %w", name, err)
	}
	return &problem{name: name, op: op, values: res.Values, norm: res.Norm}, nil
}

// lShape returns the paper's Laplacian, with enough values for each of lShapeKs.
func (l *lab) lShape(ctx context.Context, nx int) (*problem, error) {
	op, err := stencil.NewLaplacian(stencil.Laplacian{NX: nx, Domain: stencil.LShape})
	if err != nil {
		return nil, err
	}
	p, err := l.newProblem(ctx, "L-shape", op, lShapeKs[len(lShapeKs)-1])
	if err != nil {
		return nil, err
	}
	p.relative = true
	return p, nil
}

// errorOf returns Σ|μᵢ − λᵢ| over k Ritz values, or NaN while there are fewer.
// The paper sums the differences, which interlacing makes positive. Taking their
// sizes keeps a spurious value below the spectrum from cancelling a true error.
func (p *problem) errorOf(ritz []float64, k int) float64 {
	if len(ritz) < k {
		return math.NaN()
	}
	sum := floats.Distance(ritz, p.values[:k], 1)
	if p.relative {
		return sum / floats.Sum(p.values[:k])
	}
	return sum
}

// start returns the Gaussian unit vector that a seed stands for.
func (p *problem) start(seed uint64) []float64 {
	random, x := rand.New(rand.NewPCG(seed, 0)), make([]float64, p.op.Dim())
	for i := range x {
		x[i] = random.NormFloat64()
	}
	floats.Scale(1/floats.Norm(x, 2), x)
	return x
}
