package halo

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/stencil"
)

// member is a Network among goroutines.
type member struct {
	rank  int
	links [][]chan []float64 // from each rank to each
	swaps int
}

func (m *member) Rank() int { return m.rank }
func (m *member) Size() int { return len(m.links) }

func (m *member) Sum(x []float64) error {
	for _, link := range m.links[m.rank] {
		link <- slices.Clone(x)
	}
	clear(x)
	for _, from := range m.links {
		floats.Add(x, <-from[m.rank])
	}
	return nil
}

func (m *member) Transpose(x []float64) error {
	for peer, link := range m.links[m.rank] {
		link <- []float64{x[peer]}
	}
	for peer, from := range m.links {
		x[peer] = (<-from[m.rank])[0]
	}
	return nil
}

func (m *member) Swap(in, out []float64, from, to []Message) error {
	m.swaps++
	for _, message := range to {
		m.links[m.rank][message.Peer] <- slices.Clone(out[:message.Count])
		out = out[message.Count:]
	}
	for _, message := range from {
		in = in[copy(in[:message.Count], <-m.links[message.Peer][m.rank]):]
	}
	return nil
}

func onRanks(ranks int, f func(*member)) {
	links := make([][]chan []float64, ranks)
	for i := range links {
		for range ranks {
			links[i] = append(links[i], make(chan []float64, 2))
		}
	}
	var wg sync.WaitGroup
	for rank := range ranks {
		wg.Go(func() { f(&member{rank: rank, links: links}) })
	}
	wg.Wait()
}

// box has ghosts on ranks that are not neighbours, and is complex.
func box(t *testing.T, rank, ranks int) *stencil.Operator {
	op, err := stencil.NewBox(stencil.Box{NX: 5, NY: 3, NZ: 7, Order: 6, Boundary: stencil.Periodic,
		Bloch: &[3]float64{1, 0.5, 0.2}, Rank: rank, Ranks: ranks})
	if err != nil {
		t.Error(err)
	}
	return op
}

// sameProduct compares a distributed product with that of the whole box.
func sameProduct(t *testing.T, m *member, op operator.Operator, first int) {
	whole := box(t, 0, 1)
	x, want, got := make([]float64, whole.Dim()), make([]float64, whole.Dim()), make([]float64, op.Dim())
	floats.Span(x, -1, 2)
	err := errors.Join(whole.Apply(want, x), op.Apply(got, x[first:][:len(got)]))
	if all, gatherErr := Gather(m, got); err != nil || gatherErr != nil || m.rank == 0 && !slices.Equal(all, want) {
		t.Errorf("the product is %v, with the errors %v and %v", all, err, gatherErr)
	}
}

// wholeOnly hides ApplyRows.
type wholeOnly struct {
	operator.Operator
	operator.Block
	operator.Hermitian
}

func TestOneExchangeForEachProduct(t *testing.T) {
	want, err := eigen.Solve(t.Context(), box(t, 0, 1), 2, nil)
	if err != nil {
		t.Fatal(err)
	}
	onRanks(4, func(m *member) {
		b := box(t, m.rank, m.Size())
		var block operator.Operator = b
		if m.rank%2 == 1 {
			block = wholeOnly{b, b, b}
		}
		op, _, err := Distribute(m, block)
		if _, byRows := op.(operator.RowApplier); err != nil || byRows != (m.rank%2 == 0) {
			t.Errorf("got a %T, and the error %v", op, err)
		}
		m.swaps = 0
		res, err := eigen.Solve(t.Context(), op, 2, &eigen.Settings{Comm: m})
		if err != nil || m.swaps != res.Matvecs || !floats.EqualApprox(res.Values, want.Values, 1e-11) {
			t.Errorf("%d exchanges gave %+v, and the error %v", m.swaps, res, err)
		}
		first, _ := b.Rows()
		sameProduct(t, m, op, first)
	})
}

func TestAlign(t *testing.T) {
	cuts := []int{0, 0, 90, 105}
	onRanks(3, func(m *member) {
		op, _, _ := Distribute(m, box(t, m.rank, m.Size()))
		if same, err := Align(m, op, op); err != nil || same != op {
			t.Errorf("got %v, and the error %v", same, err)
		}
		moved, err := Align(m, op, operator.Func(cuts[m.rank+1]-cuts[m.rank], nil))
		if err != nil {
			t.Error(err)
		}
		sameProduct(t, m, moved, 2*cuts[m.rank])
		if _, err := Align(m, op, operator.Func(1, nil)); err == nil || !strings.Contains(err.Error(), "105 and 3") {
			t.Errorf("got the error %v", err)
		}
	})
}

type badGhost struct{ *stencil.Operator }

func (badGhost) Ghosts() []int { return []int{-1} }

func TestOneBadBlockEndsAll(t *testing.T) {
	for phrase, bad := range map[string]operator.Operator{
		"operator.Block": operator.Func(3, nil),
		"the ghost -1":   badGhost{box(t, 1, 2)},
	} {
		onRanks(2, func(m *member) {
			_, _, err := Distribute(m, []operator.Operator{box(t, 0, 2), bad}[m.rank])
			if want := []string{eigen.ErrPeer.Error(), phrase}[m.rank]; err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("rank %d: got %v, want %q", m.rank, err, want)
			}
		})
	}
	onRanks(2, func(m *member) {
		if _, _, err := Distribute(m, box(t, 1-m.rank, 2)); err == nil || !strings.Contains(err.Error(), "order of the ranks") {
			t.Errorf("blocks in the wrong order gave %v", err)
		}
	})
}
