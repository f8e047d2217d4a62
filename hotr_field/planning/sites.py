"""Where along a part a gauge can be glued: clear of its journals, of its seats and of their shoulders."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.model.axle import Axle
from hotr_core.model.parts import Model
from hotr_core.structure.build import build_grid

CLEARANCE = 0.2
"""A gauge stays this many diameters from the end of a seat or a journal, for its shoulder's own stress."""
HUB = 0.4
"""A hub or a bearing reaches at least this many diameters to either side of its middle."""
LONGEST_SEAT = 2.5
"""A longer cylinder, in diameters, is the axle's body, and no seat."""
TAPER = 0.01
"""A stretch whose diameter changes by less than this share of its length is a cylinder."""

Stretch = tuple[float, float]


def free_sites(model: Model, count: int) -> list[float]:
    """Up to ``count`` positions in mm, at the middles of elements, spread over where gauges can go."""
    x = build_grid(model).x
    centres = 500 * (x[:-1] + x[1:])
    if not (taken := taken_stretches(model)):
        chosen = (np.arange(count) + 0.5) * len(centres) / count
    else:
        start, end = np.transpose(taken)
        centres = centres[~((start < centres[:, None]) & (centres[:, None] < end)).any(axis=1)]
        if not len(centres):
            raise InputError("the journals and seats leave no room for a gauge; use more elements along")
        # Cracks start at the shoulders, so the first and the last free place are among the sites.
        chosen = np.rint(np.linspace(0, len(centres) - 1, count))
    return np.unique(centres[chosen.astype(int)]).round(3).tolist()


def taken_stretches(model: Model) -> list[Stretch]:
    """The stretches in mm where no gauge is proposed.

    They are the seats of any gears and discs. On a wheelset they are also the journals, the wheel seats, all
    that lies outside those, and any short raised cylinder, which is taken for a seat.
    """
    if not isinstance(model, Axle):
        return []
    taken = [_around(model, (left + right) / 2, (left, right)) for left, right in model.disc_seats_mm]
    if model.wheel_seats_mm and model.journals_mm:
        left, right = (_around(model, x) for x in model.wheel_seats_mm)
        taken += [(-np.inf, left[1]), (right[0], np.inf), *(_around(model, x) for x in model.journals_mm)]
        taken += [_around(model, (a + b) / 2, (a, b)) for a, b, raised in _short_cylinders(model) if raised]
    return taken


def body_of(model: Model) -> Stretch | None:
    """From one wheel seat's inner end to the other's, in mm; None if the part has no wheels."""
    if not isinstance(model, Axle) or not model.wheel_seats_mm:
        return None
    seats = [
        [(a, b) for a, b, _ in _short_cylinders(model) if a <= x <= b] or [(x, x)]
        for x in model.wheel_seats_mm
    ]
    return seats[0][0][1], seats[1][0][0]


def _around(axle: Axle, x_mm: float, known: Stretch | None = None) -> Stretch:
    """The seat or journal at this position, with its clearance. It is at least as long as is ``known``."""
    diameter = 2 * float(np.interp(x_mm, *axle.outline_mm))
    ends = [*(known or (x_mm - HUB * diameter, x_mm + HUB * diameter))]
    ends += [end for a, b, _ in _short_cylinders(axle) if a <= x_mm <= b for end in (a, b)]
    return min(ends) - CLEARANCE * diameter, max(ends) + CLEARANCE * diameter


def _short_cylinders(axle: Axle) -> Iterator[tuple[float, float, bool]]:
    """Where each begins and ends, and whether the axle is thinner on both sides of it."""
    x, radius = axle.outline_mm
    straight = 2 * np.abs(np.diff(radius)) <= TAPER * np.diff(x)
    for is_straight, steps in groupby(range(len(straight)), straight.__getitem__):
        first, last = (run := list(steps))[0], run[-1] + 1
        if is_straight and x[last] - x[first] <= LONGEST_SEAT * 2 * radius[first]:
            inner = first > 0 and last < len(x) - 1
            raised = inner and radius[first - 1] < radius[first] and radius[last + 1] < radius[last]
            yield float(x[first]), float(x[last]), bool(raised)
