"""Run one function over many items, and hand back each result as soon as it exists."""

import signal
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from hotr_core.base.errors import InputError
from hotr_core.base.threads import ONE_THREAD, available_cores

Job = Callable[[Any], Any]


@dataclass(frozen=True)
class Outcome:
    """What became of ``items[index]``: its ``value``, or the ``error`` that stopped it."""

    index: int
    value: Any = None
    error: BaseException | None = None


Outcomes = Generator[Outcome, None, None]


def run_all(
    function: Job, items: Iterable[Any], *, workers: int | None = None, scheduler: str | None = None
) -> Outcomes:
    """Yield the outcome of ``function(item)`` for each item, in the order in which they finish.

    The work goes to ``workers`` local processes (default: one a core; with one worker or one item, this
    process), or to the Dask cluster whose ``scheduler`` address is given. The function and the items
    must be picklable. The function travels once to each worker, so a ``functools.partial`` may carry
    large shared data. An item that fails, or that kills its worker, does not stop the others.
    Closing the generator stops what is still running.
    """
    items = list(items)
    if workers is not None and workers < 1:
        raise InputError(f"the number of workers must be 1 or more, not {workers}")
    if scheduler is not None:
        return _on_cluster(function, items, scheduler)
    count = min(workers or available_cores(), len(items))
    if count <= 1:
        return (_attempt(function, job) for job in enumerate(items))
    return _on_processes(function, items, count)


def _attempt(function: Job, job: tuple[int, Any]) -> Outcome:
    index, item = job
    try:
        return Outcome(index, function(item))
    except Exception as error:
        return Outcome(index, error=error)


_function: Job  # in a worker process: what it runs


def _prepare_worker(function: Job) -> None:
    global _function
    _function = function
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle


def _work(job: tuple[int, Any]) -> Outcome:
    return _attempt(_function, job)


def _on_processes(function: Job, items: list[Any], count: int) -> Outcomes:
    """Each worker is a pool of one process, so that its death is pinned on the one item that it held.

    loky's processes do not import the user's script again, which so needs no ``if __name__`` guard.
    """
    from loky import ProcessPoolExecutor

    new_worker = partial(
        ProcessPoolExecutor, 1, initializer=_prepare_worker, initargs=(function,), env=ONE_THREAD
    )
    waiting = enumerate(items)
    running: dict[Future[Outcome], tuple[int, ProcessPoolExecutor]] = {}

    def start(job: tuple[int, Any], worker: ProcessPoolExecutor) -> None:
        try:
            running[worker.submit(_work, job)] = job[0], worker
        except BrokenExecutor:
            start(job, new_worker())

    try:
        for job in islice(waiting, count):
            start(job, new_worker())
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                index, worker = running.pop(future)
                if following := next(waiting, None):
                    start(following, worker)
                else:
                    worker.shutdown()
                error = future.exception()
                yield future.result() if error is None else Outcome(index, error=error)
    finally:
        for _, worker in running.values():
            worker.shutdown(kill_workers=True)


def _on_cluster(function: Job, items: list[Any], address: str) -> Outcomes:
    try:
        from hotr_field.batch.cluster import run_on_cluster
    except ImportError:
        raise InputError('a scheduler needs Dask: in the checkout, run pip install ".[dask]"') from None
    with closing(run_on_cluster(partial(_attempt, function), enumerate(items), address)) as results:
        for index, outcome in results:
            yield Outcome(index, error=outcome) if isinstance(outcome, Exception) else outcome
