"""Symmetric block-tridiagonal systems, solved from station to station, many at a time."""

from collections.abc import Mapping

import numpy as np


class Chain:
    """Slices [[A, B], [Bᵀ, C]] joined end to end, and factorised from the right.

    Everything to the right of station i has the stiffness

        Z_i = A_i − B_i W_i B_iᵀ,    W_i = (C_i + E_{i+1} + Z_{i+1})⁻¹

    where E holds the supports and attached masses of a station.

    Args:
        slices: (systems, kinds, 2 block, 2 block).
        kind: which of them lies after each station, (slices,).
        extras: E for the stations that have one, each (systems, block, block).
    """

    def __init__(self, slices: np.ndarray, kind: np.ndarray, extras: Mapping[int, np.ndarray]) -> None:
        block = slices.shape[-1] // 2
        self._left_rows, self._kind, self._extras = slices[..., :block, :], kind, extras
        factors = np.empty((3, len(kind), len(slices), block, block), slices.dtype)
        self._inverse, self._transfer = factors[:2]
        self.rightward = factors[2]
        """Z, (slices, systems, block, block)."""
        beyond = 0.0
        for i in reversed(range(len(kind))):
            piece = slices[:, kind[i]]
            self._inverse[i] = np.linalg.inv(piece[:, block:, block:] + beyond + extras.get(i + 1, 0))
            np.matmul(self._inverse[i], piece[:, block:, :block], out=self._transfer[i])
            self.rightward[i] = piece[:, :block, :block] - piece[:, :block, block:] @ self._transfer[i]
            beyond = self.rightward[i]

    def _first_flexibility(self) -> np.ndarray:
        return np.linalg.inv(self.rightward[0] + self._extras.get(0, 0))

    def solve(self, forces: np.ndarray) -> np.ndarray:
        """Displacements, (stations, systems, block, columns), under forces that broadcast to that shape."""
        shape = (len(forces), *self._inverse.shape[1:3], forces.shape[-1])
        u = np.broadcast_to(forces, shape).astype(np.result_type(forces, self._inverse), order="C")
        for i in reversed(range(len(self._kind))):
            u[i] -= self._transfer[i].mT @ u[i + 1]
        u[0] = self._first_flexibility() @ u[0]
        for i in range(len(self._kind)):
            u[i + 1] = self._inverse[i] @ u[i + 1] - self._transfer[i] @ u[i]
        return u

    def section_forces(self, u: np.ndarray, keep: np.ndarray) -> np.ndarray:
        """The force across each station: the pull of the slice after it on its left face.

        Args:
            u: the displacements in m, (stations, systems, block, columns), as from :meth:`solve`.
            keep: which of a station's unknowns to give the force on.

        Returns:
            −(A u_i + B u_{i+1}) in N, (slices, systems, keep, columns). Tension is positive.
        """
        rows = self._left_rows[:, :, keep].swapaxes(0, 1)[self._kind]
        return -(rows @ np.concatenate([u[:-1], u[1:]], axis=2))

    def influence(self, rows: np.ndarray, keep: np.ndarray) -> np.ndarray:
        """What a unit jump across each station adds to some readings: (slices, systems, keep, readings).

        ``rows``, (slices, 2 block, readings), are the readings' weights. By reciprocity the answer is
        the section force when they act as loads, plus the weight on the node that jumps.
        """
        return self.section_forces(self.solve(on_stations(rows)[:, None]), keep) + rows[:, None, keep]

    def jump_stiffness(self, keep: np.ndarray) -> np.ndarray:
        """The stiffness of a jump in displacement across each station: (slices, systems, keep, keep).

        It is Z − Z G Z, where G is that station's diagonal block of the inverse of the whole chain.
        These blocks follow one from the other, by the selected inversion of Erisman and Tinney (1975):
        G_{i+1} = W_i + X_i G_i X_iᵀ, with X = W Bᵀ.
        """
        stiffness, flexibility = self.rightward[..., keep[:, None], keep], self._first_flexibility()
        for i, transfer in enumerate(self._transfer):
            rows = self.rightward[i][:, keep]
            stiffness[i] -= rows @ flexibility @ rows.mT
            flexibility = self._inverse[i] + transfer @ flexibility @ transfer.mT
        return stiffness

    def mutual_stiffness(self, stations: np.ndarray, keep: np.ndarray) -> np.ndarray:
        """The stiffness of jumps across several stations together: (systems, jumps, jumps).

        The jumps go by station, and then by ``keep``.
        """
        # A jump is resisted by the force that holds its own slice, and that force is read like a gauge.
        holding = self._left_rows[:, self._kind[stations]][:, :, keep]
        rows = np.einsum("ij,sjkb->ibsjk", np.eye(len(self._kind))[:, stations], holding)
        rows = rows.reshape(*rows.shape[:3], -1)
        across = self.section_forces(self.solve(on_stations(rows).swapaxes(1, 2)), keep)
        return np.concatenate((across + rows[:, keep].swapaxes(1, 2))[stations], axis=-2)


def on_stations(rows: np.ndarray) -> np.ndarray:
    """Weights or forces on slices, (slices, 2 block, ...), summed onto the stations."""
    left, right = np.split(rows, 2, axis=1)
    nothing = np.zeros_like(left[:1])
    return np.concatenate([left, nothing]) + np.concatenate([nothing, right])
