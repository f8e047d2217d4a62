"""How far trips differ from each other beyond their own noise.

It is learnt from the difference between one trip and the next, to which a growing crack adds next to nothing.
Torque and the wheels' shape move z along a few directions, and the same way for weeks. So a direction in
which the trips scatter is not trusted to average out.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

MEMORY = 90
"""The number of trips after which a difference has lost all but 1/e of its weight."""
FEWEST = 4
"""With fewer differences than this, nothing is learnt."""
LASTING = 2.0
"""A direction whose variance is E above the noise's gets LASTING × E (1 + E) as an error of each period."""
UNSEEN_PPM = 1e4
"""The error given to a combination that a trip did not measure."""


@dataclass(frozen=True, eq=False)
class Scatter:
    """Sums over the differences d between trips, whose noise has the covariance D.

    Attributes:
        found, expected: Σ D⁻¹ d dᴴ D⁻¹, and its mean for noise alone, Σ D⁻¹: (combinations, combinations).
        squared_weight: Σ (trace D⁻¹)², which tells how many differences count.
    """

    found: np.ndarray
    expected: np.ndarray
    squared_weight: float = 0.0

    def after(self, *trips: tuple[np.ndarray, np.ndarray]) -> "Scatter":
        """With the difference of two more trips, each as real equations for z with unit noise: (A, b)."""
        size, kept = len(self.found), 1 - 1 / MEMORY
        errors = [np.linalg.inv(a.T @ a + np.eye(2 * size) / UNSEEN_PPM**2) for a, _ in trips]
        one, other = (error @ (a.T @ b) for error, (a, b) in zip(errors, trips, strict=True))
        weight = np.linalg.inv(errors[0] + errors[1])
        parts = (weight @ (one - other)).reshape(2, size)
        expected = weight[:size, :size] + weight[size:, size:]
        return Scatter(
            kept * self.found + parts.T @ parts,
            kept * self.expected + expected,
            kept**2 * self.squared_weight + float(np.trace(expected)) ** 2,
        )

    @cached_property
    def errors(self) -> tuple[float, np.ndarray]:
        """The factor on every trip's variance, and the covariance of a period's error in each part of z."""
        size, count = len(self.found), np.trace(self.expected) ** 2 / max(self.squared_weight, 1e-300)
        if count < FEWEST:
            return 1.0, np.zeros((size, size))
        ratios, directions = linalg.eigh(self.found, self.expected)
        # A difference has two parts, and shares a trip with the next, which leaves 2/3 of its worth.
        aspect = min(size / (2 * count * 2 / 3), 1)
        # Noise alone spreads the ratios by the Marchenko–Pastur law. These are its median and its upper edge.
        factor = max(1.0, float(np.median(ratios)) / (1 - aspect / 3))
        excess = np.maximum(ratios / factor - (1 + np.sqrt(aspect)) ** 2, 0)
        return factor, (directions * factor * count * LASTING * excess * (1 + excess)) @ directions.T
