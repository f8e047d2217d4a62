"""A rough fit of a stretch that shows what changes slowly: a gauge's gain, torque, and bad windows.

The full regression would hide these. It takes every load as a possible leak, and a fault is in the measured
loads too. So this fit allows only for the moments at the axle's two ends, which no single gauge can move far.
"""

from dataclasses import dataclass

import numpy as np

from hotr_field.signals.columns import Columns
from hotr_field.signals.loads import LoadPatterns
from hotr_field.signals.regression import GAUGE_LEAK, QUIETEST, flat

BESIDE = 0.3
"""The noise of a harmonic is taken within this share of the rotation frequency of it."""
WEAKEST_LOAD = 0.01
"""A load under this share of the whole is held back by a ridge, since it may be the fault itself."""
LEAST_DRIFT, DRIFT_SIGMAS = 5e-4, 3
"""A gain may be drifting if its RMS change is over this share, and over this many times its own error."""
LEAST_MOMENT = 0.1
"""A window tells the gains if this share of the moment's power is left, after gaps and the removal of hum."""
BAD_WINDOW = 3
"""A window is left out if its residual has this many times the median power."""
LEAST_WEIGHT = 0.1
"""So is one with under this share of the samples that a typical window has left."""
GOOD_ENOUGH = 5e-4
"""A residual of this share of the first harmonic, in each combination, is never too much."""
SLOW_ORDERS = 0.7
"""Torque is sought below this share of the rotation frequency."""
LEAST_TORQUE = 1e-3
"""Slow strain counts as torque from this share of the first harmonic, RMS over the combinations.

If a hundredth of it repeats with the wheels' turn, that is about the floor that every verdict allows.
"""
STANDS_OUT = 4
"""Its pattern must also have this many times the power of the noise, and of a typical other pattern."""
_DAMPING = 1e-5  # above the rounding of sums in single precision


