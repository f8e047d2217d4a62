"""Numbers that a logger writes where it has no value, such as −9999."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from hotr_field.files.channels import Channel, Contents
from hotr_field.files.units import is_unstated, quantity

_NINES = re.compile(r"-?9{3,}(\.(9*|25))?")  # as in -999, 9999.9 and -999.25
_LOOKED_AT = 512  # rows that show a channel's ordinary range
_FEWEST_LEVELS = 16  # a channel with fewer distinct values is a switch, whose levels are all far apart


def without_placeholders(contents: Contents, stated: tuple[float, ...] = ()) -> Contents:
    """The contents with NaN for each placeholder, and a warning that names it.

    Besides the ``stated`` ones, a placeholder is a value that comes again and again, further from all the
    others than they are from each other. It must be all nines, or stand in a gauge or in several channels.
    Nines within the signal's range are one too if all gauges hold them at once.
    """
    apart = {channel: _set_apart(channel.values) for channel in contents.channels}
    gauges = [c for c in contents.channels if quantity(c.unit) or is_unstated(c.unit)]
    shared = Counter(value for channel in gauges for value in apart[channel])
    at_once = _held_by_all([c for c in gauges if quantity(c.unit)] or gauges)
    channels, counts = [], Counter[float]()
    for channel in contents.channels:
        found = [x for x in apart[channel] if _is_nines(x) or quantity(channel.unit) or shared[x] > 1]
        marks = [channel.values == x for x in (*found, *stated)] + at_once.get(channel, [])
        if marks and (missing := np.logical_or.reduce(marks)).any():
            counts.update(dict(zip(*np.unique(channel.values[missing], return_counts=True), strict=True)))
            channel = replace(channel, values=np.where(missing, np.nan, channel.values))
        channels.append(channel)
    warnings = [
        f"{x:g} was taken for a missing value, {n:,} times." for x, n in counts.items() if x not in stated
    ]
    return replace(contents, channels=channels, warnings=[*contents.warnings, *warnings[:3]])


def _is_nines(value: float) -> bool:
    return bool(_NINES.fullmatch(f"{value:.7g}"))


def _set_apart(values: np.ndarray) -> list[float]:
    """The least and the greatest value, if they come more than once and lie far from the rest."""
    ends = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
    some = values[:: len(values) // _LOOKED_AT | 1].astype(float)
    inner = some[(ends[0] < some) & (some < ends[1])]
    if len(inner) < _FEWEST_LEVELS:
        return []
    far = [x for x in ends if _is_far(x, inner)]
    if not far or len(np.unique(inner)) < _FEWEST_LEVELS:
        return []
    # A clipped blow is far from the ordinary range too, but other values lead up to it.
    others = values[(ends[0] < values) & (values < ends[1])]
    return [x for x in far if _is_far(x, others) and (_is_nines(x) or np.count_nonzero(values == x) > 1)]


def _is_far(value: float, others: np.ndarray) -> bool:
    """Whether a value is further from the others than their range, or than a tenth of it if it is nines."""
    low, high = float(others.min()), float(others.max())
    return (high - low) / (10 if _is_nines(value) else 1) < max(low - value, value - high) < np.inf


def _held_by_all(gauges: list[Channel]) -> dict[Channel, list[np.ndarray]]:
    """For each gauge, the rows in which all of them hold the same nines; nothing if there are none."""
    if len(gauges) < 2 or len({len(gauge.values) for gauge in gauges}) > 1:
        return {}
    first = gauges[0].values
    rows = np.flatnonzero(first == gauges[1].values)
    for gauge in gauges[2:]:
        rows = rows[gauge.values[rows] == first[rows]]
    levels, counts = np.unique(first[rows], return_counts=True)
    if not (nines := [x for x in levels[counts > 1][:_LOOKED_AT] if _is_nines(x)]):
        return {}
    held = np.zeros(len(first), bool)
    held[rows] = np.isin(first[rows], nines)
    return {gauge: [held] for gauge in gauges}
