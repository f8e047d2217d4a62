"""From the cracks that a user asks for to those that a model can solve."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from hotr_core.base.checks import items
from hotr_core.base.errors import InputError
from hotr_core.crack.near_field import fine_grid
from hotr_core.crack.nodes import snap
from hotr_core.crack.resolved import DEEPEST, SHALLOWEST
from hotr_core.model.parts import Crack, Cracks, Model, check_crack
from hotr_core.structure.build import build_structure
from hotr_core.structure.grid import Grid, bracket

MAX_CRACKS = 12
APART = 2
"""The mesh couples two resolved cracks, and must have this many elements between them to do so."""


def solved_cracks(model: Model, cracks: Cracks) -> tuple[Crack, ...]:
    """The cracks that stand for these: checked, and each snapped to the mesh or moved off an end."""
    given = (
        (cracks,) if isinstance(cracks, Crack) else () if cracks is None else items("crack", cracks, "cracks")
    )
    if len(given) > MAX_CRACKS or not all(isinstance(crack, Crack) for crack in given):
        raise InputError(f"crack must be a Crack, or a list of at most {MAX_CRACKS}")
    solved = tuple(solved_crack(model, crack) for crack in given)
    for one, other in combinations(solved, 2):
        if _overlap(model, one, other):
            rule = "share a node" if model.cracks == "mesh" else f"are less than {APART} elements apart"
            raise InputError(
                f"two cracks overlap: those at {one} and at {other} {rule}. "
                "Give them as one crack, move them apart, or use more elements"
            )
    return solved


def solved_crack(model: Model, crack: Crack) -> Crack:
    """The crack that stands for this one: checked, and snapped to the mesh or moved off an end."""
    check_crack(model, crack)
    structure = build_structure(model)
    grid = structure.grid
    if model.cracks == "mesh":
        closure = {"preload_mpa": crack.preload_mpa, "gap_um": crack.gap_um}
        snapped = snap(structure, crack).described(grid)
        return replace(snapped, **closure) if any(closure.values()) else snapped
    x_mm = float(np.clip(crack.x_mm, *(1e3 * fine_grid(grid).x[[1, -2]]).round(9)))
    _check_depth(grid, x_mm, crack.depth_mm)
    return replace(crack, x_mm=x_mm, angle_deg=grid.degrees(crack.angle_deg or 0))


def _check_depth(grid: Grid, x_mm: float, depth_mm: float) -> None:
    """Refuse a depth at which the opening shapes do not hold."""
    stations = bracket(grid.x, x_mm / 1e3)[0] + np.arange(2)
    least = 1e3 * SHALLOWEST * grid.size()[stations].min()
    most = 1e3 * DEEPEST * grid.wall[stations.clip(1, len(grid.x) - 2)].min()
    if not least * (1 - 1e-5) <= depth_mm <= most * (1 + 1e-5):
        raise InputError(
            f"a resolved crack at x = {x_mm:g} mm can be {least:.3g} to {most:.3g} mm deep, not {depth_mm:g}"
        )


def _overlap(model: Model, *pair: Crack) -> bool:
    structure = build_structure(model)
    grid = structure.grid
    if model.cracks == "mesh":
        one, other = (snap(structure, crack) for crack in pair)
        return one.station == other.station and bool(set(one.nodes(grid)) & set(other.nodes(grid)))
    x, depth, angle = np.transpose([(c.x_mm / 1e3, c.depth_mm / 1e3, c.angle_deg or 0) for c in pair])
    along = np.ptp(np.interp(x, grid.x[1:-1], np.arange(len(grid.x) - 2)))
    half_angles = np.arctan2(depth / model.crack_aspect, np.interp(x, grid.x, grid.r[:, 0]) - depth)
    around = (180 - abs(180 - np.ptp(angle)) - np.degrees(half_angles.sum())) / 360 * grid.sectors
    return bool(max(along, around) < APART - 1e-6)
