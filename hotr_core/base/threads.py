"""Independent pieces of linear algebra, run side by side.

The matrices here are too small for BLAS to share among cores, so each piece gets one core instead.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

MOST_THREADS = 8
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
"""The environment of a process whose linear algebra keeps to one core."""
Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[Iterable[Any], int, str], Iterable[Any]]
"""Wraps results as they arrive, given their number and what they are."""


def silent(results: Iterable[Any], total: int, label: str) -> Iterable[Any]:
    """Show no progress."""
    return results


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def cores() -> int:
    """The threads worth starting. ``OMP_NUM_THREADS`` lowers the count."""
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(available_cores(), int(asked) if asked.isdecimal() else MOST_THREADS))


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep BLAS on one thread. After a shared job its own threads spin, and would hold up ours."""
    with _libraries().limit(limits=1, user_api="blas"):
        yield


def thread_map(
    function: Callable[[Item], Result], items: Iterable[Item], progress: Progress = silent, label: str = ""
) -> list[Result]:
    """``[function(item) for item in items]``, on all cores."""
    work = list(items)
    with serial_blas():
        if cores() == 1 or len(work) == 1:
            return list(progress(map(function, work), len(work), label))
        pool = ThreadPoolExecutor(cores())
        try:
            return list(progress(pool.map(function, work), len(work), label))
        finally:
            pool.shutdown(cancel_futures=True)
