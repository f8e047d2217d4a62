"""ASAM MDF files of versions 3 and 4, as vehicle loggers write them, through asammdf."""

import gc
import io
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from hotr_core.base.errors import InputError
from hotr_field.files.channels import Channel, Contents, check_size, count_parts, library, refusing_damage

_UNSET_YEAR = 1970  # a logger without a clock starts at 0
_TIME = 1  # the kind of a master channel that holds time, and not an angle or a distance


def read_mdf(path: Path, in_parts: bool = False) -> Iterator[Contents]:
    """The numeric channels in physical units, each with its group's time: at once, or part by part."""
    asammdf = library("asammdf", "mdf")
    logging.getLogger("asammdf").setLevel(logging.CRITICAL)  # it prints what it then raises
    with path.open("rb") as raw, _opened(asammdf, path, raw) as file:
        values = sum(group.channel_group.cycles_nr * len(group.channels) for group in file.groups)
        parts = count_parts(values) if in_parts else 1
        check_size(values // parts)
        for n in range(parts):
            yield _part(path, file, n, parts)


@contextmanager
def _quietly(path: Path) -> Iterator[None]:
    """asammdf prints pages about a damaged channel before it raises. One message is enough."""
    with refusing_damage(path, "MDF file"), redirect_stdout(io.StringIO()):
        yield


def _opened(asammdf: Any, path: Path, raw: BinaryIO) -> Any:
    try:
        with _quietly(path):
            return asammdf.MDF(raw, process_bus_logging=False)
    except InputError as error:
        message = str(error)
    # What asammdf had built so far fails again when it is collected, and Python would print that.
    printing, sys.unraisablehook = sys.unraisablehook, lambda failure: None
    try:
        gc.collect()
    finally:
        sys.unraisablehook = printing
    raise InputError(message)


def _part(path: Path, file: Any, part: int, parts: int) -> Contents:
    channels = []
    with _quietly(path):
        for g, group in enumerate(file.groups):
            master, rows = file.masters_db.get(g), group.channel_group.cycles_nr
            first, last = (n * rows // parts for n in (part, part + 1))
            wanted = [(None, g, c) for c in range(len(group.channels)) if c != master]
            if first == last or not wanted:
                continue
            signals = file.select(wanted, record_offset=first, record_count=last - first, copy_master=False)
            timed = master is not None and getattr(group.channels[master], "sync_type", _TIME) == _TIME
            times = (Channel("time", "s", signals[0].timestamps),) if timed else ()
            name = getattr(group.channel_group, "acq_name", "") or f"group {g + 1}"
            channels += [
                Channel(signal.name, signal.unit, _valid(signal), name, times=times)
                for signal in signals
                if signal.samples.dtype.kind in "fiub" and signal.samples.ndim == 1
            ]
        started = file.header.start_time
    return Contents(channels, [], started if started.year > _UNSET_YEAR else None)


def _valid(signal: Any) -> np.ndarray:
    """The samples, with NaN for those that the logger marked as invalid."""
    invalid = signal.invalidation_bits
    return signal.samples if invalid is None else np.where(np.asarray(invalid), np.nan, signal.samples)
