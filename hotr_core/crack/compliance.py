"""The converged static stiffness of a crack's opening.

A mesh misses the strain energy that is packed round a crack's front. That energy is local and does not
depend on frequency, so it is found once, on a short prism with the section of the crack:

    S(Ω) = S_mesh(Ω) + [S_prism on a converged mesh − S_prism on the working mesh]

Supports, inertia and nearby shoulders stay in the first term.
"""

from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline

from hotr_core.base.shared import memoized
from hotr_core.crack.face import crack_kind, ellipse_intensities, face_shapes
from hotr_core.crack.shapes import Shapes
from hotr_core.model.parts import Material
from hotr_core.structure.band import BandedSystem
from hotr_core.structure.grid import Grid, graded, subdivided
from hotr_core.structure.slices import assemble_slices

DIVISIONS = 4
"""Elements along the crack's depth on the coarser of the two prism meshes."""
GROWTH = 1.45
"""The ratio of the lengths of neighbouring elements, away from the crack."""
FEWEST_SECTORS = 24
ALL_ORDERS_TO = 12
"""A prism with more Fourier orders than this is solved at some, and the rest are interpolated."""


def converged_stiffness(
    grid: Grid, material: Material, surface: float, depth: float, aspect: float, divisions: int = DIVISIONS
) -> np.ndarray:
    """S of the opening shapes in a prism of outer radius ``surface``, (shapes, shapes).

    The error of a mesh is proportional to its element size, so Richardson's extrapolation from a mesh and
    one of half its size removes it.
    """
    divisions *= crack_kind(grid).refinement
    wall, size = surface - grid.r[0, -1], depth / divisions
    sectors = max(FEWEST_SECTORS, round(2 * np.pi * surface * aspect / size))
    below = np.r_[np.arange(divisions) * size, depth + graded(size, wall - depth, GROWTH)]
    x = graded(size / 2, grid.size().max(), GROWTH)
    stiffness = []
    for parts in (1, 2):
        prism = _prism(grid, subdivided(x, parts), surface - subdivided(below, parts), parts * sectors)
        shapes = face_shapes(prism, 0, np.array([depth]), aspect)
        stiffness.append(shapes.stiffness(_sampled_sections(prism, material))[0])
    return 2 * stiffness[1] - stiffness[0]


def bending_compliance(
    grid: Grid, material: Material, surface: float, depth: float, aspect: float, divisions: int = DIVISIONS
) -> float:
    """The turn that an open crack adds to a prism in pure bending, in rad/(N m): what handbooks give.

    Args:
        grid, material: of a structure. The prism has its kind of section, with its bore or thickness.
        surface: the prism's outer radius, or half its height, in m.
        depth: of the crack, in m.
        aspect: the crack's depth over half its length. A beam's crack does not use it.
        divisions: the elements along the crack's depth on the coarser of two meshes.
    """
    tension, _ = _unit_moment(grid, surface, depth, aspect)
    stiffness = converged_stiffness(grid, material, surface, depth, aspect, divisions)
    return float(tension @ np.linalg.solve(stiffness, tension))


def geometry_factors(
    grid: Grid, material: Material, surface: float, depth: float, aspect: float, divisions: int = DIVISIONS
) -> np.ndarray:
    """F of K = F σ √(πa) for an axle's crack in pure bending: at its deepest point, and at the surface.

    σ is the sound surface's stress. K is read from the opening at a distance s behind the front,
    δ = (8K / E') √(s / 2π), in plane strain at the deepest point and in plane stress at the surface.

    Args:
        grid, material: of a structure. The prism has its kind of section, with its bore or thickness.
        surface: the prism's outer radius, or half its height, in m.
        depth: of the crack, in m.
        aspect: the crack's depth over half its length. A beam's crack does not use it.
        divisions: the elements along the crack's depth on the coarser of two meshes.
    """
    tension, stress = _unit_moment(grid, surface, depth, aspect)
    jumps = np.linalg.solve(converged_stiffness(grid, material, surface, depth, aspect, divisions), tension)
    moduli = material.youngs_modulus_gpa * 1e9 / np.array([1 - material.poisson_ratio**2, 1])
    intensity = moduli / 8 * np.sqrt(2 * np.pi) * (ellipse_intensities(surface, depth, aspect) @ jumps)
    return np.asarray(intensity / (stress * np.sqrt(np.pi * depth)))


