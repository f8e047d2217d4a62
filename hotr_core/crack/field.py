"""The motion of every node, recovered from the jumps of a crack on the mesh."""

from dataclasses import dataclass

import numpy as np

from hotr_core.crack.nodes import MeshCrack, split_shapes
from hotr_core.structure.gauges import strain_rows
from hotr_core.structure.grid import Grid
from hotr_core.structure.structure import Structure


@dataclass(frozen=True, eq=False)
class Field:
    """One harmonic of the displacement, in axial, radial and tangential components.

    Attributes:
        u: (stations, sectors, layers, components). At a split node it is the −x face's.
        jump: what the +x face moves beyond that; shaped like ``u``, and zero off the crack.
    """

    grid: Grid
    u: np.ndarray
    jump: np.ndarray

    def strain(self, depth: float = 0.0) -> np.ndarray:
        """ε_xx at ``depth`` below the surface, in the middle of each element: (slices, sectors)."""
        centres = (self.grid.x[:-1] + self.grid.x[1:]) / 2
        rows = np.einsum("iji->ij", strain_rows(self.grid, centres, np.full(len(centres), depth)))
        nodes = np.concatenate([(self.u + self.jump)[:-1], self.u[1:]], axis=2)
        edges = np.einsum("isj,ij->is", nodes.reshape(*nodes.shape[:2], -1), rows)
        return (edges + np.roll(edges, -1, axis=1)) / 2


def harmonic_field(
    structure: Structure, crack: MeshCrack, jumps: np.ndarray, omega: float, harmonic: int
) -> Field:
    """One harmonic of every node's motion, from a crack's solved jumps: u_p = D0(pω)⁻¹ (q δ_p1 − Dc g_p).

    Args:
        structure: from ``build_structure``.
        crack: from ``snap``.
        jumps: from ``harmonic_balance``, in m, (H + 1, jumps).
        omega: the angular frequency of the load, in rad/s.
        harmonic: which one, p.

    Returns:
        The displacements ``u`` and ``jump`` in m, and a method ``strain(depth)`` for a depth in m.
    """
    grid, nodes = structure.grid, crack.nodes(structure.grid)
    spectrum = split_shapes(grid, np.arange(grid.block), nodes).spectrum
    # The last axis holds Fourier orders n and −n, which mirror each other and share a factorisation.
    opening = np.stack([spectrum @ jumps[harmonic], spectrum.conj() @ jumps[harmonic]], axis=-1)
    slices, _ = structure.blocks(*structure.factors(harmonic * omega), grid.orders)
    pull = -slices[:, structure.slices.kind[crack.station], :, : grid.block] @ opening
    forces = np.zeros((len(grid.x), *opening.shape), complex)
    forces[crack.station : crack.station + 2] = np.split(pull, 2, axis=1)
    share = grid.multiplicity / (2 * grid.sectors)
    if harmonic == 1:
        forces[:, grid.bending_order, :, 1] += structure.load / share[grid.bending_order]
    solved = structure.chain(harmonic * omega, grid.orders).solve(forces)
    turns = np.exp(2j * np.pi * np.outer(np.arange(grid.sectors), grid.orders) / grid.sectors) * share
    u = turns @ solved[..., 0] * grid.quadrature + turns.conj() @ solved[..., 1] * grid.quadrature.conj()

    u = u.reshape(len(grid.x), grid.sectors, -1, grid.components)
    jump = np.zeros_like(u)
    layers, sectors = np.transpose(nodes)
    jump[crack.station, sectors, layers] = jumps[harmonic].reshape(len(nodes), -1)
    return Field(grid, u, jump)
