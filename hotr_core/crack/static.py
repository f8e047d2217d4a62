"""What opens or shuts a crack while the part is at rest: its weight, a preload, and a gap between the faces.

Each is a constant force λ₀ on the jumps. A gap c acts as the force S₀ c that would open the crack by c.
"""

from dataclasses import replace

import numpy as np
from scipy.ndimage import map_coordinates

from hotr_core.base.errors import InputError
from hotr_core.base.shared import memoized
from hotr_core.crack.shapes import Shapes
from hotr_core.model.parts import Closure
from hotr_core.response.problem import Condensed
from hotr_core.structure.chain import on_stations
from hotr_core.structure.grid import Grid
from hotr_core.structure.sections import sound_response
from hotr_core.structure.structure import Structure

CENTROID = 4 / (3 * np.pi)
"""How far down a crack the centre of its opening lies, as a share of its depth: that of a quarter ellipse."""


def has_static_loads(structure: Structure, *closures: Closure) -> bool:
    """Whether weight, a preload or a gap acts on any of the cracks that have these closures."""
    return any(structure.weight is not None or any(closure) for closure in closures)


def with_static_loads(
    problem: Condensed,
    structure: Structure,
    stations: int | slice,
    keep: np.ndarray,
    shapes: Shapes,
    closure: Closure,
) -> Condensed:
    """The problem of some cracks, with its ``static`` force.

    Args:
        stations, keep, shapes: where the cracks are, which of a station's unknowns jump, and how.
        closure: their preload and gap. A resolved crack's gap is that at its mouth, and narrows to the front.
    """
    if not has_static_loads(structure, closure):
        return problem
    section = weight_forces(structure)[stations].copy()
    section[..., structure.grid.axial] += closure.preload_pa * _grams(structure.grid)[stations].sum(axis=-1)
    static = shapes.force(section[..., keep], order=0).real
    return replace(problem, static=static).held_apart(closure.gap_m)


@memoized(4)
def weight_forces(structure: Structure) -> np.ndarray:
    """The force of the part's own weight across each closed section, tension positive, (slices, block)."""
    block = structure.grid.block
    if structure.weight is None:
        return np.zeros_like(structure.face_load)
    chain = structure.chain(0.0, np.array([0]))
    u = chain.solve((on_stations(structure.weight) * ~structure.fixed)[:, None, :, None])
    return chain.section_forces(u, np.arange(block))[:, 0, :, 0] + structure.weight[:, :block]


def check_method(method: str, *closures: Closure) -> None:
    """Refuse a gap under the linear approximation, which would rectify faces that never touch."""
    if method == "linear" and any(closure.gap_m for closure in closures):
        raise InputError("the linear approximation cannot take a crack's gap_um: use the exact method")


def crack_stresses(
    structure: Structure, omega: float, x: np.ndarray, depth: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The sound part's axial stress at the centres of cracks at angle 0, in Pa, tension positive.

    Args:
        omega: the angular frequency of the load.
        x, depth: of the cracks, in m: (positions,) and (positions, depths).

    Returns:
        The stress of the part's own weight, and the complex amplitude of the load's, each like ``depth``.
    """
    grid = structure.grid
    bending = sound_response(structure, omega, grid.axial)[0]
    forces = [weight_forces(structure)[:, grid.axial], bending / grid.gram_around[grid.bending_order]]
    nodal = np.linalg.solve(_grams(grid), np.stack(forces, axis=-1))
    station = np.interp(x, grid.x, np.arange(len(grid.x)))[:, None]
    layer = CENTROID * depth / np.interp(x, grid.x, grid.wall)[:, None] * (grid.r.shape[1] - 1)
    at = np.broadcast_arrays(station, layer)
    static, dynamic = (
        map_coordinates(each, at, order=1, mode="nearest") for each in np.moveaxis(nodal, -1, 0)
    )
    return static.real, dynamic


@memoized(4)
def _grams(grid: Grid) -> np.ndarray:
    return np.array([grid.section_gram(station) for station in range(len(grid.x) - 1)])
