"""Channels as a file holds them: each with its own length, and what the file says of its clock."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np

from hotr_core.base.errors import InputError

MAX_VALUES = 500_000_000
"""The most samples times channels: 4 GB as floats."""
MAX_FILE_BYTES = 4 * 2**30
_SMALL_FILE_BYTES = 2**20  # if such a file asks for all the memory, it is damaged
_FASTEST_HZ = 1e15  # of any clock, and the inverse of the slowest
PART_VALUES = 2**23
"""The most values in one part of a long file: 64 MiB, or six minutes of 24 gauges at 1 kHz."""
CLOCK = "hh:mm:ss"  # the unit of a column of clock times, which holds seconds since midnight
CUT_SHORT = "The file is cut short: its end is missing."


class NotARecording(InputError):
    """A file holds no samples at all. Among the files of a folder, it is passed over."""


@dataclass(frozen=True, eq=False)
class Channel:
    """One series of numbers in a file.

    Attributes:
        values: (rows,), of any real type. NaN marks a missing value.
        group: the TDMS group, sheet or structure that it belongs to.
        rate_hz: the sampling rate, if the file states it.
        start_s: the stated time of the first row, from an origin that the file's channels share.
        aliases: other names that the file gives it, such as the number of its input.
        times: the channels that may give its rows their time, the most trustworthy first.
        fault: why its values cannot be used, if they cannot.
    """

    name: str
    unit: str
    values: np.ndarray
    group: str = ""
    rate_hz: float | None = None
    start_s: float = 0.0
    aliases: tuple[str, ...] = ()
    times: tuple["Channel", ...] = ()
    fault: str = ""


@dataclass(frozen=True, eq=False)
class Contents:
    """A file's channels, and what its reader had to assume or skip, and the start that it states."""

    channels: list[Channel]
    warnings: list[str] = field(default_factory=list)
    started: datetime | None = None


def check_size(values: int = 0, unpacked_bytes: int = 0) -> None:
    """Refuse more than memory can be expected to hold."""
    if values > MAX_VALUES:
        raise InputError(f"the recording is too large: the limit is {MAX_VALUES:,} values in all channels.")
    if unpacked_bytes > MAX_FILE_BYTES:
        size, limit = unpacked_bytes / 2**20, MAX_FILE_BYTES / 2**20
        raise InputError(f"it is too large when unpacked: {size:,.1f} MiB, and the limit is {limit:,.1f}.")


def count_parts(values: float) -> int:
    """Into how many equal parts a file of so many values is cut. One of up to two parts stays whole."""
    return math.ceil(values / PART_VALUES) if values > 2 * PART_VALUES else 1


@contextmanager
def refusing_damage(path: Path, what: str) -> Iterator[None]:
    """Turn whatever a library raises on reading a damaged file into one message. A failed import passes."""
    try:
        yield
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in compiled code is no Exception
        if isinstance(error, MemoryError) and path.stat().st_size > _SMALL_FILE_BYTES:
            raise
        detail = " ".join(str(error).split())[:200] or "a length in it is wrong"
        raise InputError(f"this {what} is damaged or cut short ({detail}).") from None


def library(module: str, extra: str = "") -> ModuleType:
    """The module that reads a format, or a message that blames the installation and not the file.

    ``extra`` is the optional part of this distribution that installs the module, if it is optional.
    """
    try:
        return import_module(module)
    except Exception as error:  # one built for another NumPy raises ValueError
        package = f"'hotr-core[{extra}]'" if extra else "hotr-core"
        raise InputError(
            f"reading it needs {module}, which cannot be imported ({' '.join(str(error).split())[:200]}). "
            f"Install or update it with pip install {package}."
        ) from None


def rate_of(step_s: float) -> float | None:
    """The sampling rate of a stated step, or None if no clock could have that step."""
    return float(f"{1 / step_s:.12g}") if 1 / _FASTEST_HZ < step_s < _FASTEST_HZ else None


def named_apart(channels: list[Channel]) -> list[Channel]:
    """Channels from tables of their own, under the first of their names that tells them all apart."""
    for names in zip(*((c.name, *c.aliases) for c in channels), strict=False):
        if all(names) and len(set(names)) == len(names):
            return [
                replace(c, name=name, aliases=(c.name, *c.aliases))
                for c, name in zip(channels, names, strict=True)
            ]
    return channels


def told_apart(channels: list[Channel]) -> list[Channel]:
    """The channels, called ``group/name`` where several groups use a name."""
    groups = Counter(name for name, _ in {(c.name, c.group) for c in channels})
    return [
        replace(c, name=f"{c.group}/{c.name}")
        if c.group and groups[c.name] > 1
        else replace(c, aliases=(*c.aliases, f"{c.group}/{c.name}") if c.group else c.aliases)
        for c in channels
    ]
