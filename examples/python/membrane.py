#!/usr/bin/env python3
"""The modes of a square membrane, with no matrix stored.

    lcrun --operator examples/python/membrane.py --set n=100 -k 6

The operator is the 5-point Laplacian on the unit square, with h = 1 / (n + 1). Its
eigenvalues are (4 / h^2) (sin^2(i pi h / 2) + sin^2(j pi h / 2)) for i, j = 1...n.
"""

from lanczos_plugin import Grid, Operator, Param, Vector, serve


def build(n: int) -> Operator:
    """Return the Laplacian on n by n interior points."""
    h = 1 / (n + 1)

    def matvec(x: Vector) -> Vector:
        u = x.reshape(n, n)
        v = 4 * u
        v[1:] -= u[:-1]
        v[:-1] -= u[1:]
        v[:, 1:] -= u[:, :-1]
        v[:, :-1] -= u[:, 1:]
        return v.ravel() / h**2

    grid = Grid((n, n), spacing=(h, h), origin=(h, h))
    return Operator(n * n, matvec, bounds=(0, 8 / h**2), grid=grid)


if __name__ == "__main__":
    serve(
        build,
        summary="the Laplacian on the unit square",
        params=[Param("n", int, default=50, min=1, help="interior points a side")],
    )
