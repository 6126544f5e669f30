"""What the harness asks of a peer, and what the peers share."""

from __future__ import annotations

import ctypes
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Job:
    """One solve. The fields are those of solver.job in Go."""

    matrix: str
    k: int
    which: str
    tol: float  # in the peer's own sense
    basis: int
    threads: list[dict[str, int]]  # the ways to use the cores, if there is a choice
    probe: float  # seconds for which each of them is tried
    mass: str = ""
    sigma: float | None = None  # shift and invert about this point
    limit: float = math.inf  # seconds after which to give up
    vectors: str = ""


class Threads(NamedTuple):
    """The threads of the BLAS, and of the sparse product."""

    blas: int
    product: int


class Answer(NamedTuple):
    """The outcome of a solve. One that ran out of time has no pairs."""

    seconds: float
    products: int
    values: Array | None = None
    vectors: Array | None = None


class CSR(NamedTuple):
    """Consecutive rows of a matrix of order n."""

    n: int
    row_ptr: Array
    columns: Array
    entries: Array


def read(path: str, part: int = 0, parts: int = 1) -> CSR:
    """Read one of several blocks of rows from a file of Matrix.WriteRaw."""
    with open(path, "rb") as file:

        def section(dtype: str, lo: int, hi: int, length: int) -> Array:
            size, start = np.dtype(dtype).itemsize, file.tell()
            data = np.fromfile(file, dtype, count=hi - lo, offset=lo * size)
            file.seek(start + length * size)
            return data

        n, stored, is_complex = (int(x) for x in section("<i4", 0, 3, 3))
        row_ptr = section("<i4", n * part // parts, n * (part + 1) // parts + 1, n + 1)
        lo, hi = int(row_ptr[0]), int(row_ptr[-1])
        columns = section("<i4", lo, hi, stored)
        entries = section("<c16" if is_complex else "<f8", lo, hi, stored)
    return CSR(n, row_ptr - lo, columns, entries)


def openblas() -> ctypes.CDLL:
    """Return the system's BLAS, which NumPy and every peer use."""
    blas = ctypes.CDLL("libblas.so.3")
    blas.openblas_get_config.restype = ctypes.c_char_p
    blas.openblas_get_corename.restype = ctypes.c_char_p
    return blas


def peak_bytes() -> float:
    """Return the most memory held so far, with only our part of shared pages."""
    kib: dict[str, int] = {}
    for name in ("status", "smaps_rollup"):
        with open(f"/proc/self/{name}") as file:
            for words in map(str.split, file):
                if words[-1:] == ["kB"]:
                    kib[words[0]] = int(words[1])
    return 1024.0 * (kib["VmHWM:"] - (kib["Rss:"] - kib["Pss:"]))
