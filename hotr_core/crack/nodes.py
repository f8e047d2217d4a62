"""The paper's cracks: a few nodes of the mesh, split in two."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.crack.face import crack_kind
from hotr_core.crack.shapes import Shapes
from hotr_core.crack.static import with_static_loads
from hotr_core.model.parts import NO_CLOSURE, Closure, Crack
from hotr_core.response.harmonic_balance import HARMONICS
from hotr_core.response.problem import Condensed
from hotr_core.structure.grid import Grid, waves
from hotr_core.structure.sections import Sections, recent_sections
from hotr_core.structure.structure import Structure

TABLE_DEPTH = 0.15
"""A beam's table goes down to this share of its height, or three layers if that is more."""


@dataclass(frozen=True)
class MeshCrack:
    """A crack on the mesh, as ``snap`` gives it: some nodes of one cross-section, split in two.

    Attributes:
        station: the index of its cross-section, from the left end.
        layers: how many layers of nodes it splits, from the surface down.
        sector: the index of its middle round an axle.
    """

    station: int
    layers: int
    sector: int = 0

    def nodes(self, grid: Grid) -> list[tuple[int, int]]:
        """The split nodes, as (layer, sector). All but the lowest layer reach one sector to either side."""
        wide = [(layer, aside) for layer in range(self.layers - 1) for aside in (0, -1, 1)]
        nodes = [
            (layer, (self.sector + aside) % grid.sectors) for layer, aside in [*wide, (self.layers - 1, 0)]
        ]
        return list(dict.fromkeys(nodes))

    def described(self, grid: Grid) -> Crack:
        """Its position and depth."""
        depth = grid.r[self.station, 0] - grid.r[self.station, self.layers]
        angle = grid.degrees(360 * self.sector / grid.sectors)
        return Crack(
            x_mm=round(grid.x[self.station] * 1e3, 9), depth_mm=round(depth * 1e3, 9), angle_deg=angle
        )


MeshCracks = MeshCrack | Sequence[MeshCrack] | None
"""One crack on the mesh, several, or None for a sound part."""


def listed(crack: MeshCracks) -> Sequence[MeshCrack]:
    """The cracks as a sequence, however many there are."""
    return [crack] if isinstance(crack, MeshCrack) else crack or []


def most_layers(grid: Grid) -> int:
    """The deepest crack that the mesh holds."""
    uncut = grid.r.shape[1] - 2
    return min(uncut, crack_kind(grid).most_layers or uncut)


def table_layers(grid: Grid) -> int:
    """The deepest crack in the table."""
    return min(most_layers(grid), max(3, round(TABLE_DEPTH * (grid.r.shape[1] - 1))))


def kept_unknowns(grid: Grid, layers: int) -> range:
    """A station's unknowns down to a crack so many layers deep. All the table's cracks share one choice."""
    return range(max(layers, table_layers(grid)) * grid.components)


def snap(structure: Structure, crack: Crack) -> MeshCrack:
    """The nearest crack that the mesh holds.

    Args:
        structure: from ``build_structure``.
        crack: its place, angle and depth are each rounded to the mesh. Its preload and gap are left behind.
    """
    grid = structure.grid
    station = 1 + int(np.abs(grid.x[1:-1] - crack.x_mm / 1e3).argmin())
    depths = grid.r[station, 0] - grid.r[station, 1 : most_layers(grid) + 1]
    sector = round((crack.angle_deg or 0) / 360 * grid.sectors) % grid.sectors
    return MeshCrack(station, 1 + int(np.abs(depths - crack.depth_mm / 1e3).argmin()), sector)


def split_shapes(grid: Grid, keep: np.ndarray, nodes: list[tuple[int, int]]) -> Shapes:
    """One shape for each component of each split node. ``keep`` must begin with their layers' unknowns."""
    return _split_shapes(grid, tuple(keep.tolist()), tuple(map(tuple, nodes)))


@memoized(8)
def _split_shapes(grid: Grid, keep: tuple[int, ...], nodes: tuple[tuple[int, ...], ...]) -> Shapes:
    jumps = np.zeros((grid.sectors, len(keep), len(nodes), grid.components))
    for index, (layer, sector) in enumerate(nodes):
        jumps[sector, layer * grid.components + np.arange(grid.components), index] = np.eye(grid.components)
    return Shapes.of(grid, np.array(keep), jumps.reshape(grid.sectors, len(keep), -1))


def split_nodes(
    structure: Structure,
    sections: Sections,
    stations: int | slice,
    nodes: list[tuple[int, int]],
    read: bool = True,
    closure: Closure = NO_CLOSURE,
) -> Condensed:
    """The equations of any split nodes, condensed exactly onto their jumps.

    Args:
        structure: from ``build_structure``.
        sections: from ``solve_sections``, whose ``keep`` must hold the nodes' unknowns.
        stations: the index of the cross-section, or a slice for a crack at each of several.
        nodes: the (layer, sector) of each split node, as from ``MeshCrack.nodes``.
        read: whether the problem has the gauges' readings. Without them it is quicker to make.
        closure: the preload and the gap, as from ``Crack.closure``.
    """
    grid, gauges = structure.grid, slice(None if read else 0)
    shapes = split_shapes(grid, sections.keep, nodes)
    ring, wave = (
        structure.gauges.ring[gauges],
        waves(grid.orders, structure.gauges.angle[gauges], grid.sectors),
    )
    problem = Condensed(
        stiffness=shapes.stiffness(sections.stiffness[stations]),
        force=shapes.force(sections.force[stations]),
        readout=shapes.readout(sections.readout[stations][..., ring], wave) * sections.rates[:, ring, None],
        sound=sections.sound[ring] * wave[:, grid.bending_order],
        normal=np.arange(0, shapes.spectrum.shape[-1], grid.components),
        penalty=structure.penalty,
    )
    return with_static_loads(problem, structure, stations, sections.keep, shapes, closure)


def condense(structure: Structure, crack: MeshCrack, omega: float, harmonics: int = HARMONICS) -> Condensed:
    """The equations of one crack on the mesh, condensed exactly onto the jumps of its split nodes.

    Args:
        structure: from ``build_structure``.
        crack: from ``snap``.
        omega: the angular frequency of the load, in rad/s.
        harmonics: the highest harmonic, H.
    """
    sections = recent_sections(structure, omega, harmonics, kept_unknowns(structure.grid, crack.layers))
    return split_nodes(structure, sections, crack.station, crack.nodes(structure.grid))
