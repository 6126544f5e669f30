// Package stencil applies finite-difference operators without storing a matrix:
// the five-point Laplacian on a plane domain ([NewLaplacian]), and −Δ + V on a
// box with central differences of order 2 to 12 ([NewBox]).
//
// Points are numbered with x running fastest, so a grid line is a stretch of the
// vector and a product is a weighted sum of a few shifted stretches. A boundary
// condition says what lies beyond the end of a line: the line's mirror image
// with or without a change of sign, or the line again. Each keeps the matrix
// symmetric, and keeps the sines and cosines that solve the continuous problem
// on a box as exact eigenvectors.
package stencil
