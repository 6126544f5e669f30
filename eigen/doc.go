// Package eigen finds a few eigenpairs of a large symmetric matrix from its
// products with vectors.
//
//	res, err := eigen.Solve(ctx, op, 4, nil) // the smallest four
//
// A nil error means the right eigenvalues, each as often as it occurs, with
// orthonormal vectors whose residuals, recomputed with the operator, meet the
// tolerance. Three things stand behind that, whichever method runs:
//
//   - Verification. No estimate is trusted. A pair counts once a product with the
//     operator has shown its residual.
//   - The completeness check. Small residuals show that pairs are eigenpairs, not
//     that they are the wanted ones: one Krylov space holds a single copy of a
//     repeated eigenvalue. A second, random one shows that nothing was skipped, or
//     finds what was.
//   - Recovery. When a method fails, what has converged is kept and the rest goes
//     on with safer settings, Krylov-Schur last.
//
// A solve that stops early returns its best pairs together with an error.
//
// Solves share no state and may run concurrently. The same seed and number of
// threads on the same machine give the same bits.
package eigen
