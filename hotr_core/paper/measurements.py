"""The simulated "measurements" of section 3.4: Eq. (3) integrated in time, with no solver of the tables."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy.linalg
from scipy import sparse

from hotr_core.crack.nodes import MeshCrack
from hotr_core.crack.split import SplitMesh, split_mesh
from hotr_core.paper.krylov import project
from hotr_core.paper.tridiagonal import BlockTridiagonal, check_blocks
from hotr_core.response.problem import System
from hotr_core.response.time_integration import steady_state
from hotr_core.structure.structure import Structure

HIGHEST = 6
"""The highest harmonic that is "measured"."""
KRYLOV_TOLERANCE = 1e-3
"""The Krylov space stops growing once a further block changes the response by less than this share."""


def measurements(structure: Structure, cracks: Sequence[MeshCrack], frequency_hz: float) -> np.ndarray:
    """Harmonics 0 to 6 of the steady readings, without noise: (cracks, 7, gauges).

    Each place is reduced once, with its deepest crack, on a Krylov space that is closer to the whole
    mesh than RB and quicker to make. A shallower crack is that model with its lower nodes tied.
    """
    grid, omega = structure.grid, 2 * np.pi * frequency_hz
    check_blocks(np.full(len(grid.x), grid.sectors * grid.block))
    strain = {}
    for place in {(crack.station, crack.sector) for crack in cracks}:
        here = {crack for crack in cracks if (crack.station, crack.sector) == place}
        deepest = _reduced(structure, max(here, key=lambda crack: crack.layers), omega)
        for crack in here:
            system = _tied(deepest, len(crack.nodes(grid)) * grid.components, grid.components)
            strain[crack] = structure.readings(steady_state(system, omega).harmonics(HIGHEST), omega)
    return np.array([strain[crack] for crack in cracks])


def jump_matrix(mesh: SplitMesh) -> sparse.csr_array:
    """The +x face's motion less the −x face's, in every component, (nodes × components, unknowns)."""
    unknowns = sparse.eye_array(len(mesh.station), format="csr")
    return unknowns[mesh.faces[1].ravel()] - unknowns[mesh.faces[0].ravel()]


def _reduced(structure: Structure, crack: MeshCrack, omega: float) -> System:
    """A small system whose "gaps" are all the components of every jump."""
    mesh = split_mesh(structure, crack)
    whole = replace(mesh.system, gaps=jump_matrix(mesh))
    solver = BlockTridiagonal(whole.stiffness, mesh.station)
    return project(whole, solver.solve, structure.rayleigh, omega * np.arange(HIGHEST + 1), KRYLOV_TOLERANCE)


def _tied(system: System, free: int, components: int) -> System:
    """Hold all but the first `free` jumps at zero, and put contact on the axial ones among those."""
    basis = scipy.linalg.null_space(system.gaps[free:])
    matrices = {name: basis.T @ getattr(system, name) @ basis for name in ("mass", "damping", "stiffness")}
    gaps, outputs = system.gaps[:free:components] @ basis, system.outputs @ basis
    return replace(system, **matrices, load=basis.T @ system.load, gaps=gaps, outputs=outputs)
