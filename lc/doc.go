// Package lc is Lanczos with compression.
//
// When its basis is full, a restarted method keeps a few Ritz vectors and from
// then on follows a poorer Krylov sequence. Compression keeps a few more vectors,
// a rational Krylov space of the small matrix T, chosen so that the sequence goes
// on unchanged and the wanted eigenvectors lose almost nothing. It converges as
// unrestarted Lanczos does, in a fixed amount of memory.
//
// [Paper] is the method of A. A. Casulli, D. Kressner and N. Shao, "Lanczos with
// compression for symmetric eigenvalue problems": Algorithm 1 is in compress.go
// and Algorithm 2 in paper.go. [Method], the default of package eigen, goes
// beyond it: it keeps half as many vectors and does not reorthogonalize against
// them. Pass either as the Method of eigen.Settings.
package lc
