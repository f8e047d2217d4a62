"""Channels sampled together at a steady rate."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from hotr_core.base.errors import InputError
from hotr_core.base.shared import read_only


def require_positive(value: float, what: str) -> float:
    """``value`` as a float, if it is finite and above zero."""
    if not (math.isfinite(value) and value > 0):
        raise InputError(f"{what} must be a positive number, not {value:g}.")
    return float(value)


def _frozen(values: ArrayLike, dtype: type) -> np.ndarray:
    """A read-only array. One that is read-only already is shared, since recordings can be large."""
    if isinstance(values, np.ndarray) and values.dtype == dtype and not values.flags.writeable:
        return values
    return read_only(np.array(values, dtype=dtype))


@dataclass(frozen=True, eq=False, init=False)
class Recording:
    """Channels sampled together at a steady rate.

    Attributes:
        names: the channels' names.
        samples: (rows, channels), each channel in its own unit. NaN marks a missing value.
        rate_hz: samples a second.
        units: each channel's unit, such as ``"um/m"``; one string stands for all, and ``""`` for
            a unit that is not known.
        ticks: (rows,), each row's time as a count of sampling steps from the first row. They jump
            where rows were lost. Left out, they are 0, 1, 2, …
        warnings: what the reader had to assume or skip.
        started: when the recording began, if its file says so. It has a time zone only if the file has.
    """

    names: tuple[str, ...]
    samples: np.ndarray
    rate_hz: float
    units: tuple[str, ...]
    ticks: np.ndarray
    warnings: tuple[str, ...]
    started: datetime | None

    def __init__(
        self,
        names: Sequence[str],
        samples: ArrayLike,
        rate_hz: float,
        units: str | Sequence[str] = "",
        *,
        ticks: ArrayLike | None = None,
        warnings: Sequence[str] = (),
        started: datetime | None = None,
    ) -> None:
        names = (names,) if isinstance(names, str) else tuple(map(str, names))
        units = (units,) * len(names) if isinstance(units, str) else tuple(units)
        try:
            table = _frozen(samples, float)
        except (TypeError, ValueError):
            raise InputError("The samples must be a table of real numbers.") from None
        table = table[:, None] if table.ndim == 1 else table
        if table.ndim != 2 or table.shape[1] != len(names) or len(units) != len(names):
            raise InputError(
                f"A recording needs a column of samples and a unit for each of its {len(names)} names, "
                f"but the samples have the shape {table.shape} and there are {len(units)} units."
            )
        if table.size == 0:
            raise InputError("The recording is empty: it holds no samples.")
        steps = _frozen(np.arange(len(table)) if ticks is None else ticks, np.int64)
        if steps.shape != (len(table),) or steps[0] != 0 or np.any(steps[1:] <= steps[:-1]):
            raise InputError("The ticks must be one rising count for each row, starting at 0.")
        rate_hz = require_positive(rate_hz, "The sampling rate")
        fields = {"names": names, "samples": table, "rate_hz": rate_hz, "units": units, "ticks": steps}
        vars(self).update(fields, warnings=tuple(warnings), started=started)

    @property
    def time(self) -> np.ndarray:
        """Each row's time in seconds from the first row, (rows,)."""
        return self.ticks / self.rate_hz

    @property
    def counts(self) -> tuple[int, ...]:
        """How many samples each channel holds, without its missing ones."""
        return tuple(np.isfinite(self.samples).sum(axis=0).tolist())

    def __repr__(self) -> str:
        return f"Recording({', '.join(self.names)}: {len(self.samples)} samples at {self.rate_hz:g} Hz)"


@dataclass(frozen=True, eq=False)
class Harmonics:
    """The reading of each gauge as Re Σ X_p e^{ipθ(t)}, where θ is the angle turned, with its noise.

    Attributes:
        names: the gauges that gave usable data.
        frequency_hz: the mean rotation frequency.
        values: X_p in SI units, (orders, gauges). Row p is harmonic p, from 0 up to 6 or to the
            last one below the Nyquist frequency.
        noise: (orders, draws, gauges). Each draw is distributed like the error of ``values``: it
            is the same estimate made at a frequency beside the harmonic, where there is only noise.
        samples: how many samples of each gauge were used.
        seconds: the time that they span.
        warnings: what was wrong with the data, and what was left out.
        measures: what each gauge measures, by its name; strain if it is not listed.
    """

    names: tuple[str, ...]
    frequency_hz: float
    values: np.ndarray
    noise: np.ndarray
    samples: int
    seconds: float
    warnings: tuple[str, ...] = ()
    measures: Mapping[str, str] = field(default_factory=dict)

    @property
    def variance(self) -> np.ndarray:
        """The expected squared modulus of each value's error, (orders, gauges)."""
        return np.mean(np.abs(self.noise) ** 2, axis=1)
