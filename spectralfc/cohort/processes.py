"""Workers on this machine. They never import the caller's script, so it needs no guard."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any

import pandas as pd

from spectralfc.support.threads import available_cores

_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # By default glibc gives memory back so eagerly that each array costs new pages.
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
    "MALLOC_MMAP_THRESHOLD_": str(2**24),
}
PEOPLE_A_PROCESS = 30  # fewer are done before a process has started


class KilledWorker(Exception):
    """A task's process died. Dask's exception has the same name."""


@contextmanager
def local_executor(workers: int | None, n_people: int) -> Iterator[Executor]:
    """Yield `workers` processes. By default there is one a core, or a thread for a few people."""
    count = min(workers or min(available_cores(), n_people // PEOPLE_A_PROCESS), n_people)
    executor = _Processes(count) if count > 1 else ThreadPoolExecutor(1)
    try:
        yield executor
    finally:
        executor.shutdown(cancel_futures=True)


class _Processes(ThreadPoolExecutor):
    """Each thread hands its tasks to a process of its own, so a death costs one task only."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._pools: dict[int, Any] = {}

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future:
        return super().submit(self._in_process, work, *arguments, **options)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if cancel_futures:  # A stopped run does not wait for the tasks that are under way.
            super().shutdown(wait=False, cancel_futures=True)
            for pool in list(self._pools.values()):
                pool.shutdown(wait, kill_workers=True)
        super().shutdown(wait, cancel_futures=cancel_futures)
        for pool in self._pools.values():
            pool.shutdown(wait, kill_workers=True)

    def _in_process(self, work: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        if (thread := threading.get_ident()) not in self._pools:
            self._pools[thread] = _new_process()
        try:
            return self._pools[thread].submit(work, *arguments, **options).result()
        except BrokenExecutor as error:
            self._pools.pop(thread).shutdown()
            raise KilledWorker from error


def _new_process() -> Any:
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(1, initializer=_serve, initargs=(os.getpid(),), env=_ENVIRONMENT)
    # Ctrl-C is the parent's to handle, even while a worker starts: it inherits this thread's mask.
    if hasattr(signal, "pthread_sigmask"):
        resource_tracker.ensure_running()  # Left to the first worker's start, it lifts the mask.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    return pool


def _serve(parent: int) -> None:
    """End with the parent, so that a killed run writes nothing into the next one."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    # A person has many tiny tables, where Arrow's strings cost a tenth of a short scan's time.
    with suppress(pd.errors.OptionError):
        pd.set_option("future.infer_string", False)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
