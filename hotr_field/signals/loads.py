"""What a load can do to the gauges of an axle, and the combinations of them that it cannot move.

Whatever loads an axle away from a ring of gauges, the strain round that ring is a + b cos φ + c sin φ. So
the strains lie in a subspace with two directions of bending for each ring, and one of axial force for all.
"""

from dataclasses import dataclass

import numpy as np

SAME_RING = 0.1
"""Gauges within this share of the diameter of each other, along the axle, feel one bending moment."""
INDEPENDENT = 0.02
"""A pattern counts as new if this share of it lies outside the others: about one degree of angle."""
IN_PHASE = 0.95
"""Gauges whose first harmonics are this much in phase lie in one plane, and cannot see the moment turn."""


@dataclass(frozen=True, eq=False)
class LoadPatterns:
    """The strain at each gauge under a unit load of each kind. All are (gauges,).

    Attributes:
        bending: u. A moment m, a complex number in the axle's frame, gives the strain Re(m u).
        axial: what an axial force gives, to any scale.
        x, diameter: where each gauge is, and how thick the axle is there.
    """

    names: tuple[str, ...]
    bending: np.ndarray
    axial: np.ndarray
    x: np.ndarray
    diameter: np.ndarray

    def only(self, kept: np.ndarray) -> "LoadPatterns":
        """The patterns of some gauges, given by their indices."""
        arrays = (self.bending, self.axial, self.x, self.diameter)
        return LoadPatterns(tuple(self.names[g] for g in kept), *(values[kept] for values in arrays))

    @property
    def ring(self) -> np.ndarray:
        """The number of each gauge's ring, from the left."""
        ring, count, start = np.zeros(len(self.x), int), -1, -np.inf
        for g in np.argsort(self.x):
            if self.x[g] - start > SAME_RING * self.diameter[g]:
                count, start = count + 1, self.x[g]
            ring[g] = count
        return ring

    def split(self, noise: np.ndarray | float = 1.0) -> tuple[np.ndarray, np.ndarray]:
        """Rows that give the loads, and rows that give the blind combinations: each (rows, gauges).

        If the gauges' noise has these standard deviations, every row's is independent and of unit size.
        """
        ring = self.ring
        bending = self.bending[:, None] * (ring[:, None] == np.arange(ring.max() + 1))
        bending /= np.linalg.norm(bending, axis=0)
        patterns = np.column_stack([bending.real, bending.imag, self.axial / np.linalg.norm(self.axial)])
        directions, sizes, _ = np.linalg.svd(patterns, full_matrices=False)
        loads = directions[:, sizes > INDEPENDENT]
        rows = np.linalg.qr((loads.T / noise).T, "complete").Q.T / noise
        return rows[: loads.shape[1]], rows[loads.shape[1] :]

    def leaks(self) -> np.ndarray:
        """Weights on the strains that give each gauge's bending, that a quarter turn on, and its ring's mean.

        An error in its gain or angle adds a share of these to its reading. They are (3, gauges, gauges).
        """
        weights, ring = np.zeros((3, len(self.x), len(self.x))), self.ring
        for members in (np.flatnonzero(ring == one) for one in np.unique(ring)):
            bending = np.outer(self.bending[members], self.only(members).moment())
            weights[:, members[:, None], members] = (
                bending.real,
                bending.imag,
                np.ones(bending.shape) / len(members),
            )
        return weights

    def moment(self) -> np.ndarray:
        """The weights that give m from the strains, by least squares."""
        return np.array([1, 1j]) @ np.linalg.pinv(
            np.column_stack([self.bending.real, -self.bending.imag]), INDEPENDENT
        )

    @property
    def blind_count(self) -> int:
        """How many combinations no load can move; none, if the gauges cannot tell where the moment points."""
        in_one_plane = abs(self.bending @ self.bending) >= IN_PHASE * np.vdot(self.bending, self.bending).real
        return 0 if in_one_plane else len(self.split()[1])
