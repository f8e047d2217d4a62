"""Stiffness and mass of the slices of a grid: the weak form of elasticity on scikit-fem's elements.

    ∫ σ(u) : ε(v) dV + ∫ ρ ü · v dV = the work of the loads on v,    for every v

A body of revolution repeats from sector to sector. So one sector is integrated, and each wave around the
axis is solved on its own: the cyclic symmetry of Thomas (1979).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from skfem import BilinearForm, DiscreteField
from skfem.helpers import ddot, div, dot, sym_grad
from skfem.quadrature import get_quadrature

from hotr_core.base.shared import read_only
from hotr_core.model.parts import Material
from hotr_core.structure.grid import Grid


@BilinearForm
def elasticity(u: DiscreteField, v: DiscreteField, w: Any) -> np.ndarray:
    """σ(u) : ε(v), with Lamé's constants."""
    return w["lame"] * div(u) * div(v) + 2 * w["shear"] * ddot(sym_grad(u), sym_grad(v))


@BilinearForm
def inertia(u: DiscreteField, v: DiscreteField, w: Any) -> np.ndarray:
    """ρ u · v."""
    return w["density"] * dot(u, v)


@dataclass(frozen=True, eq=False)
class Slices:
    """The matrices of each distinct slice, on the unknowns of its left and then its right station.

    Attributes:
        kind: which distinct slice lies after each station, (slices,).
        unknowns: those of each element of a slice, ascending, (elements, corner unknowns).
        elements: K and M of each, (2, 2, kinds, elements, corner unknowns, corner unknowns). Of each
            pair the first couples a sector to itself, the second to the next sector.
    """

    kind: np.ndarray
    unknowns: np.ndarray
    elements: np.ndarray

    @cached_property
    def matrices(self) -> np.ndarray:
        """K and M summed over the elements, (2, 2, kinds, 2 block, 2 block)."""
        summed = np.zeros((*self.elements.shape[:3], *[self.unknowns.max() + 1] * 2))
        for index, at in enumerate(self.unknowns):
            summed[..., at[:, None], at] += self.elements[:, :, :, index]
        return read_only(summed)


def assemble_slices(grid: Grid, material: Material, fixed: np.ndarray | None = None) -> Slices:
    """Integrate one sector of every distinct slice. ``fixed`` unknowns, (stations, block), are zeroed."""
    free = np.ones((len(grid.x), grid.block), bool) if fixed is None else ~fixed
    free = np.hstack([free[:-1], free[1:]])
    outline = np.column_stack([np.diff(grid.x), grid.r[:-1], grid.r[1:]])
    signature = np.hstack([np.round(outline / outline.max(), 13), free])
    _, first, kind = np.unique(signature, axis=0, return_index=True, return_inverse=True)

    # A corner is on the left or right station, the outer or inner layer, and this sector or the next.
    right, inner, ahead = np.pad(grid.element.doflocs.astype(int), ((0, 0), (0, 3 - grid.components))).T
    r = grid.r[first[:, None, None] + right, np.arange(grid.r.shape[1] - 1)[:, None] + inner]
    x = np.broadcast_to(np.diff(grid.x)[first, None, None] * right, r.shape)
    cos, sin = np.cos(2 * np.pi / grid.sectors * ahead), np.sin(2 * np.pi / grid.sectors * ahead)
    matrices = _element_matrices(grid, material, np.stack([x, r * cos, r * sin][: grid.components], axis=-2))

    # From Cartesian components to the axial, radial and tangential ones of this sector and of the next.
    place = np.zeros((2, len(right), grid.components, 4, grid.components))
    for corner, (c, s) in enumerate(zip(cos, sin, strict=True)):
        axes = np.array([[1, 0, 0], [0, c, -s], [0, s, c]])[: grid.components, : grid.components]
        place[ahead[corner], corner, :, 2 * right[corner] + inner[corner]] = axes
    this, next_ = place.reshape(2, matrices.shape[-1], -1)
    on_this, on_next = matrices @ this, matrices @ next_
    elements = np.stack([this.T @ on_this + next_.T @ on_next, this.T @ on_next], axis=1)

    outermost = np.add.outer([0, grid.block], np.arange(2 * grid.components)).ravel()
    unknowns = grid.axial[:-1, None] + outermost
    kept = free[first][:, unknowns]
    return Slices(kind.ravel(), unknowns, elements * (kept[..., None] & kept[..., None, :]))


def _element_matrices(grid: Grid, material: Material, corners: np.ndarray) -> np.ndarray:
    """K and M, (2, ..., unknowns, unknowns), of elements with these corners, (..., dimension, corners).

    The forms have constant coefficients. So each is evaluated just once, on unit gradients or values, and
    that tensor is contracted with ∫ ∇N_a ∇N_b or ∫ N_a N_b. It gives what ``form.assemble`` does, sooner.
    """
    dimension, count = corners.shape[-2:]
    points, weights = get_quadrature(grid.element, 3)
    values, slopes = map(np.array, zip(*(grid.element.lbasis(points, a) for a in range(count)), strict=True))
    slopes = slopes.T  # (points, dimension, corners)
    jacobian = slopes @ corners.mT[..., None, :, :]
    volume = grid.thickness * np.abs(np.linalg.det(jacobian)) * weights
    gradients = np.linalg.inv(jacobian) @ slopes * np.sqrt(volume)[..., None, None]
    gradients = gradients.reshape(*volume.shape, -1)

    constants = grid.lame_constants(material) | {"density": material.density_kg_m3}
    unit = np.eye(dimension**2).reshape(dimension, dimension, -1, 1)
    u, v = (DiscreteField(grad[0], grad) for grad in np.broadcast_arrays(unit, unit.mT))
    hooke = elasticity.form(u, v, constants).reshape([dimension] * 4)
    density = inertia.form(u, v, constants)[:dimension, :dimension]

    products = (gradients.mT @ gradients).reshape(-1, dimension, count, dimension, count)
    stiffness = np.einsum("ijkl,ejalb->eaibk", hooke, products, optimize=True)
    mass = np.kron((values * volume[..., None, :]) @ values.T, density)
    return np.stack([stiffness.reshape(mass.shape), mass])


def fourier(grid: Grid, matrices: np.ndarray, orders: np.ndarray) -> np.ndarray:
    """What a wave of each order around the axis feels, (orders, ...), from a pair of :class:`Slices`."""
    return np.tensordot(fourier_weights(grid, orders), fourier_terms(grid, matrices), 1)


def fourier_terms(grid: Grid, matrices: np.ndarray) -> np.ndarray:
    """The three real terms of A0 + A1 e^{iκ} + A1ᵀ e^{−iκ}, made symmetric by :attr:`Grid.quadrature`.

    A0 is the coupling within a sector and A1 that to the next.
    """
    own, ahead = matrices
    factor = np.resize(grid.quadrature, own.shape[-1])
    mixed = (1j * factor.conj()[:, None] * factor).real
    return np.stack([own, ahead + ahead.mT, (ahead - ahead.mT) * mixed])


def fourier_weights(grid: Grid, orders: np.ndarray) -> np.ndarray:
    """The terms' weights 1, cos κ and sin κ, with κ = 2πn / sectors: (..., 3)."""
    phase = 2 * np.pi * orders / grid.sectors
    return np.stack([np.ones_like(phase), np.cos(phase), np.sin(phase)], axis=-1)