@dataclass(frozen=True, eq=False)
class Survey:
    """The rough fit of a stretch.

    Attributes:
        residual: of the blind combinations, (combinations, windows, bins).
        leaks: the factors of Re m and Im m in each combination and window, (combinations, windows, 2).
        second: the blind second harmonic for unit moment, as its two real parts, (combinations, 2).
    """

    columns: Columns
    residual: np.ndarray
    leaks: np.ndarray
    second: np.ndarray

    @classmethod
    def of(cls, columns: Columns, patterns: LoadPatterns, to_strain: np.ndarray) -> "Survey":
        """Fit the columns. ``to_strain`` turns their loads back into strains, (gauges, loads)."""
        along = np.vander(patterns.x - patterns.x.mean(), 1 + (patterns.ring.max() > 0))
        shapes = np.hstack([along * part[:, None] for part in (patterns.bending.real, patterns.bending.imag)])
        ends = np.kron(np.eye(3), np.linalg.qr(np.linalg.pinv(to_strain) @ shapes).Q.T).astype(np.float32)
        shape, count = columns.spectra.shape[1:], len(columns.blind)
        rest = np.concatenate([flat(columns.blind), flat(columns.terms), ends @ flat(columns.loads)])

        # Each window has a leak of m of its own, so the rest is fitted to what is left beside m.
        rows = rest.reshape(-1, shape[0], 2 * shape[1]).transpose(1, 0, 2)
        moment = columns.moment.view(np.float32).transpose(1, 0, 2)
        own = rows @ moment.mT @ np.linalg.pinv(moment @ moment.mT, hermitian=True)
        for window, leak, turning in zip(rows, own, moment, strict=True):
            window -= leak @ turning
        gram = (rest @ rest.T).astype(float)
        ridge = (
            WEAKEST_LOAD**2
            * np.sum((own[:, -len(ends) :] ** 2).sum(axis=(1, 2)) * np.sum(moment**2, axis=(1, 2)))
            / 2
        )
        prior = np.r_[np.zeros(len(columns.terms)), np.full(len(ends), GAUGE_LEAK**-2 + ridge)]
        held = gram[count:, count:] + np.diag(prior + _DAMPING * np.diag(gram)[count:] + 1e-30)
        factors = np.linalg.solve(held, gram[count:, :count]).T
        left = np.hstack([np.eye(count), -factors])
        residual = (left.astype(np.float32) @ rest).view(np.complex64).reshape(count, *shape)
        return cls(columns, residual, (left @ own).transpose(1, 0, 2), factors[:, :2])

    def gains(self, blind: np.ndarray, first: np.ndarray) -> np.ndarray:
        """Each gauge's gain in each window over its median, (gauges, windows). It is 1 unless it drifts.

        The gauges are picked one at a time, by how much of the changing leak each explains.

        Args:
            blind: the combinations' weights, (combinations, gauges).
            first: each gauge's first harmonic for unit moment, (gauges,).
        """
        columns = self.columns
        rotation = columns.windows.rotation
        beside = self.residual[:, np.abs(columns.band.frequency - rotation) <= BESIDE * rotation].astype(
            complex
        )
        noise = (beside @ beside.conj().T).real / (2 * beside.shape[1]) + QUIETEST * np.eye(len(blind))
        power = np.sum(np.abs(columns.moment) ** 2, axis=(0, 2), dtype=float) / 2
        whiten = np.linalg.inv(np.linalg.cholesky(noise / power.mean()))
        whole = columns.band.redundancy * columns.windows.length * columns.windows.sizes**2 / 4
        if not (clear := power > LEAST_MOMENT * whole).any():
            return np.ones((len(first), len(power)))
        leaks = np.array(
            [
                np.interp(np.arange(len(clear)), np.flatnonzero(clear), leak[clear])
                for leak in self.leaks @ [1, -1j]
            ]
        )
        changes = whiten @ (leaks - leaks.mean(axis=1, keepdims=True))
        changes, patterns = (np.vstack([z.real, z.imag]) for z in (changes, whiten @ blind * first))

        gains, drifting, left = np.ones((len(first), len(power))), list[int](), changes
        sizes = np.maximum(np.linalg.norm(patterns, axis=0), 1e-30)
        while len(drifting) < len(blind):
            sigmas = np.sqrt((patterns.T @ left) ** 2 @ power / power.sum()) / sizes
            if sigmas[gauge := int(sigmas.argmax())] < max(DRIFT_SIGMAS, LEAST_DRIFT * sizes[gauge]):
                break
            drifting.append(gauge)
            found = np.linalg.lstsq(patterns[:, drifting], changes)[0]
            gains[drifting], left = 1 + found, changes - patterns[:, drifting] @ found
        return gains

    def good_windows(self, first: float) -> np.ndarray:
        """Which windows fit about as well as most do. ``first`` is the first harmonic over the noise."""
        columns = self.columns
        power = np.mean(np.abs(self.residual) ** 2, axis=0).sum(axis=1) * columns.band.width
        power /= np.maximum(columns.weights, 1e-9)
        limit = max(BAD_WINDOW * np.median(power), (GOOD_ENOUGH * first) ** 2)
        return (power <= limit) & (columns.weights > LEAST_WEIGHT * np.median(columns.weights))

    def torque(self, first: float, spilt: float, stands_out: float = STANDS_OUT) -> np.ndarray:
        """The RMS of a slow strain with one pattern, in each combination; zeros if it is too small to matter.

        Args:
            first: the first harmonic over the noise.
            spilt: the slow power that may have another cause.
            stands_out: the least ratio of its power to that of any other pattern.
        """
        columns = self.columns
        slow = self.residual[:, columns.band.frequency < SLOW_ORDERS * columns.windows.rotation]
        scale = columns.band.width / columns.weights.sum()
        powers, patterns = np.linalg.eigh((slow @ slow.conj().T).real * scale)
        others = max(
            2 * slow.shape[1] * scale * columns.weights.mean(),
            np.median(powers[:-1] if len(powers) > 1 else 0),
        )
        # A deep crack has slow strain too, as its load changes. But its second harmonic is larger still.
        crack = np.sum((patterns[:, -1] @ self.second) ** 2) * columns.windows.sizes.mean() ** 2
        matters = powers[-1] > max(
            len(powers) * (LEAST_TORQUE * first) ** 2, stands_out * others, crack, spilt
        )
        return patterns[:, -1] * np.sqrt(powers[-1]) * matters
