package halo

// plan fetches a fixed set of rows from their owners, and allocates nothing in
// doing so.
type plan struct {
	net      Network
	from, to []Message
	runs     []run     // the rows that others want, in the order of to
	out      []float64 // their values
}

// run is the local rows [lo, hi). A stencil's ghosts make a few long ones.
type run struct{ lo, hi int }

// newPlan tells each owner which of its rows this process wants. They ascend, and
// lie within the layout.
func newPlan(net Network, l layout, rows []int) (*plan, error) {
	counts, wanted := make([]float64, net.Size()), make([]float64, len(rows))
	owner := 0
	for i, row := range rows {
		for row >= l[owner+1] {
			owner++
		}
		counts[owner]++
		wanted[i] = float64(row - l[owner])
	}
	p := &plan{net: net}
	p.from, _ = messages(counts)
	if err := net.Transpose(counts); err != nil {
		return nil, err
	}
	var total int
	p.to, total = messages(counts)
	p.out = make([]float64, total)
	if err := net.Swap(p.out, wanted, p.to, p.from); err != nil {
		return nil, err
	}
	for _, value := range p.out {
		if row, last := int(value), len(p.runs)-1; last >= 0 && p.runs[last].hi == row {
			p.runs[last].hi++
		} else {
			p.runs = append(p.runs, run{row, row + 1})
		}
	}
	return p, nil
}

// messages leaves out the processes whose count is zero.
func messages(counts []float64) (list []Message, total int) {
	for peer, count := range counts {
		if count > 0 {
			list, total = append(list, Message{int64(peer), int64(count)}), total+int(count)
		}
	}
	return list, total
}

// fetch fills dst with the wanted rows of the vector of which x is the local part.
func (p *plan) fetch(dst, x []float64) error {
	out := p.out
	for _, r := range p.runs {
		out = out[copy(out, x[r.lo:r.hi]):]
	}
	return p.net.Swap(dst, p.out, p.from, p.to)
}
