package problem

import (
	"cmp"
	"math"
	"os"
	"sort"

	"github.com/lanczos/lanczos/internal/method"
	"github.com/lanczos/lanczos/internal/sysmem"
	"github.com/lanczos/lanczos/internal/vec"
)

const (
	// workVectors is the number of vectors in use beside the basis and the result.
	workVectors = 4
	// From the length longVector on, the pages of a vector cost more than a call to a plugin. A solve
	// then takes only setupVectors until its method is chosen.
	longVector, setupVectors = 1 << 17, 4
	// smallBytes times m² covers the small matrices and the rotations of one.
	smallBytes = 128
	// A default basis may grow to growthFactor times its size.
	growthFactor = 3
	// lookBytes is the least need for which the system is asked what it has.
	lookBytes = 16 << 20
	// A basis size that is advised leaves adviceMargin of the system's free memory, and
	// adviceBytes, because the next run may find less. That much is one of the runtime's arenas.
	adviceMargin, adviceBytes = 0.02, 64 << 20
)

// Basis is the size of a method's basis.
type Basis struct {
	// Size may grow to Max.
	Size, Max int
	// Dense says that the basis would leave so little of the space that the problem is
	// better solved densely.
	Dense bool
}

// Memory chooses basis sizes that fit.
type Memory struct {
	space               *vec.Space
	asked, maxProducts  int // the user's settings, or zero
	constraints, starts int // the numbers of the user's vectors
	weighted            bool
	neighbours          int // processes that share this machine

	limit int64 // the user's, or zero
	// free is what the system had when it was first asked. It is not asked again, since
	// it would then count the basis as taken.
	free       int64
	firstBasis int
}

func newMemory(space *vec.Space, in Input, basis int) *Memory {
	m := &Memory{
		space: space, asked: basis, maxProducts: in.MaxProducts, limit: in.MaxMemory,
		constraints: in.Constraints.Count(), starts: in.Start.Count(), weighted: in.B != nil, neighbours: 1,
	}
	if space.Ranks().Sum != nil {
		name, _ := os.Hostname() // with no names, all count as neighbours
		m.neighbours = 0
		for _, host := range space.Gather(hash(name)) {
			if host == hash(name) {
				m.neighbours++
			}
		}
	}
	return m
}

// Available returns the bytes that the solve may take in all, or zero if that is not
// known.
func (m *Memory) Available() int64 {
	if m.limit == 0 && m.free == 0 {
		m.free = sysmem.AvailablePerProcess(m.neighbours)
	}
	return cmp.Or(m.limit, m.free)
}

// Fits reports whether some bytes fit beside k pairs and a basis of the given size.
func (m *Memory) Fits(bytes float64, k, basis int) bool {
	need := bytes + m.bytes(k, basis)
	return (m.limit == 0 && need <= lookBytes) || m.Available() == 0 || need <= float64(m.Available())
}

// Basis chooses the basis of a method for k pairs.
func (m *Memory) Basis(by method.Method, k int) (Basis, error) {
	plan, order := by.Plan(k), m.space.Order()
	// The basis must fit in the complement of the locked vectors.
	most := order - m.constraints - k - 2
	b := Basis{Size: cmp.Or(m.asked, plan.Basis)}
	if m.maxProducts > 0 && m.maxProducts < order+k+2 && most > plan.MinBasis {
		b.Size = min(b.Size, most-1) // a dense solve would not get far
	}
	if b.Dense = b.Size >= most; b.Dense {
		b.Size = order
	} else if b.Size < plan.MinBasis {
		return b, Invalid("Basis", "a basis of %d vectors is too small for %d pairs by %v: it needs at least %d, and %d is the default",
			b.Size, k, by, plan.MinBasis, plan.Basis)
	}

	fits := m.largest(k, growthFactor*b.Size, 0)
	if fits < b.Size {
		if m.limit == 0 {
			fits = m.largest(k, b.Size, adviceMargin*float64(m.free)+adviceBytes)
		}
		if fits < plan.MinBasis || fits >= most {
			fits = 0
		}
		return b, Invalid("Basis", "%w", &MemoryError{b.Size, int64(min(m.bytes(k, b.Size), math.MaxInt64/2)), m.Available(), fits})
	}
	if b.Max = b.Size; m.asked == 0 && !b.Dense {
		b.Max = min(fits, most)
	}
	m.firstBasis = cmp.Or(m.firstBasis, b.Size)
	return b, nil
}

// largest returns the largest basis size, up to a limit, that fits on every process
// beside some bytes.
func (m *Memory) largest(k, limit int, bytes float64) int {
	fits := limit
	if !m.Fits(bytes, k, limit) {
		fits = sort.Search(limit+1, func(size int) bool { return bytes+m.bytes(k, size) > float64(m.Available()) }) - 1
	}
	return int(m.space.Min(float64(fits)))
}

// Allocate takes a basis in one piece, since each piece of a plugin's memory costs a
// call to it.
func (m *Memory) Allocate(b Basis) { m.space.Reserve(b.Size + workVectors/2 + m.constraints) }

// bytes returns the memory that k pairs need with a basis of the given size.
func (m *Memory) bytes(k, size int) float64 {
	verifying := 2 * max(k, m.starts) // the vectors and their products
	if size >= m.space.Order() {
		verifying = 2 * size
	}
	if m.space.IsComplex() || m.weighted {
		verifying += verifying / 2
	}
	vectors := max(size, verifying) + k + m.constraints + min(k, m.starts) + workVectors
	return 8*float64(m.space.Len())*float64(vectors) + smallBytes*float64(size)*float64(size)
}

// WithinBasis limits a number of Lanczos steps to what the first basis holds.
func (m *Memory) WithinBasis(steps int) int { return min(steps, m.firstBasis) }
