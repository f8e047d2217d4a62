"""Run a function over items on Dask distributed. Needs the ``dask`` extra."""

import sys
import time
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from distributed import Client, Future, WorkerPlugin, get_worker

from hotr_core.base.errors import InputError

CONNECT_SECONDS = 10
WORKER_SECONDS = 60
ANSWER_SECONDS = 30
POLL_SECONDS = 1


class _Holder(WorkerPlugin):
    """Puts the function on every worker, present or future.

    Shared data would do that too, but would draw all the tasks to the one worker that holds it.
    """

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function


def _call(name: str, item: Any) -> Any:
    holder: Any = get_worker().plugins[name]
    return holder.function(item)


def run_on_cluster(
    function: Callable[[Any], Any], items: Iterable[Any], address: str
) -> Generator[tuple[int, Any], None, None]:
    """Yield each item's index and result as it finishes, or the exception with which Dask gave it up.

    Raises:
        InputError: the scheduler does not answer, or has been without a worker for a minute.
    """
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None
    name = f"hotr-{uuid.uuid4().hex}"
    with client:
        try:
            _await_workers(client, address)
            _register(client, _Holder(function), name)
            indices = {
                client.submit(_call, name, item, pure=False, priority=-index): index
                for index, item in enumerate(items)
            }
            for future in _as_finished(client, address, list(indices)):
                try:
                    result = future.result()
                except Exception as error:
                    result = error
                future.release()
                yield indices[future], result
        finally:
            with suppress(Exception):  # the scheduler may be gone
                _workers(client, address)
                client.unregister_worker_plugin(name)


def _as_finished(client: Client, address: str, futures: list[Future]) -> Iterator[Future]:
    """Like Dask's ``as_completed``, which would wait for ever on a cluster that has died."""
    finished: SimpleQueue[Future] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    for _ in futures:
        while True:
            with suppress(Empty):
                future = finished.get(timeout=POLL_SECONDS)
                break
            _await_workers(client, address)
        if future.status == "cancelled":  # as all are when the scheduler dies
            _workers(client, address)
        yield future


def _await_workers(client: Client, address: str) -> None:
    """Return once there is a worker. A cluster that is starting or scaling gets some time to find one."""
    if _workers(client, address):
        return
    complaint = f"the Dask scheduler at {address!r} has no workers"
    print(f"warning: {complaint}; waiting {WORKER_SECONDS:g} s for one", file=sys.stderr)
    deadline = time.monotonic() + WORKER_SECONDS
    while not _workers(client, address):
        if time.monotonic() > deadline:
            raise InputError(complaint)
        time.sleep(POLL_SECONDS)


def _workers(client: Client, address: str) -> int:
    """How many workers the scheduler has now."""
    with suppress(Exception):  # a lost connection surfaces as errors of several kinds
        if client.status == "running":
            return len(client.nthreads(callback_timeout=ANSWER_SECONDS))
    raise InputError(f"the Dask scheduler at {address!r} no longer answers")


def _register(client: Client, holder: _Holder, name: str) -> None:
    try:
        client.register_plugin(holder, name=name)
    except ImportError as error:
        raise InputError(f"the cluster needs the same packages as this machine: {error}") from None
