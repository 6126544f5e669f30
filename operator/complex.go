package operator

import "unsafe"

// Hermitian marks a complex Hermitian matrix of order Dim()/2, whose vectors
// hold real and imaginary parts in turn. [ComplexFunc] makes one, and [Complex]
// views such a vector as complex numbers.
type Hermitian interface {
	// IsComplex reports whether the vectors are complex.
	IsComplex() bool
}

// IsComplex reports whether op is a complex [Hermitian] operator.
func IsComplex(op Operator) bool {
	h, ok := op.(Hermitian)
	return ok && h.IsComplex()
}

// Complex views pairs of real and imaginary parts as complex numbers, with no
// copy.
func Complex(x []float64) []complex128 {
	return unsafe.Slice((*complex128)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/2)
}

// ComplexFunc returns the complex Hermitian operator of order n whose product
// is apply, which overwrites dst with A·x.
func ComplexFunc(n int, apply func(dst, x []complex128) error) Operator {
	return complexFunction{function{2 * n, func(dst, x []float64) error {
		return apply(Complex(dst), Complex(x))
	}}}
}

type complexFunction struct{ function }

func (complexFunction) IsComplex() bool { return true }
