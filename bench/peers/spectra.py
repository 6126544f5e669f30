"""Spectra, through the library that the harness compiles from spectra.cpp."""

from __future__ import annotations

import ctypes
import os
import time

import numpy as np

from job import Answer, Job, Threads, read

LIBRARY = ctypes.CDLL(os.environ["SPECTRA_LIBRARY"])


def version() -> str:
    v = LIBRARY.spectra_version()
    return f"{v // 10000}.{v // 100 % 100}.{v % 100}"


def solve(job: Job, threads: Threads) -> Answer:
    a = read(job.matrix)
    values, vectors = np.empty(job.k), np.empty((a.n, job.k), order="F")
    products = ctypes.c_long()
    start = time.perf_counter()
    found = LIBRARY.spectra_solve(
        a.n,
        a.row_ptr.ctypes,
        a.columns.ctypes,
        a.entries.ctypes,
        job.k,
        job.which.encode(),
        job.basis,
        ctypes.c_double(job.tol),
        threads.product,
        ctypes.c_double(job.limit),
        values.ctypes,
        vectors.ctypes,
        ctypes.byref(products),
    )
    seconds = time.perf_counter() - start
    if found < 0:
        return Answer(seconds, products.value)
    return Answer(seconds, products.value, values[:found], vectors[:, :found])
