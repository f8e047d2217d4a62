"""The mesh: stations along x, layers below the surface, and sectors around."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import skfem

from hotr_core.model.parts import Material

LAYER_GROWTH = 1.18
"""On an axle's fine mesh, each layer is this many times as thick as the one above."""


@dataclass(frozen=True, eq=False)
class Grid(ABC):
    """Nodes by station, sector and layer. The elements between two stations make a *slice*.

    The unknowns of one station and sector are ordered by layer, then by component: axial first, then
    radial, then tangential.

    Attributes:
        x: the stations, (stations,).
        r: each node's distance from the axis, (stations, layers). Layer 0 is the surface.
        sectors: how many times the nodes repeat around the axis. A beam has one sector.
        thickness: of plane elements.
    """

    element: ClassVar[skfem.Element]
    components: ClassVar[int]
    bending_order: ClassVar[int]
    """The number of waves around the axis that a bending deformation has."""

    x: np.ndarray
    r: np.ndarray
    sectors: int
    thickness: float = 1.0

    @abstractmethod
    def width(self, r: np.ndarray) -> np.ndarray:
        """The width of one sector at distance ``r`` from the axis."""

    @abstractmethod
    def size(self) -> np.ndarray:
        """The height or diameter of the section at each station."""

    @abstractmethod
    def degrees(self, angle_deg: float) -> float | None:
        """An angle round the axis, from 0 to 360, or None if the part has no angles."""

    @abstractmethod
    def remeshed(self, x: np.ndarray, r: np.ndarray, sectors: int) -> "Grid":
        """The same kind of elements on other nodes."""

    @abstractmethod
    def refinement(self, parts: np.ndarray, size: float) -> tuple[np.ndarray, np.ndarray]:
        """How to get elements of ``size`` at the surface, if each slice could be cut into so many ``parts``.

        Returns:
            The parts of each slice, and the depth of each new layer as a share of the wall.
        """

    def lame_constants(self, material: Material) -> dict[str, float]:
        """λ and μ. In plane stress, λ is that of the plane."""
        young, poisson = material.youngs_modulus_gpa * 1e9, material.poisson_ratio
        shear = young / (2 * (1 + poisson))
        return {"lame": 2 * shear * poisson / (1 - (self.components - 1) * poisson), "shear": shear}

    @property
    def block(self) -> int:
        """The unknowns of one station and sector."""
        return self.r.shape[1] * self.components

    @property
    def axial(self) -> np.ndarray:
        """The axial unknowns among those."""
        return np.arange(0, self.block, self.components)

    @property
    def wall(self) -> np.ndarray:
        """The material below the surface at each station."""
        return self.r[:, 0] - self.r[:, -1]

    @property
    def angles(self) -> np.ndarray:
        """The angle of each sector's nodes."""
        return 2 * np.pi * np.arange(self.sectors) / self.sectors

    @property
    def orders(self) -> np.ndarray:
        """The distinct Fourier orders around the axis. Order −n mirrors order n."""
        return np.arange(self.sectors // 2 + 1)

    @property
    def multiplicity(self) -> np.ndarray:
        """How many of the sectors' Fourier orders each distinct one stands for."""
        return np.where(2 * self.orders % self.sectors == 0, 1, 2)

    @property
    def quadrature(self) -> np.ndarray:
        """i for the tangential unknowns and 1 for the others, (block,).

        The tangential motion of a wave around the axis is a quarter of a wave from the rest. With
        this factor taken out, the matrices of every Fourier order are real and symmetric.
        """
        return np.tile(np.array([1, 1, 1j])[: self.components], self.r.shape[1])

    @property
    def gram_around(self) -> np.ndarray:
        """The factor by which a wave of each order round the axis changes :meth:`section_gram`, (orders,)."""
        return (2 + np.cos(2 * np.pi * self.orders / self.sectors)) / 3

    def section_gram(self, station: int) -> np.ndarray:
        """∫ N_j N_k dA over one sector of a cross-section, for the layers' linear shape functions."""
        r = self.r[station]
        outer, inner, height = self.width(r[:-1]), self.width(r[1:]), -np.diff(r) / 12
        diagonal = np.r_[height * (3 * outer + inner), 0] + np.r_[0, height * (outer + 3 * inner)]
        beside = np.diag(height * (outer + inner), 1)
        return np.diag(diagonal) + beside + beside.T


@dataclass(frozen=True, eq=False)
class PlaneGrid(Grid):
    """Bilinear quadrilaterals in plane stress. ``r`` is the height above the middle."""

    element = skfem.ElementQuad1()
    components = 2
    bending_order = 0

    def width(self, r: np.ndarray) -> np.ndarray:
        return np.full_like(r, self.thickness)

    def size(self) -> np.ndarray:
        return self.wall

    def degrees(self, angle_deg: float) -> None:
        return None

    def remeshed(self, x: np.ndarray, r: np.ndarray, sectors: int) -> Grid:
        return replace(self, x=x, r=r)

    def refinement(self, parts: np.ndarray, size: float) -> tuple[np.ndarray, np.ndarray]:
        """A pin at one node gives way more as the mesh shrinks, so the elements near it stay as they are."""
        y, height, parts = self.r[0], self.wall.min(), parts.copy()
        parts[:2] = parts[-2:] = 1
        cuts = np.where(np.abs(y[:-1] + y[1:]) < height / 2, 1, parts_of(-np.diff(y), size))
        return parts, 0.5 - subdivided(y, cuts) / height


@dataclass(frozen=True, eq=False)
class RoundGrid(Grid):
    """Trilinear hexahedra that fill a body of revolution."""

    element = skfem.ElementHex1()
    components = 3
    bending_order = 1

    def width(self, r: np.ndarray) -> np.ndarray:
        return 2 * np.pi * r / self.sectors

    def size(self) -> np.ndarray:
        return 2 * self.r[:, 0]

    def degrees(self, angle_deg: float) -> float:
        return angle_deg % 360

    def remeshed(self, x: np.ndarray, r: np.ndarray, sectors: int) -> Grid:
        return replace(self, x=x, r=r, sectors=sectors)

    def refinement(self, parts: np.ndarray, size: float) -> tuple[np.ndarray, np.ndarray]:
        wall = self.wall.min()
        return parts, graded(min(size, wall / 8), wall, LAYER_GROWTH) / wall


def bracket(nodes: np.ndarray, at: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """The interval of ascending ``nodes`` that holds each point, and how far along it the point is."""
    index = np.clip(np.searchsorted(nodes, at, side="right") - 1, 0, len(nodes) - 2)
    return index, np.clip((at - nodes[index]) / (nodes[index + 1] - nodes[index]), 0, 1)


def waves(orders: np.ndarray, angles: np.ndarray, sectors: int) -> np.ndarray:
    """e^{−inφ} as the elements hold it, straight from node to node: (angles, orders)."""
    step = 2 * np.pi / sectors
    sector, share = np.divmod(np.asarray(angles)[:, None] / step, 1)
    return np.exp(-1j * orders * step * sector) * (1 - share + share * np.exp(-1j * orders * step))


def graded(first: float, length: float, growth: float) -> np.ndarray:
    """Nodes from 0 to ``length`` whose spacing starts near ``first`` and grows by a constant factor."""
    count = max(1, round(np.log1p(length / first * (growth - 1)) / np.log(growth)))
    nodes = growth ** np.arange(count + 1) - 1
    return length * nodes / nodes[-1]


def parts_of(lengths: np.ndarray, size: float) -> np.ndarray:
    """Into how many parts of about ``size`` each length is cut."""
    return np.ceil(lengths / size - 0.25).astype(int).clip(1)


def subdivided(nodes: np.ndarray, parts: np.ndarray | int) -> np.ndarray:
    """``nodes`` with each interval cut into equal parts."""
    counts = np.r_[0, np.cumsum(np.broadcast_to(parts, len(nodes) - 1))]
    return np.interp(np.arange(counts[-1] + 1), counts, nodes)
