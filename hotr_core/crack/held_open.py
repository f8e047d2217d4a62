"""The natural frequencies of a part whose crack is held open.

The unknowns are the sound part's, one Fourier order after the other, and then the crack's jumps g. Only the
slice behind the crack feels g, so the sound matrices just gain a border:

    [K0   Kc] [u]        [M0   Mc] [u]
    [Kcᵀ  Kg] [g]  =  ω² [Mcᵀ  Mg] [g]
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

from hotr_core.crack.compliance import converged_stiffness, mesh_stiffness
from hotr_core.crack.face import face_shapes
from hotr_core.crack.nodes import MeshCrack, split_shapes
from hotr_core.crack.resolved import beside
from hotr_core.crack.shapes import Shapes
from hotr_core.model.parts import Crack
from hotr_core.structure.modes import lowest_eigenpairs, order_matrix
from hotr_core.structure.structure import Structure

SPARE = 4
"""Modes sought beyond those wanted, so that Lanczos's method finds both halves of a double one."""


class _Cut(NamedTuple):
    """One crack at one station: its shapes, and the part of their stiffness that the mesh misses."""

    station: int
    shapes: Shapes
    missed: np.ndarray


def mesh_frequencies(structure: Structure, cracks: list[MeshCrack], count: int) -> np.ndarray:
    """The lowest ``count`` frequencies in Hz with the nodes of these cracks split."""
    grid = structure.grid
    keep = np.arange(max(crack.layers for crack in cracks) * grid.components)
    cuts = []
    for crack in cracks:
        shapes = split_shapes(grid, keep, crack.nodes(grid))
        cuts.append(_Cut(crack.station, shapes, np.zeros(2 * shapes.spectrum.shape[-1:])))
    return _frequencies(structure, keep, cuts, count)


def resolved_frequencies(
    structure: Structure, cracks: tuple[Crack, ...], aspect: float, count: int
) -> np.ndarray:
    """The lowest ``count`` frequencies in Hz with resolved cracks, each interpolated between two stations.

    The angle from the first crack to each other one is rounded to whole sectors.
    """
    grid, material = structure.grid, structure.material

    def cut(crack: Crack, station: int) -> _Cut:
        shapes = face_shapes(grid, station, np.array([crack.depth_mm / 1e3]), aspect).one(0)
        converged = converged_stiffness(grid, material, grid.r[station, 0], crack.depth_mm / 1e3, aspect)
        sectors = round(((crack.angle_deg or 0) - (cracks[0].angle_deg or 0)) / 360 * grid.sectors)
        turned = shapes.turned(2 * np.pi * sectors / grid.sectors)
        return _Cut(station, turned, converged - mesh_stiffness(shapes, material, station))

    shares = [list(beside(grid, crack.x_mm / 1e3).items()) for crack in cracks]
    cuts = [cut(crack, stations[0][0]) for crack, stations in zip(cracks, shares, strict=True)]
    found = before = _frequencies(structure, grid.axial, cuts, count)
    for k, (_, *further) in enumerate(shares):
        for station, share in further:
            moved = [*cuts[:k], cut(cracks[k], station), *cuts[k + 1 :]]
            found = found + share * (_frequencies(structure, grid.axial, moved, count) - before)
    return found


def _frequencies(structure: Structure, keep: np.ndarray, cuts: list[_Cut], count: int) -> np.ndarray:
    stations, shapes = [cut.station for cut in cuts], Shapes.joined([cut.shapes for cut in cuts])
    stiffness = _bordered(structure, 1, 0, stations, keep, shapes, block_diag(*(cut.missed for cut in cuts)))
    mass = _bordered(structure, 0, 1, stations, keep, shapes, 0)
    free = structure.grid.sectors * int((~structure.fixed).sum())
    return lowest_eigenpairs(stiffness, mass, count + SPARE, free)[0][:count]


def _bordered(
    structure: Structure,
    a: float,
    b: float,
    stations: list[int],
    keep: np.ndarray,
    shapes: Shapes,
    corner: np.ndarray | int,
) -> sparse.csc_array:
    """aK + bM, with ``corner`` added to the jumps' own part. A double order comes as a cosine and a sine."""
    grid, sound, border = structure.grid, [], []
    for order, times, spectrum in zip(grid.orders, grid.multiplicity, shapes.spectrum, strict=True):
        matrix = order_matrix(structure, a, b, order)
        behind = structure.blocks(a, b, np.array([order]))[0][0, structure.slices.kind[stations]][..., keep]
        onto = sparse.hstack(
            [sparse.eye_array(matrix.shape[0], 2 * grid.block, k=-i * grid.block) for i in stations]
        )
        own = np.block(
            [[rows[keep] * (i == j) for j in stations] for i, rows in zip(stations, behind, strict=True)]
        )
        for part in (spectrum.real, spectrum.imag) if times == 2 else (spectrum.real + spectrum.imag,):
            jumps = part * np.sqrt(times / grid.sectors)
            sound.append(matrix)
            border.append(onto @ sparse.csr_array(block_diag(*behind) @ jumps))
            corner = corner + jumps.T @ own @ jumps
    edge = sparse.vstack(border)
    return sparse.block_array([[sparse.block_diag(sound), edge], [edge.T, corner]], format="csc")
