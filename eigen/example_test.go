package eigen_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
)

// tridiagonal returns the operator with the same three entries in every row.
func tridiagonal(n int, centre, side float64) operator.Operator {
	a := mat.NewSymBandDense(n, 1, nil)
	for i := range n {
		if a.SetSymBand(i, i, centre); i > 0 {
			a.SetSymBand(i-1, i, side)
		}
	}
	return operator.Symmetric(a)
}

func mustHave(res *eigen.Result, err error) *eigen.Result {
	if err != nil {
		log.Fatal(err)
	}
	return res
}

// A string of length π vibrates with the eigenvalues 1, 4, 9, ….
func ExampleSolve() {
	const n, h = 499, math.Pi / 500
	res := mustHave(eigen.Solve(context.Background(), tridiagonal(n, 2/(h*h), -1/(h*h)), 3, nil))
	fmt.Printf("%.3f\n", res.Values)
	// Output: [1.000 4.000 9.000]
}

// The same string by linear finite elements is the problem Kx = λMx.
func ExampleSolve_generalized() {
	const n, h = 499, math.Pi / 500
	stiffness, mass := tridiagonal(n, 2/h, -1/h), tridiagonal(n, 4*h/6, h/6)
	res := mustHave(eigen.Solve(context.Background(), stiffness, 3, &eigen.Settings{Mass: mass}))
	fmt.Printf("%.3f\n", res.Values)
	// Output: [1.000 4.000 9.000]
}

func ExampleSolve_nearest() {
	const n, h = 499, math.Pi / 500
	settings := &eigen.Settings{Which: eigen.Nearest, Sigma: 98}
	res := mustHave(eigen.Solve(context.Background(), tridiagonal(n, 2/(h*h), -1/(h*h)), 3, settings))
	fmt.Printf("%.0f\n", res.Values)
	// Output: [100 81 121]
}

// The eigenvalues are −1 + 2·cos(jπ/201).
func ExampleSolve_selection() {
	for _, which := range []eigen.Which{eigen.Largest, eigen.Magnitude, eigen.BothEnds} {
		res := mustHave(eigen.Solve(context.Background(), tridiagonal(200, -1, 1), 2, &eigen.Settings{Which: which}))
		fmt.Printf("%v %.4f\n", which, res.Values)
	}
	// Output:
	// largest [0.9998 0.9990]
	// magnitude [-2.9998 -2.9990]
	// both-ends [-2.9998 0.9998]
}

// A particle on a ring around a quarter of a flux quantum has the energies
// (j − ¼)².
func ExampleSolve_complex() {
	const n, h = 400, 2 * math.Pi / 400
	hop := cmplx.Rect(1, h/4)
	op := operator.ComplexFunc(n, func(dst, x []complex128) error {
		for i := range x {
			dst[i] = (2*x[i] - hop*x[(i+n-1)%n] - cmplx.Conj(hop)*x[(i+1)%n]) / (h * h)
		}
		return nil
	})
	res := mustHave(eigen.Solve(context.Background(), op, 3, nil))
	rows, cols := res.ComplexVectors.Dims()
	fmt.Printf("%.4f, with %d × %d vectors\n", res.Values, rows, cols)
	// Output: [0.0625 0.5625 1.5624], with 400 × 3 vectors
}

// A solve that stops early still has its best pairs.
func ExampleSolve_limit() {
	res, err := eigen.Solve(context.Background(), tridiagonal(1000, 2, -1), 2, &eigen.Settings{MaxMatvecs: 50})
	if errors.Is(err, eigen.ErrNotConverged) {
		fmt.Println(err, res.Converged)
	}
	// Output: not converged: the limit on products was reached [false false]
}
