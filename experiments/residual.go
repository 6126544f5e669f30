package main

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
)

// residualSchema has the method's estimate of ‖AX − XΘ‖ and its true value, in the
// Frobenius norm and relative to ‖A‖.
var residualSchema = stepSchema("error", "estimate", "residual")

const residualLabel = "residual / norm of A"

// residualsUntil returns the measurement of a run's residuals after every stride
// products, until done says so. The products that it takes are not counted.
func (l *lab) residualsUntil(stride int, done func(estimate, residual float64) bool) func(context.Context, run) (rows, error) {
	return func(ctx context.Context, r run) (out rows, failure error) {
		p := r.problem
		err := l.trace(ctx, r, func(s *eigen.Snapshot) bool {
			if s.Matvecs%stride != 0 || s.Size() < r.k {
				return true
			}
			var residual float64
			if residual, failure = residualOf(p.op, s.Vectors(), s.Values()); failure != nil {
				return false
			}
			estimate, residual := floats.Norm(s.Estimates(), 2)/p.norm, residual/p.norm
			out = append(out, r.row(s.Matvecs, p.errorOf(s.Values(), r.k), estimate, residual))
			return !done(estimate, residual)
		})
		return out, cmp.Or(err, failure)
	}
}

// residualOf returns ‖AX − XΘ‖ in the Frobenius norm, with X scaled to unit columns.
func residualOf(op operator.Operator, vectors *mat.Dense, values []float64) (float64, error) {
	x, r := make([]float64, op.Dim()), make([]float64, op.Dim())
	var norm float64
	for j, theta := range values {
		if err := op.Apply(r, mat.Col(x, j, vectors)); err != nil {
			return 0, err
		}
		floats.AddScaled(r, -theta, x)
		norm = math.Hypot(norm, floats.Norm(r, 2)/floats.Norm(x, 2))
	}
	return norm, nil
}
