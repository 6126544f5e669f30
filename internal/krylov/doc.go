// Package krylov holds what the methods share.
//
// A Space owns the long vectors, the threads and the operator, and is the only
// code that touches them. It alone knows whether the vectors are complex, have a
// mass matrix in their inner product, or are spread over several processes, so
// the methods above it are written once, for the real serial case.
//
// A Factorization is a Lanczos decomposition that can be expanded and shrunk,
// and a Method is a rule for when and how to do so. Every method looks for the
// lowest eigenvalues of an operator scaled to a norm near one.
package krylov
