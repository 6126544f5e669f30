"""The loop that keeps all of the author's code on one thread.

Numerical libraries keep state and thread pools for each thread that calls them,
and some may be called from the main thread alone.
"""

import os
import queue
import selectors
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


class Loop:
    """Runs what other threads ask for, and answers the descriptors that it watches."""

    def __init__(self) -> None:
        self._jobs: queue.SimpleQueue[Callable[[], bool]] = queue.SimpleQueue()
        self._selector = selectors.DefaultSelector()
        self._woken, self._wake = os.pipe()
        self._running = True
        self.watch(self._woken, self._next_job)

    def run(self) -> None:
        """Work until stop is called."""
        while self._running:
            for key, _ in self._selector.select():
                if not key.data():
                    self._selector.unregister(key.fd)

    def watch(self, fd: int, answer: Callable[[], bool]) -> None:
        """Call answer whenever fd can be read, until it returns False."""
        self._selector.register(fd, selectors.EVENT_READ, answer)

    def call(self, function: Callable[[], T]) -> T | BaseException:
        """Have the loop call a function, and return what it returns or raises."""
        outcome: queue.SimpleQueue[T | BaseException] = queue.SimpleQueue()

        def job() -> bool:
            try:
                outcome.put(function())
            except BaseException as error:  # sys.exit, too, is a failed call
                outcome.put(error)
            return True

        self._post(job)
        return outcome.get()

    def stop(self) -> None:
        """Make run return."""
        self._running = False
        self._post(lambda: False)

    def _post(self, job: Callable[[], bool]) -> None:
        self._jobs.put(job)
        os.write(self._wake, b".")

    def _next_job(self) -> bool:
        os.read(self._woken, 1)
        return self._jobs.get()()
