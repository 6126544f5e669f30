package problem

import (
	"math"
	"slices"
)

const (
	// A median comes from about spreadSample rows.
	spreadSample = 1000
	// A row that is illScaled times the median dwarfs it.
	illScaled = 1e6
)

// Spread describes the sizes of some diagonal entries. It is zero if they are not known.
type Spread struct {
	// Least is the least size of a positive entry, or Largest if there is none.
	Least, Median, Largest float64
}

// spreads holds those that a Problem has found. Each takes a pass over the rows.
type spreads struct{ diagonal, rows *Spread }

// DiagonalSpread returns the spread of |aᵢᵢ| over all processes.
func (p *Problem) DiagonalSpread() Spread {
	if p.spreads.diagonal == nil {
		a, _ := p.A.Diagonal(p.Space)
		p.spreads.diagonal = new(p.combined(spreadOf(a, nil, 0)))
	}
	return *p.spreads.diagonal
}

// RowSpread returns the spread of |aᵢᵢ|/bᵢᵢ over the rows that have a mass, on all processes.
func (p *Problem) RowSpread() Spread {
	if p.B == nil {
		return p.DiagonalSpread()
	}
	if p.spreads.rows == nil {
		a, _ := p.A.Diagonal(p.Space)
		b, _ := p.B.Diagonal(p.Space)
		if b == nil {
			a = nil
		}
		p.spreads.rows = new(p.combined(spreadOf(a, b, minMass/p.B.Op.Scale)))
	}
	return *p.spreads.rows
}

// IsIllScaled reports whether a few rows of A, or of B⁻¹A, dwarf the others, as a penalty does. Any test
// that is relative to the norm is then blind to the low end.
func (p *Problem) IsIllScaled() bool {
	s := p.RowSpread()
	return s.Median > 0 && s.Largest > illScaled*s.Median
}

// spreadOf returns that of |aᵢ/bᵢ| where |bᵢ| is above a floor. A nil b stands for ones.
func spreadOf(a, b []float64, floor float64) Spread {
	s := Spread{Least: math.MaxFloat64}
	var sample []float64
	next, stride := 0, len(a)/spreadSample|1
	for i, entry := range a {
		if b != nil {
			if !(math.Abs(b[i]) > floor) {
				continue
			}
			entry /= math.Abs(b[i])
		}
		size := math.Abs(entry)
		if entry > 0 && size < s.Least {
			s.Least = size
		}
		if size > s.Largest {
			s.Largest = size
		}
		if i >= next {
			sample, next = append(sample, size), next+stride
		}
	}
	s.Median = median(sample)
	return s
}

// combined returns the spread of all processes, with the median of their medians.
func (p *Problem) combined(s Spread) Spread {
	medians := slices.DeleteFunc(slices.Clone(p.Space.Gather(min(s.Median, math.MaxFloat64))), func(m float64) bool { return m == 0 })
	largest := -p.Space.Min(-min(s.Largest, math.MaxFloat64))
	return Spread{Least: min(p.Space.Min(s.Least), largest), Median: median(medians), Largest: largest}
}

// median sorts x. It returns zero if x is empty.
func median(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	slices.Sort(x)
	return x[len(x)/2]
}
