"""SLEPc, on the ranks that mpirun starts."""

from __future__ import annotations

import time
from typing import Any

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

from job import Answer, Array, Job, Threads, peak_bytes, read

WORLD = PETSc.COMM_WORLD
RANK: int = WORLD.getRank()
WHICH = {
    "smallest": SLEPc.EPS.Which.SMALLEST_REAL,
    "magnitude": SLEPc.EPS.Which.LARGEST_MAGNITUDE,
}
# So that only the job's time limit ends a solve.
MAX_RESTARTS = 10**8
# In three dimensions these take less time than hypre's defaults. In two they do not.
MULTIGRID_3D = {
    "st_pc_type": "hypre",
    "st_pc_hypre_boomeramg_coarsen_type": "HMIS",
    "st_pc_hypre_boomeramg_interp_type": "ext+i",
    "st_pc_hypre_boomeramg_P_max": 4,
}

Options = dict[str, Any]

_one_per_rank = PETSc.Vec().createMPI((1, None), comm=WORLD)


def version() -> str:
    slepc, petsc = (".".join(map(str, m.Sys.getVersion())) for m in (SLEPc, PETSc))
    return f"{slepc}, PETSc {petsc}"


def total(x: float) -> float:
    """Return the sum of x over the ranks."""
    _one_per_rank.array[0] = x
    return float(_one_per_rank.sum().real)


def load(path: str) -> Any:
    a = read(path, RANK, WORLD.getSize())
    size = (len(a.row_ptr) - 1, a.n)
    rows = (a.row_ptr, a.columns, a.entries)
    matrix = PETSc.Mat().createAIJ((size, size), csr=rows, comm=WORLD)
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    return matrix


def gather(eps: Any, a: Any, count: int) -> Array:
    """Return the eigenvectors as columns, whole on rank 0 and empty elsewhere."""
    x = a.createVecRight()
    scatter, whole = PETSc.Scatter.toZero(x)
    vectors = np.empty((whole.getSize(), count), PETSc.ScalarType, order="F")
    for j in range(count):
        eps.getEigenvector(j, x)
        scatter.scatter(x, whole)
        vectors[:, j] = whole.array
    return vectors


def inverting(job: Job) -> Options:
    """Return the options for shift-and-invert, and for slicing an interval."""
    options: Options = {
        "st_type": "sinvert",
        "st_ksp_type": "preonly",
        "st_pc_type": "cholesky",
        "st_pc_factor_mat_solver_type": job.method,
    }
    if job.method == "petsc":
        options["st_pc_factor_mat_ordering_type"] = "amd"
    if job.method == "cholmod" and job.which == "nearest":
        options["st_mat_cholmod_factor"] = "simplicial"  # the other needs definiteness
    if job.interval is None:
        return options | {"eps_target": job.sigma, "eps_target_magnitude": None}
    return options | {
        "eps_interval": ",".join(map(str, job.interval)),
        # Each rank takes a part of the interval, and factorizes alone.
        "eps_krylovschur_partitions": WORLD.getSize(),
        "st_mat_mumps_icntl_13": 1,  # for the inertia
    }


def preconditioned(job: Job) -> Options:
    options: Options = {
        "eps_type": job.method,
        "st_type": "precond",
        "st_ksp_type": "preonly",
        "st_pc_type": job.preconditioner,
    }
    return options | MULTIGRID_3D if job.preconditioner == "hypre-3d" else options


def configure(job: Job, a: Any, b: Any) -> Any:
    eps = SLEPc.EPS().create(WORLD)
    eps.setOperators(a, b)
    kinds = SLEPc.EPS.ProblemType
    eps.setProblemType(kinds.HEP if b is None else kinds.GHEP)
    eps.setTolerances(job.tol, MAX_RESTARTS)
    if job.interval is None:
        eps.setDimensions(job.k, job.basis or None)
    options: Options = {}
    if job.sigma is not None or job.interval is not None:
        options = inverting(job)
    else:
        eps.setWhichEigenpairs(WHICH[job.which])
        eps.setConvergenceTest(SLEPc.EPS.Conv.ABS)
        if job.method != "slepc":
            options = preconditioned(job)
            eps.getST().setPreconditionerMat(a)
    database = PETSc.Options()
    for name, value in options.items():
        if name not in database:  # PETSC_OPTIONS may set any otherwise
            database[name] = value
    eps.setFromOptions()
    return eps


def solve(job: Job, _: Threads) -> Answer:
    a = load(job.matrix)
    eps = configure(job, a, load(job.mass) if job.mass else None)
    inverts = job.sigma is not None or job.interval is not None

    def stop(_eps: Any, _restarts: int, _most: int, found: int, k: int) -> bool:
        # The ranks must agree, and their clocks do not.
        return found >= k or total(time.perf_counter() - start > job.limit) > 0

    if job.interval is None:
        eps.setStoppingTest(stop)

    PETSc.Log.begin()
    WORLD.barrier()
    start = time.perf_counter()
    eps.solve()
    WORLD.barrier()
    seconds = time.perf_counter() - start

    products = PETSc.Log.Event("MatSolve" if inverts else "MatMult").getPerfInfo()
    count = int(total(products["count"]) if job.interval else products["count"])
    if job.method in ("lobpcg", "gd"):
        # Multigrid makes products of its own, so count the preconditioner's steps.
        count = int(PETSc.Log.Event("PCApply").getPerfInfo()["count"])
    found = eps.getConverged() if job.interval else job.k
    if eps.getConverged() < found:
        return Answer(seconds, count, peak=total(peak_bytes()))
    values = np.array([eps.getEigenvalue(j).real for j in range(found)])
    peak = total(peak_bytes())  # before the vectors are gathered for the check
    vectors = gather(eps, a, found) if job.vectors else None
    return Answer(seconds, count, values, vectors, peak)
