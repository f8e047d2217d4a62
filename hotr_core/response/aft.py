"""The contact force of a periodic gap, by alternating between frequency and time (AFT).

A periodic signal is held as 2H + 1 real coefficients: X_0, Re X_1..H, Im X_1..H.
"""

import numpy as np

from hotr_core.base.shared import memoized


def to_real(harmonics: np.ndarray) -> np.ndarray:
    """Complex harmonics, (..., H + 1), as real coefficients, (..., 2H + 1)."""
    return np.concatenate([harmonics.real, harmonics.imag[..., 1:]], axis=-1)


def to_complex(coefficients: np.ndarray) -> np.ndarray:
    """The inverse of :func:`to_real`."""
    count = coefficients.shape[-1] // 2 + 1
    harmonics = coefficients[..., :count].astype(complex)
    harmonics[..., 1:] += 1j * coefficients[..., count:]
    return harmonics


def real_matrix(stiffness: np.ndarray) -> np.ndarray:
    """A complex matrix for each harmonic, (cracks, H + 1, n, n), as one on the n signals' coefficients."""
    cracks, count, n, _ = stiffness.shape
    real = np.zeros((cracks, n, 2 * count - 1, n, 2 * count - 1))
    real[:, :, 0, :, 0] = stiffness[:, 0].real
    for re in range(1, count):
        im, z = re + count - 1, stiffness[:, re]
        real[:, :, re, :, re] = real[:, :, im, :, im] = z.real
        real[:, :, im, :, re], real[:, :, re, :, im] = z.imag, -z.imag
    return real.reshape(cracks, n * (2 * count - 1), -1)


def transforms(harmonics: int, samples: int) -> tuple[np.ndarray, np.ndarray]:
    """Matrices that take coefficients to samples of one period, and samples to coefficients."""
    phase = np.outer(2 * np.pi * np.arange(samples) / samples, np.arange(harmonics + 1))
    waves = to_real(np.exp(-1j * phase))
    return np.ascontiguousarray(waves.T), waves * np.r_[1, np.full(2 * harmonics, 2)] / samples


class SampledPeriod:
    """One period at ``samples`` instants, for signals of ``harmonics`` harmonics."""

    def __init__(self, harmonics: int, samples: int) -> None:
        self._to_time, self._to_coefficients = transforms(harmonics, samples)
        # A product of two waves has at most 2H harmonics, so a Jacobian needs only that many of the switch.
        self._switch_sums = transforms(2 * harmonics, samples)[0].T.copy()
        few = 4 * harmonics + 1
        waves, doubled = transforms(harmonics, few)[0], transforms(2 * harmonics, few)[1]
        weights = np.r_[1, np.full(2 * harmonics, 2)] / samples
        self._products = np.einsum("i,it,jt,tk->kij", weights, waves, waves, doubled, optimize=True).copy()

    def signal(self, coefficients: np.ndarray) -> np.ndarray:
        """The samples, (..., samples), of signals given by their coefficients."""
        return _times(coefficients, self._to_time)

    def penetration(self, gap: np.ndarray) -> np.ndarray:
        """The coefficients of max(−gap(t), 0): the contact force per unit penalty."""
        return _times(np.maximum(-self.signal(gap), 0), self._to_coefficients)

    def switch(self, closed: np.ndarray) -> np.ndarray:
        """−∂penetration/∂gap, (..., 2H + 1, 2H + 1), from where the contact is closed, (..., samples)."""
        return _times(_times(closed.astype(float), self._switch_sums), self._products)


def _times(rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """Contract the last axis of ``rows`` with the first of ``matrix``, in a single matrix product."""
    product = rows.reshape(-1, len(matrix)) @ matrix.reshape(len(matrix), -1)
    return product.reshape(rows.shape[:-1] + matrix.shape[1:])


period = memoized(4)(SampledPeriod)