def _unit_moment(grid: Grid, surface: float, depth: float, aspect: float) -> tuple[np.ndarray, float]:
    """The tension on each opening shape, and the stress at the surface."""
    prism = _prism(grid, grid.x[:2], np.linspace(surface, grid.r[0, -1], 9), 360)
    y = prism.r[0]
    forces = prism.section_gram(0) @ y  # of a stress proportional to the distance from the neutral axis
    moment = y @ forces * prism.sectors / (1 + prism.bending_order)
    return face_shapes(prism, 0, np.array([depth]), aspect).force(forces / moment)[0].real, surface / moment


def mesh_stiffness(shapes: Shapes, material: Material, station: int) -> np.ndarray:
    """S of the shapes in a prism that is meshed as their grid is round ``station``: (..., shapes, shapes)."""
    grid, steps = shapes.grid, np.diff(shapes.grid.x).round(12)
    section = tuple(grid.r[station].round(14))
    halves = [
        _half(grid, material, section, tuple(side[:3]))
        for side in (steps[station - 1 :: -1], steps[station:])
    ]
    return shapes.stiffness(_across(grid, *halves))


@memoized(256)
def _half(grid: Grid, material: Material, section: tuple[float, ...], steps: tuple[float, ...]) -> np.ndarray:
    """Z of a prism that begins with elements of these lengths."""
    near = np.r_[0, np.cumsum(np.pad(steps, (0, 3), "edge")[:3])]
    x = np.r_[near[:-1], near[-1] + graded(near[-1] - near[-2], grid.size().max(), GROWTH)]
    return _end_stiffness(_prism(grid, x, np.array(section), grid.sectors), material, grid.orders)


def _prism(like: Grid, x: np.ndarray, r: np.ndarray, sectors: int) -> Grid:
    return like.remeshed(x, np.tile(r, (len(x), 1)), sectors)


def _end_stiffness(prism: Grid, material: Material, orders: np.ndarray) -> np.ndarray:
    """Z of a free prism at its first station, mirrored in x: (orders, block, block)."""
    mirrored = replace(prism, x=-prism.x[::-1])
    band = BandedSystem(mirrored, assemble_slices(mirrored, material))
    return np.array([band.end_stiffness(order) for order in orders])


def _across(grid: Grid, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The stiffness of an axial jump between two free prisms, both given as if they lay on one side."""
    mirror = np.where(np.arange(grid.block) % grid.components, 1, -1)
    joined = right + mirror[:, None] * left * mirror
    joined += 1e-11 * np.abs(joined).max() * np.eye(grid.block)  # holds the rigid motions, which do no work
    rows = right[:, grid.axial]
    return rows[..., grid.axial] - rows @ np.linalg.solve(joined, rows.mT)


def _sampled_sections(prism: Grid, material: Material) -> np.ndarray:
    """S_n of a symmetric prism. A small crack needs thousands of orders, but S_n is smooth in n."""
    highest = prism.orders[-1]
    sampled = prism.orders
    if highest > ALL_ORDERS_TO:
        sampled = np.unique(np.r_[0, 1, np.geomspace(2, highest, 4 + int(2 * np.log(highest))).round()])
        sampled = sampled.astype(int)
    end = _end_stiffness(prism, material, sampled)
    sections = _across(prism, end, end)
    if highest <= ALL_ORDERS_TO:
        return sections
    spline = CubicSpline(np.log(sampled[2:]), sections[2:] / sampled[2:, None, None])
    return np.concatenate([sections[:2], spline(np.log(prism.orders[2:])) * prism.orders[2:, None, None]])
