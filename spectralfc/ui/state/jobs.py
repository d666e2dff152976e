"""Long work on a thread of its own, so that a rerun of the page neither stops nor repeats it."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from typing import Generic, TypeVar

from spectralfc.support.progress import Progress
from spectralfc.ui.server import startup

T = TypeVar("T")
WAITING = -1  # as a total: the work waits for a cluster's workers


class Job(Generic[T]):
    """Start `work(progress)`, which calls `progress(done, total)` as it goes."""

    def __init__(self, work: Callable[[Progress], T]) -> None:
        self.done, self.total = 0, 0
        self.cancelled = False
        self._future: Future[T] = Future()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def wait(self, seconds: float | None) -> bool:
        """Wait so long, or to the end, and say whether the work has ended."""
        return bool(wait([self._future], seconds).done)

    @property
    def succeeded(self) -> bool:
        """Whether the work has ended with a result."""
        return self._future.done() and self._future.exception() is None

    @property
    def failure(self) -> BaseException | None:
        """What the work raised, once it has ended."""
        return self._future.exception()

    def result(self) -> T:
        """Return what the work returned, or raise what it raised."""
        return self._future.result()

    def followed(self, report: Progress) -> T:
        """Wait for the result, and pass this work's progress on to work that needs it."""
        while not self.wait(0.1):
            report(self.done, self.total)
        return self.result()

    def cancel(self) -> None:
        """End the work when it next reports progress."""
        self.cancelled = True

    def stop(self) -> None:
        """Cancel the work, and wait until it has ended."""
        self.cancel()
        self.wait(None)

    def _run(self, work: Callable[[Progress], T]) -> None:
        startup.compiled.wait()
        try:
            self._future.set_result(work(self._report))
        except Exception as error:
            self._future.set_exception(error)

    def _report(self, done: int, total: int) -> None:
        if self.cancelled:
            raise CancelledError
        self.done, self.total = done, total
