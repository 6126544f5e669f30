// Package sparse applies a symmetric or Hermitian sparse matrix.
//
// [New] takes compressed sparse rows and repacks them, because a product in that
// form fetches x one entry at a time. It cuts the matrix into slices of eight
// rows, and looks in each for entries that lie on one diagonal or antidiagonal.
// These multiply eight consecutive entries of x: one load and one multiply-add.
// Their eight values come from a table, in which those that repeat are shared,
// so a matrix from a regular grid shrinks to a byte or two for each entry.
//
// The other entries are sorted by the length of their rows into bundles of eight
// rows that advance together, as in the SELL-C-σ format. Long rows are first cut
// into pieces, so that the hubs of a graph cause little padding.
//
// A complex matrix is packed as the real matrix of twice the order that acts on
// interleaved real and imaginary parts.
package sparse
