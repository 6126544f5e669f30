"""Times lanczos against SciPy with the same arguments, and prints how many times as fast it is.

    python -I benchmark.py --h2o H2O.mtx.gz [ROW ...]

Without -I, Python imports the source folder beside this script, which has no library.
H2O is the matrix PARSEC/H2O of the SuiteSparse Matrix Collection. The others are generated.
"""

import argparse
import functools
import itertools
import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp
import scipy.sparse.linalg as sla

import lanczos

TOL = 1e-10
# A call is repeated for LEAST seconds, and at least three times unless that takes over MOST.
LEAST, MOST = 1.5, 60
# The two sets of values must agree to this relative error.
AGREEMENT = 1e-7


@functools.cache
def l_shape(nx: int) -> Any:
    """Returns ¾·nx² times the five-point Laplacian on a square less one quadrant."""
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (nx, nx))
    y, x = np.divmod(np.arange(nx * nx), nx)
    inside = np.flatnonzero((x < nx // 2) | (y < nx // 2))
    return 0.75 * nx * nx * sp.kronsum(line, line, "csr")[inside][:, inside]


def beam(cells: tuple[int, int, int]) -> tuple[Any, Any]:
    """Returns the stiffness and the consistent mass of a steel beam, clamped at one end.

    Its trilinear elements are cubes of one centimetre.
    """
    young, poisson, density, h = 210e9, 0.3, 7850, 0.01
    shear, lame = young / (2 + 2 * poisson), young * poisson / (1 + poisson) / (1 - 2 * poisson)
    # The integrals of products of the two linear shape functions, or of their derivatives.
    line = {
        (False, False): np.array([[2, 1], [1, 2]]) * h / 6,
        (True, True): np.array([[1, -1], [-1, 1]]) / h,
        (True, False): np.array([[-1, -1], [1, 1]]) / 2,
        (False, True): np.array([[-1, 1], [-1, 1]]) / 2,
    }

    def integral(i: int, j: int) -> Any:
        return functools.reduce(np.kron, [line[axis == i, axis == j] for axis in range(3)])

    stiffness = np.zeros((8, 3, 8, 3))
    for i, j in itertools.product(range(3), repeat=2):
        stiffness[:, i, :, j] += lame * integral(i, j) + shear * integral(j, i)
        stiffness[:, i, :, i] += shear * integral(j, j)
    mass = density * np.kron(integral(-1, -1), np.eye(3))

    nodes = np.arange(np.prod(np.add(cells, 1))).reshape(np.add(cells, 1))
    corners = np.lib.stride_tricks.sliding_window_view(nodes, (2, 2, 2)).reshape(-1, 8)
    unknowns = (3 * corners[:, :, None] + np.arange(3)).reshape(-1, 24).astype(np.int32)
    where, fixed = (np.repeat(unknowns, 24), np.tile(unknowns, 24).ravel()), 3 * nodes[0].size

    def assemble(element: Any) -> Any:
        whole = sp.csc_matrix((np.tile(element.ravel(), len(unknowns)), where))[fixed:, fixed:]
        whole.eliminate_zeros()
        return whole

    return assemble(stiffness), assemble(mass)


def scattered(rows: int) -> Any:
    """Returns a matrix with a fifth as many columns as rows, and 15 random entries to a row."""
    rng, count = np.random.default_rng(0), 15 * rows
    where = rng.integers(rows, size=count), rng.integers(rows // 5, size=count)
    return sp.csr_matrix((rng.random(count), where), (rows, rows // 5))


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """Returns the median time of a call, and its values."""
    times: list[float] = []
    while sum(times) < (MOST if len(times) < 3 else LEAST):
        began = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - began)
    return statistics.median(times), np.sort(result[len(result) - 2])


def main() -> None:
    def shrunk(length: int) -> int:
        return max(round(length * float(args.scale)), 1)

    def beam_row() -> dict[str, Any]:
        stiffness, mass = beam((shrunk(120), shrunk(12), shrunk(14)))
        return {"A": stiffness, "M": mass, "k": 10, "sigma": 0}

    rows: dict[str, Callable[[], dict[str, Any]]] = {
        "lshape": lambda: {"A": l_shape(shrunk(300)), "which": "SA"},
        "shift": lambda: {"A": l_shape(shrunk(300)).tocsc(), "sigma": 0},
        "beam": beam_row,
        "h2o": lambda: {"A": scipy.io.mmread(args.h2o).tocsr()},
        "operator": lambda: {"A": sla.aslinearoperator(l_shape(shrunk(300))), "which": "SA"},
        "small": lambda: {"A": sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (100, 100), "csr")},
        "svds": lambda: {"A": scattered(shrunk(200_000)), "k": 50},
    }
    parser = argparse.ArgumentParser(description="Times lanczos against SciPy.")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(rows)}")
    parser.add_argument("--h2o", metavar="FILE", help="PARSEC/H2O in Matrix Market format")
    parser.add_argument("--scale", type=float, default=1, help="shrinks the generated matrices")
    args = parser.parse_args()
    if unknown := set(args.rows) - set(rows):
        parser.error(f"there is no row {unknown.pop()}: choose from {', '.join(rows)}")
    if "h2o" in args.rows and not args.h2o:
        parser.error("the row h2o needs --h2o")

    print(f"{'row':9}{'n':>8}{'SciPy, s':>11}{'lanczos, s':>12}{'ratio':>8}")
    for name in args.rows or [row for row in rows if row != "h2o" or args.h2o]:
        given, function = rows[name](), "svds" if name == "svds" else "eigsh"
        (ours, got), (theirs, want) = (
            timed(functools.partial(getattr(module, function), tol=TOL, **given))
            for module in (lanczos, sla)
        )
        error = abs(got / want - 1).max()
        note = "" if error < AGREEMENT else f"  the values differ by {error:.0e}"
        order = given["A"].shape[0]
        print(f"{name:9}{order:8}{theirs:11.4f}{ours:12.4f}{theirs / ours:8.2f}{note}", flush=True)


if __name__ == "__main__":
    main()
