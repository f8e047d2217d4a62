"""A wheelset's past as a dozen periods: single days at the recent end, and ever longer ones further back.

Normal equations add up, so a period takes the same room however many trips it holds. The work of a day
therefore does not grow with the history.
"""

from dataclasses import dataclass

import numpy as np

MOST_PERIODS = 12


@dataclass(frozen=True, eq=False)
class Period:
    """The trips of one or more days in a row.

    Attributes:
        normal, right: their normal equations for x, ``normal`` x = ``right``.
        seen, weight: the z that its trips would find for a second harmonic that is 1 ppm of one gauge's own
            first, (combinations, gauges), as a weighted sum; and the sum of the weights.
        renewed: how often each gauge has started anew since the period before, (gauges,).
        first_day, last_day: as ordinals of their dates.
        first_km, last_km: the distance run by the end of those two days.
    """

    normal: np.ndarray
    right: np.ndarray
    seen: np.ndarray
    weight: float
    renewed: np.ndarray
    first_day: int
    last_day: int
    first_km: float
    last_km: float

    def joined(self, later: "Period", jump: np.ndarray) -> "Period":
        """This period and the next as one. ``jump`` is the covariance of a change in x between them."""
        normal, right = loosened(self.normal, self.right, jump) if jump.any() else (self.normal, self.right)
        return Period(
            normal + later.normal,
            right + later.right,
            self.seen + later.seen,
            self.weight + later.weight,
            self.renewed + later.renewed,
            self.first_day,
            later.last_day,
            self.first_km if self.first_day < later.last_day else later.last_km,
            later.last_km,
        )


def loosened(normal: np.ndarray, right: np.ndarray, covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Normal equations for x, from those for x plus an error. They may be stacked.

    ``covariance`` is that of the error. It may be smaller than x, if only x's first entries have one.
    """
    both, size = np.concatenate([normal, right[..., None]], axis=-1), len(covariance)
    spread = normal[..., :size] @ covariance
    both -= spread @ (np.linalg.inv(np.eye(size) + spread[..., :size, :]) @ both[..., :size, :])
    return both[..., :-1], both[..., -1]


def closest_pair(periods: list[Period], kept_apart: int) -> int:
    """The index of the period that is best joined to the next: together they are shortest for their age.

    No period that starts on the day ``kept_apart`` is joined to the one before.
    """
    today = periods[-1].last_day
    spans = [
        np.inf
        if later.first_day == kept_apart
        else (today + 1 - early.first_day) / (today + 0.5 - later.last_day)
        for early, later in zip(periods[:-1], periods[1:], strict=True)
    ]
    return int(np.argmin(spans))
