package sparse

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lanczos/lanczos/internal/kernel"
)

// panelEntries is about the most entries that share one table. It limits the
// packer's scratch memory, and leaves few copies of each repeated vector.
const panelEntries = 1 << 19

// entry is a real entry of a window.
type entry struct {
	row    int32 // in the window
	column int32 // in x, or in the ghost buffer
	value  float64
}

// packer turns rows into windows. Its slices are scratch, used again and again.
type packer struct {
	*CSR
	ghosts []int
	n      int // the length of x

	slice, local, remote []entry
	bands                []band
	slots                []slot
	table                table
	finder               finder
	bundler              bundler
}

// pack returns the windows of a. How they are shared out among the cores changes
// the tables, but not the arithmetic of a product.
func pack(a *CSR, ghosts []int) []window {
	n := a.rows() * a.parts()
	windows := make([]window, (n+windowRows-1)/windowRows)
	cores := min(kernel.Cores(), len(windows))
	entries := len(a.Values) * a.parts() * a.parts()
	panels := min(cores*(1+entries/panelEntries/cores), len(windows))
	var taken atomic.Int64
	var wg sync.WaitGroup
	for range cores {
		wg.Go(func() {
			p := &packer{CSR: a, ghosts: ghosts, n: n}
			for k := int(taken.Add(1)); k <= panels; k = int(taken.Add(1)) {
				lo, hi := len(windows)*(k-1)/panels, len(windows)*k/panels
				p.panel(windows[lo:hi], lo*windowRows)
			}
		})
	}
	wg.Wait()
	return windows
}

// panel packs the consecutive windows that start at a row and share a table.
func (p *packer) panel(windows []window, first int) {
	p.table.reset()
	for k := range windows {
		windows[k] = p.window(first + k*windowRows)
	}
	vectors := slices.Clone(p.table.vectors)
	for k := range windows {
		windows[k].table = vectors
	}
}

func (p *packer) window(first int) window {
	p.bands, p.slots, p.local, p.remote = p.bands[:0], p.slots[:0], p.local[:0], p.remote[:0]
	for top := first; top < first+windowRows; top += lanes {
		p.slice = p.slice[:0]
		for row := top; row < min(top+lanes, p.n); row++ {
			p.read(row)
		}
		var diagonals []diagonal
		if p.table.hasRoom(len(p.slice)) {
			diagonals, p.local = p.finder.find(p.slice, p.n, p.local)
		} else {
			p.local = append(p.local, p.slice...)
		}
		p.addSlice(top, diagonals)
	}
	return window{
		first: first, bands: slices.Clone(p.bands), slots: slices.Clone(p.slots),
		local: p.bundler.scatter(p.local), remote: p.bundler.scatter(p.remote),
	}
}

// read adds a real row to the slice. A complex entry a + ib is the real block
// [a −b; b a].
func (p *packer) read(row int) {
	if p.Imag == nil {
		for k := p.RowPtr[row]; k < p.RowPtr[row+1]; k++ {
			p.put(row, int(p.ColIdx[k]), p.First, p.Values[k])
		}
		return
	}
	for k := p.RowPtr[row/2]; k < p.RowPtr[row/2+1]; k++ {
		left, right := p.Values[k], -p.Imag[k]
		if row%2 == 1 {
			left, right = p.Imag[k], p.Values[k]
		}
		p.put(row, 2*int(p.ColIdx[k]), 2*p.First, left)
		p.put(row, 2*int(p.ColIdx[k])+1, 2*p.First, right)
	}
}

// put files an entry by its column in the whole matrix. x starts at first.
func (p *packer) put(row, column, first int, value float64) {
	if value == 0 {
		return
	}
	if at := column - first; at >= 0 && at < p.n {
		p.slice = append(p.slice, entry{int32(row % windowRows), int32(at), value})
		return
	}
	at, _ := slices.BinarySearch(p.ghosts, column)
	p.remote = append(p.remote, entry{int32(row % windowRows), int32(at), value})
}

// addSlice appends the slots of the slice that starts at row top, or lengthens
// the last band if it has the same.
func (p *packer) addSlice(top int, diagonals []diagonal) {
	start := len(p.slots)
	add := func(backward bool) int32 {
		before := len(p.slots)
		for k := range diagonals {
			if d := &diagonals[k]; d.backward == backward {
				p.slots = append(p.slots, slot{d.start - int32(top), p.table.index(&d.values)})
			}
		}
		return int32(len(p.slots) - before)
	}
	b := band{slices: 1, forward: add(false), backward: add(true)}
	if len(p.bands) > 0 {
		last, own := &p.bands[len(p.bands)-1], p.slots[start:]
		if last.forward == b.forward && last.backward == b.backward &&
			slices.EqualFunc(p.slots[start-len(own):start], own, p.table.same) {
			last.slices++
			p.slots = p.slots[:start]
			return
		}
	}
	p.bands = append(p.bands, b)
}
