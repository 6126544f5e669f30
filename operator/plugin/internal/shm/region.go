// Package shm is the shared-memory transport: one anonymous file that a [Host]
// allocates from and its plugin, the [Guest], maps too, and two kinds of doorbell.
// A pair of pipes carries whole products, and suits any language. Lanes carry
// ranges of rows from one thread to another through a futex.
//
// docs/protocol.md gives the layouts. Only Linux has the transport; elsewhere
// [NewHost] fails and [Inherit] finds nothing.
package shm

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"
)

// ErrGone is the error of a request whose plugin has ended.
var ErrGone = errors.New("it closed its doorbell")

// Region is a mapped part of the file.
type Region struct {
	Offset uint64 // in bytes; never 0, where the lanes are
	Values []float64
}

// regions is a set that products read without a lock.
type regions struct {
	mu   sync.Mutex
	list atomic.Pointer[[]*Region]
}

func (r *regions) all() []*Region {
	if list := r.list.Load(); list != nil {
		return *list
	}
	return nil
}

func (r *regions) add(region *Region) {
	r.mu.Lock()
	defer r.mu.Unlock()
	list := append(slices.Clone(r.all()), region)
	r.list.Store(&list)
}

// remove takes out and returns the region at an offset, if there is one.
func (r *regions) remove(offset uint64) *Region {
	r.mu.Lock()
	defer r.mu.Unlock()
	list := slices.Clone(r.all())
	i := slices.IndexFunc(list, func(region *Region) bool { return region.Offset == offset })
	if i < 0 {
		return nil
	}
	region := list[i]
	list = slices.Delete(list, i, i+1)
	r.list.Store(&list)
	return region
}

// locate returns the offset of v in the file, or 0 if it is not there.
func (r *regions) locate(v []float64) uint64 {
	for _, region := range r.all() {
		if at := address(v) - address(region.Values); region.holds(at, len(v)) {
			return region.Offset + at
		}
	}
	return 0
}

// vector returns the n values at an offset, or nil if they are not mapped.
func (r *regions) vector(offset uint64, n int) []float64 {
	for _, region := range r.all() {
		if at := offset - region.Offset; region.holds(at, n) {
			return region.Values[at/8:][:n:n]
		}
	}
	return nil
}

// holds reports whether n values fit from a byte position, which has wrapped
// around if it lies before the region.
func (r *Region) holds(at uint64, n int) bool {
	return at%8 == 0 && at/8+uint64(n) <= uint64(len(r.Values))
}

func address(v []float64) uint64 { return uint64(uintptr(unsafe.Pointer(unsafe.SliceData(v)))) }

// descriptorsVar names the descriptors of the file and of the two pipes.
const descriptorsVar = "LANCZOS_SHM_FDS"
