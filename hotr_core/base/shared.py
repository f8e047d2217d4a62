"""Results that several callers share. Their arrays are read-only, so that no caller can spoil another's."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")
Function = TypeVar("Function", bound=Callable[..., Any])


def read_only(value: Value) -> Value:
    """Lock every array in ``value``, through its tuples, lists and attributes, and return ``value``."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif not callable(value):
        for part in value if isinstance(value, tuple | list) else getattr(value, "__dict__", {}).values():
            read_only(part)
    return value


def memoized(latest: int) -> Callable[[Function], Function]:
    """A decorator that remembers a function's ``latest`` results, as ``lru_cache`` does, and locks them."""

    def decorate(function: Any) -> Any:
        return lru_cache(latest)(wraps(function, updated=())(lambda *a, **k: read_only(function(*a, **k))))

    return decorate
