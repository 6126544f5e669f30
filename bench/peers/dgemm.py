"""Time OpenBLAS on a compression: dgemm.py N M COLUMNS THREADS CALLS."""

from __future__ import annotations

import sys
import time

import numpy as np

from job import openblas

# The rows on which the product is checked, since the harness forces a kernel.
CHECKED_ROWS = 100


def version() -> str:
    blas = openblas()
    name = " ".join(blas.openblas_get_config().decode().split()[:2])
    return f"{name}, {blas.openblas_get_corename().decode()} kernels"


def main() -> None:
    n, m, columns, threads, calls = map(int, sys.argv[1:])
    openblas().openblas_set_num_threads(threads)
    rng = np.random.default_rng(0)
    # Each long vector is contiguous, as in a basis.
    x, v, y = rng.random((m, n)), rng.random((columns, m)), np.empty((columns, n))
    np.matmul(v, x, out=y)
    if not np.allclose(y[:, :CHECKED_ROWS], np.einsum("ji,ir", v, x[:, :CHECKED_ROWS])):
        sys.exit(f"{version()}: dgemm is wrong; choose other kernels with -blas")
    start = time.perf_counter()
    for _ in range(calls):
        np.matmul(v, x, out=y)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
