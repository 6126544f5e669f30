"""ARPACK, through SciPy's eigsh."""

from __future__ import annotations

import time
from typing import Any

import numpy as np
import scipy
from scipy.sparse import csr_matrix, identity
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from job import Answer, Array, Job, Threads, read

WHICH = {"smallest": "SA", "magnitude": "LM", "both-ends": "BE"}
# So that only the job's time limit ends a solve.
MAX_RESTARTS = 10**8
# SuperLU's symmetric ordering gives far less fill than its default, provided that
# the pivots stay on the diagonal unless they are this small.
PIVOT_THRESHOLD = 1e-3


class OutOfTime(Exception):
    """The job's limit has passed."""


def version() -> str:
    return f"SciPy {scipy.__version__}"


def load(path: str) -> Any:
    a = read(path)
    return csr_matrix((a.entries, a.columns, a.row_ptr), shape=(a.n, a.n))


def factorize(a: Any, b: Any, sigma: float) -> Any:
    """Return the function that solves with A − σB."""
    return splu(
        (a - sigma * (identity(a.shape[0]) if b is None else b)).tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=PIVOT_THRESHOLD,
        options={"SymmetricMode": True},
    ).solve


def solve(job: Job, _: Threads) -> Answer:
    a = load(job.matrix)
    b = load(job.mass) if job.mass else None
    v0 = np.random.default_rng(0).standard_normal(a.shape[0]).astype(a.dtype)
    settings = {"ncv": job.basis, "tol": job.tol, "maxiter": MAX_RESTARTS, "v0": v0}
    products = 0

    start = time.perf_counter()
    apply = a.dot if job.sigma is None else factorize(a, b, job.sigma)

    def counted(x: Array) -> Any:
        nonlocal products
        products += 1
        if time.perf_counter() - start > job.limit:
            raise OutOfTime
        return apply(x)

    op = LinearOperator(a.shape, matvec=counted, dtype=a.dtype)
    try:
        if job.sigma is None:
            pairs = eigsh(op, job.k, which=WHICH[job.which], **settings)
        else:
            pairs = eigsh(a, job.k, M=b, sigma=job.sigma, OPinv=op, **settings)
    except OutOfTime:
        pairs = ()
    return Answer(time.perf_counter() - start, products, *pairs)
