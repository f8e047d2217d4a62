"""A posterior summed up as separate explanations, each with its intervals."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from hotr_core.model.parts import Crack
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.search import Posterior, Search

LEAST_PROBABILITY = 0.02
"""A rival is listed when it is at least this likely."""
IN_REGIONS = 0.995

Interval = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Explanation:
    """One connected region of likely cracks: its middle, its 95 % intervals and its probability."""

    crack: Crack
    interval: Interval
    probability: float

    def as_dict(self) -> dict[str, Any]:
        """The explanation as the command's JSON gives it."""
        return {"crack": self.crack.as_dict(), "interval": self.interval, "probability": self.probability}


def probability_map(search: Search, posterior: Posterior) -> np.ndarray:
    """The probability of each cell of the surface, (positions, angles)."""
    positions, _, angles = search.shape
    return np.bincount(_cells(search, posterior), posterior.weights, positions * angles).reshape(
        positions, angles
    )


def explanations(
    search: Search, posterior: Posterior, sense: int, glued_deg: float = 0, preload: float = 0
) -> tuple[list[Explanation], Interval]:
    """The explanations, most likely first, and the intervals of the whole posterior round the first.

    ``sense`` is −1 if the table is mirrored, and otherwise 1. ``glued_deg`` is the standard deviation of a
    gauge's angle. The nearest gauges set the crack's angle, so their error is its error, and no fit shows it.
    ``preload`` is the fitted one. It changes the shape of the opening, which no fit shows either.
    """
    unseen_deg = float(np.hypot(glued_deg, ASSUMED.preload_turn_deg * preload**2))

    def interval_of(points: np.ndarray, weights: np.ndarray, crack: Crack) -> Interval:
        return _for_preload(_interval(search, points, weights, crack, sense, unseen_deg), crack, preload)

    region = _regions(probability_map(search, posterior)).ravel()[_cells(search, posterior)]
    masses = np.bincount(region, posterior.weights)
    found: list[Explanation] = []
    for label in 1 + np.argsort(-masses[1:]):
        if found and masses[label] < LEAST_PROBABILITY:
            break
        points, weights = posterior.points[region == label], posterior.weights[region == label]
        crack = _middle(search, points, weights, sense)
        found.append(Explanation(crack, interval_of(points, weights, crack), float(masses[label])))
    return found, interval_of(posterior.points, posterior.weights, found[0].crack)


def _for_preload(interval: Interval, crack: Crack, preload: float) -> Interval:
    """Wider in position, and towards deep cracks, for what the closed forms of a preload leave out."""
    (start, end), (shallow, deep) = interval["x_mm"], interval["depth_mm"]
    shift = ASSUMED.preload_shift * crack.depth_mm * preload**2
    return interval | {
        "x_mm": (round(start - shift, 6), round(end + shift, 6)),
        "depth_mm": (shallow, round(deep * (1 + ASSUMED.preload_deepening * abs(preload)), 6)),
    }


def _cells(search: Search, posterior: Posterior) -> np.ndarray:
    positions, _, angles = search.shape
    i, _, k = np.rint(posterior.points / search.cell).astype(int).T
    return i.clip(0, positions - 1) * angles + k % angles


def _regions(probability: np.ndarray) -> np.ndarray:
    """Number the connected regions that hold ``IN_REGIONS`` of the probability from 1 up; the rest is 0."""
    order = np.argsort(-probability, axis=None)
    likely = order[: 1 + np.searchsorted(np.cumsum(probability.flat[order]), IN_REGIONS)]
    left = {divmod(int(cell), probability.shape[1]) for cell in likely}
    labels = np.zeros(probability.shape, int)
    while left:
        label, front = labels.max() + 1, [min(left)]
        left.remove(front[0])
        while front:
            i, k = cell = front.pop()
            labels[cell] = label
            touching = left & {
                (i + a, (k + b) % probability.shape[1]) for a, b in product((-1, 0, 1), repeat=2)
            }
            left -= touching
            front += touching
    return labels


def _quantiles(values: np.ndarray, weights: np.ndarray, levels: ArrayLike) -> np.ndarray:
    """The least of the weighted values that reach each level. NumPy's own call is slow on few values."""
    order = np.argsort(values)
    reached = np.cumsum(weights[order])
    return values[order[np.searchsorted(reached, np.multiply(levels, reached[-1]))]]


def _unrolled(angles_deg: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Angles laid on a line through 0°, with the circle cut where that spreads them least.

    A cut at 180° would halve a rival on the far side of the axle, and leave its middle out of the interval.
    """
    angles, degrees, cuts = angles_deg % 360, np.arange(360), np.arange(15, 360, 30)
    mass = np.bincount(angles.astype(int) % 360, weights, 360) / weights.sum()
    lines = degrees - 360 * (degrees >= cuts[:, None])
    cut = cuts[np.argmin(lines**2 @ mass - (lines @ mass) ** 2)]
    return angles - 360 * (angles >= cut)


def _middle(search: Search, points: np.ndarray, weights: np.ndarray, sense: int) -> Crack:
    """The most likely crack of a mesh, or the median of a continuum."""
    point, turn = points[np.argmax(weights)].copy(), search.table.shape[2]
    if search.table.resolved:
        points = np.column_stack(
            [points[:, :2], point[2] + (points[:, 2] - point[2] + turn / 2) % turn - turn / 2]
        )
        point = np.array([_quantiles(values, weights, [0.5])[0] for values in points.T])
    return search.table.crack(point * [1, 1, sense])


def _interval(
    search: Search, points: np.ndarray, weights: np.ndarray, crack: Crack, sense: int, glued_deg: float
) -> Interval:
    """Equal-tailed intervals, which always hold ``crack``. An angle's may pass below 0° or above 360°."""
    table = search.table
    x, depth, angle = table.describe(points).T
    columns = {"x_mm": 1e3 * x, "depth_mm": 1e3 * depth}
    if crack.angle_deg is not None:
        columns["angle_deg"] = crack.angle_deg + _unrolled(
            sense * np.degrees(angle) - crack.angle_deg, weights
        )
    # A crack on the mesh stands for all that would snap to it.
    steps = {
        "x_mm": 1e3 * np.interp(crack.x_mm / 1e3, table.x, np.diff(np.r_[table.span[0], table.x])),
        "depth_mm": 1e3 * np.interp(crack.x_mm / 1e3, table.x, table.depth[:, 0]),
        "angle_deg": 360 / table.shape[2],
    }
    interval = {}
    for key, values in columns.items():
        low, high = _quantiles(values, weights, [(1 - ASSUMED.credible) / 2, (1 + ASSUMED.credible) / 2])
        margin, middle = 0 if table.resolved else steps[key] / 2, getattr(crack, key)
        unseen = special.ndtri((1 + ASSUMED.credible) / 2) * glued_deg * (key == "angle_deg")
        below, above = np.hypot([max(middle - low, 0), max(high - middle, 0)], unseen) + margin
        interval[key] = round(float(middle - below), 6), round(float(middle + above), 6)
    return interval
