package eigen

import (
	"math"
	"math/cmplx"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/internal/krylov"
	"github.com/lanczos/lanczos/operator"
)

const (
	// dependent is the relative length below which what is left of a user's vector,
	// after those before it are taken out, is rounding error.
	dependent = 1e-13
	// nearlyLargest makes the choice of sign stable where entries tie in size.
	nearlyLargest = 0.999
)

// dims returns the size of a matrix, which may be nil, or a nil pointer such as
// the Vectors of a result that has none.
func dims(m interface{ Dims() (int, int) }) (rows, cols int) {
	if isNil(m) {
		return 0, 0
	}
	return m.Dims()
}

func isNil(x any) bool {
	v := reflect.ValueOf(x)
	return x == nil || (v.Kind() == reflect.Pointer && v.IsNil())
}

func columnCount(re mat.Matrix, z mat.CMatrix) int {
	_, a := dims(re)
	_, b := dims(z)
	return a + b
}

// validateColumns checks the shape of a user's vectors.
func validateColumns(what string, op operator.Operator, re mat.Matrix, z mat.CMatrix) error {
	want := op.Dim()
	if operator.IsComplex(op) {
		want /= 2
	} else if _, cols := dims(z); cols > 0 {
		return invalid("the %s vectors are complex and the operator is real: give real ones", what)
	}
	for _, m := range []interface{ Dims() (int, int) }{re, z} {
		if rows, cols := dims(m); cols > 0 && rows != want {
			return invalid("the %s vectors have %d rows and the operator has %d: give one vector of that length in each column", what, rows, want)
		}
	}
	return nil
}

// load returns an orthonormal basis for what the columns add to the deflated
// vectors.
func (s *session) load(what string, re mat.Matrix, z mat.CMatrix) ([]*krylov.Vec, error) {
	space := s.space
	_, realCols := dims(re)
	var basis []*krylov.Vec
	for j := range columnCount(re, z) {
		v := space.New()
		switch {
		case j >= realCols:
			for i, c := 0, operator.Complex(v.X); i < len(c); i++ {
				c[i] = z.At(i, j-realCols)
			}
		case space.IsComplex():
			for i, c := 0, operator.Complex(v.X); i < len(c); i++ {
				c[i] = complex(re.At(i, j), 0)
			}
		default:
			mat.Col(v.X, j, re)
		}
		var err error
		if !finite(v.X) {
			err = invalid("%s vector %d holds a NaN or an infinity", what, j+1)
		}
		if err := space.All(err); err != nil {
			return nil, err
		}
		space.Rescale(v)
		left := space.Norm(v)
		if left > 0 {
			v.C = 1 / left
			left, _ = space.Orthogonalize(v, append(space.DeflatedVecs(), basis...))
		}
		if left > dependent {
			basis = append(basis, v)
		} else {
			space.Free(v)
		}
	}
	return basis, space.Err()
}

func finite(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

// entry returns row i of a vector's X.
func (s *session) entry(v *krylov.Vec, i int) complex128 {
	if s.space.IsComplex() {
		return operator.Complex(v.X)[i]
	}
	return complex(v.X[i], 0)
}

// phase returns the factor for v.X that gives v with its first entry of nearly
// the largest size real and positive.
func (s *session) phase(v *krylov.Vec) complex128 {
	var largest float64
	rows := len(v.X)
	square := func(i int) float64 { return v.X[i] * v.X[i] }
	if s.space.IsComplex() {
		rows /= 2
		square = func(i int) float64 { return v.X[2*i]*v.X[2*i] + v.X[2*i+1]*v.X[2*i+1] }
	}
	for i := range rows {
		if size := square(i); size > largest {
			largest = size
		}
	}
	enough := -s.least(-largest) * nearlyLargest * nearlyLargest
	var first complex128
	for i := 0; i < rows && first == 0; i++ {
		if square(i) >= enough {
			first = s.entry(v, i)
		}
	}
	re, im := s.gather(real(first)), s.gather(imag(first))
	for rank := range re {
		if z := complex(re[rank], -im[rank]); z != 0 {
			return z / complex(cmplx.Abs(z), 0) * complex(math.Abs(v.C), 0)
		}
	}
	return complex(v.C, 0)
}

// export copies vectors into the columns of a real or a complex matrix, each
// multiplied by its factor. A process with no rows gets neither.
func (s *session) export(vs []*krylov.Vec, factor func(*krylov.Vec) complex128) (*mat.Dense, *mat.CDense) {
	k, n := len(vs), s.space.Len()
	factors := make([]complex128, k)
	for j, v := range vs {
		factors[j] = factor(v)
	}
	if n == 0 {
		return nil, nil
	}
	out := make([]float64, n*k)
	s.space.Run(s.space.Task(func(_, lo, hi int) {
		if s.space.IsComplex() {
			for i, z := lo/2, operator.Complex(out); i < hi/2; i++ {
				for j, v := range vs {
					z[i*k+j] = factors[j] * s.entry(v, i)
				}
			}
			return
		}
		for i := lo; i < hi; i++ {
			for j, v := range vs {
				out[i*k+j] = real(factors[j]) * v.X[i]
			}
		}
	}))
	if s.space.IsComplex() {
		return nil, mat.NewCDense(n/2, k, operator.Complex(out))
	}
	return mat.NewDense(n, k, out), nil
}
