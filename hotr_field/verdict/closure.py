"""How a crack closes, which scales each of its harmonics by a factor c that is integrated out.

A static stress of s times the dynamic one holds a crack open while cos θ + s > 0: for the share α/π of the
cycle, where cos α = −s. The Fourier series of that opening gives the factors of :func:`preload_factors`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hotr_field.verdict.assumptions import ASSUMED

PRELOAD_STEPS = 25
"""How many preloads are tried. They are equally spaced in the share of the cycle that is open."""
MOST_SCATTER = 0.4
"""The largest relative scatter of a Gaussian of c. A larger one would reach to the opposite sign."""
FAINTEST = 1e-10
"""A crack's own χ² counts as at least this, which keeps its best c within single precision."""


def preload_factors(preload: ArrayLike) -> dict[int, np.ndarray]:
    """What a preload does to harmonics 1 to 4 of a crack's opening, as factors by the harmonic's order.

    The third is zero without a preload, so its factor is on the size of the unloaded second.

    Args:
        preload: s, the static stress across the crack over the amplitude of the dynamic one. A positive
            one opens the crack. Beyond ±1 it never closes or never opens.
    """
    s = np.clip(preload, -1.0, 1.0)
    sine = np.sqrt(1 - s**2)
    return {
        1: 2 / np.pi * (np.arccos(-s) + s * sine),
        2: sine**3,
        3: -s * sine**3,
        4: (1 - 6 * s**2) * sine**3,
    }


def open_share(preload: ArrayLike) -> np.ndarray:
    """The share of the cycle for which a crack is open, under a ``preload`` as in :func:`preload_factors`."""
    return np.arccos(-np.clip(preload, -1.0, 1.0)) / np.pi


class Sums(NamedTuple):
    """One harmonic's χ²(c) = data − 2 c overlap + c² model. Each field broadcasts to (cracks, runs).

    ``log_factor`` is the log of the normalising factor, and ``blur`` a variance to add to that of c.
    """

    data: np.ndarray
    overlap: np.ndarray
    model: np.ndarray
    log_factor: np.ndarray
    blur: np.ndarray | float = 0.0

    @property
    def best(self) -> np.ndarray:
        """The c at which χ² is least."""
        return self.overlap / np.maximum(self.model, FAINTEST)

    @property
    def least(self) -> np.ndarray:
        """χ² at the best c."""
        return self.data - self.overlap * self.best


@dataclass(frozen=True, eq=False)
class Closures:
    """A prior of the factors c, as a sum of Gaussians. Every array is (Gaussians, 1, 1).

    Attributes:
        weight, preload: of each Gaussian.
        mean, own: each harmonic's mean, and its standard deviation apart from the others.
        shared: the standard deviation that all harmonics share, as a share of their means.
    """

    weight: np.ndarray
    preload: np.ndarray
    mean: dict[int, np.ndarray]
    own: dict[int, np.ndarray]
    shared: np.ndarray | None = None

    def weigh(self, sums: Mapping[int, Sums], blur: float) -> tuple[np.ndarray, np.ndarray]:
        """Each Gaussian's log-likelihood, and the χ² of the best c from it: (Gaussians, cracks, runs).

        Both are beyond those of the best c. ``blur`` is a relative variance of the crack's own size.
        """
        miss, along, length, volume = (np.float32(start) for start in (0, 0, 0, 1))
        for p, harmonic in sums.items():  # single precision is far quicker, and ample here
            mean, size = self.mean[p].astype("f4"), 1 if self.shared is None and p % 2 == 0 else self.mean[p]
            noise = np.clip(1 / harmonic.model, FAINTEST, 1 / FAINTEST).astype("f4")
            variance = (noise + np.float32(harmonic.blur)) + np.float32(self.own[p] ** 2 + blur * size**2)
            off = harmonic.best.astype("f4") - mean
            pull = off / variance
            miss, volume = miss + pull * off, volume * (variance / noise)
            if self.shared is not None:
                along, length = along + pull * mean, length + mean**2 / variance
        if self.shared is not None:  # the formula of Sherman and Morrison
            widening = 1 + np.float32(self.shared**2) * length
            miss, volume = miss - np.float32(self.shared**2) * along**2 / widening, volume * widening
        return np.float32(np.log(self.weight)) - (np.log(volume) + miss) / 2, np.asarray(miss)


def _unloaded() -> Closures:
    weight = np.array([weight for weight, _ in ASSUMED.closure])[:, None, None]
    both = {p: np.array([parts[p] for _, parts in ASSUMED.closure]).T[..., None, None] for p in (2, 4)}
    mean, own = ({p: values[k] for p, values in both.items()} for k in (0, 1))
    return Closures(weight, 0 * weight, mean | {3: 0 * weight}, own | {3: ASSUMED.third_leak * mean[2]})


def _preloaded() -> Closures:
    """A preload scales harmonics that are already scaled by a closure like that of an unloaded crack."""
    reach = np.arcsin(ASSUMED.largest_preload)
    edges = np.sin(np.linspace(-reach, reach, PRELOAD_STEPS + 1))[:, None, None]
    preload = (edges[:-1] + edges[1:]) / 2
    closure = np.sum(UNLOADED.weight * UNLOADED.mean[2])
    scatter = np.sqrt(
        np.sum(UNLOADED.weight * (UNLOADED.mean[2] ** 2 + UNLOADED.own[2] ** 2)) / closure**2 - 1
    )
    factor, low, high = (preload_factors(values) for values in (preload, edges[:-1], edges[1:]))
    mean, own = {p: closure * (1 - ASSUMED.preload_loss * preload**2) * factor[p] for p in (2, 3, 4)}, {}
    for p in mean:  # each Gaussian stands for all the preloads of its step
        own[p] = mean[2] * np.hypot((high[p] / high[2] - low[p] / low[2]) / 2, ASSUMED.factor_error[p])
    slope = 3 * preload / (1 - preload**2)  # of the logarithm of the second harmonic's factor
    unsure = np.hypot(np.diff(edges, axis=0) / 3, ASSUMED.preload_error * preload)
    shared = np.minimum(np.hypot(scatter, slope * unsure), MOST_SCATTER)
    weight = ASSUMED.preloaded / (1 - ASSUMED.preloaded) * np.diff(edges, axis=0) / np.ptp(edges)
    return Closures(weight, preload, mean, own, shared)


UNLOADED = _unloaded()
"""Cracks with no preload. Their weights sum to 1."""
PRELOADED = _preloaded()
"""Cracks with a preload. Their weights sum to the odds of one."""
PRELOADS = np.r_[UNLOADED.preload.ravel(), PRELOADED.preload.ravel()]
"""The preload of every Gaussian of both."""
FACTORS = preload_factors(PRELOADS)


def open_shares(probabilities: np.ndarray) -> tuple[float, float, float]:
    """From the probability of each of ``PRELOADS``: the open share's median, and the ends of its interval."""
    levels, sides = 0.5 + np.array([0, -0.5, 0.5]) * ASSUMED.credible, np.array([0, -1, 1])
    found = np.quantile(PRELOADS, levels, weights=probabilities, method="inverted_cdf")
    step = np.ptp(open_share([-ASSUMED.largest_preload, ASSUMED.largest_preload])) / PRELOAD_STEPS
    shares = open_share(found + 2 * sides * ASSUMED.preload_error * np.abs(found)) + sides * step / 2
    middle, low, high = shares.clip(0, 1).round(3).tolist()
    return middle, low, high
