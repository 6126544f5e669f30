package eigen

import (
	"cmp"
	"math"
	"slices"

	"github.com/lanczos/lanczos/internal/dense"
	"github.com/lanczos/lanczos/internal/krylov"
)

// invariant is the β, relative to the norm, at which a Krylov space is used up.
const invariant = 1e-12

// sketch is what a few Lanczos steps from a random vector show of a spectrum.
type sketch struct {
	values    []float64 // the Ritz values, ascending, scaled but not signed
	weights   []float64 // about the share of the eigenvalues that each stands for
	residuals []float64
}

// scout takes at most the given number of steps. If they fit in the basis they are
// reorthogonalized, so that no value appears twice. If the solve must stop first,
// it sets halt, and the sketch means nothing.
func (s *session) scout(steps int) sketch {
	space := s.space
	sign := space.Op.Sign
	space.Op.Sign = 1
	defer func() { space.Op.Sign = sign }()

	steps = min(steps, space.Order()-len(space.Deflated))
	f := krylov.NewFactorization(space, space.Fresh(nil))
	for {
		s.poll(false)
		if s.halt = cmp.Or(s.halt, s.afford(1)); s.halt != nil || !f.Expand() {
			break
		}
		if steps <= s.basis {
			f.Reorthogonalize()
		} else if len(f.Q) > 1 {
			space.Free(f.Q[0])
			f.Q = f.Q[1:]
		}
		if len(f.T.Alpha) == steps || f.Beta <= invariant*space.Op.Norm {
			break
		}
	}
	f.Finish(nil)
	if space.Err() != nil || s.halt != nil {
		return sketch{[]float64{0}, []float64{1}, []float64{0}}
	}

	var forward, backward dense.Eigen
	forward.Factor(f.T)
	slices.Reverse(f.T.Alpha) // the last entries of the reversed matrix are the first
	slices.Reverse(f.T.Beta[:len(f.T.Beta)-1])
	backward.Factor(f.T)
	k := sketch{values: forward.Values}
	for i, value := range k.values {
		space.Op.See(value)
		k.weights = append(k.weights, backward.Last[i]*backward.Last[i])
		k.residuals = append(k.residuals, f.Beta*math.Abs(forward.Last[i]))
	}
	return k
}
