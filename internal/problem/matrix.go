package problem

import (
	"errors"
	"math"
	"sync"

	"github.com/lanczos/lanczos/internal/vec"
	"github.com/lanczos/lanczos/operator"
)

const (
	// An operator may be asymmetric by asymmetryFactor times the tolerance, if that
	// is no more than maxAsymmetry, and by roundingAsymmetry in any case.
	asymmetryFactor, maxAsymmetry, roundingAsymmetry = 10, 1e-6, 1e-13
	// exactAsymmetry is the most that products in double precision usually show.
	// Above it, their noise is measured.
	exactAsymmetry = 0x1p-48
	// noiseMargin is how far a tolerance must lie above the noise, and how far the
	// noise in one product may lie above that which was measured.
	noiseMargin = 4
)

// Matrix is A or B.
type Matrix struct {
	// Source is the user's operator, with its capabilities.
	Source operator.Operator
	Op     vec.Op
	// Noise bounds the relative error of a product, if that is above rounding.
	Noise float64

	extended  operator.Operator // Source, or its extension to complex vectors
	signature []float64
	// diagonal asks the operator once, and is nil if that cannot tell.
	diagonal func() ([]float64, bool)
}

// Norm returns the estimate of the matrix's norm, from below.
func (m Matrix) Norm() float64 { return m.Op.UnscaledNorm() }

// Diagonal returns this process's diagonal entries, one for each value of a vector,
// and whether all other entries are zero. They are nil unless every process knows
// its own. The caller does not change them.
func (m Matrix) Diagonal(space *vec.Space) (entries []float64, only bool) {
	if m.diagonal != nil {
		entries, only = m.diagonal()
	}
	known := len(entries) == space.Len()
	if known, only = space.Everywhere(known), space.Everywhere(known && only); !known {
		return nil, false
	}
	if entries == nil { // a process with no rows
		entries = []float64{}
	}
	return entries, only
}

func (p *Problem) bindA(a operator.Operator) (Matrix, error) {
	op := p.Space.Bind(a, vec.Role{Products: 1, SameMemory: true})
	if lo, hi := operator.Bounds(a); lo <= hi {
		op.Lo, op.Hi = lo, hi
	}
	op.Lo, op.Hi = p.leastBound(op.Lo), -p.leastBound(-op.Hi)
	return p.probeA(Matrix{Source: a, extended: a, Op: op})
}

// leastBound is the least x of any process, for a number that may be −∞, which a
// sum cannot carry.
func (p *Problem) leastBound(x float64) float64 {
	if x = p.Space.Min(max(x, -math.MaxFloat64)); x == -math.MaxFloat64 {
		return math.Inf(-1)
	}
	return x
}

func (p *Problem) bindB(b operator.Operator) (*Matrix, error) {
	m, role := Matrix{Source: b, extended: b}, vec.Role{}
	if p.Space.IsComplex() && !operator.IsComplex(b) {
		m.extended = newComplexified(b)
	} else {
		role.SameMemory = p.servesMass(b)
	}
	m.Op = p.Space.Bind(m.extended, role)
	m, err := p.probe(m, p.MassSetting(), "the mass matrix")
	if err != nil {
		return nil, err
	}
	if err := p.EstimateNorm(m); !errors.Is(err, ErrNotConverged) { // a stop shows again later
		return &m, err
	}
	return &m, nil
}

// servesMass reports whether b is the mass matrix of A's own pencil, and so shares its memory.
func (p *Problem) servesMass(b operator.Operator) bool {
	pencil, ok := p.A.Source.(operator.Pencil)
	return ok && sameOperator(pencil.Mass(), b)
}

// MassSetting returns the name of the setting that gave B.
func (p *Problem) MassSetting() string {
	if p.Buckling {
		return "Buckling"
	}
	return "Mass"
}

// probe finds a matrix's scale, and checks that it is finite and symmetric.
func (p *Problem) probe(m Matrix, setting, name string) (Matrix, error) {
	if d, ok := m.extended.(operator.Diagonaler); ok {
		m.diagonal = sync.OnceValues(d.Diagonal)
	}
	probed := p.Space.Probe(m.Op)
	m.Op, m.signature = probed.Op, probed.Signature
	if probed.Asymmetry > exactAsymmetry {
		m.Noise = Noise(p.Space, m.Op)
	}
	if err := p.Space.Err(); err != nil {
		return m, err
	}
	// Two random unit vectors see about 1/√n of an asymmetry.
	asymmetry := probed.Asymmetry * math.Sqrt(float64(p.Space.Order()))
	switch {
	case probed.Asymmetry <= roundingAsymmetry || asymmetry <= asymmetryFactor*min(p.Tol, maxAsymmetry):
		return m, nil
	case asymmetry <= noiseMargin*m.Noise && asymmetry <= asymmetryFactor*maxAsymmetry:
		works := math.Pow10(int(math.Ceil(math.Log10(max(m.Noise, asymmetry/asymmetryFactor)))))
		return m, Invalid("Tol", "%s is %w to the tolerance %g, because its products have a noise of %.1e of their size, as in single precision: use a tolerance of %.0e, or compute them more exactly",
			name, ErrNotSymmetric, p.Tol, m.Noise/noiseMargin, works)
	}
	return m, Invalid(setting, "%s is %w: xᵀAy − yᵀAx is %.1e of ‖Ax‖ for random unit x and y; use (A + Aᵀ)/2 if that is meant, or a looser tolerance if its products are inexact",
		name, ErrNotSymmetric, probed.Asymmetry)
}

// Noise bounds the relative error of a product, from three of them. It is a multiple of
// ‖A(x + y) − Ax − Ay‖ / ‖A(x + y)‖ for random x and y, which is zero for exact products whether or
// not A is symmetric.
func Noise(s *vec.Space, op vec.Op) float64 {
	x := []*vec.Vec{s.TestVector(0), s.TestVector(1), nil}
	x[2] = s.Copy(x[0])
	s.Axpbypcz(x[2], x[1], x[1], 1, 1, 0)
	w := s.ApplyAll(op, x)
	defer s.Free(append(x, w...)...)
	s.Axpbypcz(w[2], x[2], x[2], 1, 0, 0)
	size := s.Norm(w[2])
	s.Axpbypcz(w[2], w[0], w[1], 1, -1, -1)
	return noiseMargin * s.Norm(w[2]) / size
}
