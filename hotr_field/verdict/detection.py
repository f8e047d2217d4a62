"""Is there a second harmonic at all? The test, and so its false-alarm rate, depends on no model."""

import numpy as np
from scipy import special

from hotr_core.base.checks import number

FALSE_ALARM = 0.01
CORRELATION_LEVEL = 1e-3
"""Gauges' noise counts as shared when independent noise would look so alike less often than this."""


def check_false_alarm(rate: float) -> None:
    """Refuse a rate that is no small probability."""
    number("the false-alarm rate (0.01 is 1 %)", rate, 1e-12, 0.5)


def p_value(values: np.ndarray, noise: np.ndarray) -> float:
    """How often noise alone gives a harmonic this large.

    With K draws of its noise, a gauge's power over their mean power follows F(2, 2K). Independent gauges
    are combined by Fisher's method. Gauges that share noise are tested together by Hotelling's T².

    Args:
        values: the harmonic at each gauge, (gauges,).
        noise: draws of its error, (draws, gauges).
    """
    draws, gauges = noise.shape
    scale = np.linalg.norm(noise, axis=0)
    minus_log_p = draws * np.log1p(np.abs(values / scale) ** 2)
    if shared_noise(noise) == 1:
        return float(special.gammaincc(gauges, minus_log_p.sum()))
    if draws < 2 * gauges:  # too few draws to learn the correlation: Bonferroni holds for any
        return float(min(1, gauges * np.exp(-minus_log_p.max())))
    whitened = np.linalg.solve(_correlation(noise) + 1e-9 * np.eye(gauges), values / scale)
    spare = draws - gauges + 1
    return float(
        special.fdtrc(2 * gauges, 2 * spare, np.vdot(values / scale, whitened).real * spare / gauges)
    )


def shared_noise(noise: np.ndarray) -> float:
    """The most by which noise shared between gauges can raise a variance; 1 if none is evident."""
    draws, gauges = noise.shape
    correlation = _correlation(noise)
    coherence = np.minimum(np.abs(correlation[np.triu_indices(gauges, 1)]) ** 2, 1 - 1e-12)
    minus_log_p = -(draws - 1) * np.log1p(-coherence).sum()
    if gauges == 1 or special.gammaincc(len(coherence), minus_log_p) > CORRELATION_LEVEL:
        return 1.0
    return float(np.linalg.eigvalsh(correlation)[-1])


def _correlation(noise: np.ndarray) -> np.ndarray:
    unit = noise / np.linalg.norm(noise, axis=0)
    return unit.T @ unit.conj()


def detection_probability(energy: np.ndarray, gauges: int, draws: int, false_alarm: float) -> np.ndarray:
    """The chance that the test fires, where ``energy`` is Σ |y_2|² / variance over the gauges."""
    freedom = 2 * gauges, 2 * gauges * draws
    threshold = special.fdtri(*freedom, 1 - false_alarm)
    return 1 - np.nan_to_num(special.ncfdtr(*freedom, 2 * np.minimum(energy, 1e4), threshold))


def energy_needed(probability: float, gauges: int, draws: int, false_alarm: float) -> float:
    """The signal over the noise, ``Σ |y₂|² / variance`` over the gauges, detected with a probability.

    Args:
        probability: of detection.
        gauges: how many are tested together.
        draws: from how many frequencies beside the harmonic each gauge's noise is known.
        false_alarm: how often a sound part may be called cracked.
    """
    freedom = 2 * gauges, 2 * gauges * draws
    return float(special.ncfdtrinc(*freedom, 1 - probability, special.fdtri(*freedom, 1 - false_alarm))) / 2
