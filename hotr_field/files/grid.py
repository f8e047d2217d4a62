"""The even steps among time stamps that also hold others: those of a slow channel, or of another rate."""

from collections.abc import Callable

import numpy as np

_SAME, _COARSEST = 0.01, 0.15  # the share by which even steps may differ: at least, and with coarse stamps
_JITTERS = 10  # so many median deviations of the steps span all that a jittery clock makes
_COMMON = 0.3  # the share of all steps that the even ones make up, at least
_STRETCH = 10  # so many rows in a row are a stretch at another rate
_LOOKED_AT = 20_000


def rows_on_grid(stamps: np.ndarray, rounding: Callable[[], float]) -> np.ndarray | None:
    """The rows that lie a whole number of the commonest step apart, if there are others; else None.

    A row whose stamp is merely early or late is no other row. ``rounding`` gives the stamps' last place.
    """
    steps = np.diff(stamps)
    if len(steps) < 2 or steps.min() < 0 or np.ptp(steps) <= _SAME * steps.max():
        return None
    some = np.sort(steps[:: len(steps) // _LOOKED_AT | 1])
    if np.mean(some == 0) > _SAME:  # the stamps are coarser than the sampling
        return None
    jitter = _JITTERS * np.median(np.abs(some - np.median(some)))
    slack = np.clip(
        max(1.01 * rounding(), jitter if jitter < np.median(some) / 2 else 0), _SAME * some, _COARSEST * some
    )
    alike = np.searchsorted(some, some + slack, "right") - np.arange(len(some))
    best = int(np.argmax(alike))
    if alike[best] < _COMMON * len(some):
        return None
    even = (steps >= some[best]) & (steps <= some[best] + slack[best])
    step, sure = steps[even].mean(), np.r_[even, False] | np.r_[False, even]
    # Each other row is measured from the last sure one before it.
    anchors = np.maximum.accumulate(np.where(sure, np.arange(len(stamps)), np.argmax(sure)))
    ticks = (stamps - stamps[anchors]) / step
    kept = np.flatnonzero(np.abs(ticks - np.rint(ticks)) * step <= slack[best])
    kept = kept[np.r_[True, np.diff(stamps[kept]) > step / 2]]
    dropped = np.diff(kept) - 1
    apart = np.diff(stamps[kept]) / step
    whole = (
        np.abs(apart - np.rint(apart)) * step <= slack[best]
    )  # unlike after a step that rounding cut short
    strays = ((dropped != np.rint(apart) - 1) & (whole | (dropped >= _STRETCH)))[dropped > 0]
    at_ends = kept[0] + len(stamps) - 1 - kept[-1] >= _STRETCH
    return kept if 2 * (strays.sum() + at_ends) > len(strays) else None
