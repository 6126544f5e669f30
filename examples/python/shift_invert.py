#!/usr/bin/env python3
"""Eigenvalues inside the spectrum, by shift-and-invert with SciPy's sparse LU.

    lcrun --operator examples/python/shift_invert.py --near 5000 -k 6

The matrix is that of membrane.py, stored this time so that it can be factorized.
"""

from collections.abc import Callable

from scipy import sparse
from scipy.sparse.linalg import splu

from lanczos_plugin import Operator, Param, Vector, serve


def build(n: int) -> Operator:
    """Return the Laplacian on n by n interior points, with its shifted solve."""
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n)) * (n + 1) ** 2
    a = sparse.kronsum(line, line)

    def factorize(sigma: float) -> Callable[[Vector], Vector]:
        # If sigma is an eigenvalue this may raise. The solver then moves the shift.
        factors = splu((a - sigma * sparse.identity(n * n)).tocsc())
        solve: Callable[[Vector], Vector] = factors.solve
        return solve

    return Operator.from_matrix(a, factorize=factorize)


if __name__ == "__main__":
    serve(
        build,
        summary="the Laplacian on the unit square, with a sparse LU",
        params=[Param("n", int, default=200, min=2, help="interior points a side")],
    )
