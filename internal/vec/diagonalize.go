package vec

import (
	"cmp"
	"context"
	"slices"

	"github.com/lanczos/lanczos/internal/dense"
	"github.com/lanczos/lanczos/internal/spectral"
)

// Diagonalize returns the eigenpairs of the Hermitian matrix of ⟨xᵢ, yⱼ⟩, ascending,
// unless the Space fails.
func (s *Space) Diagonalize(x, y []*Vec, interrupt Interrupter) ([]float64, dense.Complex) {
	h, w := s.newMatrix(len(x)), s.entryValues()
	for first := 0; first < len(y) && s.Err() == nil; first += gramColumns {
		interrupt.Interrupt()
		strip, rows := y[first:min(first+gramColumns, len(y))], len(x)-first
		re, im := s.Dots(x[first:], strip)
		for at := range re {
			entry := h.Data[w*((first+at/rows)*h.N+first+at%rows):]
			if entry[0] = re[at]; s.isComplex {
				entry[1] = im[at]
			}
		}
	}
	var values []float64
	s.solveDensely(interrupt, func(ctx context.Context) (err error) {
		values, h, err = spectral.Decompose(ctx, h, s.cfg.Threads)
		return err
	})
	if s.Err() != nil {
		return nil, dense.Complex{}
	}
	s.Broadcast(values, h.Data)
	all := make([]int, h.N)
	for j := range all {
		all[j] = j
	}
	return values, s.coordinates(h, all)
}

func (s *Space) newMatrix(n int) spectral.Matrix {
	return spectral.Matrix{N: n, Complex: s.isComplex, Data: make([]float64, s.entryValues()*n*n)}
}

// solveDensely runs a dense computation, whose error or interruption fails the Space.
func (s *Space) solveDensely(interrupt Interrupter, compute func(context.Context) error) {
	if s.Err() != nil {
		return
	}
	ctx := interrupt.Context()
	if s.cfg.Ranks.Sum != nil {
		ctx = context.Background() // the processes would not stop at the same point
	}
	err := compute(ctx)
	if err != nil {
		interrupt.Interrupt()
	}
	s.Abort(err)
}

// coordinates returns some columns of a matrix.
func (s *Space) coordinates(m spectral.Matrix, columns []int) dense.Complex {
	v, w := dense.Complex{Re: dense.NewMatrix(m.N, len(columns))}, s.entryValues()
	if s.isComplex {
		v.Im = dense.NewMatrix(m.N, len(columns))
	}
	for j, column := range columns {
		entries := m.Data[w*column*m.N:]
		for i := range m.N {
			if v.Re.Rows[i][j] = entries[w*i]; s.isComplex {
				v.Im.Rows[i][j] = entries[w*i+1]
			}
		}
	}
	return v
}

// Decompose solves the whole eigenproblem of op, in one process, from its products with the
// unit vectors. It returns the pairs that choose picks from their values, with residuals that
// come from those products, unless the Space fails.
func (s *Space) Decompose(op Op, choose func([]Pair) []Pair, interrupt Interrupter) []Pair {
	n := s.Order()
	units := s.NewList(n)
	for j, e := range units {
		clear(e.X)
		e.X[j*s.entryValues()] = 1
	}
	images := s.Euclidean().Images(op, units, interrupt)
	h, b := s.columnsOf(images), spectral.Matrix{}
	if s.inner != nil {
		b = s.columnsOf(units)
	}
	var values []float64
	s.solveDensely(interrupt, func(ctx context.Context) (err error) {
		values, h, err = decomposePencil(ctx, h, b, s.cfg.Threads)
		return err
	})
	if s.Err() != nil {
		s.Free(append(units, images...)...)
		return nil
	}

	all, place := make([]Pair, n), make(map[*Vec]int, n)
	for j, x := range units {
		all[j], place[x] = Pair{Vec: x, Value: values[j]}, j
		copy(x.X, h.Data[j*s.n:])
	}
	chosen := choose(all)
	columns, chosenValues := make([]int, len(chosen)), make([]float64, len(chosen))
	for j, p := range chosen {
		columns[j], chosenValues[j] = place[p.Vec], p.Value
		units[columns[j]] = nil
	}
	s.Free(slices.DeleteFunc(units, func(v *Vec) bool { return v == nil })...)
	op.UpdateNorm(max(-values[0], values[n-1]))
	images = s.Transform(images, s.coordinates(h, columns))
	defer s.Free(images...)
	return s.RitzPairs(op, Vecs(chosen), images, chosenValues, nil)
}

// columnsOf returns the matrix whose columns are B·x, where B gives the inner product.
func (s *Space) columnsOf(x []*Vec) spectral.Matrix {
	m := s.newMatrix(len(x))
	for j, v := range x {
		if s.inner != nil {
			v = s.weighted(v)
			s.Free(v)
		}
		for i, entry := range v.X {
			m.Data[j*s.n+i] = v.C * entry
		}
	}
	return m
}

// decomposePencil solves Hx = λBx, where a B of order zero stands for the identity.
func decomposePencil(ctx context.Context, h, b spectral.Matrix, threads int) ([]float64, spectral.Matrix, error) {
	if b.N == 0 {
		return spectral.Decompose(ctx, h, threads)
	}
	l, err := spectral.Cholesky(ctx, b, threads)
	if err != nil && ctx.Err() == nil {
		err = ErrIndefinite
	}
	if err != nil {
		return nil, h, err
	}
	err = spectral.Reduce(ctx, h, l, threads)
	values, v, decomposeErr := spectral.Decompose(ctx, h, threads)
	if err = cmp.Or(err, decomposeErr); err != nil {
		return nil, h, err
	}
	return values, v, spectral.BackTransform(ctx, l, v, threads)
}

// DiagonalizeColumns returns the ascending eigenpairs of a small Hermitian matrix, given its upper
// triangle. In a real Space it is real. If that fails, so does the Space, and they have only their sizes.
func (s *Space) DiagonalizeColumns(a dense.Columns) (values []float64, vectors dense.Columns) {
	n, width := len(a), s.entryValues()
	h := s.newMatrix(n)
	for j, column := range a {
		for i, entry := range column[:j+1] {
			if h.Data[width*(i*n+j)] = real(entry); s.isComplex {
				h.Data[width*(i*n+j)+1] = -imag(entry)
			}
		}
	}
	values, v, err := spectral.Decompose(context.Background(), h, 1)
	if err != nil {
		values, v = make([]float64, n), h
	}
	s.Abort(err)
	s.Broadcast(values, v.Data)
	for entries := range slices.Chunk(v.Data, max(width*n, 1)) {
		column := make([]complex128, n)
		for i := range column {
			if column[i] = complex(entries[width*i], 0); s.isComplex {
				column[i] += complex(0, entries[width*i+1])
			}
		}
		vectors = append(vectors, column)
	}
	return values, vectors
}
