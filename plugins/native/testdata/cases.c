/* diag(1, ..., n), which behaves as the parameter "case" says. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lanczos.h"

#define IS(name) (strcmp(chosen, name) == 0)

static char chosen[32];
static _Thread_local int initialized;

const char *lanczos_set(const char *name, const char *value) {
    if (strcmp(name, "case") != 0) return "no such parameter";
    snprintf(chosen, sizeof chosen, "%s", value);
    return NULL;
}

const char *lanczos_init(int64_t *n) {
    if (IS("early")) abort();
    initialized = 1;
    *n = IS("empty") ? 0 : 100;
    return IS("refuse") ? "the mesh is missing" : NULL;
}

void lanczos_bounds(double *lo, double *hi) {
    *lo = 1;
    if (IS("bounds")) *hi = 0;
}

/* Uses 64 MB of the stack, eight times the usual limit. */
static void fill_stack(int64_t n) {
    volatile char automatic[n * 640000];
    for (size_t i = sizeof automatic; i > 0; i -= 1000) automatic[i - 1] = 1;
}

static const char *product(int64_t n, double *dst, const double *x, int64_t lo, int64_t hi) {
    volatile int *volatile nowhere = NULL;
    printf("rows from %d\n", (int)lo);
    if (IS("fail")) return "the field diverged";
    if (IS("status")) return (const char *)1;
    if (IS("exit")) exit(0);
    if (IS("segfault")) *nowhere = 1;
#pragma omp parallel num_threads(2)
    {
        if (IS("worker") && omp_get_thread_num() == 1) *nowhere = 1;
        if (IS("stack")) fill_stack(n);
    }
    for (int64_t i = lo; i < hi; i++) dst[i] = (i + 1) * x[i];
    return NULL;
}

#if defined ROWS
const char *lanczos_apply_rows(int64_t n, double *dst, const double *x, int64_t lo, int64_t hi) {
    return product(n, dst, x, lo, hi);
}
#elif defined UNDEFINED
void not_linked(void);
const char *lanczos_apply(int64_t n, double *dst, const double *x) {
    not_linked();
    return product(n, dst, x, 0, n);
}
#else
const char *lanczos_apply(int64_t n, double *dst, const double *x) {
    return initialized ? product(n, dst, x, 0, n) : "not on the thread of lanczos_init";
}

const char *lanczos_solve(int64_t n, double *dst, const double *x, const double *sigma) {
    for (int64_t i = 0; i < n; i++) dst[i] = x[i] / (i + 1 - *sigma);
    return NULL;
}
#endif

void lanczos_close(void) { printf("closed, with no newline"); }
