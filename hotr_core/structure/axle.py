"""The axle's mesh, supports, wheels and load."""

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.model.axle import Axle, Disc, Wheels
from hotr_core.structure.gauges import Gauges
from hotr_core.structure.grid import RoundGrid, subdivided
from hotr_core.structure.structure import GRAVITY, Attachment, Structure

PINHOLE = 1e-6
"""A solid axle keeps a bore of this share of its diameter, so that every element stays a hexahedron."""
PENALTY_LENGTH = 10.0
"""The contact stiffness of two nodes over Young's modulus, in m: a thousand times that of a 10 mm element."""
RIGID = 10
"""A spring that stands for a rigid support is this many times as stiff as a contact."""
LONGEST_CHAMFER = 0.45
"""The most of the length beside a shoulder that its chamfer may take, which leaves room for another."""


def axle_grid(axle: Axle) -> RoundGrid:
    """Equal layers through the wall and equal sectors; stations equally spaced or following the shoulders."""
    along, through, around = axle.elements
    drawn = np.array(axle.profile_mm)
    outline = _chamfered(drawn)
    stepped = bool((np.diff(drawn[:, 0]) == 0).any())
    if (axle.spacing or ("shoulders" if stepped or axle.wheels or axle.discs else "equal")) == "equal":
        x = np.linspace(outline[0, 0], outline[-1, 0], along + 1)
    else:
        supports = [] if axle.wheels is None else [axle.journals_mm, axle.wheels.x_mm, axle.wheels.rails_mm]
        x = _stations(
            np.r_[outline[:, 0], np.ravel(np.array(supports)), [disc.x_mm for disc in axle.discs]], along
        )
    diameter = np.interp(x, *outline.T)
    r = np.linspace(diameter, max(axle.bore_mm, PINHOLE * diameter.min()), through + 1, axis=1) / 2
    return RoundGrid(x / 1e3, r / 1e3, around)


def _chamfered(profile: np.ndarray) -> np.ndarray:
    """Cut the unstressed corner of each square shoulder at 45°, since layers cannot follow a step."""
    outline = profile.copy()
    for i in np.flatnonzero(np.diff(profile[:, 0]) == 0):
        rise = (profile[i + 1, 1] - profile[i, 1]) / 2
        corner, beyond = (i + 1, i + 2) if rise > 0 else (i, i - 1)
        share = min(abs(rise / (profile[beyond, 0] - profile[corner, 0])), LONGEST_CHAMFER)
        outline[corner] += share * (profile[beyond] - profile[corner])
    return outline


def _stations(marks: np.ndarray, elements: int) -> np.ndarray:
    """A station at every mark, and the rest where the elements are longest."""
    marks = np.sort(marks)
    end = marks[-1]
    marks = marks[np.r_[True, np.diff(marks) > 1e-5 * np.ptp(marks)]]
    marks[-1] = end
    parts = np.ones(len(marks) - 1, int)
    if elements < len(parts):
        raise InputError(f"following the shoulders and supports needs at least {len(parts)} elements along")
    for _ in range(elements - len(parts)):
        parts[np.argmax(np.round(np.diff(marks) / parts, 6))] += 1
    return subdivided(marks, parts)


def axle_structure(axle: Axle, grid: RoundGrid) -> Structure:
    """The load turns with φ − ωt, and stretches the fibre at φ = 0 at t = 0."""
    penalty = PENALTY_LENGTH * axle.material.youngs_modulus_gpa * 1e9
    fixed, load = np.zeros((len(grid.x), grid.block), bool), np.zeros((len(grid.x), grid.block))
    attachments = [part for disc in axle.discs for part in _body(grid, disc.x_mm, disc)]
    if axle.wheels is None:
        r = grid.r[-1]
        fixed[0] = True
        load[-1, grid.axial] = axle.moment_nm * r / (grid.sectors / 2 * r @ r)
    else:
        wheels, rigid = axle.wheels, RIGID * penalty
        carried_kg = [(x_mm, 1e3 * (axle.axle_load_t or 0) / 2) for x_mm in axle.journals_mm or ()]
        for x_mm, mass_kg in carried_kg + [(disc.x_mm, disc.mass_kg) for disc in axle.discs]:
            station = _nearest(grid, x_mm)
            load[station] -= GRAVITY * mass_kg / grid.sectors * _motions(grid, station)[0]
        for rail in (_nearest(grid, x_mm) for x_mm in wheels.rails_mm):
            attachments.append(Attachment(rail, 1, _motions(grid, rail)[0], rigid / (2 * grid.sectors)))
        attachments += _body(grid, wheels.x_mm[0], wheels, held=rigid) + _body(grid, wheels.x_mm[1], wheels)
    face_load, gauges = np.zeros_like(load[1:]), Gauges.of(axle.gauges)
    return Structure(grid, axle.material, fixed, tuple(attachments), load, face_load, gauges, penalty)


def _body(grid: RoundGrid, x_mm: float, body: Wheels | Disc, held: float = 0.0) -> list[Attachment]:
    """A rigid wheel or disc that moves with one section. A spring ``held`` stops it sliding and spinning."""
    seat = _nearest(grid, x_mm)
    sway, tilt, slide, twist = _motions(grid, seat)
    # An attachment's energy is shared among the sectors, and in bending between two planes.
    bending, uniform = 1 / (2 * grid.sectors), 1 / grid.sectors
    return [
        Attachment(seat, 1, sway, mass=body.mass_kg * bending),
        Attachment(seat, 1, tilt, mass=body.tilt_inertia_kg_m2 * bending),
        Attachment(seat, 0, slide, held * uniform, body.mass_kg * uniform),
        Attachment(seat, 0, twist, held * uniform * grid.r[seat, 0] ** 2, body.spin_inertia_kg_m2 * uniform),
    ]


def _nearest(grid: RoundGrid, x_mm: float) -> int:
    return int(np.abs(grid.x - x_mm / 1e3).argmin())


def _motions(grid: RoundGrid, station: int) -> list[np.ndarray]:
    """Weights that give a section's mean sway, tilt, axial slide and twist, each (block,)."""
    area, r = grid.section_gram(station).sum(axis=1), grid.r[station]
    mean, turn = area / area.sum(), area * r / (area @ r**2)
    return [
        np.kron(mean, [0, 1, 1]),
        np.kron(2 * turn, [1, 0, 0]),
        np.kron(mean, [1, 0, 0]),
        np.kron(turn, [0, 0, 1]),
    ]
