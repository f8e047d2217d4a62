"""Cracks at any position, angle and depth, with converged compliance."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from hotr_core.base.shared import memoized
from hotr_core.base.threads import Progress, silent, thread_map
from hotr_core.crack.compliance import converged_stiffness, mesh_stiffness
from hotr_core.crack.face import face_shapes
from hotr_core.crack.near_field import fine_grid, static_readout
from hotr_core.crack.shapes import Shapes, around
from hotr_core.crack.static import with_static_loads
from hotr_core.model.parts import Closure, Model
from hotr_core.response.problem import Condensed, Solver
from hotr_core.structure.build import build_structure, undamped_structure
from hotr_core.structure.grid import Grid, bracket
from hotr_core.structure.sections import Sections
from hotr_core.structure.structure import Structure

DEEPEST = 0.8
"""The share of the material below the surface down to which the opening shapes hold."""
SHALLOWEST = 0.002
"""The smallest crack, as a share of the diameter."""
PENALTY = 2000
"""The contact stiffness of an opening shape over its own: about that of the paper's cracks."""
RADIUS_STEP = 0.2
"""The prisms' radii are at most this share apart."""
KNOTS = 6
"""The depths at which the compliance is converged for a table."""

_prism_stiffness = memoized(256)(converged_stiffness)


@dataclass(frozen=True, eq=False)
class ResolvedCracks:
    """The part of a model's resolved cracks that does not depend on frequency.

    Attributes:
        aspect: a semi-ellipse's depth over half its length.
        fine, near: the finer mesh, and its static readout.
    """

    structure: Structure
    aspect: float
    fine: Grid
    near: np.ndarray

    @classmethod
    def of(cls, model: Model, progress: Progress = silent) -> "ResolvedCracks":
        """Solve the model's near field."""
        structure = build_structure(model)
        fine = undamped_structure(model, fine_grid(structure.grid))
        return cls(structure, model.crack_aspect, fine.grid, static_readout(fine, progress))

    def converged(self, stations: np.ndarray, depths: np.ndarray, progress: Progress = silent) -> np.ndarray:
        """The converged S of a prism like each station's section, (stations, depths, shapes, shapes)."""
        grid, material = self.structure.grid, self.structure.material
        surface = grid.r[stations, 0].round(9)
        # S is smooth in the radius and the depth, so a few prisms serve all.
        radii = np.unique(
            np.linspace(surface.min(), surface.max(), 2 + int(np.ptp(surface) / surface.min() / RADIUS_STEP))
        )
        knots = depths
        if len(depths) > KNOTS:
            knots = np.linspace(np.sqrt(depths[0]), np.sqrt(depths[-1]), KNOTS) ** 2
        solved = thread_map(
            lambda case: _prism_stiffness(grid, material, *case, self.aspect),
            [(radius, depth) for radius in radii for depth in knots],
            progress,
            "crack fronts",
        )
        prisms = np.reshape(solved, (len(radii), len(knots), *solved[0].shape))
        if len(knots) < len(depths):
            prisms = CubicSpline(knots, prisms, axis=1)(depths)
        weights = np.column_stack([np.interp(surface, radii, one) for one in np.eye(len(radii))])
        return np.tensordot(weights, prisms, 1)

    def at_station(
        self, sections: Sections, station: int, depths: np.ndarray, converged: np.ndarray, closure: Closure
    ) -> tuple[Shapes, Condensed]:
        """The small problems of the cracks at one station and angle 0. Their readings are left empty."""
        shapes = face_shapes(self.structure.grid, station, depths, self.aspect)
        missed = converged - mesh_stiffness(shapes, self.structure.material, station)
        stiffness = (shapes.stiffness(sections.stiffness[station][:, None]) + missed).swapaxes(0, 1)
        count = stiffness.shape[-1]
        penalty = PENALTY * np.diagonal(converged, axis1=1, axis2=2)
        nothing = np.zeros((*stiffness.shape[:2], 0, count))
        force = shapes.force(sections.force[station])
        problem = Condensed(stiffness, force, nothing, np.zeros(0), np.arange(count), penalty)
        return shapes, with_static_loads(problem, self.structure, station, sections.keep, shapes, closure)

    def field(
        self,
        sections: Sections,
        x: np.ndarray,
        depths: np.ndarray,
        solver: Solver,
        harmonics: np.ndarray,
        closure: Closure,
        progress: Progress = silent,
    ) -> np.ndarray:
        """What each crack at angle 0 adds to the strain round each ring, for every position and depth.

        The openings are solved at the stations on either side of a position, and interpolated.

        Returns:
            In single precision, (positions, depths, sectors, rings, harmonics).
        """
        before, along = between(self.structure.grid, x)
        after = before + (along > 0)
        stations = np.union1d(before, after)
        converged = self.converged(stations, depths, progress)

        def solve(index: int) -> tuple[np.ndarray, np.ndarray]:
            shapes, cracks = self.at_station(sections, stations[index], depths, converged[index], closure)
            jumps = solver(cracks)[:, harmonics].swapaxes(0, 1)
            readout = sections.readout[stations[index]]
            return jumps, shapes.series((readout[harmonics] - readout[0])[:, None], jumps)

        solved = dict(zip(stations, thread_map(solve, range(len(stations)), progress, "cracks"), strict=True))
        fine_before, fine_along = between(self.fine, x)

        def strain(k: int) -> np.ndarray:
            left, right = solved[before[k]], solved[after[k]]
            jumps, dynamic = (a + along[k] * (b - a) for a, b in zip(left, right, strict=True))
            station, share = fine_before[k], fine_along[k]
            total = self._static_series(station, depths, jumps)
            if share > 0:
                total += share * (self._static_series(station + 1, depths, jumps) - total)
            total[..., : dynamic.shape[-1]] += dynamic
            series = total.swapaxes(0, 1) * sections.rates[harmonics, :, None, None]
            return around(series, self.fine.angles, self.fine.sectors).swapaxes(-1, -3).astype("c8")

        # Positions of one radius share their shapes, so they follow each other.
        by_radius = np.argsort(self.fine.r[fine_before, 0])
        strains = thread_map(strain, by_radius, progress, "gauges")
        return np.array([strains[k] for k in np.argsort(by_radius)])

    def _static_series(self, station: int, depths: np.ndarray, jumps: np.ndarray) -> np.ndarray:
        return face_shapes(self.fine, station, depths, self.aspect).series(self.near[station], jumps)


def between(grid: Grid, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The inner station before each position, and how far it is to the next."""
    index, along = bracket(grid.x[1:-1], x)
    return index + 1, along


def beside(grid: Grid, x: float) -> dict[int, float]:
    """The one or two inner stations that stand for a position, each with its share."""
    (before,), (along,) = between(grid, np.array([x]))
    return {int(i): float(share) for i, share in ((before, 1 - along), (before + 1, along)) if share > 1e-9}
