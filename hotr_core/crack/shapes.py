"""Condense the uncracked structure onto a few shapes of jump across a cross-section.

A *shape* is a pattern of nodal jumps, centred on sector 0. It may be one component of one split node, or
the opening of a whole crack face. Only its Fourier series around the axis is kept.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag

from hotr_core.base.shared import memoized
from hotr_core.structure.grid import Grid, waves


@dataclass(frozen=True, eq=False)
class Shapes:
    """Shapes on a grid. ``spectrum`` is (..., orders, keep, shapes), for the unknowns kept in a section."""

    grid: Grid
    spectrum: np.ndarray

    @classmethod
    def of(cls, grid: Grid, keep: np.ndarray, jumps: np.ndarray) -> "Shapes":
        """From nodal jumps, (..., sectors, keep, shapes)."""
        return cls(grid, np.fft.rfft(jumps, axis=-3) * grid.quadrature[keep, None].conj())

    @classmethod
    def joined(cls, parts: Sequence["Shapes"]) -> "Shapes":
        """The shapes of several cracks, on the unknowns of one after those of the other."""
        orders = zip(*(part.spectrum for part in parts), strict=True)
        return cls(parts[0].grid, np.array([block_diag(*blocks) for blocks in orders]))

    def one(self, index: int) -> "Shapes":
        """The shapes of one of several cracks."""
        return Shapes(self.grid, self.spectrum[index])

    def turned(self, angle: float) -> "Shapes":
        """The same shapes, centred on this angle in radians."""
        return Shapes(self.grid, self.spectrum * np.exp(-1j * angle * self.grid.orders)[:, None, None])

    @property
    def weights(self) -> np.ndarray:
        """The share of each order in a sum over the sectors, (orders, 1, 1)."""
        return (self.grid.multiplicity / self.grid.sectors)[: self.spectrum.shape[-3], None, None]

    def stiffness(self, sections: np.ndarray) -> np.ndarray:
        """S = Σ_n ĝ_nᴴ S_n ĝ_n / sectors, (..., shapes, shapes), from S_n, (..., orders, keep, keep)."""
        total = 0
        for part in (self.spectrum.real, self.spectrum.imag):
            forces = sections @ part
            weighted = (part * self.weights).reshape(*part.shape[:-3], -1, part.shape[-1])
            total = total + weighted.mT @ forces.reshape(*forces.shape[:-3], -1, part.shape[-1])
        return np.asarray(total)

    def force(self, section: np.ndarray, order: int | None = None) -> np.ndarray:
        """λ, (..., shapes), from the section's force, (..., keep), in one order, by default bending's."""
        order = self.grid.bending_order if order is None else order
        return (section[..., None, :] @ self.spectrum[..., order, :, :])[..., 0, :]

    def readout(self, section: np.ndarray, wave: np.ndarray) -> np.ndarray:
        """R, (..., gauges, shapes), from R_n, (..., orders, keep, gauges), and e^{−inφ}, (gauges, orders)."""
        seen = (self.weights * self.spectrum.conj() * wave[:, :, None, None]).real
        return np.einsum("...nkg,gnks->...gs", section, seen, optimize=True)

    def series(self, readout: np.ndarray, jumps: np.ndarray) -> np.ndarray:
        """The strain that some jumps add around each ring, as a Fourier series in the angle from the crack.

        Args:
            readout: R_n, (..., orders, keep, rings).
            jumps: the shapes' amplitudes, (..., shapes).

        Returns:
            The coefficients of cos nφ and of −sin nφ, (..., rings, 2, orders).
        """
        parts = np.stack([self.spectrum.real, self.spectrum.imag], axis=-3) * self.weights[..., None]
        nodal = (parts @ jumps[..., None, None, :, None])[..., 0]
        return (nodal @ readout).swapaxes(-1, -3)


def around(series: np.ndarray, angles: np.ndarray, sectors: int) -> np.ndarray:
    """Sum a series, (..., 2, orders), at some angles of a mesh with so many sectors: (..., angles)."""
    return np.tensordot(series, _cos_sin(series.shape[-1], tuple(angles), sectors), 2)


@memoized(4)
def _cos_sin(orders: int, angles: tuple[float, ...], sectors: int) -> np.ndarray:
    wave = waves(np.arange(orders), np.array(angles), sectors)
    return np.stack([wave.real.T, wave.imag.T])
