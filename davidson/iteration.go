package davidson

import (
	"errors"
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/dense"
	"github.com/lanczos/lanczos/internal/method"
	"github.com/lanczos/lanczos/internal/vec"
)

// iteration is a running method.
type iteration struct {
	sys   method.System
	goal  method.Goal
	plain *vec.Space // with the Euclidean inner product

	width, guards, maxActive int // columns of X, unwanted ones that are worked on, columns of W
	deflated, bDeflated      []*vec.Vec

	basis
	values, norms []float64  // of the Ritz pairs in X, and of their residuals
	active        []int      // the columns of X that the next step works on
	residuals     []*vec.Vec // of those columns

	// strictness multiplies the residual at which a column is locked.
	strictness float64
	// explicitSteps is the number of coming steps that orthogonalize W explicitly.
	explicitSteps int
	progress      progress
}

// basis is [X P], and during a step [X P W].
type basis struct {
	v, av, bv []*vec.Vec // bv is nil if B is the identity
	// g and h hold the upper triangles of VᴴBV and VᴴAV. They may lack the last columns, or all.
	g, h dense.Columns
}

func (it *iteration) Size() int                     { return len(it.values) }
func (it *iteration) Capacity() int                 { return basisSize(it.width, it.maxActive) }
func (it *iteration) Values() []float64             { return it.values }
func (it *iteration) Estimates(count int) []float64 { return it.norms[:count] }
func (it *iteration) Coupling() float64             { return math.Inf(1) }

// StepProducts implements [method.Block].
func (it *iteration) StepProducts() int {
	if it.mustRestart() {
		return it.width
	}
	return len(it.active)
}

func (it *iteration) mustRestart() bool { return len(it.values) == 0 || it.progress.restart }

func (it *iteration) Step() error {
	if it.progress.stalled {
		return errors.New("the residual stagnated")
	}
	var ok bool
	if it.mustRestart() {
		ok = it.restart()
	} else {
		ok = it.expand()
	}
	if it.plain.Err() == nil {
		if ok {
			it.findResiduals()
		}
		it.followProgress()
	}
	return nil
}

// restart makes the basis X alone, filled up with random vectors, and computes its products
// anew, which ends the drift of their recurrences.
func (it *iteration) restart() bool {
	space, first := it.sys.Space, len(it.values) == 0
	if first {
		it.bDeflated = space.TimesB(it.sys.Pencil, it.deflated)
	}
	x := it.v[:min(len(it.v), it.width)]
	space.Free(slices.Concat(it.v[len(x):], it.av, it.bv, it.residuals)...)
	if missing := it.width - len(x); missing > 0 {
		x = append(x, it.smoothRandom(missing)...)
	}
	if x = space.Orthonormalize(x, it.deflated, minLength); len(x) < it.width {
		x = space.OrthonormalBasis(x, it.deflated, it.width)
	}
	it.basis, it.residuals, it.active = basis{}, nil, nil
	it.append(x)
	ok := it.rayleighRitz(0)
	if !ok {
		space.Abort(errors.New("no orthonormal basis was found: check that the mass matrix is linear and repeatable"))
	}
	it.progress.restarted(it.values)
	return ok
}

// smoothRandom returns unit vectors T·g for random g, which are rich in the lowest
// eigenvectors and nearly zero on rows with a penalty.
func (it *iteration) smoothRandom(count int) (x []*vec.Vec) {
	for len(x) < count {
		g := make([]*vec.Vec, min(count-len(x), it.maxActive)) // a wider block than a step's would cost T more memory
		for j := range g {
			g[j] = it.sys.Space.Random()
		}
		x = append(x, it.normalize(it.precondition(g))...)
		it.plain.Free(g...)
	}
	return x
}

// expand takes one step of the method, and reports whether X has changed.
func (it *iteration) expand() bool {
	w, size := it.precondition(it.residuals), len(it.v)
	floor := minPivot
	if it.explicitSteps > 0 {
		it.explicitSteps--
		w, floor = it.sys.Space.Orthonormalize(it.normalize(w), slices.Concat(it.deflated, it.v), minLength), 0
	}
	it.plain.Free(it.residuals...)
	it.residuals = nil
	it.append(w)
	if it.rayleighRitz(floor) {
		return true
	}
	// W is too close to dependent, so the next step makes it again.
	it.truncate(size)
	it.explicitSteps = explicitRun
	return it.plain.Err() == nil
}

// precondition returns T·r, of about unit length and without the deflated vectors.
func (it *iteration) precondition(r []*vec.Vec) []*vec.Vec {
	w, norms := it.sys.Preconditioner.Apply(r)
	for j, norm := range norms {
		if norm > 0 {
			w[j].C /= norm
		}
	}
	for range 2 { // T may amplify them, and then one pass leaves too much
		it.plain.ProjectOblique(w, it.deflated, it.bDeflated)
	}
	return w
}

// normalize gives each vector that is not zero a unit length in the inner product of B.
func (it *iteration) normalize(w []*vec.Vec) []*vec.Vec {
	bw := it.plain.TimesB(it.sys.Pencil, w)
	defer it.plain.FreeTimesB(it.sys.Pencil, bw)
	for j, wj := range w {
		if norm := it.plain.Root(it.plain.PlainDot(wj, bw[j])); norm > 0 {
			wj.C /= norm
		}
	}
	return w
}

// append adds vectors to the basis, with their products.
func (it *iteration) append(w []*vec.Vec) {
	it.v, it.av = append(it.v, w...), append(it.av, it.plain.ApplyAll(it.sys.Op, w)...)
	if it.sys.Pencil.B != nil {
		it.bv = append(it.bv, it.plain.TimesB(it.sys.Pencil, w)...)
	}
}

// truncate frees all but the first vectors of the basis.
func (it *iteration) truncate(size int) {
	for _, list := range []*[]*vec.Vec{&it.v, &it.av, &it.bv} {
		if len(*list) > size {
			it.plain.Free((*list)[size:]...)
			*list = (*list)[:size:size]
		}
	}
	it.g, it.h = nil, nil
}

// timesB returns B times the basis.
func (it *iteration) timesB() []*vec.Vec {
	if it.sys.Pencil.B == nil {
		return it.v
	}
	return it.bv
}

func (it *iteration) Vectors(count int) []*vec.Vec {
	x := make([]*vec.Vec, count)
	for j := range x {
		x[j] = it.plain.Copy(it.v[j])
	}
	return x
}

func (it *iteration) Finish(count int) []*vec.Vec {
	it.plain.Free(slices.Concat(it.v[count:], it.av, it.bv, it.residuals)...)
	it.plain.FreeTimesB(it.sys.Pencil, it.bDeflated)
	return it.v[:count:count]
}
