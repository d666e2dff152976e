from concurrent.futures import ThreadPoolExecutor

import numpy  # noqa: F401  (which loads BLAS)
import pytest
from threadpoolctl import ThreadpoolController

from spectralfc.support import threads
from spectralfc.support.threads import single_threaded_blas, thread_pool


@pytest.fixture
def counts():
    """Give BLAS two threads, and return what reads how many it has."""
    threads._controller.cache_clear()  # It knows only the libraries that were loaded before it.
    blas = ThreadpoolController().select(user_api="blas")
    with threads._setting_blas():
        before = blas.limit(limits=2)
    yield lambda: {library["num_threads"] for library in blas.info()}
    with threads._setting_blas():
        before.restore_original_limits()


def test_blas_is_limited_from_any_thread_and_freed_by_the_last_to_leave(counts):
    def limited():
        with single_threaded_blas(), thread_pool(2, 2) as pool:
            return counts() | pool.submit(counts).result()

    # As in the app, where a page's thread lives on while a fit runs on another.
    with ThreadPoolExecutor(1) as other:
        assert limited() == other.submit(limited).result() == {1}
        assert counts() == {2}
        first, second = single_threaded_blas(), single_threaded_blas()
        first.__enter__()
        other.submit(second.__enter__).result()
        first.__exit__(None, None, None)
        assert counts() == {1}
        other.submit(second.__exit__, None, None, None).result()
        assert counts() == {2}


def test_a_pool_by_itself_leaves_blas_alone(counts):
    with thread_pool(2, 2) as pool:
        assert pool.submit(counts).result() == {2}
