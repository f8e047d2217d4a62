"""What the monitor needs of a model: its unknowns, and the pattern that each crack or faulty gauge gives.

The unknowns of a wheelset are one real vector x: the real and then the imaginary part of its second harmonic
z in each load-blind combination, and then each gauge's square coefficient c. Units are those of a summary.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from hotr_core.model.parts import Model
from hotr_core.response.table import CrackTable
from hotr_field.season.seats import seat_edges
from hotr_field.season.summary import PPM, Summary
from hotr_field.signals.loads import LoadPatterns
from hotr_field.tables.nearby import static_table
from hotr_field.wiring.patterns import loaded_patterns

SPACING = 0.125
"""The spacing of the cracks that are tried along the axle, in diameters."""
ANGLES = 18
SHALLOW = 0.02
"""The depth, in diameters, whose pattern stands for that of every small crack."""
FAINTEST = 1e-3
"""A place is not tried if its signal is below this share of the upper quartile's: ten times the depth."""


def as_real(values: np.ndarray) -> np.ndarray:
    """The real parts, and then the imaginary parts, along the first axis."""
    return np.concatenate([values.real, values.imag])


def acting_on_parts(matrix: np.ndarray) -> np.ndarray:
    """The real matrix that does to :func:`as_real` of a vector what a complex matrix does to the vector."""
    return np.hstack([as_real(matrix), as_real(1j * matrix)])


@dataclass(frozen=True, eq=False)
class Layout:
    """The gauges of a model, as the monitor sees them.

    Attributes:
        patterns: what loads do to the gauges.
        table: the model's static cracks, at those gauges.
    """

    model: Model
    patterns: LoadPatterns
    table: CrackTable

    @cached_property
    def basis(self) -> np.ndarray:
        """Orthonormal load-blind combinations, (combinations, gauges). They are the same on every machine."""
        blind = self.patterns.split()[1]
        fixed = np.cos(np.outer(np.arange(1, len(blind) + 1), np.arange(1, blind.shape[1] + 1) ** 2))
        left, _, right = np.linalg.svd(fixed @ blind.T)
        return left @ right @ blind

    @cached_property
    def ring(self) -> np.ndarray:
        """The number of each gauge's ring."""
        return self.patterns.ring

    @property
    def z(self) -> slice:
        """Where the second harmonic is in x."""
        return slice(0, 2 * len(self.basis))

    @property
    def c(self) -> slice:
        """Where the square coefficients are in x."""
        return slice(self.z.stop, self.z.stop + self.basis.shape[1])

    @cached_property
    def strength(self) -> np.ndarray:
        """Each gauge's first harmonic over the mean of all."""
        return np.abs(self.patterns.bending) / np.abs(self.patterns.bending).mean()

    @cached_property
    def _tried(self) -> tuple[np.ndarray, np.ndarray]:
        """The table's indices of the cracks that are tried, and their second harmonics for 1 mm of depth."""
        table, size = self.table, float(np.median(self.table.size))
        along = np.arange(table.x[0], table.x[-1], SPACING * size)
        i = np.unique(np.abs(table.x - along[:, None]).argmin(axis=1))
        j = np.abs(table.depth[i] - SHALLOW * size).argmin(axis=1)
        turns = np.arange(ANGLES) * table.shape[2] / ANGLES
        points = np.column_stack([i.repeat(ANGLES), j.repeat(ANGLES), np.tile(turns, len(i))])
        second = np.nan_to_num(table.at(points, (2,))[:, 0]) / (1e3 * table.describe(points)[:, 1:2]) ** 3
        sizes = np.linalg.norm(second @ self.basis.T, axis=1)
        visible = sizes > FAINTEST * np.quantile(sizes, 0.75)
        return points[visible], second[visible] / (PPM * np.abs(self.patterns.bending).mean())

    @property
    def points(self) -> np.ndarray:
        """Small cracks at even steps along and round the axle, where gauges can see them: (places, 3)."""
        return self._tried[0]

    @cached_property
    def cracks(self) -> np.ndarray:
        """The z that each gives for every mm³ of its depth cubed, (2 combinations, places)."""
        return as_real(self.basis @ self._tried[1].T)

    @cached_property
    def products(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The upper triangle's rows and columns, and the weights on them that give each crack's zᵀN z."""
        rows, columns = np.triu_indices(self.z.stop)
        return (
            rows,
            columns,
            self.cracks[rows] * self.cracks[columns] * np.where(rows == columns, 1, 2)[:, None],
        )

    @cached_property
    def on_the_body(self) -> np.ndarray:
        """Which of them are between the wheels' seats; without wheels, all."""
        x_mm, seats = 1e3 * self.table.describe(self.points)[:, 0], seat_edges(self.model)
        return (x_mm > seats[0][1]) & (x_mm < seats[1][0]) if seats else np.ones(len(x_mm), bool)

    def beside(self, place: int) -> np.ndarray:
        """The z, to any scale, of cracks in finer steps round one of ``points``: (2 combinations, cracks)."""
        turn = self.table.shape[2] / ANGLES
        steps = np.meshgrid(np.linspace(-5, 5, 11), [0, 3], np.linspace(-turn, turn, 25))
        points = self.points[place] + np.reshape(steps, (3, -1)).T
        return as_real(self.basis @ np.nan_to_num(self.table.at(points, (2,))[:, 0]).T)

    def design(self, summary: Summary) -> tuple[np.ndarray, np.ndarray]:
        """A trip as real equations with unit noise, b = A x: (A, b)."""
        matrix = np.hstack([acting_on_parts(summary.rows @ self.basis.T), as_real(summary.squares)])
        return np.sqrt(2) * matrix, np.sqrt(2) * as_real(summary.values)

    def seen(self, summary: Summary) -> np.ndarray:
        """The z that a trip finds for 1 ppm of one gauge's own first harmonic: (combinations, gauges).

        It follows the lean of the trip's load, and the share of a crack's signal that its leaks take away.
        """
        reduced = summary.rows @ self.basis.T
        leaked = np.linalg.lstsq(reduced, summary.rows - reduced @ self.basis, rcond=1e-2)[0]
        return (self.basis + leaked) * self.strength * np.where(summary.share > 0, np.abs(summary.first), 1)

    def covariance(self, of_z: np.ndarray, of_c: np.ndarray) -> np.ndarray:
        """That of x, if each gauge has errors of its own with these variances in z and c, (..., gauges)."""
        own, size = self.basis * self.strength, len(self.basis)
        covariance = np.zeros((*of_z.shape[:-1], self.c.stop, self.c.stop))
        each_part = (own * of_z[..., None, :]) @ own.T / 2
        covariance[..., :size, :size] = covariance[..., size : 2 * size, size : 2 * size] = each_part
        np.einsum("...ii->...i", covariance)[..., self.c] = of_c
        return covariance


@lru_cache(maxsize=4)
def layout_of(model: Model) -> Layout:
    """The layout of an axle with load-blind gauges. The first call on a machine computes its table."""
    patterns = loaded_patterns(model)
    return Layout(model, patterns, static_table(model).only(patterns.names))
