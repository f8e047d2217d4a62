"""The two reduced models of section 4 (Figs. 7 and 13), both by Rubin's method, and their response.

RB keeps the crack's and the load's unknowns and reduces all the rest, so it is small and must be made
anew for each crack. SUB keeps the skin that holds the cracks whole, and reduces the core below it once.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from hotr_core.base.checks import choice
from hotr_core.base.errors import InputError
from hotr_core.base.shared import memoized
from hotr_core.crack.nodes import MeshCracks, listed, table_layers
from hotr_core.crack.split import split_mesh
from hotr_core.paper.krylov import project
from hotr_core.paper.rubin import Component, check_sizes, rubin
from hotr_core.paper.tridiagonal import BlockTridiagonal, Bordered, check_blocks
from hotr_core.response.harmonic_balance import HARMONICS, harmonic_balance
from hotr_core.response.linear import linear_approximation
from hotr_core.response.problem import Condensed, System, jumps_from_rest, reduce_to_gaps
from hotr_core.response.time_integration import steady_state
from hotr_core.structure.structure import Structure

MODES = {2: 6, 3: 12}
"""The modes that the paper keeps in 2D and in 3D (Tables 1 and 2)."""


def rb_model(structure: Structure, crack: MeshCracks, modes: int | None = None) -> System:
    """The paper's reduced model RB: the whole cracked mesh, reduced by Rubin's method to dense matrices.

    Its unknowns are the axial ones of both crack faces, the loaded ones, and the modes. Its outputs are
    strains and displacements, which :meth:`Structure.readings` turns into readings.

    Args:
        structure: the sound part, from ``build_structure``.
        crack: from ``snap``, or None for the sound part.
        modes: how many to keep; by default the paper's 6 for a beam and 12 for an axle.
    """
    modes = _checked_modes(structure, modes, int(_loaded(structure).sum()) * structure.grid.sectors)
    mesh = split_mesh(structure, crack)
    whole = mesh.system
    loaded = _loaded(structure)[mesh.station, mesh.layer * structure.grid.components + mesh.component]
    retained = np.union1d(np.flatnonzero(loaded & (whole.load != 0)), mesh.faces[..., 0])
    part = rubin(whole.mass, whole.stiffness, whole.outputs, mesh.station, retained, modes, whole.load)
    gaps = np.pad(whole.gaps[:, retained].toarray(), ((0, 0), (0, modes)))
    damping = structure.rayleigh[0] * part.mass + structure.rayleigh[1] * part.stiffness
    return System(part.mass, damping, part.stiffness, part.load, gaps, whole.penalty, part.outputs)


@dataclass(frozen=True, eq=False)
class Core:
    """SUB's substructure B: the elements below the skin, reduced. It serves every crack in the skin.

    Attributes:
        layers: the layers of elements in the skin.
        retained: the unknowns of the whole mesh that it keeps: its interface with the skin, and those
            under a load, a wheel or a spring.
        removed: those that it has reduced away.
        added: what the removed unknowns add to the whole mesh's matrices, load and gauge rows, on the
            retained unknowns and then the modes.
    """

    structure: Structure
    layers: int
    retained: np.ndarray
    removed: np.ndarray
    added: Component


@memoized(1)
def sub_core(structure: Structure, modes: int | None = None, layers: int | None = None) -> Core:
    """Reduce all that lies below the skin: the step of the paper's model SUB that serves every crack.

    Args:
        structure: the sound part, from ``build_structure``.
        modes: how many to keep; by default the paper's 6 for a beam and 12 for an axle.
        layers: of elements in the skin; by default as many as the table's deepest crack cuts.
    """
    grid = structure.grid
    layers = table_layers(grid) if layers is None else layers
    if not 1 <= layers <= grid.r.shape[1] - 2:
        raise InputError(f"SUB's skin must be 1 to {grid.r.shape[1] - 2} layers of elements, not {layers}.")
    skin = layers * grid.components
    keeps = _loaded(structure)
    keeps[:, skin : skin + grid.components] = True
    for part in structure.attachments:
        keeps[part.station] |= part.shape != 0
    modes = _checked_modes(structure, modes, np.sum((keeps & ~structure.fixed)[:, skin:]) * grid.sectors)

    whole = split_mesh(structure, None)
    below = np.flatnonzero(whole.layer >= layers)
    kept = keeps[whole.station, whole.layer * grid.components + whole.component][below]
    alone = replace(
        structure,
        grid=replace(grid, r=grid.r[:, layers:]),
        fixed=structure.fixed[:, skin:],
        load=structure.load[:, skin:],
        face_load=structure.face_load[:, skin:],
        attachments=(),
    )
    core, retained = split_mesh(alone, None).system, np.flatnonzero(kept)
    outputs = whole.system.outputs[:, below] @ sparse.diags_array(1.0 * ~kept)
    load = whole.system.load[below] * ~kept
    added = rubin(core.mass, core.stiffness, outputs, whole.station[below], retained, modes, load)
    for reduced, matrix in ((added.mass, core.mass), (added.stiffness, core.stiffness)):
        own = matrix[retained][:, retained].tocoo()  # the whole mesh already holds these entries
        reduced[own.row, own.col] -= own.data
    return Core(structure, layers, below[kept], below[~kept], added)


@dataclass(frozen=True, eq=False)
class SubModel:
    """SUB for one crack. Its unknowns are the skin's own, then the core's retained ones and its modes.

    Attributes:
        skin: the sparse part of the matrices, with the whole load, gaps and gauge rows. The core's dense
            matrices add to their last rows and columns.
        stations: the station of each of the skin's own unknowns.
    """

    core: Core
    skin: System
    stations: np.ndarray

    @property
    def unknowns(self) -> int:
        """The size of the model."""
        return len(self.skin.load)

    def system(self) -> System:
        """The assembled sparse matrices."""
        nothing = sparse.csr_array((len(self.stations),) * 2)
        mass = self.skin.mass + sparse.block_diag([nothing, self.core.added.mass], "csr")
        stiffness = self.skin.stiffness + sparse.block_diag([nothing, self.core.added.stiffness], "csr")
        alpha, beta = self.core.structure.rayleigh
        return replace(self.skin, mass=mass, damping=alpha * mass + beta * stiffness, stiffness=stiffness)

    def condense(self, omega: float, harmonics: int) -> Condensed:
        """The model seen from its gaps, without assembling it.

        It costs one real Cholesky factorisation, banded in the skin and dense on the interface, and
        a few solves with it for all the harmonics together.
        """
        skin, added, own = self.skin, self.core.added, len(self.stations)
        inner = BlockTridiagonal(skin.stiffness[:own, :own], self.stations)
        solver = Bordered(inner, skin.stiffness[:own, own:], added.stiffness + skin.stiffness[own:, own:])
        to_core = aslinearoperator(sparse.eye_array(len(added.mass), self.unknowns, k=own, format="csr"))
        mass, stiffness = (
            aslinearoperator(of_skin) + to_core.T @ aslinearoperator(of_core) @ to_core
            for of_skin, of_core in ((skin.mass, added.mass), (skin.stiffness, added.stiffness))
        )
        whole = replace(skin, mass=mass, stiffness=stiffness)
        small = project(whole, solver.solve, self.core.structure.rayleigh, omega * np.arange(harmonics + 1))
        return reduce_to_gaps(small, omega, harmonics)


def sub_model(core: Core, crack: MeshCracks) -> SubModel:
    """The paper's model SUB for one crack: split the skin's nodes, and join the skin to the reduced core.

    Args:
        core: from :func:`sub_core`.
        crack: from ``snap``, no deeper than the skin; or None for the sound part.
    """
    mesh = split_mesh(core.structure, crack)
    if (layers := 1 + mesh.layer[mesh.faces].max(initial=0)) > core.layers:
        raise InputError(f"The crack is {layers} layers deep, and SUB's skin only {core.layers}.")
    whole, size = mesh.system, len(mesh.station)
    own = np.setdiff1d(np.arange(size), np.r_[core.retained, core.removed])
    kept = np.r_[own, core.retained]
    shape = size, len(own) + len(core.added.mass)
    place = sparse.csr_array((np.ones(len(kept)), (kept, np.arange(len(kept)))), shape)
    mass, damping, stiffness = (
        sparse.csr_array(place.T @ each @ place) for each in (whole.mass, whole.damping, whole.stiffness)
    )
    load, outputs = place.T @ whole.load, (whole.outputs @ place).toarray()
    load[len(own) :] += core.added.load
    outputs[:, len(own) :] += core.added.outputs
    skin = System(mass, damping, stiffness, load, whole.gaps @ place, whole.penalty, outputs)
    return SubModel(core, skin, mesh.station[own])


def reduced_response(
    structure: Structure,
    crack: MeshCracks,
    frequency_hz: float,
    *,
    method: str = "exact",
    reduction: str | None = None,
    harmonics: int = HARMONICS,
    modes: int | None = None,
    clearance: np.ndarray | float = 0.0,
) -> np.ndarray:
    """The gauges' complex readings, (harmonics + 1, gauges), for ``simulate``, which checks the input.

    Args:
        method: ``"exact"`` is harmonic balance, Eq. (9); ``"linear"`` the approximation of section 3.3;
            and ``"time"`` the generalized-α method on Eq. (3).
        reduction: ``"rb"``, the default, or ``"sub"``. On an axle, SUB takes only the linear approximation.
        modes: how many free-interface modes to keep; by default the paper's 6 or 12.
        clearance: the gaps at rest if the faces could pass through each other.
    """
    reduction = choice("reduction", reduction or "rb", ("rb", "sub"))
    if reduction == "sub" and method != "linear" and structure.grid.sectors > 1:
        raise InputError(
            "on an axle the SUB model takes only the linear approximation, as in the paper: "
            "use the linear method, or the RB model"
        )
    omega, cracks = 2 * np.pi * frequency_hz, listed(crack)
    if reduction == "rb":
        system = rb_model(structure, cracks, modes)
    else:
        layers = max([table_layers(structure.grid), *(crack.layers for crack in cracks)])
        sub = sub_model(sub_core(structure, modes, layers), cracks)
    if method == "time":
        system = replace(system if reduction == "rb" else sub.system(), clearance=clearance)
        return structure.readings(steady_state(system, omega).harmonics(harmonics), omega)
    condensed = (
        reduce_to_gaps(system, omega, harmonics) if reduction == "rb" else sub.condense(omega, harmonics)
    )
    solver = harmonic_balance if method == "exact" else linear_approximation
    gaps = (
        jumps_from_rest(solver, condensed.held_apart(clearance)) if cracks else np.zeros((harmonics + 1, 0))
    )
    return structure.readings(condensed.readings(gaps), omega)


def _loaded(structure: Structure) -> np.ndarray:
    """The unknowns that are kept for their load, (stations, block). A shaken clamp would load them all."""
    return (structure.load != 0) & (structure.base_acceleration == 0)


def _checked_modes(structure: Structure, modes: int | None, retained: int) -> int:
    """The number of modes, after refusing a model that is too large before any work is done."""
    grid = structure.grid
    modes = MODES[grid.components] if modes is None else modes
    check_blocks(np.full(len(grid.x), grid.sectors * grid.block))
    check_sizes(retained, modes)
    return modes
