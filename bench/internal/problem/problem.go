// Package problem describes the benchmark's eigenproblems, assembles their
// matrices, knows their answers and checks a solver's.
package problem

import (
	"cmp"
	"math"
	"slices"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator/stencil"
)

// Tol is the true residual, relative to the norm, to which every solver is held.
const Tol = 1e-10

// Source is a matrix, or a pair of them.
type Source struct {
	Title string
	// Plugin and Params give the matrix to lcrun. With no Plugin it goes as a file:
	// File if there is one, and otherwise one written from the assembled matrix.
	Plugin string
	Params []string
	File   string
	// Stencil builds the plugin's operator in process, where a section needs that.
	Stencil func() (*stencil.Operator, error)

	assemble func() (a, b *Matrix, err error)
	// spectrum returns known eigenvalues, among them all that are asked for.
	spectrum func() ([]float64, error)
}

// Problem is k eigenpairs of a Source.
type Problem struct {
	Source
	K     int
	Which eigen.Which
	Sigma float64
}

// Smallest returns the problem of the k smallest eigenvalues.
func (s Source) Smallest(k int) Problem { return Problem{Source: s, K: k} }

// AsFile returns the same matrix, to be given to lcrun as a file.
func (s Source) AsFile() Source {
	s.Title, s.Plugin, s.Params = s.Title+", as a file", "", nil
	return s
}

// Instance is an assembled problem with its answer.
type Instance struct {
	Problem
	A, B         *Matrix // B is nil for a standard problem
	NormA, NormB float64
	// Want holds the right eigenvalues, ascending.
	Want []float64
}

// Assemble builds the matrices and finds the answer. The error matches ErrNoData
// if a file is needed for either and is absent.
func (p Problem) Assemble() (*Instance, error) {
	known, err := p.spectrum()
	if err != nil {
		return nil, err
	}
	if len(known) < p.K {
		return nil, noData("only %d of the %d eigenvalues of %s are known", len(known), p.K, p.Title)
	}
	in := &Instance{Problem: p, Want: p.choose(known)}
	if in.A, in.B, err = p.assemble(); err != nil {
		return nil, err
	}
	if in.B != nil {
		if in.NormB, err = in.B.norm(); err != nil {
			return nil, err
		}
	}
	in.NormA, err = in.A.norm()
	return in, err
}

// choose returns the wanted values of a spectrum, ascending.
func (p Problem) choose(spectrum []float64) []float64 {
	key := func(x float64) float64 {
		switch p.Which {
		case eigen.Largest:
			return -x
		case eigen.Magnitude:
			return -math.Abs(x)
		case eigen.Nearest:
			return math.Abs(x - p.Sigma)
		}
		return x
	}
	ranked := slices.SortedFunc(slices.Values(spectrum), func(x, y float64) int { return cmp.Compare(key(x), key(y)) })
	if p.Which == eigen.BothEnds {
		return slices.Concat(ranked[:p.K/2], ranked[len(ranked)-(p.K-p.K/2):])
	}
	return slices.Sorted(slices.Values(ranked[:p.K]))
}
