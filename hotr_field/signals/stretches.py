"""A recording in stretches of a few minutes, each without the gauges and samples that are plainly faulty.

The samples are kept in single precision, about each gauge's median. That rounds them by a ten-millionth of
their swing, far below any noise, and halves the time that they take.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hotr_field.signals import quality
from hotr_field.signals.faults import Fault, Faults
from hotr_field.signals.gauges import Signals
from hotr_field.signals.loads import LoadPatterns

LONGEST_ROWS, MOST_VALUES = 360_000, 8_640_000
"""A stretch has up to this many rows and values, unless they hold fewer than ``FEWEST_WINDOWS`` windows."""
FEWEST_WINDOWS = 8
BLOCK_ROWS = 2**12
"""Long arrays are worked through in blocks that fit the processor's cache."""
FAULTY, ENOUGH_ROWS = (0.2, 0.05), 0.4
"""A gauge is left out of a stretch if this share more of its samples is lost than of a typical gauge's.

The second share applies if the first leaves too small a share of the rows complete.
"""
SILENT = 0.1
"""A gauge is dead if it follows the load by less than this share of what a typical gauge does."""
SPIKE = 10
"""A sample is a spike if a blind combination is this many times its usual size."""
FINEST = 1e-5
"""No gauge's noise is taken as less than this share of its strain."""
_PICKS = 1024  # rows from which usual sizes are taken
_NOISE_RUNS, _NOISE_RUN_ROWS = 128, 68
_NOISE_ROUNDS, _NOISE_TOLERANCE = 30, 1e-3
_OWN_NOISE = 1.2  # an eigenvalue up to this many times the median is noise, not load
_ROUGHEST = 10  # a fourth difference with this many times the median power is a jump or a blow


@dataclass(frozen=True, eq=False)
class Stretch:
    """Some of the gauges, on an even grid of time.

    Attributes:
        gauges: their indices among all.
        strain: in m/m, (gauges, samples). It is 0 where ``used`` is false.
        used: false for the instants that are left out, (samples,).
        noise: the standard deviation of each gauge's own noise, (gauges,).
        zero: each gauge's median reading, which has been taken off ``strain``, (gauges,).
    """

    gauges: np.ndarray
    strain: np.ndarray
    used: np.ndarray
    noise: np.ndarray
    zero: np.ndarray

    def only(self, kept: np.ndarray) -> "Stretch":
        """The stretch with those of its gauges for which ``kept`` is true."""
        return Stretch(self.gauges[kept], self.strain[kept], self.used, self.noise[kept], self.zero[kept])

    def during(self, start: int, stop: int) -> "Stretch":
        """The stretch from one sample up to another."""
        return replace(self, strain=self.strain[:, start:stop], used=self.used[start:stop])


def stretches(signals: Signals, patterns: LoadPatterns, window: int, faults: Faults) -> Iterator[Stretch]:
    """Cut at each pause longer than a quarter of a ``window`` of samples, and wherever a part gets long."""
    for samples, ticks in _blocks(signals, window, faults):
        if len(ticks) < window:
            faults.add(Fault.SHORT, len(ticks))
        elif stretch := _screened(*_on_grid(samples, ticks, signals), patterns, window, faults):
            yield stretch


