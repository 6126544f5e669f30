"""Run one peer: run.py NAME JOB solves, and run.py NAME prints its version."""

from __future__ import annotations

import dataclasses
import gc
import importlib
import json
import sys
from typing import Any

import numpy as np

from job import Answer, Job, Threads, openblas, peak_bytes


def solve(peer: Any, job: Job, threads: Threads) -> Answer:
    gc.collect()  # what a probe left must not count as the memory of the solve
    openblas().openblas_set_num_threads(threads.blas)
    answer: Answer = peer.solve(job, threads)
    return answer


def fastest_threads(peer: Any, job: Job) -> Threads:
    """Return the use of the cores that makes the most products in a short run."""
    choices = [Threads(**choice) for choice in job.threads]
    if len(choices) == 1:
        return choices[0]

    def pace(threads: Threads) -> float:
        answer = solve(peer, dataclasses.replace(job, limit=job.probe), threads)
        return answer.products / answer.seconds

    pace(choices[0])  # or the first choice alone would pay for a cold start
    return max(choices, key=pace)


def main() -> None:
    peer = importlib.import_module(sys.argv[1])
    if len(sys.argv) == 2:
        print(peer.version())
        return
    job = Job(**json.loads(sys.argv[2]))
    threads = fastest_threads(peer, job)
    answer = solve(peer, job, threads)
    peak = answer.peak or peak_bytes()
    if getattr(peer, "RANK", 0) != 0:  # one of several ranks does the output
        return
    if job.vectors and answer.vectors is not None:
        np.save(job.vectors, answer.vectors)
    result = {
        "seconds": answer.seconds,
        "products": answer.products,
        "stopped": answer.values is None,
        "values": None if answer.values is None else answer.values.tolist(),
        "peak": peak,
        "threads": threads._asdict(),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
