"""Find the moments of a trip that fit far worse than the rest, whatever spoilt them."""

from typing import NamedTuple

import numpy as np
from scipy import special

from hotr_field.signals import quality, thinning
from hotr_field.signals.faults import Fault
from hotr_field.signals.regression import TERMS
from hotr_field.signals.stretches import Stretch
from hotr_field.signals.windows import Windows

BY_CHANCE = 1e-10
"""Noise alone makes a sample fit so badly this often."""
EDGE = 1e-3
"""A misfit reaches as far as its neighbours fit worse than noise would this often."""
GOOD_ENOUGH = 1e-3
"""A fit is not asked to be better than this share of the largest strain."""
SMOOTH_TURNS = 1 / 20
"""Samples are judged when thinned to this share of a turn. No leak follows a blow's finer detail exactly."""
WEAKEST_LOAD = 0.002
"""A load under this share of the whole is held back by a ridge, since it may be the glitch itself."""
CRACK_ERROR = 0.1
"""The share of a crack's signal that the fit may miss: it has higher harmonics, and a moment of its own."""
LEAST_JUMP, SPEED_ERROR = 0.2, 0.05
"""Rows were lost if the axle seems to skip so many radians across a misfit, and this share of its length."""
NEAR_PEAK = 0.975
"""A sample is near its gauge's peak from this share of it."""
WHOLE = 0.999
"""A weight from which there is no gap to speak of."""
_PICKS, _FEW_PICKS, _ROUNDS = 1024, 64, 4
_FEWEST_PER_UNKNOWN, _PICKS_PER_UNKNOWN = 3, 20
_ORDINARY = 4  # times the median power, up to which a sample takes part in the first fit
_BEST = 0.75  # the next fits are to this share of the samples, those that fit best
_TRUSTED = 1e-4  # and the last is to all but those that fit worse than noise would this often
_FEWEST_PEAKS = 3  # misfits crowd at a gauge's peaks if so many lie there,
_CROWDING = 5  # and so many times their due
_ENDS = 50  # this part of a window is not judged at either end of a stretch, where it has next to no weight


class Thinned(NamedTuple):
    """The weighted columns of the regression in time, each (rows, thinned samples).

    Attributes:
        blind: the blind combinations.
        terms, loads: what explains them: a crack's terms, and the loads with their derivatives.
        moment: the real and the imaginary part of m.
        weight: by which all of these were multiplied, (thinned samples,).
        step: how many samples make one thinned sample.
    """

    blind: np.ndarray
    terms: np.ndarray
    loads: np.ndarray
    moment: np.ndarray
    weight: np.ndarray
    step: int


