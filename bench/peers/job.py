"""What the harness asks of a peer, and what the peers share."""

from __future__ import annotations

import ctypes
import math
import zipfile
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
PIECE_BYTES = 1 << 20
NPY: Any = np.lib.format  # which has no annotations


@dataclass(frozen=True)
class Job:
    """One solve. The fields are those of solver.job in Go."""

    method: str
    preconditioner: str
    matrix: str
    k: int
    which: str
    tol: float  # in the peer's own sense
    basis: int  # zero leaves it to the peer
    threads: list[dict[str, int]]  # the ways to use the cores, if there is a choice
    probe: float  # seconds for which each of them is tried
    mass: str = ""
    sigma: float | None = None  # shift and invert about this point
    interval: list[float] | None = None  # in the place of which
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
    peak: float = 0  # bytes of all ranks; zero means those of this process


class CSR(NamedTuple):
    """Consecutive rows of a matrix of order n."""

    n: int
    row_ptr: Array
    columns: Array
    entries: Array


def read(path: str, part: int = 0, parts: int = 1) -> CSR:
    """Read one of several blocks of rows, and hold no more than that in memory."""
    with zipfile.ZipFile(path) as archive:

        def section(name: str, lo: int, hi: int) -> Array:
            with archive.open(f"{name}.npy") as file:
                NPY.read_magic(file)
                dtype = NPY.read_array_header_1_0(file)[2]
                file.seek(file.tell() + lo * dtype.itemsize)
                data = np.empty(hi - lo, dtype)
                for piece in np.array_split(data, data.nbytes // PIECE_BYTES + 1):
                    piece[:] = np.frombuffer(file.read(piece.nbytes), dtype)
                return data

        n = int(section("shape", 0, 1)[0])
        row_ptr = section("indptr", n * part // parts, n * (part + 1) // parts + 1)
        lo, hi = int(row_ptr[0]), int(row_ptr[-1])
        return CSR(n, row_ptr - lo, section("indices", lo, hi), section("data", lo, hi))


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
