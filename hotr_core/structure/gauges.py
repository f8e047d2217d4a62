"""Gauges as linear functions of the displacements."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hotr_core.model.parts import Gauge
from hotr_core.model.sensors import MEASURES, SENSORS
from hotr_core.structure.grid import Grid, bracket, waves


@dataclass(frozen=True, eq=False)
class Gauges:
    """Gauges, grouped in *rings*: those of one kind at one position and depth differ only by a turn.

    Attributes:
        ring, angle: of each gauge, (gauges,).
        x, depth, measures: of each ring, (rings,).
    """

    names: tuple[str, ...]
    ring: np.ndarray
    angle: np.ndarray
    x: np.ndarray
    depth: np.ndarray
    measures: np.ndarray

    @classmethod
    def of(cls, gauges: Sequence[Gauge]) -> "Gauges":
        """Group a model's gauges."""
        places = [
            (gauge.x_mm / 1e3, gauge.depth_mm / 1e3, MEASURES.index(gauge.measures)) for gauge in gauges
        ]
        rings, ring = np.unique(places, axis=0, return_inverse=True)
        angle = np.radians([gauge.angle_deg for gauge in gauges])
        x, depth, measures = rings.T
        names = tuple(gauge.name for gauge in gauges)
        return cls(names, ring.ravel(), angle, x, depth, np.array(MEASURES)[measures.astype(int)])

    def rows(self, grid: Grid, smooth: bool = False) -> np.ndarray:
        """Each ring's strain or displacement, as weights on the slices: (slices, 2 block, rings)."""
        rows = np.empty((len(grid.x) - 1, 2 * grid.block, len(self.x)))
        of_strain = smooth_strain_rows if smooth else strain_rows
        for measures in set(self.measures):
            weights = deflection_rows if SENSORS[measures].is_motion else of_strain
            alike = self.measures == measures
            rows[..., alike] = weights(grid, self.x[alike], self.depth[alike])
        return rows

    def turn(self, grid: Grid) -> np.ndarray:
        """The factor from each ring's bending at angle 0 to its gauges', about e^{−iφ}: (gauges,)."""
        return waves(np.array([grid.bending_order]), self.angle, grid.sectors)[:, 0]

    def rates(self, omega: np.ndarray | float) -> np.ndarray:
        """(iΩ)ⁿ, which turns what ``rows`` give into each ring's reading, (..., rings)."""
        derivatives = [SENSORS[measures].derivative for measures in self.measures]
        return (1j * np.asarray(omega)[..., None]) ** derivatives


def deflection_rows(grid: Grid, x: np.ndarray, depth: np.ndarray) -> np.ndarray:
    """A beam's upward displacement at each point, as weights on its slice: (slices, 2 block, points).

    A point at a station belongs to the slice before it, and so to the −x face of a crack there.
    """
    rows = np.zeros((len(grid.x) - 1, 2, grid.r.shape[1], grid.components, len(x)))
    for point, (i, along) in enumerate(zip(*bracket(grid.x, x * (1 - 1e-14)), strict=True)):
        j, down = bracket(grid.r[i, 0] - grid.r[i], depth[point])
        rows[i, :, j : j + 2, 1, point] = np.outer([1 - along, along], [1 - down, down]).round(10)
    return rows.reshape(len(rows), 2 * grid.block, len(x))


def strain_rows(grid: Grid, x: np.ndarray, depth: np.ndarray) -> np.ndarray:
    """ε_xx = ∂u/∂x in the element around each point, as weights on its slice: (slices, 2 block, points)."""
    rows = np.zeros((len(grid.x) - 1, 2, grid.r.shape[1], grid.components, len(x)))
    for point, (i, along) in enumerate(zip(*bracket(grid.x, x), strict=True)):
        sides = np.array([1 - along, along])
        r = sides @ grid.r[i : i + 2]
        j, down = bracket(r[0] - r, depth[point])
        levels = np.array([1 - down, down])
        taper = (grid.r[i + 1, j : j + 2] - grid.r[i, j : j + 2]) @ levels / (r[j + 1] - r[j])
        slope = np.outer([-1, 1], levels) - taper * np.outer(sides, [-1, 1])
        rows[i, :, j : j + 2, 0, point] = slope / (grid.x[i + 1] - grid.x[i])
    return rows.reshape(len(rows), 2 * grid.block, len(x))


def smooth_strain_rows(grid: Grid, x: np.ndarray, depth: np.ndarray) -> np.ndarray:
    """:func:`strain_rows`, interpolated between element centres, where it is second-order accurate."""
    centres = (grid.x[:-1] + grid.x[1:]) / 2
    i, along = bracket(centres, x)
    before, after = strain_rows(grid, centres[i], depth), strain_rows(grid, centres[i + 1], depth)
    return (1 - along) * before + along * after
