"""Is the load steady? The steady fit itself tells, by what it leaves over."""

import numpy as np
from scipy import special

from hotr_core.harmonics.recording import Harmonics
from hotr_field.signals.loads import LoadPatterns

LEVEL = 1e-6
"""Noise alone passes for a varying load less often than this."""
LOAD_SHARE = 1 / 3
"""The share of the noise beside a harmonic that must be load."""
LEAST = 1e-3
"""A change of the load counts from this share of it."""
LEAST_THIRD = 1e-5
"""In the third harmonic it counts from this share, since a crack makes next to none."""
ALL_BENDING = 0.95
BLOW, BLOWS = 0.05, 0.005
"""A blow changes the moment by this share at least, and blows count if they fill this share of the time."""


def load_varies(harmonics: Harmonics, patterns: LoadPatterns, rolls: bool) -> bool:
    """Whether what the steady fit took for noise, or for a crack, is bending of the whole axle.

    Args:
        rolls: whether the part runs on wheels. Their out-of-roundness repeats every turn, and so shows in the
            second and third harmonics themselves.
    """
    used = [name in patterns.names for name in harmonics.names]
    own = patterns.only(
        np.array([patterns.names.index(name) for name in np.compress(used, harmonics.names)], int)
    )
    if len(own.names) < 2:
        return False
    first, noise = harmonics.values[1, used], harmonics.noise[1:3][..., used]
    # Either end may be loaded more, so the moment is any straight line along the axle.
    shapes = first[:, None] * np.vander(own.x - own.x.mean(), 1 + (len(first) > 3 and np.ptp(own.x) > 0))
    gauges, count = shapes.shape
    for draws in noise:
        scale = np.linalg.norm(draws, axis=0) + 1e-300
        share = _share(draws / scale, shapes / scale[:, None])
        rare = special.betainc(len(draws) * (gauges - count), len(draws) * count, 1 - share) < LEVEL
        large = np.linalg.norm(scale) > LEAST * np.linalg.norm(first)
        if rare and large and share > LOAD_SHARE + (1 - LOAD_SHARE) * count / gauges:
            return True
    if not rolls or gauges < 3 * count:
        return False
    errors = np.sqrt(harmonics.variance[2:4, used].sum(axis=1))
    floor = np.maximum(np.linalg.norm(first) * np.array([LEAST, LEAST_THIRD]), 5 * errors)
    both_ways = np.hstack([shapes, shapes.conj()])
    return any(
        np.linalg.norm(values) > least and _share(values[None], both_ways) > ALL_BENDING
        for values, least in zip(harmonics.values[2:4, used], floor, strict=True)
    )


def load_strikes(strain: np.ndarray, patterns: LoadPatterns) -> bool:
    """Whether blows bend the whole axle again and again, as a wheel flat does: strain is (samples, gauges).

    The steady fit leaves them out as spikes, but their tails stay in, and repeat every turn.
    """
    strain = strain[np.isfinite(strain).all(axis=1)]
    if not len(strain):
        return False
    strain = strain - strain.mean(axis=0)
    size = np.abs(strain @ patterns.moment())
    change = np.abs(size - np.median(size))
    struck = change > max(BLOW * np.median(size), 10 * np.median(change))  # 6.7 standard deviations
    if struck.mean() < BLOWS:
        return False
    bending = np.linalg.norm(change[struck]) * np.linalg.norm(patterns.bending) / np.sqrt(2)
    return bool(np.linalg.norm(strain[struck] @ patterns.split()[1].T) < bending / 3)


def _share(values: np.ndarray, shapes: np.ndarray) -> float:
    """The share of the power of ``values``, (draws, gauges), that lies along ``shapes``, (gauges, shapes)."""
    along = shapes @ np.linalg.lstsq(shapes, values.T)[0]
    return min(float(np.linalg.norm(along) / np.linalg.norm(values)) ** 2, 1.0)
