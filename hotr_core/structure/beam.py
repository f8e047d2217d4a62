"""The beam's mesh, supports and load."""

import numpy as np
from scipy.linalg import null_space

from hotr_core.model.beam import Beam
from hotr_core.structure.chain import on_stations
from hotr_core.structure.gauges import Gauges, deflection_rows
from hotr_core.structure.grid import PlaneGrid
from hotr_core.structure.structure import GRAVITY, Attachment, Structure

PENALTY = 1000
"""The contact stiffness of two nodes over that of an element, E times the thickness."""
RIGID = 100
"""A spring that stands for a rigid support is this many times as stiff as a contact."""


def beam_grid(beam: Beam) -> PlaneGrid:
    """Equal rectangles."""
    along, across = beam.elements
    y = beam.height_mm / 1e3 * np.linspace(0.5, -0.5, across + 1)
    x = np.linspace(0, beam.length_mm / 1e3, along + 1)
    return PlaneGrid(x, np.tile(y, (along + 1, 1)), 1, beam.thickness_mm / 1e3)


def beam_structure(beam: Beam, grid: PlaneGrid) -> Structure:
    """Pinned at mid-height at both ends, or clamped over the whole face at x = 0."""
    y, ends = grid.r[0], (0, len(grid.x) - 1)
    penalty = PENALTY * beam.material.youngs_modulus_gpa * 1e9 * grid.thickness
    fixed = np.zeros((len(grid.x), grid.block), bool)
    springs = []
    pin = np.array([np.interp(0, -y, node) for node in np.eye(len(y))])
    if beam.clamp_stiffness_nm_per_rad:  # the face stays plane, and turns about its middle against the spring
        fixed[0, 1::2], rigid = True, RIGID * penalty
        springs = [Attachment(0, 0, np.kron(warp, [1, 0]), rigid) for warp in null_space(y[None]).T]
        turn = np.kron(y / (y @ y), [1, 0])
        springs.append(Attachment(0, 0, turn, min(beam.clamp_stiffness_nm_per_rad, rigid * (y @ y))))
    elif beam.support == "cantilever":
        fixed[0] = True
    elif np.isclose(pin.max(), 1):
        fixed[ends, 2 * pin.argmax() : 2 * pin.argmax() + 2] = True
    else:  # no node at mid-height: hold the point between the two nearest
        springs = [
            Attachment(end, 0, np.kron(pin, axis), RIGID * penalty) for end in ends for axis in np.eye(2)
        ]
    forces = _forces(beam, grid)
    return Structure(
        grid,
        beam.material,
        fixed,
        tuple(springs),
        load=on_stations(forces) * ~fixed,
        face_load=forces[:, : grid.block] * ~fixed[:-1],
        gauges=Gauges.of(beam.gauges),
        penalty=penalty,
        base_acceleration=beam.clamp_acceleration_m_s2 or 0.0,
        weight=GRAVITY * _unit_weight(beam, grid) if beam.gravity else None,
    )


def _forces(beam: Beam, grid: PlaneGrid) -> np.ndarray:
    """The load on each slice, (slices, 2 block). On a slow cantilever, each stretches the top at t = 0."""
    if beam.force_n and beam.force_x_mm:
        return -beam.force_n * deflection_rows(grid, np.array([beam.force_x_mm / 1e3]), np.zeros(1))[..., 0]
    if beam.clamp_acceleration_m_s2:  # seen from the clamp, every node's mass is pulled the other way
        return beam.clamp_acceleration_m_s2 * _unit_weight(beam, grid)
    y = grid.r[0]
    forces = np.zeros((len(grid.x) - 1, 2, len(y), 2))
    ends = [-1 if beam.support == "pinned" else 0, 1]
    forces[[0, -1], [0, 1], :, 0] = np.outer(ends, beam.moment_nm * y / (y @ y))
    return forces.reshape(len(forces), -1)


def _unit_weight(beam: Beam, grid: PlaneGrid) -> np.ndarray:
    """The downward forces on each slice, (slices, 2 block), if gravity were 1 m/s²."""
    mass = beam.material.density_kg_m3 * np.outer(np.diff(grid.x) / 2, grid.section_gram(0).sum(axis=1))
    return np.tile(np.kron(mass, [0, -1]), 2)
