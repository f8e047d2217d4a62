"""National Instruments' TDMS files, through npTDMS."""

import logging
import mmap
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from hotr_field.files.channels import (
    CUT_SHORT,
    Channel,
    Contents,
    check_size,
    count_parts,
    library,
    rate_of,
    refusing_damage,
)
from hotr_field.files.dates import counted_start
from hotr_field.files.settings import stated_rate
from hotr_field.files.tdms_index import Run, TdmsIndex
from hotr_field.files.units import name_and_unit

_NEARLY_AS_LONG = 0.9  # in a file that is cut short, channels that were sampled together may end apart


def read_tdms(path: Path, in_parts: bool = False) -> Iterator[Contents]:
    """The numeric channels of a TDMS file, scaled as the file prescribes: at once, or part by part."""
    library("nptdms")
    with path.open("rb") as raw:
        with refusing_damage(path, "TDMS file"), _logged() as log:
            index = TdmsIndex(raw)
            channels = [c for group in index.file.groups() for c in group.channels() if _holds_numbers(c)]
            rates = {channel: _rate(index, channel) for channel in channels}
        notes = list(dict.fromkeys(log))
        cut = [note for note in notes if note.startswith("Last segment")]
        warnings = [CUT_SHORT] if cut or index.file.file_status.incomplete_final_segment else []
        warnings += [f"npTDMS warns: {note[:200]}." for note in notes if note not in cut][:3]
        warnings += list(filter(None, (_change_of_rate(_runs(index, c)) for c in channels)))[:1]
        values = sum(map(len, channels))
        parts = count_parts(values) if in_parts else 1
        check_size(values // parts)
        bounds = _bounds(rates, parts)
        for n in range(parts):
            yield _part(
                path, raw, index, rates, {rows: cuts[n : n + 2] for rows, cuts in bounds.items()}, warnings
            )


@contextmanager
def _logged() -> Iterator[list[str]]:
    """The warnings that npTDMS logs in this thread, which are then not printed."""
    from nptdms.log import log_manager

    messages, thread = [], threading.get_ident()

    def keep(record: logging.LogRecord) -> bool:
        if threading.get_ident() != thread or record.levelno < logging.WARNING:
            return True
        messages.append(record.getMessage())
        return False

    levels = {logger: logger.level for logger in log_manager.loggers.values()}
    for logger, level in levels.items():
        logger.addFilter(keep)
        logger.setLevel(min(level or logging.WARNING, logging.WARNING))
    try:
        yield messages
    finally:
        for logger, level in levels.items():
            logger.removeFilter(keep)
            logger.setLevel(level)


def _holds_numbers(channel: Any) -> bool:
    kind = channel.data_type
    return len(channel) > 0 and kind.__name__ != "String" and getattr(kind.nptype, "kind", "") != "c"


def _runs(index: TdmsIndex, channel: Any) -> list[Run]:
    """A channel's runs. A step that is stated after its last row corrects the one before."""
    stated = index.runs.get(channel.path) or [Run(0, 0.0, 0.0)]
    runs = [run for run in stated if run.row < len(channel)]
    return runs if len(runs) > 1 else [runs[0]._replace(step_s=stated[-1].step_s)]


def _rate(index: TdmsIndex, channel: Any) -> float | None:
    """The rate at which a channel begins: by its waveform's step, or else by the nearest property."""
    rate = rate_of(_runs(index, channel)[0].step_s)
    for owner in (channel, index.file[channel.group_name], index.file):
        rate = rate or stated_rate({key: x for key, x in owner.properties.items() if key[:3] != "wf_"})
    return rate


def _change_of_rate(runs: list[Run]) -> str:
    """A warning if these runs are not all sampled at one rate."""
    other = next((run for run in runs if run.step_s != runs[0].step_s), None)
    if other is None:
        return ""
    return (
        f"The sampling rate changes from {1 / runs[0].step_s:g} to {1 / other.step_s:g} Hz after "
        f"{other.row:,} samples. Those that lie on the steps of the commoner rate are used."
    )


def _bounds(rates: dict[Any, float | None], parts: int) -> dict[int, list[int]]:
    """The rows at which channels of each length are cut, so that their parts cover the same time."""
    by_length = {len(c): rate for c, rate in sorted(rates.items(), key=lambda pair: bool(pair[1]))}
    longest, bounds = max(by_length, default=0), {}
    for length, rate in by_length.items():
        rows = float(longest if length > _NEARLY_AS_LONG * longest else length)
        if rate and (leading := by_length[longest]):
            rows = longest * (rate / leading)
        bounds[length] = [*(int(n * rows / parts) for n in range(parts)), length]
    return bounds


def _part(
    path: Path,
    raw: BinaryIO,
    index: TdmsIndex,
    rates: dict[Any, float | None],
    bounds: dict[int, list[int]],
    warnings: list[str],
) -> Contents:
    """The channels between the two rows that ``bounds`` gives for channels of their length."""
    counts = {length: max(min(last, length) - first, 0) for length, (first, last) in bounds.items()}
    # Channels of one length share a table, which the recording can then take over without a copy.
    tables = {n: iter(np.empty((many, counts[n]))) for n, many in Counter(map(len, rates)).items()}
    found, times = [], cache(_times)
    with refusing_damage(path, "TDMS file"), _logged() as log:
        data = mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ)
        for channel, rate in rates.items():
            first, values = bounds[len(channel)][0], next(tables[len(channel)])
            log.clear()
            try:  # a channel that has ended goes on as missing values
                values = index.values(channel, first, values, data) if len(values) else np.full(2, np.nan)
            except (ValueError, KeyError) as error:  # a scale that lacks a part
                log.append(str(error))
            if values.dtype.names:
                found.append(
                    Channel(channel.name, "s", np.asarray(index.seconds(values)), channel.group_name)
                )
                continue
            runs = _runs(index, channel)
            if len(runs) > 1 and first < len(channel):
                timing: dict[str, Any] = {"times": (times(tuple(runs), first, len(values)),)}
            else:
                timing = {"rate_hz": rate, "start_s": runs[0].start_s + (first / rate if rate else 0)}
            found.append(
                Channel(
                    *_name_and_unit(channel), values, channel.group_name, fault=_fault(channel, log), **timing
                )
            )
    return Contents(found, warnings, counted_start(index.origin or 0))


def _times(runs: tuple[Run, ...], first: int, count: int) -> Channel:
    """The time of each of some rows of a channel that pauses, or changes its rate."""
    rows = np.arange(first, first + count)
    begins, starts, steps = np.array(runs).T
    run = np.searchsorted(begins, rows, "right") - 1
    return Channel("time", "s", starts[run] + (rows - begins[run]) * steps[run])


def _name_and_unit(channel: Any) -> tuple[str, str]:
    about, (name, named_unit) = channel.properties, name_and_unit(channel.name)
    unit = about.get("unit_string") or about.get("NI_UnitDescription") or about.get("unit") or named_unit
    return name if named_unit else channel.name, str(unit)


def _fault(channel: Any, log: list[str]) -> str:
    """Why a channel cannot be used, if npTDMS complained on scaling it."""
    if not log:
        return ""
    return (
        f"the scale of channel {channel.name} cannot be applied ({log[0][:100]}), so its values are raw "
        "counts. Export the scaled values."
    )
