"""National Instruments' TDMS files, through npTDMS."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from hotr_core.harmonics.recording import MAX_VALUES
from hotr_field.files.channels import (
    CUT_SHORT,
    Channel,
    Contents,
    check_size,
    library,
    rate_of,
    refusing_damage,
)
from hotr_field.files.dates import counted_start
from hotr_field.files.settings import stated_rate
from hotr_field.files.units import name_and_unit, time_scale

_UNSET = 86400 * 366  # a start in 1904, where LabVIEW's time begins, stands for none


def read_tdms(path: Path) -> Contents:
    """The numeric channels of a TDMS file, scaled as the file prescribes."""
    TdmsFile = library("nptdms").TdmsFile
    # Given an open file, npTDMS cannot take the layout from an index beside it, which may be stale.
    with path.open("rb") as raw, refusing_damage(path, "TDMS file"), _logged() as log:
        if path.stat().st_size > MAX_VALUES:
            check_size(sum(map(len, _channels(TdmsFile.read_metadata(raw)))))
            raw.seek(0)
        file = TdmsFile.read(raw, raw_timestamps=True)
        notes = list(dict.fromkeys(log))
        origin: list[int] = []
        found = [_channel(file, channel, origin, log) for channel in _channels(file)]
    cut = [note for note in notes if note.startswith("Last segment")]
    warnings = [CUT_SHORT] if cut or file.file_status.incomplete_final_segment else []
    warnings += [f"npTDMS warns: {note[:200]}." for note in notes if note not in cut][:3]
    started = counted_start(origin[0]) if origin else None
    return Contents([channel for channel in found if channel], warnings, started)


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


def _channels(file: Any) -> list[Any]:
    return [channel for group in file.groups() for channel in group.channels() if len(channel)]


def _channel(file: Any, channel: Any, origin: list[int], log: list[str]) -> Channel | None:
    """One channel, or None if it holds no numbers. ``origin`` keeps the file's first absolute second."""
    about, group = channel.properties, channel.group_name
    log.clear()
    try:
        values = channel[:]
    except (ValueError, KeyError) as error:  # a scale that lacks a part
        log.append(str(error))
        values = np.zeros(len(channel))
    if values.dtype.names:
        return Channel(channel.name, "s", _seconds(values, origin), group)
    if values.dtype.kind not in "fiub":
        return None
    fault = (
        f"the scale of channel {channel.name} cannot be applied ({log[0][:100]}), so its values are raw "
        "counts. Export the scaled values."
        if log
        else ""
    )
    name, named_unit = name_and_unit(channel.name)
    unit = about.get("unit_string") or about.get("NI_UnitDescription") or about.get("unit") or named_unit
    scale = time_scale(str(about.get("wf_xunit_string", ""))) or 1.0
    step, start = (float(about.get(key, 0)) * scale for key in ("wf_increment", "wf_start_offset"))
    if getattr(about.get("wf_start_time"), "seconds", 0) > _UNSET:
        start += float(_seconds(about["wf_start_time"], origin))
    rate = rate_of(step) if step != 1 else None  # LabVIEW writes a step of 1 for data that have no timing
    for properties in (about, file[group].properties, file.properties):
        rate = rate or stated_rate({key: value for key, value in properties.items() if key[:3] != "wf_"})
    return Channel(name if named_unit else channel.name, str(unit), values, group, rate, start, fault=fault)


def _seconds(stamps: Any, origin: list[int]) -> np.ndarray:
    """Timestamps in seconds from the origin, which keeps their nanoseconds."""
    if not origin:
        origin.append(int(np.ravel(stamps.seconds)[0]))
    return np.asarray(stamps.seconds, float) - origin[0] + np.asarray(stamps.second_fractions, float) / 2**64
