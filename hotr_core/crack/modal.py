"""One crack, seen through the lowest modes of the sound part."""

from dataclasses import dataclass

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.base.threads import serial_blas
from hotr_core.crack.nodes import condense, snap, split_shapes
from hotr_core.crack.readings import axial_sections, resolved_cracks
from hotr_core.crack.shapes import Shapes
from hotr_core.model.parts import Crack, Model
from hotr_core.response.floquet import ClosedModes
from hotr_core.response.problem import Condensed
from hotr_core.structure.build import build_structure
from hotr_core.structure.grid import Grid, bracket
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

    def across(self, station: int, keep: np.ndarray, shapes: Shapes) -> ClosedModes:
        """The modes as the jumps of one crack at angle 0 feel them.

        On an axle each comes twice: first all that are symmetric about the crack, then the others.
        """
        spectrum = shapes.spectrum.reshape(shapes.spectrum.shape[-3:])[self.order]
        force = np.vecmat(self.pull[:, station, keep], spectrum)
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


def modal_cracks(
    model: Model, crack: Crack, omega: float, harmonics: int, modes: LowModes
) -> list[tuple[float, Condensed, ClosedModes]]:
    """The crack, turned to angle 0, at each station that stands for it: its share, problem and modes.

    A crack on the mesh has one station. A resolved one is interpolated between two, as its response is.
    """
    structure = build_structure(model)
    grid = structure.grid
    if model.cracks == "mesh":
        split = snap(structure, Crack(x_mm=crack.x_mm, depth_mm=crack.depth_mm))
        keep = np.arange(split.layers * grid.components)
        closed = modes.across(split.station, keep, split_shapes(grid, keep, split.nodes(grid)))
        return [(1.0, condense(structure, split, omega, harmonics), closed)]
    before, along = bracket(grid.x[1:-1], crack.x_mm / 1e3)
    stations, depths = 1 + before + np.arange(2 if along > 0 else 1), np.array([crack.depth_mm / 1e3])
    cracks, sections = resolved_cracks(model), axial_sections(structure, omega, harmonics)
    found = []
    for station, share, converged in zip(
        stations, (1 - along, along), cracks.converged(stations, depths), strict=False
    ):
        shapes, batch = cracks.at_station(sections, station, depths, converged)
        found.append((float(share), batch.one(0), modes.across(station, grid.axial, shapes)))
    return found
