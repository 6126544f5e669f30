package strategy

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/lanczos/lanczos/internal/problem"
	"github.com/lanczos/lanczos/internal/vec"
)

const (
	// Norms between 1/safeNorm and safeNorm leave room for the products that follow.
	safeNorm = 1e60
	// maxDefect is the asymmetry or nonlinearity that single precision explains, with a margin.
	maxDefect = 1e-3
)

// preconditioners is a [method.Preconditioner]: any given one, then the diagonal if it is known,
// and last the identity.
type preconditioners struct {
	problem    *problem.Problem
	list       []preconditioner
	rejections int
	// users says that any given one is from the settings.
	users bool
}

type preconditioner struct {
	name string
	// op gets its scale from its first product.
	op vec.Op
	// given says that it is the user's or the operator's, and unproven that it may not be definite.
	given, unproven, scaled bool
}

func (t *preconditioners) current() *preconditioner { return &t.list[t.rejections] }
func (t *preconditioners) Rejections() int          { return t.rejections }
func (t *preconditioners) Definite() bool           { return !t.current().unproven }

// inReserve reports whether the given one is absent or has been rejected.
func (t *preconditioners) inReserve() bool { return !t.current().given }

func (t *preconditioners) Reject(fault string) bool {
	if t.rejections == len(t.list)-1 {
		return false
	}
	given := t.current().given
	if t.rejections++; given {
		t.problem.Monitor.Warn("the preconditioner " + fault + ", so the solve went on with " + t.current().name + ", which may be slow")
	}
	return true
}

func (t *preconditioners) NoteSlow() {
	if t.users && t.current().given {
		t.problem.Monitor.Warn("the residuals fell very slowly: either the preconditioner helps little, or the eigenvalues are crowded")
	}
}

func (t *preconditioners) Apply(r []*vec.Vec) ([]*vec.Vec, []float64) {
	space := t.problem.Space
	for {
		c := t.current()
		z := space.ApplyAll(c.op, r)
		norms := space.WeightedNorms(z, nil)
		finite := true
		for j, v := range z {
			if raw := norms[j] / math.Abs(v.C); !(raw > 1/safeNorm && raw < safeNorm) && space.Err() == nil {
				norms[j] = rescale(space, v)
			}
			finite = finite && !math.IsNaN(norms[j]) && !math.IsInf(norms[j], 0)
		}
		if space.Err() == nil && !finite && t.Reject("gave a NaN or an infinity") {
			space.Free(z...)
			continue
		}
		if !c.scaled && len(z) > 0 && space.Err() == nil {
			c.scaled, c.op.Scale = true, vec.PowerOfTwo(space.WeightedNorms(r[:1], nil)[0]/norms[0])
			for j, v := range z {
				v.C, norms[j] = v.C*c.op.Scale, norms[j]*c.op.Scale
			}
		}
		return z, norms
	}
}

// rescale brings the entries of a vector near one, keeps its value, and returns its norm.
func rescale(space *vec.Space, v *vec.Vec) float64 {
	var mean float64
	for _, x := range v.X {
		mean += math.Abs(x) / float64(space.Total())
	}
	size := vec.PowerOfTwo(space.Reduce([]float64{mean})[0])
	floats.Scale(1/size, v.X)
	v.C *= size
	return space.WeightedNorms([]*vec.Vec{v}, nil)[0]
}

// screen rejects a given preconditioner that three random vectors show to be faulty.
func (t *preconditioners) screen() {
	space := t.problem.Space.Euclidean()
	x := []*vec.Vec{space.TestVector(0), space.TestVector(1), nil}
	x[2] = space.Copy(x[0])
	space.Axpbypcz(x[2], x[1], x[1], 1, 2, 0)
	y, norms := t.Apply(x)
	defer space.Free(append(x, y...)...)
	if space.Err() != nil || t.inReserve() {
		return
	}
	dots := append([]float64(nil), space.PlainDots(x[:2], y[:2])...)
	space.Axpbypcz(y[2], y[0], y[1], 1, -1, -2)
	switch size := max(norms[0], norms[1]); {
	case !(space.Norm(y[2]) <= maxDefect*size):
		t.Reject("is not linear")
	case math.Abs(dots[1]-dots[2]) > maxDefect*size: // a Gaussian vector sees a component of about one
		t.Reject("is not symmetric")
	case !(dots[0] > 0 && dots[3] > 0):
		t.Reject("is not positive definite")
	}
}

// identity returns the absence of a preconditioner.
func identity(space *vec.Space) preconditioner {
	return preconditioner{name: "none", op: vec.NewOp(func(dst, x []float64) {
		space.Run(space.Task(func(_, lo, hi int) { copy(dst[lo:hi], x[lo:hi]) }))
	}, 1)}
}

// jacobi returns the inverse of diag(A) − shift·I. An entry that is not positive, as that of
// an isolated node is, takes the value of the least that is.
func jacobi(p *problem.Problem, diagonal []float64, shift float64) preconditioner {
	space, scale, least := p.Space, p.A.Op.Scale, math.MaxFloat64
	for _, d := range diagonal {
		if d = (d - shift) * scale; d > 1/(safeNorm*safeNorm) && d < least {
			least = d
		}
	}
	if least = space.Min(least); least == math.MaxFloat64 {
		least = 1
	}
	inverses := sync.OnceValue(func() []float64 { // one that stays in reserve takes no memory
		inverse := make([]float64, len(diagonal))
		for i, d := range diagonal {
			inverse[i] = least / max((d-shift)*scale, least)
		}
		return inverse
	})
	return preconditioner{name: "the diagonal", op: vec.NewOp(func(dst, x []float64) {
		inverse := inverses()
		space.Run(space.Task(func(_, lo, hi int) { floats.MulTo(dst[lo:hi], inverse[lo:hi], x[lo:hi]) }))
	}, 1)}
}
