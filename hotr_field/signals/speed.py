"""A first estimate of the rotation, from the gauges' spectrum."""

import numpy as np

_PROMINENCE = 25  # a line's power over the spectrum around it
_WEAKEST_HINTED = 0.05  # the power of a line that a hint may choose, over that of the strongest


def find_rotation(strain: np.ndarray, near: float | None = None, within: float = 0.0) -> float | None:
    """The strongest spectral line in turns per sample, or None if there is no line.

    Args:
        strain: (gauges, samples), centred, with 0 for missing values.
        near: a frequency that is expected. A strong line ``within`` this share of it is preferred.
    """
    count = strain.shape[1]
    length = min(factor << ((count - 1) // factor).bit_length() for factor in (1, 3, 5, 9, 15, 25))
    ramp = np.linspace(-1, 1, count)
    level = np.outer(strain @ ramp / -(ramp @ ramp), ramp)
    level += strain
    level *= (1 - ramp**2) ** 2
    spectra = np.fft.rfft(level, length)
    power = np.abs(spectra) ** 2
    # Each gauge has one vote, so that a loose wire cannot outweigh the others.
    power = (1 / np.maximum(power.sum(axis=1), 1e-300)) @ power
    peaks = 1 + np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:]))
    lines = [k for k in peaks[np.argsort(-power[peaks])[:12]] if _stands_out(power, k)]
    if not lines:
        return None
    strong = [k for k in lines if power[k] > _WEAKEST_HINTED * power[lines[0]]]
    hinted = [k for k in strong if near and abs(k - near * length) <= within * near * length + 0.5]
    # At a superharmonic resonance the second harmonic can outgrow the first.
    halves = [k for k in strong if abs(2 * k - lines[0]) <= 0.02 * k + 1.5]
    k = (hinted + halves + lines)[0]
    before, at, after = np.log(power[k - 1 : k + 2] + 1e-300)
    return float(k + 0.5 * (before - after) / (before - 2 * at + after)) / length


def _stands_out(power: np.ndarray, k: int) -> bool:
    """Whether a peak is a line: high above its surroundings, and apart from the drift below it."""
    around = np.sort(power[k // 2 : 2 * k + 12])
    return k > 2 and power[k] > _PROMINENCE * max(around[len(around) // 2], power[k // 3 : k].min() / 2)
