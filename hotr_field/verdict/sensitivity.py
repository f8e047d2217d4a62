"""Which cracks a recording would reveal, and how closely it could place them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hotr_core.base.checks import number
from hotr_core.response.table import CrackTable
from hotr_field.verdict.detection import detection_probability, energy_needed
from hotr_field.verdict.observation import EVEN
from hotr_field.verdict.search import Search

BLIND = 1.5
"""A stretch is blind where a crack must be this many times deeper than at the median place to be found."""


@dataclass(frozen=True)
class BlindSpot:
    """Along ``x_mm`` a crack may need ``depth_mm`` to be found; if None, more than was searched for."""

    x_mm: tuple[float, float]
    depth_mm: float | None


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """The probability of detection of a crack that closes fully, at each place on the surface.

    It allows for the model's own weight, which may hold a crack open or shut, but for no residual stress.

    Attributes:
        x_mm, angle_deg: the places. A beam has the single angle 0.
    """

    x_mm: np.ndarray
    angle_deg: np.ndarray
    _depth_mm: np.ndarray
    _energy: np.ndarray
    _growth: int
    _test: tuple[int, Any, float]

    @classmethod
    def of(
        cls, search: Search, variance: np.ndarray, draws: int, false_alarm: float, sense: int = 1
    ) -> "Sensitivity":
        """From the variance of each gauge's second harmonic, relative to the square of its first."""
        energy = np.abs(search.candidates.ratios[0]) ** 2 @ (1 / variance)
        return cls.of_energy(search, energy, (len(variance), draws, false_alarm), sense)

    @classmethod
    def of_energy(
        cls, search: Search, energy: np.ndarray, test: tuple[int, float, float], sense: int = 1
    ) -> "Sensitivity":
        """From each candidate's signal over the noise, and the test's signals, draws and false-alarm rate."""
        candidates, angles = search.candidates, search.shape[2]
        energy = (energy * candidates.solved).reshape(search.shape)
        x, depth, _ = search.table.describe(candidates.points[::angles]).T.reshape(3, *search.shape[:2])
        energy = np.maximum.accumulate(np.maximum(energy, 1e-30), axis=1)[..., sense * np.arange(angles)]
        return cls(
            1e3 * x[:, 0], 360 * np.arange(angles) / angles, 1e3 * depth, energy, search.table.growth, test
        )

    def probability_map(self, depth_mm: float) -> np.ndarray:
        """The probability of detection at each place, (positions, angles).

        Below the table's depths the signal is extended by its power law. Beyond them it is held.
        """
        depth_mm = number("depth_mm", depth_mm, 1e-6)
        depths = self._depth_mm
        index = np.array([np.interp(np.log(depth_mm), row, range(len(row))) for row in np.log(depths)])
        weights = np.maximum(1 - np.abs(index[:, None] - np.arange(depths.shape[1])), 0)
        energy = np.exp(np.einsum("xd,xda->xa", weights, np.log(self._energy)))
        return detection_probability(
            energy * np.minimum(1, depth_mm / depths[:, :1]) ** (2 * self._growth), *self._test
        )

    def probability(self, depth_mm: float) -> float:
        """The probability of detecting a crack of this depth at a random place."""
        lengths = np.gradient(self.x_mm) if len(self.x_mm) > 1 else None
        return float(np.average(self.probability_map(depth_mm).mean(axis=1), weights=lengths))

    def depth_found(self, probability: float = 0.9) -> float:
        """The depth in mm at which a crack at a random place is found so often; inf if none is."""
        from scipy.optimize import brentq  # slow to import, and no verdict needs it

        number("probability", probability, self._test[2] * 1.01, 0.9999)
        low, high = 1e-3 * self._depth_mm.min(), self._depth_mm.max()
        if self.probability(high) < probability:
            return np.inf
        return float(brentq(lambda depth: self.probability(depth) - probability, low, high, rtol=1e-6))

    def depth_map(self, probability: float = 0.9) -> np.ndarray:
        """The depth in mm that is found so often at each place, (positions, angles); inf where none is."""
        needed = np.log(
            energy_needed(number("probability", probability, self._test[2] * 1.01, 0.9999), *self._test)
        )
        energy, depths = np.log(self._energy), np.log(self._depth_mm)[..., None]
        climbed = np.clip((needed - energy[:, :-1]) / np.maximum(np.diff(energy, axis=1), 1e-12), 0, 1)
        below = np.minimum(needed - energy[:, 0], 0) / (2 * self._growth)
        depth = np.exp(depths[:, 0] + below + np.sum(climbed * np.diff(depths, axis=1), axis=1))
        return np.where(energy[:, -1] >= needed, depth, np.inf)

    def blind_spots(self) -> list[BlindSpot]:
        """The stretches where, at some angle, detection is much worse than at the median place."""
        depth = self.depth_map()
        worst = depth.max(axis=1)
        blind = np.isinf(worst) | (worst > BLIND * np.median(depth))
        edges = np.r_[self.x_mm[0], (self.x_mm[:-1] + self.x_mm[1:]) / 2, self.x_mm[-1]].round(1)
        return [
            BlindSpot((float(edges[start]), float(edges[end])), finite(worst[start:end].max()))
            for start, end in np.flatnonzero(np.diff(np.r_[False, blind, False])).reshape(-1, 2)
        ]


def finite(value: float) -> float | None:
    """The value to four digits, or None where JSON has no number for it."""
    return float(f"{value:.4g}") if np.isfinite(value) else None


def white_noise_variance(noise_percent: float, samples: float) -> float:
    """The variance of a fitted harmonic, 4σ²/N, over the squared amplitude of the first.

    Args:
        noise_percent: white noise, as a share of the gauge's RMS reading.
        samples: N, the length of the record.
    """
    return 2 * (number("noise_percent", noise_percent, 1e-9, 1e4) / 100) ** 2 / number("samples", samples, 8)


def cramer_rao(table: CrackTable, point: np.ndarray, variance: float) -> np.ndarray:
    """The least standard deviation of any unbiased estimate of position, depth (mm) and angle (degrees).

    It is for the even harmonics of the crack at table indices ``point``, with an exact model, a crack that
    closes fully, and the ``variance`` of :func:`white_noise_variance`.
    """
    steps = np.eye(3)[: 2 + table.is_round] / 2
    ahead, behind = (table.at(point + sign * steps, EVEN) / np.abs(table.uncracked) for sign in (1, -1))
    lengths = np.diag(
        (table.describe(point + steps) - table.describe(point - steps)) * [1e3, 1e3, 180 / np.pi]
    )
    slopes = (ahead - behind).reshape(len(steps), -1) / lengths[:, None]
    return np.sqrt(np.diag(np.linalg.inv(2 / variance * (slopes @ slopes.conj().T).real)))
