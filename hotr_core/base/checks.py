"""Checks of single values, each with a message that names the key."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from hotr_core.base.errors import InputError


def number(key: str, value: Any, low: float = -1e12, high: float = 1e12) -> float:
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