def _blocks(signals: Signals, window: int, faults: Faults) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The rows of each stretch, and their ticks from its start."""
    ticks = signals.recording.ticks
    longest = max(min(LONGEST_ROWS, MOST_VALUES // len(signals.names)), FEWEST_WINDOWS * window)
    breaks = [0, *(np.flatnonzero(np.diff(ticks) > window / 4) + 1), len(ticks)]
    for first, last in zip(breaks[:-1], breaks[1:], strict=True):
        faults.add(Fault.GAP, int(ticks[first] - ticks[first - 1] - 1) if first else 0)
        count = -(-(ticks[last - 1] - ticks[first] + 1) // longest)
        cuts = np.searchsorted(ticks, np.linspace(ticks[first], ticks[last - 1] + 1, count + 1))
        for rows in map(slice, cuts[:-1], cuts[1:]):
            yield signals.recording.samples[rows], ticks[rows] - ticks[rows.start]


def _on_grid(samples: np.ndarray, ticks: np.ndarray, signals: Signals) -> tuple[np.ndarray, np.ndarray]:
    """The gauges about their medians, (gauges, ticks), with NaN where a row was lost; and the medians."""
    zero = quality.middle_and_span(samples.T)[0][signals.columns]
    strain = np.empty((len(zero), len(ticks)), np.float32)
    with np.errstate(over="ignore"):  # a wild value may become infinite
        for row, column, median, scale in zip(strain, signals.columns, zero, signals.scales, strict=True):
            np.subtract(samples[:, column], median, out=row, casting="same_kind")
            row *= np.float32(scale)
    if ticks[-1] >= len(ticks):
        strain, present = np.full((len(zero), ticks[-1] + 1), np.nan, np.float32), strain
        strain[:, ticks] = present
    return strain, zero * signals.scales


def _screened(
    strain: np.ndarray, zero: np.ndarray, patterns: LoadPatterns, window: int, faults: Faults
) -> Stretch | None:
    """The stretch without its faults, or None if no blind combination is left."""
    lost = _lost_samples(strain, patterns, window / 8, faults)
    shares = quality.count_rows(lost) / lost.shape[1]
    for faulty in FAULTY:
        good = shares <= np.median(shares) + faulty
        used = ~lost[good & (shares > 0)].any(axis=0)
        if used.mean() >= ENOUGH_ROWS:
            break
    if used.sum() < window / 2:
        return None
    picks = np.flatnonzero(used)[quality.spread(int(used.sum()), _PICKS)]
    silent = good & _silent(np.nan_to_num(strain[:, picks]) * good[:, None], patterns, good)
    faults.add(Fault.SILENT, len(used) * silent)
    gauges = np.flatnonzero(good & ~silent)
    if not len(gauges) or not (kept := patterns.only(gauges)).blind_count:
        return None
    strain = strain if len(gauges) == len(strain) else strain[gauges]
    strain[:, np.flatnonzero(~used)] = 0
    spikes = _spikes(strain, kept, picks) & used
    faults.add(Fault.IMPACT, int(spikes.sum()), gauges)
    used &= ~spikes
    strain[:, np.flatnonzero(spikes)] = 0
    return Stretch(gauges, strain, used, gauge_noise(strain, used), zero[gauges])


def _lost_samples(strain: np.ndarray, patterns: LoadPatterns, period: float, faults: Faults) -> np.ndarray:
    """The samples that are missing, wild, clipped or repeated, (gauges, samples). Each is counted once."""
    lost = np.zeros(strain.shape, bool)

    def lose(fault: Fault, samples: np.ndarray) -> None:
        if samples.any():
            faults.add(fault, quality.count_rows(samples & ~lost))
            lost[:] |= samples

    # During a long halt the span says nothing, so the model's own swing is the least.
    limit = quality.WILD_SPANS * np.maximum(quality.middle_and_span(strain)[1], 2 * np.abs(patterns.bending))
    if not np.all((strain.max(axis=1) <= limit) & (strain.min(axis=1) >= -limit)):
        lose(Fault.GAP, np.isnan(strain))
        lose(Fault.IMPACT, np.abs(strain) > limit[:, None])
        strain[lost] = np.nan
    stuck, held = quality.find_repeats(strain, period)
    lose(Fault.STUCK, stuck)
    if np.isfinite(rails := quality.find_rails(strain, ~lost, period)).any():
        lose(Fault.CLIPPED, (strain <= rails[0, :, None]) | (strain >= rails[1, :, None]))
    if held.any():  # a peak or two are too few to show a rail, but a dropout would hold other gauges too
        peaks = quality.at_extremes(strain)
        lose(Fault.CLIPPED, held & peaks & ~(held & ~peaks & ~lost).any(axis=0))
        lose(Fault.STUCK, held)
    return lost


def _silent(strain: np.ndarray, patterns: LoadPatterns, good: np.ndarray) -> np.ndarray:
    """The gauges that do not follow the load. Each has one vote, so that a loose wire cannot lead."""
    strain = strain - strain.mean(axis=1, keepdims=True, dtype=float)
    unit = strain / np.maximum(np.linalg.norm(strain, axis=1, keepdims=True), 1e-300)
    load = np.linalg.qr(unit.T @ np.linalg.eigh(unit @ unit.T)[1][:, -2:]).Q
    following = np.linalg.norm(strain @ load, axis=1) / np.abs(patterns.bending)
    return following < SILENT * np.median(following[good])


def _spikes(strain: np.ndarray, patterns: LoadPatterns, picks: np.ndarray) -> np.ndarray:
    """The instants at which a blind combination is far larger than it usually is at the ``picks``."""
    blind = patterns.split()[1]
    usual = np.quantile(np.abs(blind @ strain[:, picks]), 0.9, axis=1, keepdims=True)
    scaled = (blind / (usual + FINEST * np.abs(patterns.bending).max())).astype(np.float32)
    spikes = np.zeros(strain.shape[1], bool)
    for start in range(0, len(spikes), BLOCK_ROWS):
        block = scaled @ strain[:, start : start + BLOCK_ROWS]
        if max(block.max(), -block.min()) > SPIKE:
            spikes[start : start + BLOCK_ROWS] = np.abs(block).max(axis=0) > SPIKE
    return spikes


def gauge_noise(strain: np.ndarray, used: np.ndarray) -> np.ndarray:
    """The standard deviation of each gauge's white noise, (gauges,), by factor analysis.

    Fourth differences pass noise, at 70 times its variance, and little of the load. What load is left is
    shared by the gauges. It shows as large eigenvalues of their covariance, and the rest is their own.
    """
    length = min(_NOISE_RUN_ROWS, len(used))
    starts = length * quality.spread(len(used) // length, _NOISE_RUNS)
    rows = starts[:, None] + np.arange(length)
    values = np.take(strain, rows, axis=1)
    whole = np.lib.stride_tricks.sliding_window_view(used[rows], 5, axis=1).all(axis=2)
    rough = np.diff(values, 4).reshape(len(strain), -1)
    power = np.einsum("gn,gn->n", rough, rough)
    whole = whole.ravel() & (power <= _ROUGHEST * np.median(power[whole.ravel()] if whole.any() else 0))
    rough = rough.compress(whole, axis=1).astype(float)
    covariance = rough @ rough.T / (70 * max(whole.sum(), 1))
    covariance += (FINEST * float(np.abs(values).max()) or 1e-100) ** 2 * np.eye(len(strain))
    noise = np.sqrt(np.diag(covariance))
    for _ in range(_NOISE_ROUNDS):
        powers, directions = np.linalg.eigh(covariance / np.outer(noise, noise))
        own = powers <= _OWN_NOISE * powers[len(powers) // 2]
        shares = directions[:, own] ** 2
        # The tolerance also keeps a gauge that lies wholly within the load's directions where it is.
        step = np.sqrt((shares @ powers[own] + _NOISE_TOLERANCE) / (shares.sum(axis=1) + _NOISE_TOLERANCE))
        noise = noise * step
        if np.abs(step - 1).max() < _NOISE_TOLERANCE:
            break
    return noise
