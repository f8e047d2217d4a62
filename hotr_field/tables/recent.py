"""The latest few tables, kept in memory for the next recording."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import cache
from typing import Any

from hotr_core.base.cache import Table
from hotr_core.base.fingerprint import Fingerprint
from hotr_core.base.shared import read_only
from hotr_core.base.threads import Progress

RECENT = 3
"""How many tables stay in memory."""

_recent: dict[str, Any] = {}
_key_in_memory: ContextVar[Callable[..., str]] = ContextVar(
    "key_in_memory", default=lambda *call: Fingerprint(*call).digest
)


def remembered(compute: Callable[..., Table], *arguments: Any, progress: Progress) -> Table:
    """``compute(*arguments, progress)``, read-only, from memory if it is one of the latest few."""
    key = _key_in_memory.get()(compute, arguments)
    if (table := _recent.get(key)) is None:
        for old in list(_recent)[: 1 - RECENT]:
            _recent.pop(old, None)
        table = _recent[key] = read_only(compute(*arguments, progress))
    return table


@contextlib.contextmanager
def fixed_code() -> Iterator[None]:
    """Promise that no code is edited within, as in a command. Its fingerprint takes 5 ms a recording."""
    token = _key_in_memory.set(cache(_key_in_memory.get()))
    try:
        yield
    finally:
        _key_in_memory.reset(token)
