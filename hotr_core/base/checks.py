"""Checks of single values, each with a message that names the key."""

import math
from collections.abc import Callable, Sequence
from dataclasses import field, fields
from numbers import Real
from typing import Any

from hotr_core.base.errors import InputError

HUGE = 1e12
"""No key of a model is this large in its own unit, unless its check says so."""


def number(key: str, value: Any, low: float = -HUGE, high: float = HUGE) -> float:
    """``value`` as a float from ``low`` to ``high``."""
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        hint = " (write it without quotes or a unit, with a decimal point)" if isinstance(value, str) else ""
        raise InputError(f"{key} must be a number, not {value!r}{hint}")
    if not low <= value <= high:  # type: ignore[operator]
        raise InputError(f"{key} must be from {low:g} to {high:g}, not {value}")
    return float(value)


def frequency(value: Any, key: str = "the frequency in Hz") -> float:
    """``value`` as a frequency in Hz that a model can be solved at."""
    return number(key, value, 1e-3, 1e6)


def whole(key: str, value: Any, low: int, high: int) -> int:
    """``value`` as an integer from ``low`` to ``high``."""
    checked = number(key, value, low, high)
    if checked != math.floor(checked):
        raise InputError(f"{key} must be a whole number, not {value}")
    return int(checked)


def choice(key: str, value: Any, options: Sequence[str]) -> str:
    """``value`` as one of ``options``, whatever its letter case."""
    if not isinstance(value, str) or value.strip().lower() not in options:
        raise InputError(f"{key} must be {' or '.join(map(repr, options))}, not {value!r}")
    return value.strip().lower()


def items(key: str, value: Any, meaning: str, count: int | None = None) -> tuple[Any, ...]:
    """``value`` as a tuple, of ``count`` entries if that is given."""
    if isinstance(value, str | dict) or not hasattr(value, "__len__") or count not in (None, len(value)):
        raise InputError(f"{key} must be a list of {meaning}, not {value!r}")
    return tuple(value)


def set_fields(instance: object, **values: Any) -> None:
    """Store checked values on a frozen dataclass."""
    for key, value in values.items():
        object.__setattr__(instance, key, value)


def checked_by(check: Callable[[str, Any], Any], **default: Any) -> Any:
    """A dataclass field that :func:`check_fields` passes through ``check(key, value)``."""
    return field(metadata={"check": check}, **default)


def within(low: float = -HUGE, high: float = HUGE, **default: Any) -> Any:
    """A dataclass field that holds a number from ``low`` to ``high``."""
    return checked_by(lambda key, value: number(key, value, low, high), **default)


def one_of(*options: str, **default: Any) -> Any:
    """A dataclass field that holds one of some words."""
    return checked_by(lambda key, value: choice(key, value, options), **default)


def check_fields(instance: Any, before: str = "", after: str = "") -> None:
    """Check each field that declares how, unless it is left at None. A message puts these round its key."""
    for each in fields(instance):
        value = getattr(instance, each.name)
        if each.metadata and not (value is None and each.default is None):
            set_fields(instance, **{each.name: each.metadata["check"](before + each.name + after, value)})
