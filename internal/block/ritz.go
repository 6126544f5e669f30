package block

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/lanczos/lanczos/internal/dense"
	"github.com/lanczos/lanczos/internal/vec"
)

// decompose finds the eigenpairs of H, unless it has them.
func (it *iteration) decompose() {
	if it.values != nil {
		return
	}
	values, vectors := it.Space.DiagonalizeColumns(it.h)
	order := make([]int, len(values))
	for i, value := range values {
		order[i] = i
		it.Op.UpdateNorm(value)
	}
	if key := it.goal.Key; key != nil {
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(key(values[i]), key(values[j])) })
	}
	it.vectors = it.vectors[:0]
	for _, i := range order {
		it.values, it.vectors = append(it.values, values[i]), append(it.vectors, vectors[i])
	}
}

func (it *iteration) Values() []float64 {
	it.decompose()
	return it.values
}

// Estimates returns ‖W·s‖ for the last block s of each eigenvector of H, with the rounding error of WᴴW.
func (it *iteration) Estimates(count int) []float64 {
	it.decompose()
	estimates, rounding := make([]float64, count), dense.Unit*it.Coupling()*it.Coupling()
	for l := range estimates {
		s := it.vectors[l][len(it.vectors[l])-len(it.gram):]
		var square float64
		for j, column := range it.gram {
			square += (real(column[j]) + rounding) * real(cmplx.Conj(s[j])*s[j])
			for i, entry := range column[:j] {
				square += 2 * real(cmplx.Conj(s[i])*entry*s[j])
			}
		}
		estimates[l] = math.Sqrt(math.Abs(square))
	}
	return estimates
}

func (it *iteration) Coupling() float64 {
	var square float64
	for j, column := range it.gram {
		square += real(column[j])
	}
	return math.Sqrt(square)
}

func (it *iteration) coordinates(count int) dense.Complex {
	it.decompose()
	return it.vectors[:count].Split(len(it.vectors))
}

func (it *iteration) Vectors(count int) []*vec.Vec {
	x := it.Space.NewList(count)
	it.Space.CombineComplex(x, it.q, it.coordinates(count))
	return x
}

func (it *iteration) Finish(count int) []*vec.Vec {
	it.Space.Free(it.next...)
	if count == 0 {
		it.Space.Free(it.q...)
		return nil
	}
	return it.Space.Transform(it.q, it.coordinates(count))
}
