"""The shapes in which a resolved crack opens, and their image on a mesh."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.crack.shapes import Shapes
from hotr_core.structure.grid import Grid, PlaneGrid, RoundGrid

PIECES = 12
"""A face is integrated in at least this many pieces each way, however large the elements are."""
GAUSS = np.array([(1 + np.sqrt(0.6) * np.array([-1, 0, 1])) / 2, np.array([5, 8, 5]) / 18])
"""The points and weights of the three-point Gauss rule from 0 to 1."""


def edge_openings(below: np.ndarray) -> np.ndarray:
    """The opening shapes of an edge crack, (3, ...), at shares of its depth.

    Each is a Bernstein polynomial times the square root that closes a crack at its front. None is
    negative, so contact can act on each amplitude as on a gap.
    """
    return np.sqrt(np.maximum(1 - below**2, 0)) * _quadratics(below)


def ellipse_openings(
    r: np.ndarray, angle: np.ndarray, surface: float, depth: float, aspect: float
) -> np.ndarray:
    """The opening shapes of a semi-ellipse centred on the surface at angle 0, (2, 3, ...)."""
    half_length = depth / aspect
    below, aside = (surface - r * np.cos(angle)) / depth, r * np.sin(angle)
    root = np.sqrt(np.maximum(1 - below**2 - (aside / half_length) ** 2, 0))
    tip = _tip(surface, depth, aspect)[1]
    return (root * np.array([1 - below, below]))[:, None] * _quadratics((1 + aside / tip) / 2)


def ellipse_intensities(surface: float, depth: float, aspect: float) -> np.ndarray:
    """Each shape's opening over √s, a distance s behind the deepest point and behind a tip: (2, 6)."""
    below, aside = np.transpose([(depth, 0), _tip(surface, depth, aspect)])
    slope = 2 * np.hypot(below, aside * aspect**2) / depth**2  # of what stands under the square root
    weights = np.sqrt(slope) * np.array([1 - below / depth, below / depth])
    return (weights[:, None] * _quadratics(np.array([0.5, 1]))).reshape(6, 2).T


def _tip(surface: float, depth: float, aspect: float) -> tuple[float, float]:
    """Where the front meets the curved surface: how far below the top, and how far aside."""
    half_length = depth / aspect
    sag = half_length**2 / (surface + np.sqrt(surface**2 - (1 - aspect**-2) * half_length**2))
    return sag, np.sqrt(sag * (2 * surface - sag))


def _quadratics(t: np.ndarray) -> np.ndarray:
    return np.array([(1 - t) ** 2, 2 * t * (1 - t), t**2])


def face_shapes(grid: Grid, station: int, depths: np.ndarray, aspect: float) -> Shapes:
    """The openings for several depths, as axial jumps at a station: (depths, orders, layers, shapes).

    The jumps are the least-squares fit to the opening, so they do the same work as it does against any
    stress that the mesh can hold, even when the crack is smaller than an element.
    """
    alike = int(np.argmax(np.isclose(grid.r[:, 0], grid.r[station, 0], rtol=1e-12, atol=0)))
    return _face_shapes(grid, alike, tuple(depths), aspect)


@memoized(8)
def _face_shapes(grid: Grid, station: int, depths: tuple[float, ...], aspect: float) -> Shapes:
    moments = np.array([crack_kind(grid).moments(grid, grid.r[station], depth, aspect) for depth in depths])
    spread = Shapes.of(grid, grid.axial, np.linalg.inv(grid.section_gram(station)) @ moments)
    return Shapes(grid, spread.spectrum / grid.gram_around[:, None, None])


def _edge_moments(grid: Grid, radii: np.ndarray, depth: float, aspect: float) -> np.ndarray:
    below, weights = _rule(radii[0] - radii, 0, depth)
    return (grid.thickness * weights @ edge_openings(below / depth).T)[None]


def _ellipse_moments(grid: Grid, radii: np.ndarray, depth: float, aspect: float) -> np.ndarray:
    surface = radii[0]
    below, weights = _rule(surface - radii, 0, depth)
    weights = weights * grid.width(surface - below)
    step = 2 * np.pi / grid.sectors
    reach = np.arctan2(depth / aspect, surface - depth) / step
    sectors = np.arange(-int(reach) - 1, int(reach) + 2)
    aside, shares = _rule(sectors, -reach, reach, 2 * PIECES)
    openings = ellipse_openings(surface - below, step * aside[:, None], surface, depth, aspect)
    moments = np.zeros((grid.sectors, len(radii), 6))
    parts = shares @ openings.reshape(6, len(aside), -1) @ weights.T
    np.add.at(moments, sectors % grid.sectors, parts.transpose(1, 2, 0))
    return moments


def _rule(nodes: np.ndarray, start: float, end: float, pieces: int = PIECES) -> tuple[np.ndarray, np.ndarray]:
    """Gauss points that respect the element edges, and their weights times each node's hat function."""
    edges = start + (end - start) / pieces * np.arange(pieces + 1)
    edges = np.sort(np.concatenate([edges, nodes[(start < nodes) & (nodes < end)]]))[:, None]
    points, weights = (edges[1:] - edges[:-1]) * GAUSS[:, None]
    points, weights = (edges[:-1] + points).ravel(), weights.ravel()
    index = np.interp(points, nodes, np.arange(len(nodes)))
    return points, weights * np.maximum(1 - np.abs(index - np.arange(len(nodes))[:, None]), 0)


@dataclass(frozen=True)
class CrackKind:
    """All that differs between the edge crack of a beam and the surface crack of an axle.

    Attributes:
        moments: ∫ opening × each node's shape function dA, (sectors, layers, shapes).
        refinement: how many times finer than asked its prism is meshed, because that is cheap.
        most_layers: of split nodes, if the paper sets a limit.
        searched: the deepest resolved crack of a table, as a share of the smallest section.
        softening: the least share of a natural frequency that such a crack leaves.
    """

    moments: Callable[[Grid, np.ndarray, float, float], np.ndarray]
    refinement: int
    most_layers: int | None
    searched: float
    softening: float


_KINDS = {
    PlaneGrid: CrackKind(_edge_moments, refinement=3, most_layers=None, searched=0.35, softening=0.8),
    RoundGrid: CrackKind(_ellipse_moments, refinement=1, most_layers=3, searched=0.3, softening=0.93),
}


def crack_kind(grid: Grid) -> CrackKind:
    """The kind of crack that this mesh's part has."""
    return _KINDS[type(grid)]
