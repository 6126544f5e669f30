package eigen

import (
	"cmp"
	"hash/crc32"
	"math"
	"os"
	"sort"

	"github.com/lanczos/lanczos/internal/sysmem"
)

const (
	// workVectors is the number of vectors in use beside the basis and the result.
	workVectors = 4
	// smallBytes times m² covers the small matrices and the rotations of one.
	smallBytes = 128
	// A default basis may grow to growthFactor times its size.
	growthFactor = 3
	// lookBytes is the least need for which the system is asked what it has.
	lookBytes = 16 << 20
)

// size chooses the basis for k pairs, and reports whether it would leave so
// little of the space that the problem is better solved densely.
func (s *session) size(k int) (isDense bool, err error) {
	plan, asked := s.settings.Method.Plan(k), s.settings.Basis
	// The basis must fit in the complement of the locked vectors.
	most := s.space.Order() - columnCount(s.settings.Constraints, s.settings.ComplexConstraints) - k - 2
	s.basis = cmp.Or(asked, plan.Basis)
	if limit := s.settings.MaxMatvecs; limit > 0 && limit < s.space.Order()+k+2 && most > plan.MinBasis {
		s.basis = min(s.basis, most-1) // a dense solve would not get far
	}
	if isDense = s.basis >= most; isDense {
		s.basis = s.space.Order()
	} else if s.basis < plan.MinBasis {
		return false, invalid("a basis of %d vectors is too small for %d pairs by %v: it needs at least %d, and %d is the default",
			s.basis, k, s.settings.Method, plan.MinBasis, plan.Basis)
	}

	available, neighbours := s.settings.MaxMemory, s.neighbours()
	if available == 0 && s.bytes(k, growthFactor*s.basis) > lookBytes {
		available = sysmem.Available() / neighbours
	}
	fits := growthFactor * s.basis
	if available > 0 {
		fits = sort.Search(fits+1, func(m int) bool { return s.bytes(k, m) > float64(available) }) - 1
	}
	fits = int(s.least(float64(fits)))
	if fits < s.basis {
		if fits < plan.MinBasis || fits >= most {
			fits = 0
		}
		return false, inputError{&MemoryError{s.basis, int64(min(s.bytes(k, s.basis), math.MaxInt64/2)), available, fits}}
	}
	if s.maxBasis = s.basis; asked == 0 && !isDense {
		s.maxBasis = min(fits, most)
	}
	return isDense, nil
}

// allocate takes the basis in one piece, since each piece of a plugin's memory
// costs a call to it.
func (s *session) allocate() {
	s.space.Reserve(s.basis + workVectors/2 + columnCount(s.settings.Constraints, s.settings.ComplexConstraints))
}

// bytes returns the memory that k pairs need with a basis of m.
func (s *session) bytes(k, m int) float64 {
	starts := columnCount(s.settings.Start, s.settings.ComplexStart)
	verifying := 2 * max(k, starts) // the vectors and their products
	if m >= s.space.Order() {
		verifying = 2 * m
	}
	if s.space.IsComplex() || s.settings.Mass != nil {
		verifying += verifying / 2
	}
	given := columnCount(s.settings.Constraints, s.settings.ComplexConstraints) + min(k, starts)
	vectors := max(m, verifying) + k + given + workVectors
	return 8*float64(s.space.Len())*float64(vectors) + smallBytes*float64(m)*float64(m)
}

// neighbours returns the number of processes that share this machine's memory.
func (s *session) neighbours() (count int64) {
	if s.settings.Comm == nil {
		return 1
	}
	name, _ := os.Hostname() // with no names, all count as neighbours
	host := float64(crc32.ChecksumIEEE([]byte(name)))
	for _, other := range s.gather(host) {
		if other == host {
			count++
		}
	}
	return max(count, 1)
}

// gather returns the x of every process, by rank.
func (s *session) gather(x float64) []float64 {
	comm := s.settings.Comm
	if comm == nil {
		return []float64{x}
	}
	all := make([]float64, comm.Size())
	all[comm.Rank()] = x
	return s.space.Reduce(all)
}

// least returns the least x of any process.
func (s *session) least(x float64) float64 {
	for _, other := range s.gather(x) {
		x = min(x, other)
	}
	return x
}
