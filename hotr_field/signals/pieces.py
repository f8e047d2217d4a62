"""The harmonics of each unbroken piece of a recording, without its faulty samples."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from hotr_core.base.errors import InputError
from hotr_field.signals import quality
from hotr_field.signals.faults import NOTABLE_DRIFT, Fault, Faults
from hotr_field.signals.jumps import Jumps, find_jumps
from hotr_field.signals.noise import draw_noise, rounding_error
from hotr_field.signals.order_tracking import HarmonicFit, Rotation, first_rotation, follow, turn_by_turn

MIN_TURNS = 4
HIGHEST_ORDER = 6
_HEAVY_CLIPPING = 0.05  # of a channel's samples
_CLEANING_ROUNDS = 8
_IDLE = 0.15  # of the usual first harmonic, below which the part stands still
_SPEED_ERROR = 0.002  # of a first estimate, from which it is corrected before skips are measured
_HOPELESS = 1e-4  # of its samples: a gauge whose second harmonic is worth fewer says nothing
_SILENT_BY_CHANCE = 1e-5  # how often noise alone passes for a harmonic
_ERRATIC_SHARE, _ERRATIC_TIMES = 0.05, 5  # the wander of a faulty first harmonic, and that over a typical one
_LOUDER_BESIDE_FIRST = 30  # the power of noise that may be so, against that beside the second harmonic
_CROWDED = 4  # the factor on the second harmonic's variance from which fewer harmonics are tried
_FEWEST_ORDERS, _NEEDED_BY_CHANCE = 3, 0.01
_DRIFT_SIGMAS = 4


@dataclass(frozen=True, eq=False)
class Piece:
    """The harmonics of one piece, at its own mean load, with θ = 0 at the recording's first row.

    Attributes:
        values: (orders, gauges).
        noise: (orders, draws, gauges).
        rounding: the error that rounding may add, (gauges,).
        effective: how many sound samples each gauge's second harmonic is worth; 0 if it has none.
        samples: the rows in use, out of ``span``.
        speeds: the mean, lowest and highest speed in turns per sample.
        sigma: the RMS of each gauge's residual, (gauges,).
        gains: the size of each gauge's first harmonic at the start and at the end, (2, gauges). It is NaN
            where noise would hide a drift.
        slow: the covariance of the residual's mean over a turn, (gauges, gauges).
    """

    values: np.ndarray
    noise: np.ndarray
    rounding: np.ndarray
    effective: np.ndarray
    samples: int
    span: int
    speeds: tuple[float, float, float]
    sigma: np.ndarray
    gains: np.ndarray
    slow: np.ndarray


def is_long_enough(samples: float, period: float) -> bool:
    """Whether this many samples hold the fewest turns, within the error of a first estimate."""
    return samples >= (MIN_TURNS - 0.05) * period


def highest_order(period: float, samples: int) -> int:
    """The last harmonic that is below the Nyquist frequency by a line of the spectrum."""
    return min(HIGHEST_ORDER, int(period * (0.5 - 1 / samples)))


def find_pieces(
    raw: np.ndarray, carrier: np.ndarray, start: int, period: float, rails: np.ndarray, faults: Faults
) -> Iterator[Piece]:
    """Screen a stretch of strain, cut it where the rotation is lost, and fit each piece.

    Args:
        raw: (gauges, samples), with NaN for missing values.
        carrier: a first estimate of the angle, (samples,).
        start: the tick of the first sample.
        period: samples in a turn, roughly.
        rails: the levels at which the rest of the recording is clipped, (2, gauges); ∓inf if it is not.
    """
    strain, offsets, used = quality.centre(raw)
    rails = rails - offsets
    if not used.all():
        missing = ~np.isfinite(raw)
        faults.add(Fault.GAP, missing.sum(axis=1))
        faults.add(Fault.IMPACT, (~used & ~missing).sum(axis=1))
    if (stuck := quality.find_stuck(strain if used.all() else np.where(used, strain, np.nan), period)).any():
        faults.add(Fault.STUCK, stuck.sum(axis=1))
        used &= ~stuck
        strain = strain * used
    middles, amplitudes = turn_by_turn(strain, carrier, period)
    if abs(advance := find_jumps(middles, amplitudes, period).advance) * period > 2 * np.pi * _SPEED_ERROR:
        carrier, period = (
            carrier + advance * np.arange(len(carrier)),
            1 / (1 / period + advance / (2 * np.pi)),
        )
        middles, amplitudes = turn_by_turn(strain, carrier, period)  # skips had misled the spectrum
    weak = np.abs(amplitudes) < _IDLE * np.sort(np.abs(amplitudes))[len(amplitudes) * 9 // 10]
    if weak.any():
        idle = np.interp(np.arange(len(carrier)), middles, weak) > 0.5
        faults.add(Fault.IDLE, used[:, idle].sum(axis=1))
        used[:, idle] = False
    whole = _whole_turns(used, len(middles), period)
    firsts, lasts = quality.runs(np.asarray(used.any(axis=0)), round(period))
    if len(firsts) > 1:  # a short piece may reach a rail too seldom to show it
        rails = _tighter(rails, quality.find_rails(strain, used, period))
    for first, last in zip(firsts, lasts, strict=True):
        part, turns = slice(first, last), ~weak & (middles >= first) & (middles < last)
        if not is_long_enough(last - first, period) or turns.sum() < 2:
            faults.add(Fault.SHORT, used[:, part].sum(axis=1))
            continue
        jumps = find_jumps(middles[turns & whole] - first, amplitudes[turns & whole], period)
        rotation = _first_rotation(carrier[part], middles[turns] - first, amplitudes[turns], jumps, period)
        if (skipping := quality.within(jumps.starts, jumps.stops, last - first)).any():
            faults.add(Fault.JUMP, np.sum(used[:, part] & skipping, axis=1))
            used[:, part] &= ~skipping
        piece = _fit_piece(
            strain[:, part], used[:, part], rotation, jumps, start + first, period, rails, faults
        )
        if piece is not None:
            piece.values[0] += offsets
            yield piece


def _tighter(rails: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The higher of the lower rails, and the lower of the upper ones."""
    return np.array([np.maximum(rails[0], others[0]), np.minimum(rails[1], others[1])])


