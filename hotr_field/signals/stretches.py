"""A recording in stretches of a few minutes, each without its faulty gauges and samples."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hotr_core.harmonics.recording import Signals
from hotr_field.signals import quality
from hotr_field.signals.faults import Fault, Faults
from hotr_field.signals.loads import LoadPatterns

LONGEST_ROWS = 2**17
FEWEST_WINDOWS = 8
FAULTY = 0.05
"""A gauge is left out of a stretch if this share more of its samples is lost than of a typical gauge's."""
SILENT = 0.1
"""A gauge is dead if it follows the load by less than this share of what a typical gauge does."""
WILD = 10
"""A sample is a spike if a blind combination is this many times its usual size."""
FINEST = 1e-5
"""No gauge's noise is taken as less than this share of its strain."""


@dataclass(frozen=True, eq=False)
class Stretch:
    """Some of the gauges, on an even grid of time.

    Attributes:
        gauges: their indices among all.
        strain: (gauges, samples), finite.
        used: false for the instants that are left out, (samples,).
        noise: the standard deviation of each gauge's own noise, (gauges,).
        zero: each gauge's median reading, which has been taken off ``strain``, (gauges,).
    """

    gauges: np.ndarray
    strain: np.ndarray
    used: np.ndarray
    noise: np.ndarray
    zero: np.ndarray


def stretches(signals: Signals, patterns: LoadPatterns, window: int, faults: Faults) -> Iterator[Stretch]:
    """Cut at each pause longer than a quarter of a ``window`` of samples, and wherever a part gets long."""
    ticks, longest = signals.recording.ticks, max(LONGEST_ROWS, FEWEST_WINDOWS * window)
    breaks = [0, *(np.flatnonzero(np.diff(ticks) > window / 4) + 1), len(ticks)]
    for first, last in zip(breaks[:-1], breaks[1:], strict=True):
        faults.add(Fault.GAP, int(ticks[first] - ticks[first - 1] - 1) if first else 0)
        count = -(-(ticks[last - 1] - ticks[first] + 1) // longest)
        cuts = np.searchsorted(ticks, np.linspace(ticks[first], ticks[last - 1] + 1, count + 1))
        for rows in map(slice, cuts[:-1], cuts[1:]):
            steps = ticks[rows] - ticks[rows.start]
            if len(steps) < window:
                faults.add(Fault.SHORT, len(steps))
                continue
            raw = np.full((len(signals.names), steps[-1] + 1), np.nan)
            at = steps if len(steps) < raw.shape[1] else slice(None)
            raw[:, at] = signals.recording.samples[rows, signals.columns].T
            raw *= signals.scales[:, None]
            if (stretch := _screened(raw, patterns, window, faults)) is not None:
                yield stretch


def _screened(raw: np.ndarray, patterns: LoadPatterns, window: int, faults: Faults) -> Stretch | None:
    """None if no blind combination is left."""
    present = np.isfinite(raw)
    stuck = quality.find_stuck(raw, window / 8)
    low, high = quality.find_rails(raw, present & ~stuck, window / 8)[..., None]
    reasons = {Fault.GAP: ~present, Fault.STUCK: stuck, Fault.CLIPPED: (raw <= low) | (raw >= high)}
    lost = np.logical_or.reduce(list(reasons.values()))
    shares = lost.mean(axis=1)
    good = shares <= np.median(shares) + FAULTY
    for fault, samples in reasons.items():
        faults.add(fault, np.count_nonzero(samples, axis=1))
    used = ~lost[good].any(axis=0)
    if used.sum() < window / 2:
        return None
    picks = np.flatnonzero(used)[quality.spread(int(used.sum()), 2048)]
    zero = np.median(raw[:, picks], axis=1)
    raw -= zero[:, None]
    silent = good & _silent(np.nan_to_num(raw[:, picks]) * good[:, None], patterns, good)
    faults.add(Fault.SILENT, raw.shape[1] * silent)
    gauges = np.flatnonzero(good & ~silent)
    if not len(gauges) or not (kept := patterns.only(gauges)).blind_count:
        return None
    strain = np.where(used, raw[gauges], 0)
    blind = np.abs(kept.split()[1] @ strain)
    usual = np.quantile(blind[:, picks], 0.9, axis=1, keepdims=True) + FINEST * np.abs(kept.bending).max()
    spikes = (blind > WILD * usual).any(axis=0)
    faults.add(Fault.IMPACT, int(spikes.sum()), gauges)
    used &= ~spikes
    return Stretch(gauges, strain, used, gauge_noise(strain, used), zero[gauges])


def _silent(strain: np.ndarray, patterns: LoadPatterns, good: np.ndarray) -> np.ndarray:
    """The gauges that do not follow the load. Each has one vote, so that a loose wire cannot lead."""
    unit = strain / np.maximum(np.linalg.norm(strain, axis=1, keepdims=True), 1e-300)
    load = np.linalg.svd(unit, full_matrices=False).Vh[:2]
    following = np.linalg.norm(strain @ load.T, axis=1) / np.abs(patterns.bending)
    return following < SILENT * np.median(following[good])


def gauge_noise(strain: np.ndarray, used: np.ndarray) -> np.ndarray:
    """The standard deviation of each gauge's white noise, (gauges,), by factor analysis.

    Fourth differences pass noise, at 70 times its variance, and little of the load. What load is left is
    shared by the gauges. It shows as large eigenvalues of their covariance, and the rest is their own.
    """
    starts = np.flatnonzero(np.lib.stride_tricks.sliding_window_view(used, 5).all(axis=1))
    starts = starts[quality.spread(len(starts), 2**15)]
    rough = sum(weight * strain[:, starts + k] for k, weight in enumerate((1, -4, 6, -4, 1)))
    covariance = np.inner(rough, rough) / (70 * max(len(starts), 1))
    covariance += (FINEST * np.abs(strain[:, starts]).max(initial=1e-300)) ** 2 * np.eye(len(strain))
    noise = np.sqrt(np.diag(covariance))
    for _ in range(30):
        powers, directions = np.linalg.eigh(covariance / np.outer(noise, noise))
        own = powers <= 1.2 * powers[len(powers) // 2]
        shares = directions[:, own] ** 2
        noise = noise * np.sqrt((shares @ powers[own] + 1e-3) / (shares.sum(axis=1) + 1e-3))
    return noise
