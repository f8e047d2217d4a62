"""Tables in segments, each under a header: one record with pauses, or one channel after another."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_field.files.cells import is_value, split
from hotr_field.files.channels import Channel, named_apart
from hotr_field.files.dates import DAY
from hotr_field.files.header import read_header, timing_of
from hotr_field.files.layout import TableLayout
from hotr_field.files.times import COUNTER, seconds_per_unit, time_kind
from hotr_field.files.units import name_and_unit

_ROUNDED_STEP = 0.002  # the share of a segment's length by which a stated step of three digits may miss
_COMPARED = 100  # later headers that are compared with the first
_UNEQUAL = 0.01  # the share by which the lengths of channels without a time may differ
_FEWEST_ROWS, _MOST_TABLES = 32, 1000  # of a channel, and of channels one below another


def unstacked(
    channels: list[Channel], layout: TableLayout, first: list[str], words: dict[int, list[str]]
) -> list[Channel]:
    """The channels of tables that stand one below another; none if all the rows are of the same channels.

    The tables' headers name other channels, and their time begins anew or they are equally long.
    ``words`` has the lines among the data, by their row.
    """
    rows = len(channels[0].values) if channels else 0
    begins = [row for row in words if 0 < row < rows]
    if not begins:
        return []
    if times := [c.values for c in _times(channels, begins[0])]:
        begins = [row for row in begins if times[0][row] < times[0][row - 1]]
    elif (
        np.ptp(np.diff([0, *begins])) > _UNEQUAL * begins[0] or rows - begins[-1] > (1 + _UNEQUAL) * begins[0]
    ):
        return []
    if not 0 < len(begins) < _MOST_TABLES or begins[0] < _FEWEST_ROWS:
        return []
    table = (layout.separator, layout.width, list(layout.full), layout.marks[-1], False, layout.lone)
    headers, last = (
        [read_header(lines, *table) for lines in (first, *map(words.__getitem__, begins))],
        layout.full[-1],
    )
    if layout.lone and not any(header.names[last] for header in headers):
        for header, title in zip(headers, _titles([first, *map(words.__getitem__, begins)]), strict=True):
            header.names[last], unit = name_and_unit(title)
            header.units[last] = header.units[last] or unit
    names = [(header.names[last], *header.aliases[last][: layout.lone]) for header in headers[:2]]
    if not (set(names[1]) - {"", *names[0], *headers[0].names}) or rows - begins[-1] < min(
        begins[0] / 2, _FEWEST_ROWS
    ):
        return []
    found = [
        [
            replace(
                channel,
                name=header.names[c] or channel.name * (c != last),
                unit=header.units[c] or channel.unit,
                values=channel.values[begin:end],
                group=f"table {n}",
                rate_hz=header.rates[c] or channel.rate_hz,
                aliases=header.aliases[c],
            )
            for c, channel in zip(layout.columns, channels, strict=True)
        ]
        for n, (header, begin, end) in enumerate(zip(headers, [0, *begins], [*begins, rows], strict=True), 1)
    ]
    at = layout.columns.index(last)
    for own, named in zip(found, named_apart([own[at] for own in found]), strict=True):
        own[at] = named
    return [channel for own in found for channel in own]


def _titles(headers: list[list[str]]) -> list[str]:
    """What tells each header from the others: the words at the end of the first line that only it has."""
    ends = [
        [re.split(r"[:=,;\t]", line.strip(" \t,;"))[-1].strip(' "#%') for line in lines] for lines in headers
    ]
    counts = Counter(end for own in ends for end in set(own))
    found = [next((end for end in own if counts[end] == 1 and not is_value(end)), "") for own in ends]
    return [re.sub(r"^\[(.*)\]$", r"\1", title) for title in found]


def _times(channels: list[Channel], rows: int, counters: bool = True) -> list[Channel]:
    """The channels that hold time, or also those that count, as their first rows show."""
    kinds = [time_kind(replace(c, values=c.values[:rows]), c is channels[0]) for c in channels]
    return [
        c
        for c, kind in zip(channels, kinds, strict=True)
        if kind is not None and (counters or kind != COUNTER)
    ]


def join_segments(
    channels: list[Channel], layout: TableLayout, first: list[str], found: dict[int, list[str]]
) -> list[Channel]:
    """The channels, with a time that runs through all segments.

    ``found`` has the headers by their row; in a later part of a file, one lies before row 0.
    """
    rows = len(channels[0].values) if channels else 0
    headers = {row: lines for row, lines in found.items() if row < rows}
    headers = {row: lines for row, lines in headers.items() if row >= 0 or 0 not in headers}
    if len(headers) < 2:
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
    seconds = (np.arange(rows) + np.repeat(skipped, np.diff(np.maximum(begins, 0), append=rows))) / rate
    times, later = _times(channels, begins[1], counters=False), begins[1:]
    if not times:
        return [*channels, Channel("time", "s", seconds)] if skipped[-1] else channels
    return [
        replace(c, unit="s", values=seconds + c.values[0] * (seconds_per_unit(c) or 0))
        if c in times
        and np.all((c.values[later] == c.values[0]) | (c.values[later] < c.values[later - 1]))  # begins anew
        else c
        for c in channels
    ]


def _starts(stated: np.ndarray) -> np.ndarray | None:
    """When each segment begins, from (segments, 2) offsets and times of day: whichever moves on."""
    offsets, clocks = stated.T
    for starts in (offsets, np.unwrap(clocks, period=DAY)):
        if np.isfinite(starts).all() and np.ptp(starts) > 0:
            return starts - starts[0]
    return None


def _require_same_columns(layout: TableLayout, first: list[str], later: list[list[str]]) -> None:
    """Refuse a header that gives a column another name or unit than the first one did."""
    table = (layout.separator, layout.width, list(layout.full), layout.marks[-1], False)
    last, seen = layout.full[-1], {tuple(split(line, layout.separator)) for line in first}
    for lines in later[:_COMPARED]:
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
