"""The whole mesh with its crack nodes really split: the paper's full-order model.

Nothing on the fast route uses it. The paper's reduced models start from it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hotr_core.crack.nodes import MeshCracks, listed
from hotr_core.response.problem import System
from hotr_core.structure.grid import Grid
from hotr_core.structure.sections import gauge_rows
from hotr_core.structure.structure import Structure


@dataclass(frozen=True, eq=False)
class SplitMesh:
    """A sparse system, with the place of each unknown.

    The unknowns go by station, sector, layer and component, without the fixed ones. The second copies
    of the split nodes, which belong to the crack's +x face, come last. The system's outputs are strains
    and displacements, which :meth:`Structure.readings` turns into what the gauges read.

    Attributes:
        station, sector, layer, component: of each unknown, (unknowns,).
        faces: the unknowns of the split nodes on the −x and on the +x face, (2, nodes, components).
    """

    system: System
    station: np.ndarray
    sector: np.ndarray
    layer: np.ndarray
    component: np.ndarray
    faces: np.ndarray


def split_mesh(structure: Structure, crack: MeshCracks) -> SplitMesh:
    """Assemble every element, in each node's axial, radial and tangential axes.

    Args:
        structure: from ``build_structure``. Its weight is left out.
        crack: from ``snap``: one, a list of several that share no node, or None for the sound part.
    """
    grid = structure.grid
    free = np.broadcast_to(~structure.fixed[:, None], (len(grid.x), grid.sectors, grid.block))
    places = np.argwhere(free.reshape(len(grid.x), grid.sectors, -1, grid.components))
    number = np.where(free, np.cumsum(free).reshape(free.shape) - 1, -1)
    of_slice = np.concatenate([number[:-1], number[1:]], axis=2)  # (slices, sectors, 2 block)

    nodes = np.array([(each.station, *node) for each in listed(crack) for node in each.nodes(grid)], int)
    stations, layers, sectors = nodes.reshape(-1, 3).T[..., None]
    at = (stations, sectors, layers * grid.components + np.arange(grid.components))
    faces = np.stack([number[at], len(places) + np.arange(number[at].size).reshape(number[at].shape)])
    of_slice[at] = faces[1]
    places = np.vstack([places, places[faces[0].ravel()]])
    to_slices, to_stations = _picker(of_slice, len(places)), _picker(number, len(places))

    def assemble(matrices: np.ndarray, sizes: list[float]) -> sparse.csr_array:
        rings = [_ring(own, ahead, grid.sectors) for own, ahead in zip(*matrices, strict=True)]
        total = to_slices.T @ sparse.block_diag([rings[kind] for kind in structure.slices.kind]) @ to_slices
        for part, size in zip(structure.attachments, sizes, strict=True):
            wave = _wave(grid, part.order, part.shape).ravel()
            patterns = sparse.csr_array([wave.real, wave.imag]) @ _picker(number[part.station], len(places))
            total = total + size * grid.multiplicity[part.order] / grid.sectors * (patterns.T @ patterns)
        return sparse.csr_array(total)

    load = to_stations.T @ _wave(grid, grid.bending_order, structure.load).ravel()
    moved = _wave(grid, grid.bending_order, structure.face_load)[at]
    load[faces] += [-moved, moved]
    stiffness = assemble(structure.slices.matrices[0], [part.stiffness for part in structure.attachments])
    mass = assemble(structure.slices.matrices[1], [part.mass for part in structure.attachments])
    system = System(
        mass=mass,
        damping=structure.rayleigh[0] * mass + structure.rayleigh[1] * stiffness,
        stiffness=stiffness,
        load=load,
        gaps=_picker(faces[1, :, 0], len(places)) - _picker(faces[0, :, 0], len(places)),
        penalty=structure.penalty,
        outputs=_gauge_matrix(structure) @ to_slices,
    )
    station, sector, layer, component = places.T
    return SplitMesh(system, station, sector, layer, component, faces)


def _picker(numbers: np.ndarray, unknowns: int) -> sparse.csr_array:
    """The matrix that picks the unknowns with these numbers, and zero for −1."""
    rows = np.flatnonzero(numbers.ravel() >= 0)
    return sparse.csr_array((np.ones(len(rows)), (rows, numbers.ravel()[rows])), (numbers.size, unknowns))


def _ring(own: np.ndarray, ahead: np.ndarray, sectors: int) -> sparse.csr_array:
    """A slice's matrix for all sectors."""
    coupling = sparse.kron(
        sparse.csr_array(np.roll(np.eye(sectors), 1, axis=1)), sparse.csr_array(ahead), "csr"
    )
    return sparse.kron(sparse.eye_array(sectors), sparse.csr_array(own), "csr") + coupling + coupling.T


def _wave(grid: Grid, order: int, values: np.ndarray) -> np.ndarray:
    """Values on sector 0, (..., block), carried round the axis as e^{−inφ}: (..., sectors, block)."""
    turn = np.exp(-2j * np.pi * order * np.arange(grid.sectors) / grid.sectors)
    return turn[:, None] * (values * grid.quadrature.conj())[..., None, :]


def _gauge_matrix(structure: Structure) -> sparse.csr_array:
    """Each gauge's weights on the unknowns of all slices."""
    sectors, rows = structure.grid.sectors, gauge_rows(structure)
    matrix = []
    for ring, angle in zip(structure.gauges.ring, structure.gauges.angle, strict=True):
        share = [
            np.interp(angle / (2 * np.pi) * sectors, range(sectors), one, period=sectors)
            for one in np.eye(sectors)
        ]
        matrix.append(sparse.csr_array((rows[:, None, :, ring] * np.array(share)[:, None]).reshape(1, -1)))
    return sparse.vstack(matrix, format="csr")
