package plugin

import (
	"errors"
	"io"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/internal/rect"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
)

// A rectangular operator has no mass matrix and derives nothing, which leaves these handles for
// Aᴴ and for the smaller of AᴴA and AAᴴ.
const adjointHandle, gramHandle = massHandle, massHandle + 1

// build returns the operator that the host has asked for.
func (s Spec) build(c *Config, rectangular bool) (operator.Operator, error) {
	if rectangular && s.NewRectangular != nil {
		switch op, err := s.NewRectangular(c); {
		case errors.Is(err, errors.ErrUnsupported) && s.New != nil:
		case err != nil || op == nil:
			return nil, err
		default:
			return &rectangularSide{op: op, pool: kernel.NewPool(rect.Lanes(op, c.Threads))}, rect.Check(op)
		}
	}
	if s.New == nil {
		return nil, errors.New("it serves a rectangular matrix, which has singular values and no eigenvalues: use lcrun svd")
	}
	return s.New(c)
}

// rectangularSide is A or Aᴴ, as an operator whose Dim is the length of its products.
type rectangularSide struct {
	op      operator.Rectangular
	adjoint bool
	pool    *kernel.Pool
}

func (r *rectangularSide) Dim() int {
	rows, cols := r.op.Dims()
	if r.adjoint {
		return cols
	}
	return rows
}

func (r *rectangularSide) IsComplex() bool { return rect.IsComplex(r.op) }

func (r *rectangularSide) Apply(dst, x []float64) error {
	if r.adjoint != r.isWide() { // the host works on the shorter vectors next
		defer r.pool.Rest()
	}
	return rect.Apply(r.pool, r.op, r.adjoint, dst, x)
}

func (r *rectangularSide) isWide() bool {
	rows, cols := r.op.Dims()
	return rows < cols
}

func (r *rectangularSide) Labels() []string {
	if labeler, ok := r.op.(operator.Labeler); ok && !r.adjoint {
		return labeler.Labels()
	}
	return nil
}

func (r *rectangularSide) Close() error {
	r.pool.Close()
	if closer, ok := r.op.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

// serveAdjoint completes the service of a rectangular operator, whose product has the root handle.
func (s *server) serveAdjoint(forward *rectangularSide, props *pb.Properties) {
	rows, cols := forward.op.Dims()
	s.objects.put(rootHandle, &object{op: forward, n: rows, columns: cols})
	s.objects.put(adjointHandle, &object{op: &rectangularSide{forward.op, true, forward.pool}, n: cols, columns: rows})
	props.Columns, props.Bounds, props.Multi, props.Polynomial = uint64(cols), nil, false, false
	if gram := rect.Gram(forward.op, s.threads); gram != nil {
		s.objects.put(gramHandle, &object{op: gram, n: min(rows, cols)})
		props.Gram = true
	}
}
