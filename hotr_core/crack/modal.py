"""Cracks, seen through the lowest modes of the sound part."""

from dataclasses import dataclass

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.base.threads import serial_blas
from hotr_core.crack.sites import Site
from hotr_core.response.floquet import ClosedModes
from hotr_core.structure.grid import Grid
from hotr_core.structure.modes import lowest_modes, order_matrix
from hotr_core.structure.structure import Structure


@dataclass(frozen=True, eq=False)
class LowModes:
    """The lowest modes of the sound part, each of unit mass. A double mode stands here once.

    Attributes:
        omega, order: of each, (modes,).
        pull: the force across each station, tension positive, (modes, slices, block).
        strain: along the surface at angle 0, (modes, slices, 2).
    """

    structure: Structure
    omega: np.ndarray
    order: np.ndarray
    pull: np.ndarray
    strain: np.ndarray

    def across(self, site: Site) -> ClosedModes:
        """The modes as the jumps of a site feel them.

        On an axle each comes twice: first all that are symmetric about angle 0, then the others.
        """
        pull = self.pull[:, site.stations[:, None], site.keep].reshape(len(self.omega), -1)
        force = np.vecmat(pull, site.shapes.spectrum[self.order])
        parts = [force.real] if self.structure.grid.sectors == 1 else [force.real, force.imag]
        return ClosedModes(np.tile(self.omega, len(parts)), np.vstack(parts), self.structure.rayleigh)


@memoized(4)
@serial_blas()
def low_modes(structure: Structure, count: int) -> LowModes:
    """The lowest ``count`` modes, where a double one counts twice."""
    grid, modes = structure.grid, list(dict.fromkeys(lowest_modes(structure, count)))
    omega, order = 2 * np.pi * np.array([m.frequency_hz for m in modes]), np.array([m.order for m in modes])
    u = np.array([mode.shape.reshape(len(grid.x), grid.block) for mode in modes])
    pull = np.empty_like(u[:, 1:])
    for n in np.unique(order):
        some = order == n
        flat = u[some].reshape(some.sum(), -1).T
        mass = np.sum(flat * (order_matrix(structure, 0, 1, n) @ flat), axis=0)
        u[some] /= np.sqrt(mass * grid.sectors / grid.multiplicity[n])[:, None, None]
        ends = np.concatenate([u[some, :-1], u[some, 1:]], axis=2).transpose(1, 2, 0)
        elastic, inertial = (
            structure.blocks(a, b, np.array([n]))[0][0, structure.slices.kind, : grid.block] @ ends
            for a, b in ((1, 0), (0, 1))
        )
        pull[some] = (omega[some] ** 2 * inertial - elastic).transpose(2, 0, 1)
    return LowModes(structure, omega, order, pull, surface_strain(grid, u))


def surface_strain(grid: Grid, u: np.ndarray) -> np.ndarray:
    """The stretch of each slice's outer and inner edge, (..., slices, 2), from u, (..., stations, block)."""
    edge = np.stack(np.broadcast_arrays(np.diff(grid.x)[:, None], np.diff(grid.r[:, [0, -1]], axis=0)), -1)
    nodes = u.reshape(*u.shape[:-1], -1, grid.components)[..., [0, -1], :2]
    return np.sum(np.diff(nodes, axis=-3) * edge, axis=-1) / np.sum(edge**2, axis=-1)
