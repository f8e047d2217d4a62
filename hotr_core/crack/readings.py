"""What the gauges read with one crack, of either kind."""

from dataclasses import replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.base.shared import memoized
from hotr_core.crack.near_field import fine_grid
from hotr_core.crack.nodes import condense, snap
from hotr_core.crack.resolved import DEEPEST, SHALLOWEST, ResolvedCracks, Solver
from hotr_core.crack.shapes import around
from hotr_core.model.parts import Crack, Model
from hotr_core.response.harmonic_balance import HARMONICS
from hotr_core.structure.build import build_structure
from hotr_core.structure.grid import Grid, bracket, waves
from hotr_core.structure.sections import Sections, recent_sections, sound_response
from hotr_core.structure.structure import Structure

# A slider moves one thing at a time, so what it does not move is remembered.
resolved_cracks = memoized(2)(ResolvedCracks.of)


def solved_crack(model: Model, crack: Crack) -> Crack:
    """The crack that stands for this one: snapped to the mesh, or moved off an end."""
    structure = build_structure(model)
    grid = structure.grid
    if model.cracks == "mesh":
        return snap(structure, crack).described(grid)
    angle = grid.degrees(crack.angle_deg or 0)
    inner = (1e3 * fine_grid(grid).x[[1, -2]]).round(9)
    return replace(crack, x_mm=float(np.clip(crack.x_mm, *inner)), angle_deg=angle)


def check_resolved(grid: Grid, crack: Crack) -> None:
    """Refuse a depth at which the opening shapes do not hold."""
    stations = bracket(grid.x, crack.x_mm / 1e3)[0] + np.arange(2)
    least = 1e3 * SHALLOWEST * grid.size()[stations].min()
    most = 1e3 * DEEPEST * grid.wall[stations.clip(1, len(grid.x) - 2)].min()
    if not least * (1 - 1e-5) <= crack.depth_mm <= most * (1 + 1e-5):
        raise InputError(
            f"a resolved crack at x = {crack.x_mm:g} mm can be {least:.3g} to {most:.3g} mm deep, "
            f"not {crack.depth_mm:g}"
        )


def readings(model: Model, crack: Crack | None, omega: float, harmonics: int, solver: Solver) -> np.ndarray:
    """X_p at each gauge, (harmonics + 1, gauges)."""
    structure = build_structure(model)
    grid, gauges = structure.grid, structure.gauges
    if crack is not None and model.cracks == "mesh":
        condensed = condense(structure, snap(structure, crack), omega, harmonics)
        return condensed.readings(solver(condensed))
    strain = np.zeros((harmonics + 1, len(gauges.names)), complex)
    if crack is not None:
        strain = _resolved_strain(model, crack, omega, harmonics, solver)
    turn = waves(np.array([grid.bending_order]), gauges.angle, grid.sectors)[:, 0]
    strain[1] += _sound(structure, omega)[gauges.ring] * turn
    return strain


def axial_sections(structure: Structure, omega: float, harmonics: int = HARMONICS) -> Sections:
    """The sections as resolved cracks need them."""
    return recent_sections(structure, omega, harmonics, tuple(structure.grid.axial))


@memoized(4)
def _sound(structure: Structure, omega: float) -> np.ndarray:
    return sound_response(structure, omega, structure.grid.axial)[1]


def _resolved_strain(model: Model, crack: Crack, omega: float, harmonics: int, solver: Solver) -> np.ndarray:
    """What the crack adds to the strain, (harmonics + 1, gauges)."""
    structure = build_structure(model)
    grid, gauges = structure.grid, structure.gauges
    x, depth, angle = crack.x_mm / 1e3, crack.depth_mm / 1e3, np.radians(crack.angle_deg or 0)
    check_resolved(grid, crack)
    cracks, p = resolved_cracks(model), np.arange(harmonics + 1)

    def at_gauges(series: np.ndarray) -> np.ndarray:
        rings = around(series[0], gauges.angle - angle, cracks.fine.sectors)
        return rings[:, gauges.ring, np.arange(len(gauges.ring))] * np.exp(-1j * p * angle)[:, None]

    sections = axial_sections(structure, omega, harmonics)
    return cracks.series(sections, np.array([x]), np.array([depth]), solver, p, at_gauges)[0]
