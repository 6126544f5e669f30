package matfile

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
)

const (
	// maxPlacers is where placing entries stops gaining from threads, since each
	// of them looks at every entry.
	maxPlacers = 4
	// entriesPerPlacer is the least work that is worth a thread.
	entriesPerPlacer = 1 << 15
)

// scatter fills m with the entries, and with their mirror images unless mirror
// is general. It is a counting sort by row that keeps the order of the file, so
// a file sorted by rows or by columns needs no other sorting.
func (m *Matrix) scatter(batches []batch, mirror symmetry, isComplex bool) {
	// ptr[i+2] counts row i. After the running sum ptr[i+1] is its start, and
	// placing its entries moves that to its end, where RowPtr needs it.
	ptr := make([]int, m.Rows+2)
	for _, e := range batches {
		for k, i := range e.row {
			ptr[int(i)+2]++
			if j := e.col[k]; mirror != general && i != j {
				ptr[int(j)+2]++
			}
		}
	}
	for i := 2; i < len(ptr); i++ {
		ptr[i] += ptr[i-1]
	}
	m.RowPtr = ptr[1:]
	m.allocate(isComplex)
	placers := min(runtime.GOMAXPROCS(0), maxPlacers, 1+len(m.ColIdx)/entriesPerPlacer)
	var group sync.WaitGroup
	for part := range placers {
		lo, hi := share{part: part, parts: placers}.rows(m.Rows)
		group.Go(func() { m.place(batches, mirror, int32(lo), int32(hi)) })
	}
	group.Wait()
	m.RowPtr = ptr[:m.Rows+1]
}

// place puts what belongs in the rows lo ≤ i < hi at RowPtr[i], which it advances.
func (m *Matrix) place(batches []batch, mirror symmetry, lo, hi int32) {
	next, cols, values, imags := m.RowPtr, m.ColIdx, m.Values, m.Imag
	sign := mirror.mirror(1 + 1i)
	for _, e := range batches {
		for k, i := range e.row {
			j := e.col[k]
			if lo <= i && i < hi {
				p := next[i]
				next[i], cols[p], values[p] = p+1, j, e.re[k]
				if imags != nil {
					imags[p] = e.im[k]
				}
			}
			if mirror != general && i != j && lo <= j && j < hi {
				p := next[j]
				next[j], cols[p], values[p] = p+1, i, real(sign)*e.re[k]
				if imags != nil {
					imags[p] = imag(sign) * e.im[k]
				}
			}
		}
	}
}

// insert adds entries at places where m has none.
func (m *Matrix) insert(batches []batch) {
	old := *m
	m.RowPtr = make([]int, m.Rows+1)
	for _, e := range batches {
		for _, i := range e.row {
			m.RowPtr[i+1]++
		}
	}
	for i := range m.Rows {
		m.RowPtr[i+1] += m.RowPtr[i] + old.RowPtr[i+1] - old.RowPtr[i]
	}
	m.allocate(old.Imag != nil)
	next := make([]int, m.Rows)
	for i := range m.Rows {
		lo, hi, p := old.RowPtr[i], old.RowPtr[i+1], m.RowPtr[i]
		next[i] = p + copy(m.ColIdx[p:], old.ColIdx[lo:hi])
		copy(m.Values[p:], old.Values[lo:hi])
		if m.Imag != nil {
			copy(m.Imag[p:], old.Imag[lo:hi])
		}
	}
	cursors := *m
	cursors.RowPtr = next
	cursors.place(batches, general, 0, int32(m.Rows))
	var s rowSorter
	for i := range m.Rows {
		s.sort(m, m.RowPtr[i], m.RowPtr[i+1])
	}
}

// sumRepeats sorts each row and merges the entries that share a place, into
// their sum or, if once is set, into the first. It reports whether any did.
func (m *Matrix) sumRepeats(once bool) (repeats bool, err error) {
	var s rowSorter
	n, lo := 0, 0
	for i := range m.Rows {
		hi := m.RowPtr[i+1]
		if n == lo && ascending(m.ColIdx[lo:hi]) {
			n, lo = hi, hi
			continue
		}
		s.sort(m, lo, hi)
		for p := lo; p < hi; p++ {
			j, v := m.ColIdx[p], m.at(p)
			if p == lo || j != m.ColIdx[n-1] {
				m.ColIdx[n] = j
				m.set(n, v)
				n++
			} else if !once {
				if v += m.at(n - 1); !finite(v) {
					return true, fmt.Errorf("the entries at (%s,%s) sum to more than a float64 holds; scale the matrix", m.name(i), m.name(int(j)))
				}
				m.set(n-1, v)
			}
		}
		m.RowPtr[i+1], lo = n, hi
	}
	repeats = n < len(m.ColIdx)
	m.truncate(n)
	return repeats, nil
}

func ascending(cols []int32) bool {
	last := int32(-1)
	for _, j := range cols {
		if j <= last {
			return false
		}
		last = j
	}
	return true
}

// rowSorter holds the scratch space for sorting rows.
type rowSorter struct {
	keys   []uint64
	values []float64
}

// sort orders the entries lo ≤ p < hi by column. It is stable, so that repeats
// are summed in the same order in both triangles.
func (s *rowSorter) sort(m *Matrix, lo, hi int) {
	cols := m.ColIdx[lo:hi]
	if slices.IsSorted(cols) {
		return
	}
	s.keys = s.keys[:0]
	for k, j := range cols {
		s.keys = append(s.keys, uint64(j)<<32|uint64(k))
	}
	slices.Sort(s.keys)
	for k, key := range s.keys {
		cols[k] = int32(key >> 32)
	}
	s.permute(m.Values[lo:hi])
	if m.Imag != nil {
		s.permute(m.Imag[lo:hi])
	}
}

func (s *rowSorter) permute(values []float64) {
	s.values = append(s.values[:0], values...)
	for k, key := range s.keys {
		values[k] = s.values[uint32(key)]
	}
}