def find_misfits(
    columns: Thinned, stretch: Stretch, windows: Windows
) -> tuple[np.ndarray, dict[Fault, np.ndarray]]:
    """The thinned samples that do not fit; and how many samples of each gauge that leaves out, by cause.

    Only short runs count. A longer one is left to the tests of whole windows and gauges.
    """
    weight, step = columns.weight, columns.step
    first, length = windows.starts // step + 1, windows.length // step
    turning = quality.within(first + length // _ENDS, first + length - length // _ENDS, len(weight))
    blind, known = columns.blind, np.vstack([columns.terms, weight, columns.loads])
    if (group := round(SMOOTH_TURNS / windows.rotation.mean() / step)) > 1:
        blind, known = thinning.thin(blind, group), thinning.thin(known, group)
        turning = turning.take(group * (np.arange(known.shape[1]) - 1), mode="clip")
    largest = np.abs(stretch.strain[:, quality.spread(len(stretch.used), _FEW_PICKS)]).max()
    starts, stops = _bad_runs(blind, known, turning, GOOD_ENOUGH * largest / np.median(stretch.noise))
    if group > 1:
        starts, stops = group * (starts - 1).clip(0), group * (stops - 1)
    short = stops - starts <= length / 4
    starts, stops = starts[short], stops[short]

    jumps = _are_jumps(columns, starts, stops, windows)
    skipped, struck = (quality.within(starts[kind], stops[kind], len(weight)) for kind in (jumps, ~jumps))
    clipped, railed = _blurred_clipping(stretch, struck, step)
    causes = {Fault.JUMP: skipped, Fault.IMPACT: struck & ~skipped, Fault.CLIPPED: clipped & ~skipped}
    if railed.any():
        causes[Fault.IMPACT] &= ~clipped
    else:
        causes[Fault.IMPACT] |= causes[Fault.CLIPPED]
    counts = {fault: np.full(len(railed), round(step * weight @ flags)) for fault, flags in causes.items()}
    counts[Fault.CLIPPED] *= railed
    return skipped | struck | clipped, counts


def _are_jumps(columns: Thinned, starts: np.ndarray, stops: np.ndarray, windows: Windows) -> np.ndarray:
    """Whether the axle seems to skip across each misfit."""
    sides = np.clip([starts - 1, stops], 0, len(columns.weight) - 1)
    before, after = columns.moment[0, sides] + 1j * columns.moment[1, sides]
    speeds = np.interp(columns.step * starts, windows.middles, windows.speeds.mean(axis=1))
    expected = 2 * np.pi * speeds * columns.step * (sides[1] - sides[0])
    skips = np.abs(np.angle(after * before.conj() * np.exp(-1j * expected)))
    return (columns.weight[sides].min(axis=0) > WHOLE) & (skips > LEAST_JUMP + SPEED_ERROR * np.abs(expected))


def _blurred_clipping(stretch: Stretch, struck: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray]:
    """The thinned samples near any gauge's peak, if misfits crowd there; and the gauges that are clipped.

    Noise or a filter after the amplifier leaves no common value to show a rail. The worst peaks then show as
    misfits, but the milder ones would stay in, and make a second harmonic. No gauge is
    called clipped unless most misfits are at a peak.
    """
    none = np.zeros(len(struck), bool), np.zeros(len(stretch.strain), bool)
    if (bursts := len(quality.runs(struck)[0])) < _FEWEST_PEAKS:
        return none
    strain = stretch.strain
    low, high = NEAR_PEAK * strain.min(axis=1)[:, None], NEAR_PEAK * strain.max(axis=1)[:, None]
    gauges, samples = np.nonzero((strain < low) | (strain > high))
    peaks = np.zeros((len(strain), len(struck)), bool)
    peaks[gauges, samples // step + 1] = True
    found, due = (
        np.array([len(quality.runs(row, thinning.EXTRA)[0]) for row in flags])
        for flags in (peaks & struck, peaks)
    )
    railed = (found >= _FEWEST_PEAKS) & (found > _CROWDING * struck.mean() * due)
    at_peaks = peaks.any(axis=0)
    near = np.convolve(at_peaks, np.ones(thinning.EXTRA + 1), "same") > 0
    share = len(quality.runs(struck & at_peaks, thinning.EXTRA)[0]) / bursts
    crowded = railed.any() or (share * bursts >= _FEWEST_PEAKS and share > (1 + near.mean()) / 2)
    return (near, railed & (share > 0.5)) if crowded and at_peaks.mean() < 0.5 else none


def _bad_runs(
    blind: np.ndarray, known: np.ndarray, turning: np.ndarray, finest: float
) -> tuple[np.ndarray, np.ndarray]:
    """The starts and stops of the runs that ``known`` cannot explain to within ``finest``.

    Its rows are a crack's terms, the weight, and the loads with their derivatives.

    The fit starts from ordinary samples, and then takes in all that agree with it. So a glitch cannot bend
    the fit towards itself, while a wheel's blow, which is a load like any other, stays in.
    """
    weight = known[TERMS] * turning
    usable = np.flatnonzero(weight > weight.max() / 2)
    if len(usable) < _FEWEST_PER_UNKNOWN * len(known):
        return np.zeros(0, int), np.zeros(0, int)
    picks = np.sort(usable[quality.spread(len(usable), max(_PICKS, _PICKS_PER_UNKNOWN * len(known)))])
    explain, whiten = _robust_fit(
        blind.take(picks, 1).astype(float), known.take(picks, 1).astype(float), finest
    )
    residual = whiten.astype(np.float32) @ blind - (whiten @ explain).astype(np.float32) @ known
    misfit = np.einsum("cn,cn->n", residual, residual) * (weight > 0)

    worst, edge = special.chdtri(len(blind), [BY_CHANCE, EDGE])
    starts, stops = quality.runs(misfit > edge, bridge=1)
    counted = np.r_[0, np.cumsum(misfit > worst)]
    bad = counted[stops] > counted[starts]
    return np.maximum(starts[bad] - 1, 0), stops[bad] + 1


def _robust_fit(blind: np.ndarray, known: np.ndarray, finest: float) -> tuple[np.ndarray, np.ndarray]:
    """The factors of ``known`` that explain ``blind``, and a matrix that gives the residual unit variance."""
    trusted = np.ones(blind.shape[1], bool)
    for part in (blind, *np.split(known[TERMS + 1 :], 3)):
        power = np.sum((part - part.mean(axis=1, keepdims=True)) ** 2, axis=0)
        trusted &= power <= _ORDINARY * np.median(power)
    typical, limit = special.chdtri(len(blind), [0.5, _TRUSTED])
    for attempt in range(_ROUNDS):
        chosen = known * trusted
        gram = chosen @ chosen.T
        ridge = 1e-9 * np.diag(gram) + 1e-30
        ridge[TERMS + 1 :] += WEAKEST_LOAD**2 * np.trace(gram[TERMS + 1 :, TERMS + 1 :])
        explain = np.linalg.solve(gram + np.diag(ridge), chosen @ blind.T).T
        residual, by_crack = blind - explain @ known, explain[:, :TERMS] @ known[:TERMS]
        allowed = finest**2 + CRACK_ERROR**2 * np.mean(by_crack[:, trusted] ** 2 if trusted.any() else 0)
        covariance = (residual * trusted) @ residual.T / max(trusted.sum() - len(known), 1)
        whiten = np.linalg.inv(np.linalg.cholesky(covariance + allowed * np.eye(len(blind))))
        misfit = np.sum((whiten @ residual) ** 2, axis=0)
        scale = max(np.median(misfit) / typical, 1)
        trusted = misfit < (np.quantile(misfit, _BEST) if attempt < _ROUNDS - 2 else scale * limit)
    return explain, whiten / np.sqrt(scale)
