package main

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// plainName is the Lanczos method with no restart and no reorthogonalization. It
// shares no code with the solver, and so is an independent check on it.
const plainName = "plain Lanczos"

const (
	// inverseSteps of inverse iteration settle the tiny last entry of an
	// eigenvector: each gains a factor of about u·‖T‖/gap.
	inverseSteps = 3
	// bisections halve an interval as wide as the spectrum down to rounding.
	bisections = 56
)

// plainLanczos measures as residualsUntil does. It stores no basis, so it has no
// true residual to give.
func plainLanczos(ctx context.Context, r run, stride int, goal float64) (rows, error) {
	p, n := r.problem, r.problem.op.Dim()
	prev, q, w := make([]float64, n), p.start(r.seed), make([]float64, n)
	var (
		t    tridiagonal
		beta float64
		out  rows
	)
	for i := 1; i <= r.limit && ctx.Err() == nil; i++ {
		// βᵢ·qᵢ₊₁ = A·qᵢ − αᵢ·qᵢ − βᵢ₋₁·qᵢ₋₁
		if err := p.op.Apply(w, q); err != nil {
			return nil, err
		}
		floats.AddScaled(w, -beta, prev)
		alpha := floats.Dot(w, q)
		floats.AddScaled(w, -alpha, q)
		beta = floats.Norm(w, 2)
		floats.Scale(1/beta, w)
		prev, q, w = q, w, prev
		t.alpha, t.beta = append(t.alpha, alpha), append(t.beta, beta)

		if i%stride == 0 && i >= r.k {
			values, lastRow := t.lowest(r.k)
			estimate := beta * floats.Norm(lastRow, 2) / p.norm
			if out = append(out, r.row(i, p.errorOf(values, r.k), estimate, math.NaN())); estimate < goal {
				break
			}
		}
	}
	return out, ctx.Err()
}

// tridiagonal is the Lanczos matrix. Its last beta lies outside of it.
type tridiagonal struct{ alpha, beta []float64 }

// lowest returns k eigenvalues, and the last entries of their unit eigenvectors.
func (t tridiagonal) lowest(k int) (values, lastRow []float64) {
	radius := floats.Norm(t.alpha, math.Inf(1)) + 2*floats.Max(t.beta) // Gershgorin's
	for i := range k {
		lo, hi := -radius, radius
		for range bisections {
			if mid := (lo + hi) / 2; t.countBelow(mid) > i {
				hi = mid
			} else {
				lo = mid
			}
		}
		values, lastRow = append(values, lo), append(lastRow, last(t.eigenvector(lo, radius)))
	}
	return values, lastRow
}

// countBelow counts the negative pivots of T − x, which are its eigenvalues below x.
func (t tridiagonal) countBelow(x float64) (count int) {
	var carry float64
	for i, alpha := range t.alpha {
		pivot := alpha - x - carry
		if pivot < 0 {
			count++
		}
		carry = t.beta[i] * t.beta[i] / pivot
	}
	return count
}

func (t tridiagonal) eigenvector(value, radius float64) []float64 {
	n := len(t.alpha)
	x := make([]float64, n)
	x[0] = 1 // no eigenvector of an unreduced tridiagonal matrix begins with zero
	for steps := 0; steps < inverseSteps; {
		d, y := slices.Clone(t.alpha), slices.Clone(x)
		floats.AddConst(-value, d)
		if (gonum.Implementation{}).Dgtsv(n, 1, slices.Clone(t.beta), d, slices.Clone(t.beta), y, 1) {
			floats.ScaleTo(x, 1/floats.Norm(y, 2), y)
			steps++
		} else { // exactly singular: move by a rounding error
			value -= math.Nextafter(radius, math.Inf(1)) - radius
		}
	}
	return x
}
