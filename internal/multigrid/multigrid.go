package multigrid

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/lanczos/lanczos/internal/csr"
	"github.com/lanczos/lanczos/internal/kernel"
)

// maxSetupThreads bounds the memory of the set-up, in which each thread has a vector
// of its own. With more threads its serial steps would take most of the time.
const maxSetupThreads = 12

// The bytes for each row that the levels take at least, and that the vectors of a
// cycle take for laneGroup right-hand sides on a plane grid.
const keptBytes, workBytes = 36, 40

var errClosed = errors.New("the preconditioner is closed: build a new one")

// Preconditioner is a multigrid cycle. One product runs at a time.
type Preconditioner struct {
	n       int
	complex bool
	levels  []*level
	places  []int32 // of the caller's rows in the finest level, or nil if they keep their order
	scale   []power // of the caller's rows
	cpu     kernel.Level
	threads int
	team    team
	memory  arena // of the levels
	work    slab  // the vectors of all levels
}

// New builds the cycle for A − shift·I on the given number of threads. It neither
// changes nor keeps a.
func New(ctx context.Context, a csr.Matrix, shift float64, threads int) (*Preconditioner, error) {
	if err := checkShift(shift); err != nil {
		return nil, err
	}
	threads = min(max(threads, 1), kernel.Cores())
	return build(ctx, a, shift, threads)
}

func build(ctx context.Context, a csr.Matrix, shift float64, threads int) (*Preconditioner, error) {
	parts := 1
	if a.Im != nil {
		parts = 2
	}
	if a.N < 1 || a.N > math.MaxInt32/parts {
		return nil, fmt.Errorf("multigrid takes an order from 1 to %d, not %d: %w", math.MaxInt32/parts, a.N, errors.ErrUnsupported)
	}
	lanes := min(threads, maxSetupThreads)
	p := &Preconditioner{n: parts * a.N, complex: a.Im != nil, cpu: kernel.Best(), threads: threads, team: team{kernel.NewPool(lanes)}}
	b := &builder{ctx: ctx, team: p.team, cpu: p.cpu, scratch: make([]scratch, lanes), kept: &p.memory, temporary: new(arena)}
	b.kept.grow(keptBytes * p.n)
	b.temporary.grow(workBytes * p.n)
	b.spare = alloc[float64](b.temporary, p.n)
	err := p.setUp(b, a, shift, parts)
	// The cycle's vectors take over pages that the set-up has touched already.
	p.work, b.temporary.slabs = b.temporary.slabs[0], b.temporary.slabs[1:]
	b.temporary.free()
	if err != nil {
		p.release()
		return nil, err
	}
	return p, nil
}

func (p *Preconditioner) setUp(b *builder, a csr.Matrix, shift float64, parts int) error {
	a, places, err := b.renumber(a)
	if err != nil {
		return err
	}
	m := wrap(a, shift)
	if p.complex {
		if m, err = b.expand(a, shift); err != nil {
			return err
		}
	}
	if p.levels, err = b.hierarchy(m, parts); err != nil {
		return err
	}
	if p.scale = p.levels[0].scale; places != nil {
		p.places, p.scale = make([]int32, p.n), make([]power, p.n)
		for i := range p.places {
			p.places[i] = places[i/parts]*int32(parts) + int32(i%parts)
			p.scale[i] = p.levels[0].scale[p.places[i]]
		}
	}
	return nil
}

func checkShift(shift float64) error {
	if !isFinite(shift) {
		return fmt.Errorf("the shift of a preconditioner is %g: give a finite one at or below the spectrum", shift)
	}
	return nil
}

// Dim returns the length of the vectors.
func (p *Preconditioner) Dim() int { return p.n }

// IsComplex implements operator.Hermitian.
func (p *Preconditioner) IsComplex() bool { return p.complex }

// DefiniteByConstruction is for package definite.
func (*Preconditioner) DefiniteByConstruction() bool { return true }

// Apply overwrites dst with the result of one cycle on x.
func (p *Preconditioner) Apply(dst, x []float64) error {
	return p.ApplyMulti([][]float64{dst}, [][]float64{x}, p.threads)
}

// ApplyMulti implements operator.MultiApplier. It uses no more threads than New had.
func (p *Preconditioner) ApplyMulti(dst, x [][]float64, threads int) error {
	if p.levels == nil {
		return errClosed
	}
	if err := checkVectors(dst, x, p.n); err != nil {
		return err
	}
	if threads = min(max(threads, 1), p.threads); threads != p.team.Lanes() {
		p.team.Close()
		p.team = team{kernel.NewPool(threads)}
	}
	defer p.team.Rest()
	for len(x) > 0 {
		count := min(len(x), maxWidth)
		p.cycleFor(count).apply(dst[:count], x[:count])
		dst, x = dst[count:], x[count:]
	}
	return nil
}

func checkVectors(dst, x [][]float64, n int) error {
	if len(dst) != len(x) {
		return fmt.Errorf("there are %d vectors and room for %d results: give as many of each", len(x), len(dst))
	}
	for k := range x {
		if len(dst[k]) != n || len(x[k]) != n {
			return fmt.Errorf("the vectors have lengths %d and %d: the preconditioner needs %d", len(dst[k]), len(x[k]), n)
		}
	}
	return nil
}

// Close frees the memory and the threads. A second call does nothing.
func (p *Preconditioner) Close() error {
	if p.levels != nil {
		p.release()
	}
	return nil
}

func (p *Preconditioner) release() {
	p.team.Close()
	p.memory.free()
	p.work.free()
	*p = Preconditioner{n: p.n, complex: p.complex}
}
