"""Threads for numerical work: one a core, each with one BLAS thread."""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache

from threadpoolctl import OpenBLASController, ThreadpoolController

MAX_THREADS = 8  # each holds a dozen regions × regions matrices

_blas_lock = threading.Lock()
_blas_limits: list = []


def thread_pool(threads: int | None, n_tasks: int) -> ThreadPoolExecutor:
    """Return a pool of `threads`, or by default of one a core."""
    count = min(threads or min(available_cores(), MAX_THREADS), n_tasks)
    # Linux tends to stack threads that wake each other on one core. Where the pool fills the
    # machine anyway, a core for each takes nothing from anyone.
    fills = hasattr(os, "sched_setaffinity") and count == available_cores()
    cores = list(os.sched_getaffinity(0)) if fills else []

    def prepare() -> None:
        with suppress(OSError, IndexError):
            core = cores.pop()
            os.sched_setaffinity(0, {core})
        with _setting_blas():
            if _blas_limits:  # with some builds of BLAS, a limit holds only in its own thread
                _controller().limit(limits=1, user_api="blas")

    return ThreadPoolExecutor(count, initializer=prepare)


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Give BLAS one thread. The limit is the process's, so the last user to leave lifts it."""
    with _setting_blas():
        _blas_limits.append(_controller().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _setting_blas():
            _blas_limits.pop().restore_original_limits()


@contextmanager
def _setting_blas() -> Iterator[None]:
    """Let threads take turns. threadpoolctl 3.8 heeds only the first, until that one lets go."""
    with _blas_lock:
        yield
        if let_go := getattr(OpenBLASController, "clear_controlling_thread", None):
            let_go()


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


def available_cores() -> int:
    """Return how many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
