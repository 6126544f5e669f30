"""SLEPc's Krylov-Schur, on the ranks that mpirun starts."""

from __future__ import annotations

import math
import time
from typing import Any

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

from job import Answer, Array, Job, Threads, read

WORLD = PETSc.COMM_WORLD
RANK: int = WORLD.getRank()
WHICH = {
    "smallest": SLEPc.EPS.Which.SMALLEST_REAL,
    "magnitude": SLEPc.EPS.Which.LARGEST_MAGNITUDE,
}
# So that only the job's time limit ends a solve.
MAX_RESTARTS = 10**8

_one_per_rank = PETSc.Vec().createMPI((1, None), comm=WORLD)


def version() -> str:
    slepc, petsc = (".".join(map(str, m.Sys.getVersion())) for m in (SLEPc, PETSc))
    return f"{slepc}, PETSc {petsc}"


def total(x: float) -> float:
    """Return the sum of x over the ranks."""
    _one_per_rank.array[0] = x
    return float(_one_per_rank.sum())


def load(path: str) -> Any:
    a = read(path, RANK, WORLD.getSize())
    size = (len(a.row_ptr) - 1, a.n)
    rows = (a.row_ptr, a.columns, a.entries)
    return PETSc.Mat().createAIJ((size, size), csr=rows, comm=WORLD)


def gather(eps: Any, a: Any, count: int) -> Array:
    """Return the eigenvectors as columns, whole on rank 0 and empty elsewhere."""
    x = a.createVecRight()
    scatter, whole = PETSc.Scatter.toZero(x)
    vectors = np.empty((whole.getSize(), count), order="F")
    for j in range(count):
        eps.getEigenvector(j, x)
        scatter.scatter(x, whole)
        vectors[:, j] = whole.array
    return vectors


def solve(job: Job, _: Threads) -> Answer:
    a = load(job.matrix)
    eps = SLEPc.EPS().create(WORLD)
    eps.setOperators(a)
    eps.setProblemType(SLEPc.EPS.ProblemType.HEP)
    eps.setType(SLEPc.EPS.Type.KRYLOVSCHUR)
    eps.setWhichEigenpairs(WHICH[job.which])
    eps.setDimensions(job.k, job.basis)
    eps.setConvergenceTest(SLEPc.EPS.Conv.ABS)
    eps.setTolerances(job.tol, MAX_RESTARTS)

    def stop(_eps: Any, _restarts: int, _most: int, found: int, k: int) -> bool:
        # The ranks must agree, and their clocks do not.
        return found >= k or total(time.perf_counter() - start > job.limit) > 0

    if math.isfinite(job.limit):
        eps.setStoppingTest(stop)

    PETSc.Log.begin()
    WORLD.barrier()
    start = time.perf_counter()
    eps.solve()
    WORLD.barrier()
    seconds = time.perf_counter() - start

    products = int(PETSc.Log.Event("MatMult").getPerfInfo()["count"])
    if eps.getConverged() < job.k:
        return Answer(seconds, products)
    values = np.array([eps.getEigenvalue(j).real for j in range(job.k)])
    return Answer(seconds, products, values, gather(eps, a, job.k))
