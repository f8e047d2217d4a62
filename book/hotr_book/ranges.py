"""The values that a chapter's parameters may take."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from hotr_core.base.errors import InputError


def allow(
    *,
    between: tuple[float, float] | None = None,
    step: float | None = None,
    among: Sequence[Any] | None = None,
    **parameters: Any,
) -> None:
    """State the range of a chapter's parameter, and raise ``InputError`` for a value outside it.

    Give the parameter by its own name, as in ``allow(depth_mm=depth_mm, between=(10, 60), step=10)``.
    ``make ranges`` reads these calls and runs the chapter at both ends, so write the range as plain numbers.

    Args:
        between: the lowest and the highest value, both included, in the parameter's own unit.
        step: allow only the lowest value plus whole steps. Use 1 for a count.
        among: in place of ``between``, a list of all the allowed values.
    """
    if (between is None) == (among is None) or not parameters:
        raise TypeError("allow() takes a parameter by name, and either between= or among=")
    for name, value in parameters.items():
        if among is not None and value not in among:
            raise InputError(f"{name} must be one of {', '.join(map(repr, among))}, not {value!r}")
        if between is not None and not _is_between(value, *between, step):
            steps = f" in steps of {step:g}" if step else ""
            low, high = between
            raise InputError(f"{name} must be a number from {low:.10g} to {high:.10g}{steps}, not {value!r}")


def _is_between(value: Any, low: float, high: float, step: float | None) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        return False
    return not step or math.isclose(steps := (float(value) - low) / step, round(steps))
