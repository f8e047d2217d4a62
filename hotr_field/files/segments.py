"""Tables in segments, each under a header of its own: one record, with the pauses that the headers state."""

from dataclasses import replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_field.files.cells import split
from hotr_field.files.channels import Channel
from hotr_field.files.header import read_header, timing_of
from hotr_field.files.layout import Layout
from hotr_field.files.times import COUNTER, seconds_per_unit, time_kind

_ROUNDED_STEP = 0.002  # the share of a segment's length by which a stated step of three digits may miss


def join_segments(
    channels: list[Channel], layout: Layout, first: list[str], later: dict[int, list[str]]
) -> list[Channel]:
    """The channels, with a time that runs through all segments. ``later`` has the headers by their row."""
    rows = len(channels[0].values) if channels else 0
    headers = {0: first} | {row: lines for row, lines in later.items() if 0 < row < rows}
    if len(headers) == 1:
        return channels
    table = (layout.separator, layout.width, list(layout.full), layout.marks[-1])
    rates, stated = zip(*(timing_of(lines, *table) for lines in headers.values()), strict=True)
    if len(known := {rate for rate in rates if rate}) > 1:
        raise InputError(
            f"its segments are sampled at {min(known):g} and at {max(known):g} Hz. "
            "Keep each recording in a file of its own."
        )
    _require_same_columns(layout, first, list(headers.values())[1:])
    rate, begins = next((c.rate_hz for c in reversed(channels) if c.rate_hz), None), np.array(list(headers))
    starts = _starts(np.array(stated))
    if rate is None or starts is None:
        return channels
    lengths = np.diff(begins, append=rows)
    pauses = np.diff(starts) * rate - lengths[:-1]
    # A start in whole seconds cannot show a shorter pause.
    unsure = rate if np.all(starts == np.rint(starts)) else 0.5 + _ROUNDED_STEP * lengths[:-1]
    skipped = np.concatenate([[0], np.cumsum(np.where(pauses >= unsure, np.rint(pauses), 0))])
    seconds = (np.arange(rows) + np.repeat(skipped, lengths)) / rate
    times = [
        c
        for c in channels
        if time_kind(replace(c, values=c.values[: begins[1]]), c is channels[0]) not in (None, COUNTER)
    ]
    if not times:
        return [*channels, Channel("time", "s", seconds)] if skipped[-1] else channels
    return [
        replace(c, unit="s", values=seconds + c.values[0] * (seconds_per_unit(c) or 0))
        if c in times and np.all(c.values[begins] == c.values[0])  # it begins anew in each segment
        else c
        for c in channels
    ]


def _starts(stated: np.ndarray) -> np.ndarray | None:
    """When each segment begins, from (segments, 2) offsets and times of day: whichever moves on."""
    offsets, clocks = stated.T
    for starts in (offsets, np.unwrap(clocks, period=86400.0)):
        if np.isfinite(starts).all() and np.ptp(starts) > 0:
            return starts - starts[0]
    return None


def _require_same_columns(layout: Layout, first: list[str], later: list[list[str]]) -> None:
    """Refuse a header that gives a column another name or unit than the first one did."""
    table = (layout.separator, layout.width, list(layout.full), layout.marks[-1], False)
    last, seen = layout.full[-1], {tuple(split(line, layout.separator)) for line in first}
    for lines in later[:100]:
        if all(tuple(split(line, layout.separator)) in seen for line in lines):
            continue
        header = read_header(lines, *table)
        renamed = header.names[last] in layout.header.names and header.names[last] != ""
        for c in layout.full[1:]:
            old, new = (
                f"{h.names[c] if renamed else ''} {h.units[c]}".strip() for h in (layout.header, header)
            )
            if new != old and (header.units[c] or renamed and header.names[c] != layout.header.names[c]):
                raise InputError(
                    f"a later header has {new} where the first has {old}. "
                    "Keep each recording in a file of its own."
                )
