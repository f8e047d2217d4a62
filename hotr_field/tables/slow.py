"""Resolved cracks well below the first resonance, as at railway speeds: static, plus a little inertia.

The static part is solved once. Inertia is felt only by the few Fourier orders round the axis that have low
natural frequencies. A frequency therefore costs those orders, and about one Newton step for each crack.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from hotr_core.base.threads import Progress, serial_blas, silent, thread_map
from hotr_core.crack.face import face_shapes
from hotr_core.crack.resolved import ResolvedCracks, between
from hotr_core.crack.shapes import Shapes, around
from hotr_core.crack.static import has_static_loads, with_static_loads
from hotr_core.crack.tables import RESOLVED_HARMONICS, searched_depths, table_of
from hotr_core.model.parts import NO_CLOSURE, Closure, Model
from hotr_core.response.harmonic_balance import HARMONICS, harmonic_balance_or_nan
from hotr_core.response.problem import Condensed
from hotr_core.response.table import CrackTable
from hotr_core.structure.band import BandedSystem
from hotr_core.structure.build import build_structure
from hotr_core.structure.sections import solve_sections
from hotr_core.structure.structure import Structure
from hotr_field.tables.continuation import continued

SLOW = 0.2
"""This route serves up to this share of the first bending frequency."""
STIFF = 80
"""A Fourier order has no inertia if it has no mode below this many times the first bending frequency."""


@dataclass(frozen=True, eq=False)
class StaticCracks:
    """Every crack of a resolved table under a static load. Leading axes are (inner stations, depths).

    Attributes:
        spectrum: of the opening shapes, in the orders with inertia, (..., orders, layers, shapes).
        missed: the part of S that the working mesh misses, (..., shapes, shapes).
        stiff: the part that the other orders give, likewise.
        force, penalty: λ and k, (..., shapes).
        jumps: (..., H + 1, shapes).
        x: the table's positions.
        near: what a unit of each shape adds round each ring, (positions, depths, sectors, rings, shapes).
    """

    spectrum: np.ndarray
    missed: np.ndarray
    stiff: np.ndarray
    force: np.ndarray
    penalty: np.ndarray
    jumps: np.ndarray
    x: np.ndarray
    near: np.ndarray


@serial_blas()
def static_cracks(model: Model, progress: Progress = silent) -> StaticCracks:
    """Solve them station by station, each from the one before."""
    cracks = ResolvedCracks.of(model, progress)
    structure, grid, low = cracks.structure, cracks.structure.grid, _inertial_orders(cracks.structure)
    stations, depths = np.arange(1, len(grid.x) - 1), searched_depths(grid)
    sections = solve_sections(structure, 0.0, 0, grid.axial)
    converged = cracks.converged(stations, depths, progress)
    found: dict[str, list[Any]] = defaultdict(list)
    for station in progress(stations, len(stations), "cracks"):
        shapes, static = cracks.at_station(sections, station, depths, converged[station - 1], NO_CLOSURE)
        problem = _problem(static.stiffness.repeat(HARMONICS + 1, axis=1), static.force, static.penalty)
        before = found["jumps"][-1:] + found["force"][-1:]
        found["jumps"].append(continued(problem, *before) if before else harmonic_balance_or_nan(problem))
        section = sections.stiffness[station, 0].real
        found["missed"].append(static.stiffness[:, 0].real - shapes.stiffness(section))
        found["stiff"].append(shapes.stiffness(section * (grid.orders >= low)[:, None, None]))
        found["spectrum"].append(shapes.spectrum[:, :low])
        found["force"].append(static.force)
        found["penalty"].append(static.penalty)
    near = _near(cracks, depths, static.force.shape[-1], progress)
    return StaticCracks(
        **{name: np.array(rows) for name, rows in found.items()}, x=cracks.fine.x[1:-1], near=near
    )


def _inertial_orders(structure: Structure) -> int:
    """How many there are. K − Ω²M has a Cholesky factor just if no mode lies below Ω."""
    omega = 2 * np.pi * STIFF * structure.bending_hz[0]
    band = BandedSystem(structure.grid, structure.slices, omega)
    for order in structure.grid.orders[2:]:
        try:
            band.cholesky(order, structure.extras(1, -(omega**2), np.array([order])))
        except np.linalg.LinAlgError:
            continue
        return int(order)
    return len(structure.grid.orders)


def _near(cracks: ResolvedCracks, depths: np.ndarray, shapes: int, progress: Progress) -> np.ndarray:
    fine, rings = cracks.fine, cracks.near.shape[-1]
    near = np.empty((len(fine.x) - 2, len(depths), fine.sectors, rings, shapes), "f4")

    def fill(station: int) -> None:
        series = _unit_series(face_shapes(fine, station, depths, cracks.aspect), cracks.near[station])
        near[station - 1] = np.moveaxis(around(series, fine.angles, fine.sectors), -1, 1)

    # Stations of one radius share their shapes, so they follow each other.
    thread_map(fill, 1 + np.argsort(fine.r[1:-1, 0]), progress, "gauges")
    return near


def _unit_series(shapes: Shapes, readout: np.ndarray) -> np.ndarray:
    """``Shapes.series`` for a unit of each shape in turn, and a real R_n: (..., rings, shapes, 2, orders)."""
    seen = (readout * shapes.weights).mT @ shapes.spectrum.view(float)
    return np.moveaxis(seen.reshape(*shapes.spectrum.shape[:-2], readout.shape[-1], -1, 2), -4, -1)


@serial_blas()
def slow_table(model: Model, static: StaticCracks, frequency_hz: float, closure: Closure) -> CrackTable:
    """The table at a frequency from zero to ``SLOW`` times the first bending frequency."""
    structure, omega, held = build_structure(model), 2 * np.pi * frequency_hz, np.array(RESOLVED_HARMONICS)
    grid, (positions, depths, sectors, rings, _) = structure.grid, static.near.shape
    orders = static.spectrum.shape[2]
    as_solved = not omega and not has_static_loads(structure, closure)
    sections = solve_sections(structure, omega, 0 if as_solved else HARMONICS, grid.axial, orders=orders)
    damped = np.array([structure.factors(p * omega)[0] for p in range(HARMONICS + 1)])[:, None, None]

    def solve(index: int) -> tuple[np.ndarray, np.ndarray]:
        """One station's jumps, (depths, shapes, held), and what inertia adds to their Fourier series."""
        shapes, station, jumps = Shapes(grid, static.spectrum[index]), index + 1, static.jumps[index]
        if as_solved:
            return jumps[:, held].mT, np.zeros((depths, 2 * orders, rings * len(held)))
        stiffness = shapes.stiffness(sections.stiffness[station][:, None]).swapaxes(0, 1)
        stiffness += static.missed[index][:, None] + damped * static.stiff[index][:, None]
        problem = _problem(stiffness, shapes.force(sections.force[station]), static.penalty[index])
        problem = with_static_loads(problem, structure, station, grid.axial, shapes, closure)
        jumps = continued(problem, jumps, static.force[index])[:, held]
        inertial = sections.readout[station, held] - sections.readout[station, 0]
        series = shapes.series(inertial[:, None], jumps.swapaxes(0, 1))  # (held, depths, rings, 2, orders)
        return jumps.mT, series.transpose(1, 3, 4, 2, 0).reshape(depths, 2 * orders, -1)

    solved = thread_map(solve, range(len(static.jumps)))
    field = np.empty((positions, depths, sectors, rings, len(held)), "c8")
    angles = 2 * np.pi * np.arange(sectors) / sectors
    waves = around(np.eye(2 * orders).reshape(-1, 2, orders), angles, sectors).T
    for k, (before, along) in enumerate(zip(*between(grid, static.x), strict=True)):
        left, right = solved[before - 1], solved[before - 1 + (along > 0)]
        jumps, inertial = (a + along * (b - a) for a, b in zip(left, right, strict=True))
        field[k] = _times(static.near[k].reshape(depths, sectors * rings, -1), jumps).reshape(field[k].shape)
        field[k] += _times(waves, inertial).reshape(field[k].shape)
    field *= structure.gauges.rates(omega * held).T.astype("c8")
    return table_of(
        model, frequency_hz, static.x, searched_depths(grid), held, field, sections.sound, closure
    )


def _problem(stiffness: np.ndarray, force: np.ndarray, penalty: np.ndarray | float) -> Condensed:
    """Cracks whose jumps are all gaps, with no readings."""
    return Condensed(
        stiffness, force, stiffness[..., :0, :], np.zeros(0), np.arange(force.shape[-1]), penalty
    )


def _times(real: np.ndarray, complex_: np.ndarray) -> np.ndarray:
    """A real matrix times a complex one, in single precision and without making the first complex."""
    return (real.astype("f4", copy=False) @ complex_.astype("c8", order="C").view("f4")).view("c8")
