package krylov

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

const (
	// randomBlock is the number of rows drawn from one seed. Seeding by the block
	// makes a vector independent of the numbers of threads and processes.
	randomBlock = 1024
	// maxExponent keeps the scale and its inverse finite.
	maxExponent = 1000
)

// Random returns a new Gaussian vector.
func (s *Space) Random() *Vec {
	v := s.New()
	s.draws++
	stream := scramble(scramble(s.cfg.Seed) + s.draws)
	s.Run(s.Task(func(_, lo, hi int) {
		source := new(rand.PCG)
		rng := rand.New(source)
		first := s.cfg.First
		for row := (first + lo) / randomBlock * randomBlock; row < first+hi; row++ {
			if row%randomBlock == 0 {
				source.Seed(stream, scramble(stream+uint64(row)))
			}
			if x := rng.NormFloat64(); row >= first+lo {
				v.X[row-first] = x
			}
		}
		if s.Spread != nil {
			floats.Mul(v.X[lo:hi], s.Spread[lo:hi])
		}
	}))
	return v
}

// scramble is the finalizer of SplitMix64: close numbers give unrelated seeds.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Rescale divides the entries of v by a power of two that brings them near one,
// and returns that power. It fails the Space if they are not finite.
func (s *Space) Rescale(v *Vec) float64 {
	var mean float64
	for _, x := range v.X {
		mean += math.Abs(x) / float64(s.cfg.Total)
	}
	_, exponent := math.Frexp(s.mustBeFinite(s.Reduce([]float64{mean})[0]))
	size := math.Ldexp(1, min(max(exponent, -maxExponent), maxExponent))
	floats.Scale(1/size, v.X)
	return size
}

// Probe spends two products on random unit vectors x and y. It sets the scale of
// the operator and a first estimate of its norm.
//
// It returns ⟨x, Ay⟩ − ⟨y, Ax⟩ relative to that estimate, and numbers that tell
// this operator from any other.
func (s *Space) Probe() (asymmetry float64, signature []float64) {
	x, w := []*Vec{s.Random(), s.Random()}, s.NewList(2)
	defer s.Free(append(x, w...)...)
	for i := range x {
		s.Op.Product(w[i].X, x[i].X)
		if i == 0 {
			s.Op.Scale = 1 / s.Rescale(w[0])
		} else {
			floats.Scale(s.Op.Scale, w[1].X)
		}
		x[i].C = 1 / s.Norm(x[i])
		w[i].C = x[i].C
		s.Op.Norm = max(s.Op.Norm, s.Norm(w[i]))
	}
	dots, _ := s.Dots(x, w)
	if s.Op.Norm > 0 {
		asymmetry = math.Abs(dots[1]-dots[2]) / s.Op.Norm
	}
	signature = append(append(signature, s.Op.Norm), dots...)
	floats.Scale(1/s.Op.Scale, signature)
	return asymmetry, signature
}
