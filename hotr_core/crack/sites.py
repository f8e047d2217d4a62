"""The small problem of given cracks, of either kind, with the readings of the gauges.

A crack on the mesh stands at one station. A resolved crack lies between two, and its response is
interpolated between theirs. Several cracks become one problem, in which each feels the others' jumps.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from hotr_core.base.shared import memoized
from hotr_core.base.threads import serial_blas, thread_map
from hotr_core.crack.face import face_shapes
from hotr_core.crack.nodes import kept_unknowns, snap, split_nodes, split_shapes
from hotr_core.crack.resolved import ResolvedCracks, beside
from hotr_core.crack.shapes import Shapes
from hotr_core.model.parts import Crack, Model
from hotr_core.response.problem import Condensed
from hotr_core.structure.build import build_structure
from hotr_core.structure.grid import waves
from hotr_core.structure.sections import Sections, recent_sections
from hotr_core.structure.structure import Structure

# A slider moves one thing at a time, so what it does not move is remembered.
resolved_cracks = memoized(2)(ResolvedCracks.of)


@dataclass(frozen=True, eq=False)
class Site:
    """A problem that stands for some cracks, and where its jumps are in the mesh.

    Attributes:
        share: its weight in the response.
        stations, keep: those across which it jumps, and which of their unknowns do.
        shapes: its jumps, on those unknowns of one station after the other.
        contacts: how many of its gaps belong to each crack.
    """

    share: float
    problem: Condensed
    stations: np.ndarray
    keep: np.ndarray
    shapes: Shapes
    contacts: tuple[int, ...]


def crack_sites(model: Model, cracks: tuple[Crack, ...], omega: float, harmonics: int) -> list[Site]:
    """The problems whose responses, each times its share, add up to that of these cracks."""
    structure, on_mesh = build_structure(model), model.cracks == "mesh"
    deepest = max(snap(structure, crack).layers for crack in cracks)
    keep = kept_unknowns(structure.grid, deepest) if on_mesh else tuple(structure.grid.axial)
    sections = recent_sections(structure, omega, harmonics, keep)
    each = [(_on_mesh if on_mesh else _resolved)(model, sections, crack) for crack in cracks]
    return each[0] if len(cracks) == 1 else [_together(structure, list(map(blended, each)), omega)]


def _on_mesh(model: Model, sections: Sections, crack: Crack) -> list[Site]:
    structure = build_structure(model)
    split = snap(structure, crack)
    nodes = split.nodes(structure.grid)
    problem = split_nodes(structure, sections, split.station, nodes, closure=crack.closure)
    shapes = split_shapes(structure.grid, sections.keep, nodes)
    return [Site(1.0, problem, np.array([split.station]), sections.keep, shapes, (len(nodes),))]


def _resolved(model: Model, sections: Sections, crack: Crack) -> list[Site]:
    cracks, x, depths = resolved_cracks(model), crack.x_mm / 1e3, np.array([crack.depth_mm / 1e3])
    grid, fine, gauges = cracks.structure.grid, cracks.fine, cracks.structure.gauges
    angle, ring = np.radians(crack.angle_deg or 0), gauges.ring
    wave = waves(fine.orders, gauges.angle - angle, fine.sectors)
    near = sum(
        share * face_shapes(fine, i, depths, cracks.aspect).one(0).readout(cracks.near[i][..., ring], wave)
        for i, share in beside(fine, x).items()
    )
    sound = sections.sound[ring] * gauges.turn(grid)
    shares, sites = beside(grid, x), []
    for (i, share), converged in zip(
        shares.items(), cracks.converged(np.array([*shares]), depths), strict=True
    ):
        shapes, batch = cracks.at_station(sections, i, depths, converged, crack.closure)
        inertial = (sections.readout[i] - sections.readout[i, 0])[..., ring]
        readout = (near + shapes.one(0).readout(inertial, wave[:, : len(grid.orders)])) * sections.rates[
            :, ring, None
        ]
        turned = shapes.one(0).turned(angle)
        force = turned.force(sections.force[i])
        problem = replace(batch.one(0), force=force, readout=readout, sound=sound)
        sites.append(Site(share, problem, np.array([i]), sections.keep, turned, (len(force),)))
    return sites


def blended(sites: list[Site]) -> Site:
    """One problem for the sites of one crack: their equations are interpolated, in place of their answers."""
    mixed: dict[str, Any] = {
        name: sum(site.share * getattr(site.problem, name) for site in sites)
        for name in ("stiffness", "force", "readout", "penalty", "static")
    }
    first, stations = sites[0], np.concatenate([site.stations for site in sites])
    spectrum = np.concatenate([site.share * site.shapes.spectrum for site in sites], axis=1)
    shapes = Shapes(first.shapes.grid, spectrum)
    return Site(1.0, replace(first.problem, **mixed), stations, first.keep, shapes, first.contacts)


@serial_blas()
def _together(structure: Structure, sites: list[Site], omega: float) -> Site:
    """One problem for several cracks. Each keeps its own stiffness, and the sound part couples them."""
    problems, keep = [site.problem for site in sites], sites[0].keep
    stations, shapes = (
        np.concatenate([site.stations for site in sites]),
        Shapes.joined([s.shapes for s in sites]),
    )

    def coupled(harmonic: int) -> np.ndarray:
        chains = (structure.chain(harmonic * omega, orders) for orders in structure.order_batches())
        whole = shapes.stiffness(np.concatenate([chain.mutual_stiffness(stations, keep) for chain in chains]))
        own = [problem.stiffness[harmonic] for problem in problems]
        return np.where(block_diag(*map(np.ones_like, own)), block_diag(*own), whole)

    def joined(name: str, like: str = "force") -> np.ndarray:
        return np.concatenate([np.full(len(getattr(each, like)), getattr(each, name)) for each in problems])

    starts = np.cumsum([0, *(len(problem.force) for problem in problems[:-1])])
    problem = Condensed(
        stiffness=np.array(thread_map(coupled, range(len(problems[0].stiffness)))),
        force=joined("force"),
        readout=np.concatenate([problem.readout for problem in problems], axis=-1),
        sound=problems[0].sound,
        normal=np.concatenate([start + each.normal for start, each in zip(starts, problems, strict=True)]),
        penalty=joined("penalty", like="normal"),
        static=joined("static"),
    )
    return Site(1.0, problem, stations, keep, shapes, tuple(len(each.normal) for each in problems))
