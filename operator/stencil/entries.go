package stencil

import (
	"context"
	"sync/atomic"

	"github.com/lanczos/lanczos/internal/csr"
	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/internal/sysmem"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/internal/multi"
)

func init() {
	csr.Register(func(op operator.Operator) csr.Source {
		if o, ok := op.(interface {
			entries(context.Context) (csr.Matrix, error)
		}); ok {
			return o.entries
		}
		return nil
	})
}

// term is a weight times the value at a point. A row may have several terms for
// one point, and terms of weight zero.
type term struct {
	point  int // counted from the first that is owned, or ghostPoint
	weight complex128
}

// ghostPoint stands for every point of another rank.
const ghostPoint = -1

// pointFlops is about what the terms of a point cost, in the operations of a product. The context
// is looked at once in pollPoints.
const pointFlops, pollPoints = 200, 1024

// visitor is given the terms of a point, which it may change. It returns whether to go on.
type visitor func(point int, terms []term) bool

// eachRow visits in turn the points of the lines that start from point lo up to hi.
func (o *Operator) eachRow(lo, hi int, visit visitor) {
	o.sweeper.(interface{ eachRow(int, int, visitor) }).eachRow(lo, hi, visit)
}

// order returns the number of points that the operator owns.
func (o *Operator) order() int {
	if o.complex {
		return o.n / 2
	}
	return o.n
}

// inParts cuts the points into ranges, which it hands to a task concurrently.
func (o *Operator) inParts(parts int, task func(part, lo, hi int)) {
	multi.Run(parts, func(part int) {
		lo, hi := kernel.Split(o.order(), parts, part)
		task(part, lo, hi)
	})
}

func (q *quilt) eachRow(lo, hi int, visit visitor) {
	var terms []term
	add := func(l link, shift int, scale float64) {
		point := l.at + shift
		if l.ghost {
			point = ghostPoint
		}
		terms = append(terms, term{point, complex(scale*l.weight, 0)})
	}
	for _, p := range q.patches {
		across := p.across[:]
		if q.flat {
			across = across[:2]
		}
		for start := 0; start < p.width*p.lines; start += p.width {
			if p.row+start < lo || p.row+start >= hi {
				continue
			}
			for i := range p.width {
				row, centre := p.row+start+i, q.centre
				if q.potential != nil {
					centre += q.potential[row]
				}
				terms = append(terms[:0], term{row, complex(centre, 0)})
				if i == 0 {
					add(p.west, start, q.along)
				} else {
					add(link{place{at: row}, 1}, -1, q.along)
				}
				if i == p.width-1 {
					add(p.east, start, q.along)
				} else {
					add(link{place{at: row}, 1}, 1, q.along)
				}
				for _, l := range across {
					add(l, start+i, 1)
				}
				if !visit(row, terms) {
					return
				}
			}
		}
	}
}

func (l *lattice) eachRow(lo, hi int, visit visitor) {
	var terms []term
	var neighbours []neighbour
	a := &l.axes[0]
	first, lines := l.first/l.width(), l.n/l.width()
	for line := (lo + a.n - 1) / a.n; line*a.n < hi; line++ {
		neighbours = l.neighbours(neighbours[:0], first+line)
		for i := range a.n {
			point, centre := line*a.n+i, l.centre()
			if l.potential != nil {
				centre += l.potential[point*l.parts]
			}
			terms = append(terms[:0], term{point, complex(centre, 0)})
			for m := 1; m <= a.reach(); m++ {
				for _, j := range [2]int{i - m, i + m} {
					factor := complex(1, 0)
					if j < 0 || j >= a.n {
						j, factor = a.beyond(j)
					}
					terms = append(terms, term{line*a.n + j, complex(a.weights[m], 0) * factor})
				}
			}
			for _, nb := range neighbours {
				t := term{ghostPoint, nb.weight}
				if at := nb.line - first; at >= 0 && at < lines {
					t.point = at*a.n + i
				}
				terms = append(terms, t)
			}
			if !visit(point, terms) {
				return
			}
		}
	}
}

// entries computes the entries on one thread. Their pattern is symmetric.
func (o *Operator) entries(ctx context.Context) (csr.Matrix, error) { return o.entriesOn(ctx, 1) }

// entriesOn is entries on several threads. Each writes its rows from where they would start if no
// row were short, and the gaps are closed afterwards.
func (o *Operator) entriesOn(ctx context.Context, threads int) (csr.Matrix, error) {
	if o.n != o.total {
		return csr.Matrix{}, csr.ErrBlock
	}
	n, longest := o.order(), 0
	o.eachRow(0, n, func(_ int, terms []term) bool {
		longest = min(len(terms), n) // every point has as many
		return false
	})
	a, err := csr.Allocate(n, n*longest, o.complex)
	if err != nil {
		return a, err
	}
	type span struct{ first, end int } // of points
	spans := make([]span, multi.Parts(pointFlops*float64(n), threads))
	o.inParts(len(spans), func(part, lo, hi int) {
		var own span
		var at int
		o.eachRow(lo, hi, func(point int, terms []term) bool {
			if own.end == 0 {
				own.first, at = point, point*longest
			}
			for _, t := range summed(terms) {
				// On the diagonal an imaginary part is a rounding error.
				if a.Col[at], a.Re[at] = int32(t.point), real(t.weight); o.complex && t.point != point {
					a.Im[at] = imag(t.weight)
				}
				at++
			}
			a.Start[point+1], own.end = at, point+1
			return point%pollPoints != 0 || ctx.Err() == nil
		})
		spans[part] = own
	})
	if err := ctx.Err(); err != nil {
		return a, err
	}
	for _, s := range spans {
		from, to := s.first*longest, a.Start[s.first]
		if from == to {
			continue
		}
		copy(a.Col[to:], a.Col[from:a.Start[s.end]])
		if copy(a.Re[to:], a.Re[from:a.Start[s.end]]); o.complex {
			copy(a.Im[to:], a.Im[from:a.Start[s.end]])
		}
		for point := s.first; point < s.end; point++ {
			a.Start[point+1] -= from - to
		}
	}
	if a.Col, a.Re = a.Col[:a.Start[n]], a.Re[:a.Start[n]]; o.complex {
		a.Im = a.Im[:a.Start[n]]
	}
	return a, nil
}

// summed sorts terms, drops those of weight zero and adds up those of one point,
// in place.
func summed(terms []term) []term {
	n := 0
	for _, t := range terms {
		at := n
		for at > 0 && terms[at-1].point > t.point {
			at--
		}
		switch {
		case t.weight == 0:
		case at > 0 && terms[at-1].point == t.point:
			terms[at-1].weight += t.weight
		default:
			for k := n; k > at; k-- {
				terms[k] = terms[k-1]
			}
			terms[at] = t
			n++
		}
	}
	return terms[:n]
}

// Diagonal implements [operator.Diagonaler]. Each call computes it anew. A block
// speaks for its own rows.
func (o *Operator) Diagonal() (entries []float64, only bool) {
	entries = sysmem.Make[float64](o.n)
	var coupled atomic.Bool
	o.inParts(multi.Parts(pointFlops*float64(o.order()), kernel.Cores()), func(_, lo, hi int) {
		o.eachRow(lo, hi, func(point int, terms []term) bool {
			var sum float64
			for _, t := range terms {
				if t.point == point {
					sum += real(t.weight)
				} else if t.weight != 0 && !coupled.Load() {
					coupled.Store(true)
				}
			}
			if o.complex {
				entries[2*point], entries[2*point+1] = sum, sum
			} else {
				entries[point] = sum
			}
			return true
		})
	})
	return entries, !coupled.Load()
}
