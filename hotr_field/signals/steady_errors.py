"""The errors of a steady recording that the noise beside its harmonics does not show.

These are a second harmonic that comes and goes, the ripple of a torque, and a gauge's drifting gain.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from hotr_field.signals import scatter
from hotr_field.signals.combine import align
from hotr_field.signals.faults import NOTABLE_DRIFT, gain_change
from hotr_field.signals.loads import IN_PHASE
from hotr_field.signals.pieces import Piece

BY_CHANCE = 1e-4
"""Noise alone passes for scatter this often."""
LEAST_TORQUE = 2e-3
"""Slow strain counts as torque from this share of the first harmonic, RMS over the gauges."""
SLOWER = 100
"""Its spectrum must be this many times the noise beside the second harmonic. An amplifier's drift is not."""
STEADY_SPEED = 0.01
"""If the speed ranges further, the shape of the vibration may change, which looks like changing gains."""
ALONE = 4
"""A gain is then said to drift only if it changes this many times as much as most others do."""
ONE_GAUGE = 0.8
"""A pattern with this share of its power at one gauge is that gauge's own."""
_FEWEST_NEAR = 4  # draws
_FEWEST_GAUGES = 4  # two for the bending, one for the torque, and one to compare it with


def with_scatter(
    pieces: Sequence[Piece], values: np.ndarray, noise: np.ndarray, kept: np.ndarray
) -> np.ndarray | None:
    """The draws of the second harmonic's error, widened by its scatter; None if that is only noise.

    The scatter is taken in the pattern of the measured harmonic, since no other could raise an alarm. Within
    a piece, the K draws nearest to the harmonic hold the same as the scatter between K stretches.

    Args:
        values, noise: the mean of the pieces, for the gauges that are ``kept``: (orders, gauges) and
            (orders, draws, gauges).
    """
    scale = np.sqrt(np.mean(np.abs(noise[2]) ** 2, axis=0)) + 1e-300
    size = np.linalg.norm(values[2] / scale)
    if size**2 < len(scale):  # it is within the noise as it is
        return None
    pattern = values[2] / scale / size
    along = noise[2] / scale @ pattern.conj()
    near = min(max(scatter.STRETCHES // len(pieces), _FEWEST_NEAR), len(along) // 2)
    powers = np.abs(along) ** 2
    estimates = [(powers[:near].mean(), near)]
    if len(pieces) > 2:
        deviations, shares = _deviations(pieces, values, kept)
        if (count := 1 / np.sum(shares**2)) > scatter.FEWEST_STRETCHES:
            spread = np.sum(np.abs(deviations / scale @ pattern.conj()) ** 2)
            estimates.append((spread * count / (count - 1), count - 1))
    variance = scatter.STRADDLING * max(
        own * (special.fdtrc(2 * count, 2 * (len(along) - near), own / powers[near:].mean()) < BY_CHANCE)
        for own, count in estimates
    )
    if variance <= powers.mean() or size**2 > scatter.CLEAR_MEAN * len(scale) * variance:
        return None
    return noise[2] + (np.sqrt(variance / powers.mean()) - 1) * np.outer(along, pattern * scale)


def _deviations(
    pieces: Sequence[Piece], values: np.ndarray, kept: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each piece's second harmonic less the mean, times its weight, (pieces, gauges); and those weights."""
    weights, deviations = np.zeros((len(pieces), kept.sum())), np.zeros((len(pieces), kept.sum()), complex)
    for piece, weight, deviation in zip(pieces, weights, deviations, strict=True):
        own, works = piece.values[:3, kept], piece.effective[kept] > 0
        if works.any():
            alignment = align(own[1, works], values[1, works])
            weight[:] = piece.effective[kept] / abs(alignment.gain) ** 2
            deviation[:] = alignment.apply(own)[2] - values[2]
    weights /= weights.sum(axis=0)
    return weights * deviations, weights.mean(axis=1)


def torque_of(pieces: Sequence[Piece], values: np.ndarray, noise: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """The RMS of a slow strain with one pattern that is not bending, (gauges,); zeros if there is none.

    Only a turning part has torque, and its gauges' first harmonics then differ in phase.
    """
    first = values[1]
    if len(first) < _FEWEST_GAUGES or abs(first @ first) > IN_PHASE * np.vdot(first, first).real:
        return np.zeros(len(first))
    slow = np.average([piece.slow for piece in pieces], axis=0, weights=[piece.samples for piece in pieces])
    slow = slow[np.ix_(kept, kept)]
    if np.trace(slow) < LEAST_TORQUE**2 * np.vdot(first, first).real:
        return np.zeros(len(first))
    bending = np.linalg.qr(np.column_stack([first.real, first.imag])).Q
    beside = np.eye(len(first)) - bending @ bending.T
    powers, patterns = np.linalg.eigh(beside @ slow @ beside)
    turns = sum(piece.samples * piece.speeds[0] for piece in pieces)
    by_noise = turns / 4 * np.mean(np.abs(noise[2] @ patterns[:, -1]) ** 2)  # in the mean of one turn
    least = max(LEAST_TORQUE**2 * np.vdot(first, first).real, SLOWER * by_noise, ALONE**2 * powers[-2])
    shared = np.abs(patterns[:, -1]).max() ** 2 < ONE_GAUGE  # or else it is one gauge's wandering zero
    if powers[-1] <= least or not shared:
        return np.zeros(len(first))
    return slow @ patterns[:, -1] / np.sqrt(powers[-1])  # with the part of it that looks like bending


def drift_of(pieces: Sequence[Piece], speed_range: float) -> np.ndarray:
    """The share by which each gauge's gain rose against the others', (gauges,)."""
    gains = np.vstack([piece.gains for piece in pieces])
    changes = gain_change(gains, np.zeros(gains.shape[1]))
    if speed_range > STEADY_SPEED and np.abs(changes).max() >= NOTABLE_DRIFT:
        changes *= np.abs(changes) > ALONE * np.sort(np.abs(changes))[2 * len(changes) // 3]
    return changes
