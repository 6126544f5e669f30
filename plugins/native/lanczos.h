/* The functions that make a shared library an operator:
 *
 *     cc -O2 -shared -fPIC -o operator.so operator.c
 *     lcrun --operator native --set library=operator.so
 *
 * Define lanczos_init, and lanczos_apply or lanczos_apply_rows. The others are
 * optional. All but lanczos_apply_rows are called on the main thread.
 *
 * A function that returns text returns NULL for success, or else a message in
 * UTF-8 that outlives the call, such as a literal.
 *
 * n is the order of the matrix A. A vector holds n doubles or, if A is complex,
 * n pairs of real and imaginary parts. dst and x never overlap, dst holds no
 * useful values on entry, and neither may be used after the call.
 */
#ifndef LANCZOS_H
#define LANCZOS_H

#include <stddef.h>
#include <stdint.h>

#ifdef _WIN32
#define LANCZOS_EXPORT __declspec(dllexport)
#else
#define LANCZOS_EXPORT __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Takes one --set name=value. It is called for each, in the order of the names,
 * before lanczos_init. Copy what you keep, and refuse a name you do not know. */
LANCZOS_EXPORT const char *lanczos_set(const char *name, const char *value);

/* Builds the operator, and stores its order in *n. */
LANCZOS_EXPORT const char *lanczos_init(int64_t *n);

/* Overwrites dst with A x. It may start threads, with OpenMP for instance. */
LANCZOS_EXPORT const char *lanczos_apply(int64_t n, double *dst, const double *x);

/* Overwrites the rows lo <= i < hi of dst, counted from 0, with those of A x,
 * and writes no others. The solver's threads call it at the same time for
 * disjoint ranges, so it should start no threads of its own. */
LANCZOS_EXPORT const char *lanczos_apply_rows(int64_t n, double *dst, const double *x,
                                              int64_t lo, int64_t hi);

/* Stores bounds on the eigenvalues. An end that is left alone is not known. */
LANCZOS_EXPORT void lanczos_bounds(double *lo, double *hi);

/* Returns 1 if A is complex Hermitian, and 0 if it is real symmetric. */
LANCZOS_EXPORT int lanczos_is_complex(void);

/* Overwrites dst with the solution of (A - *sigma B) dst = x, where B is the mass
 * matrix or the identity. Many calls have the same shift: keep the factors. */
LANCZOS_EXPORT const char *lanczos_solve(int64_t n, double *dst, const double *x,
                                         const double *sigma);

/* Is called at an orderly end, and has a quarter of a second. */
LANCZOS_EXPORT void lanczos_close(void);

#ifdef __cplusplus
}
#endif

#endif