def _whole_turns(used: np.ndarray, turns: int, period: float) -> np.ndarray:
    """The turns without gaps, which would upset their phase; or all, if most have gaps."""
    if used.all():
        return np.ones(turns, bool)
    counts = used[:, : turns * round(period)].reshape(len(used), turns, round(period)).sum(axis=(0, 2))
    whole = counts == counts.max(initial=0)
    return whole | (2 * whole.sum() < turns)


def _first_rotation(
    carrier: np.ndarray, middles: np.ndarray, amplitudes: np.ndarray, jumps: Jumps, period: float
) -> Rotation:
    """A rotation to start from, which skips where rows were lost."""
    if not len(jumps.sizes):
        return first_rotation(carrier, middles, amplitudes, period)
    whole = ~quality.within(jumps.starts, jumps.stops, len(carrier))[middles.astype(int)]
    unbroken = amplitudes * np.exp(-1j * jumps.skipped(middles))
    smooth = first_rotation(carrier, middles[whole], unbroken[whole], period)
    return Rotation(smooth.angle + jumps.skipped(np.arange(len(carrier))), smooth.load)


def _fit_piece(
    strain: np.ndarray,
    used: np.ndarray,
    rotation: Rotation,
    jumps: Jumps,
    start: int,
    period: float,
    rails: np.ndarray,
    faults: Faults,
) -> Piece | None:
    total = len(strain)
    live, used, rails = _choose_gauges(strain, used, period, rails, faults)
    if not len(live):
        return None
    strain = strain if len(live) == total else strain[live]
    fit = _fit_clean(strain, used, rotation, rails, period, faults, live)
    rows, counts = np.asarray(used.any(axis=0)), used.sum(axis=1)
    if not is_long_enough(2 * counts.max(), period):
        faults.add(Fault.SHORT, counts, live)
        return None
    noise = draw_noise(fit, rows, period)
    load, ticks = fit.rotation.load[rows].mean(), np.flatnonzero(rows)
    effective = 4 / (fit.covariance[:, 2, 2] + fit.covariance[:, 3, 3]) / load**2
    silent, erratic = _unsound(fit, noise)
    faults.add(Fault.ERRATIC, counts[erratic], live[erratic])
    hopeless = effective < _HOPELESS * counts  # so much of each turn is clipped that the rest says nothing
    faults.add(Fault.CLIPPED, counts[hopeless], live[hopeless])
    faults.add(Fault.SILENT, counts[silent & ~hopeless], live[silent & ~hopeless])
    effective[silent | erratic | hopeless] = 0
    if not effective.any():
        return None
    angle, offsets = fit.rotation.angle[rows] - jumps.skipped(ticks), ticks - ticks.mean()
    origin = angle.mean() - offsets @ angle / (offsets @ offsets) * (start + ticks.mean())
    scale = load * np.exp(1j * origin * np.arange(len(noise)))
    scale[0] = 1
    marks = np.linspace(0, len(ticks) - 1, max(2, round(len(ticks) / period / 4))).astype(int)
    speeds = np.diff(angle[marks]) / np.diff(ticks[marks]) / (2 * np.pi)
    mean_speed = (angle[-1] - angle[0]) / (ticks[-1] - ticks[0]) / (2 * np.pi)

    def widen(array: np.ndarray) -> np.ndarray:
        wide = np.zeros((*array.shape[:-1], total), array.dtype)
        wide[..., live] = array
        return wide

    turn = round(period)
    means = widen(fit.residual[:, : len(rows) // turn * turn].reshape(len(live), -1, turn).mean(axis=2).T)
    gains = widen(_gains(fit, noise) * (effective > 0))
    return Piece(
        widen(fit.values * scale[:, None]),
        widen(noise * scale[:, None, None]),
        widen(rounding_error(strain, noise, period)),
        widen(effective),
        len(ticks),
        len(rows),
        (mean_speed, speeds.min(), speeds.max()),
        widen(fit.sigma * np.sqrt(counts / np.maximum(counts - len(fit.basis), 1))),
        np.where(gains > 0, gains, np.nan),
        means.T @ means / len(means),
    )


def _choose_gauges(
    strain: np.ndarray, used: np.ndarray, period: float, rails: np.ndarray, faults: Faults
) -> tuple[np.ndarray, ...]:
    """The gauges worth fitting, their usable samples, and their own rails within those that are known."""
    counts = np.count_nonzero(used, axis=1)
    enough = 2 * counts >= counts.max()
    faults.add(Fault.SHORT, counts * ~enough)
    rails = _tighter(rails, quality.find_rails(strain, used, period))
    if np.isfinite(rails).any():
        clipped = used & ((strain <= rails[0, :, None]) | (strain >= rails[1, :, None]))
        heavy = enough & (clipped.sum(axis=1) > _HEAVY_CLIPPING * counts)
        if 2 * heavy.sum() < enough.sum():  # what is left of such a gauge is used only when it is needed
            clipped[heavy], enough = used[heavy], enough & ~heavy
        faults.add(Fault.CLIPPED, clipped.sum(axis=1))
        used = used & ~clipped
        enough &= used.any(axis=1)
    return np.flatnonzero(enough), used[enough], rails[:, enough]


def _fit_clean(
    strain: np.ndarray,
    used: np.ndarray,
    rotation: Rotation,
    rails: np.ndarray,
    period: float,
    faults: Faults,
    live: np.ndarray,
) -> HarmonicFit:
    """Fit, strike impacts and samples near a rail from ``used``, and fit again until none are left."""
    highest = highest_order(period, strain.shape[1])
    if highest < 2:
        raise InputError("The second harmonic is above the Nyquist frequency in part of the recording.")
    fit, steps = follow(strain, used, rotation, period, highest), [Fault.GAP, Fault.CLIPPED]
    for _ in range(_CLEANING_ROUNDS):
        fault, bad = Fault.IMPACT, used & quality.find_impacts(fit, used, period)
        while steps and not bad.any() and not used.all():
            if (fault := steps.pop()) is Fault.GAP:
                hidden = quality.hidden_rails(strain, used, fit, period)
                rails = np.where(np.isfinite(rails), np.nan, hidden)
            bad = used & quality.near_rails(strain, fit, rails)
        if not bad.any() or not np.all((used & ~bad).sum(axis=1) > 2 * HIGHEST_ORDER):
            break
        faults.add(fault, bad.sum(axis=1), live)
        used &= ~bad
        fit = follow(strain, used, fit.rotation, period, highest)
    return _with_fewest_harmonics(fit, strain, used, period)


def _with_fewest_harmonics(
    fit: HarmonicFit, strain: np.ndarray, used: np.ndarray, period: float
) -> HarmonicFit:
    """The fit without its highest harmonics, if they are not needed and gaps confuse them with the second.

    They do so when the same part of every turn is missing.
    """
    counts, highest = quality.count_rows(used), len(fit.values) - 1
    if np.max(counts * (fit.covariance[:, 2, 2] + fit.covariance[:, 3, 3]) / 4) < _CROWDED:
        return fit
    for fewer in range(_FEWEST_ORDERS, highest):
        simpler = follow(strain, used, fit.rotation, period, fewer)
        chi_squared = counts @ ((simpler.sigma / np.maximum(fit.sigma, 1e-300)) ** 2 - 1)
        if chi_squared < special.chdtri(2 * len(strain) * (highest - fewer), _NEEDED_BY_CHANCE):
            return simpler
    return fit


def _gains(fit: HarmonicFit, noise: np.ndarray) -> np.ndarray:
    """The size of each gauge's first harmonic at the start and at the end, by a straight line: (2, gauges).

    It is 0 for a gauge that is too noisy to show a notable drift.
    """
    first, time = fit.values[1], np.linspace(-0.5, 0.5, fit.basis.shape[1])
    ramps = fit.basis[:2] * time
    slopes = (fit.residual @ ramps.T @ [1, 1j] * first.conj()).real / (np.vdot(ramps, ramps) / 2)
    size = np.maximum(np.abs(first), 1e-300)
    # The further draws hold none of the drift itself. A slope has six times the variance of a complex mean.
    errors = np.sqrt(6 * np.mean(np.abs(noise[1, noise.shape[1] // 2 :]) ** 2, axis=0))
    return (size + np.outer([-0.5, 0.5], slopes / size)) * (_DRIFT_SIGMAS * errors < NOTABLE_DRIFT * size)


def _unsound(fit: HarmonicFit, noise: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The gauges with no harmonic above their noise, and those whose first comes and goes."""
    power, variance = np.abs(fit.values[1:3]) ** 2, np.mean(np.abs(noise[1:3]) ** 2, axis=1)
    draws = noise.shape[1]
    chance = draws * (_SILENT_BY_CHANCE ** (-1 / draws) - 1)
    silent = np.all(power < chance * variance, axis=0)
    wander = draws * (variance[0] - _LOUDER_BESIDE_FIRST * variance[1]) / np.maximum(power[0], 1e-300)
    usual = np.sort(wander)[(len(wander) - 1) // 2]
    return silent, ~silent & (wander > max(_ERRATIC_SHARE**2, _ERRATIC_TIMES**2 * usual))
