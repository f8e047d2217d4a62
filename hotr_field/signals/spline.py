"""Slowly varying functions of time, as cubic B-splines on evenly spaced knots."""

import numpy as np

_CUBIC = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6


class Spline:
    """The basis B, (samples, size), of splines with a knot about every ``spacing`` samples.

    Every cell between two knots holds the same four cubics, so B is never formed.
    """

    def __init__(self, samples: int, spacing: float) -> None:
        self.samples = samples
        self._length = -(-samples // max(1, round(samples / spacing)))
        while 0 < samples % self._length < 0.6 * self._length:  # a stub of a cell cannot fix its knot
            self._length += 1
        self._cells = -(-samples // self._length)
        self.size = self._cells + 3
        self._cubics = np.vander((np.arange(self._length) + 0.5) / self._length, 4, increasing=True) @ _CUBIC
        self._products = (self._cubics[:, :, None] * self._cubics[:, None, :]).reshape(-1, 16)
        self._active = np.arange(self._cells)[:, None] + np.arange(4)
        self._pairs = (self._active[:, :, None] * self.size + self._active[:, None, :]).ravel()

    def evaluate(self, coefficients: np.ndarray) -> np.ndarray:
        """B c for each row c: (rows, size) to (rows, samples)."""
        values = coefficients[:, self._active].reshape(-1, 4) @ self._cubics.T
        return values.reshape(len(coefficients), -1)[:, : self.samples]

    def project(self, values: np.ndarray) -> np.ndarray:
        """Bᵀ v for each row v: (rows, samples) to (rows, size)."""
        sums = self._cell_sums(values, self._cubics)
        result = np.zeros((len(values), self.size))
        for k in range(4):
            result[:, k : k + self._cells] += sums[:, :, k]
        return result

    def gram(self, weights: np.ndarray) -> np.ndarray:
        """Bᵀ diag(weights) B, (size, size)."""
        sums = self._cell_sums(weights[None], self._products)
        return np.bincount(self._pairs, sums.ravel(), self.size**2).reshape(self.size, self.size)

    def _cell_sums(self, values: np.ndarray, shapes: np.ndarray) -> np.ndarray:
        """Σ values × shapes over each cell, (rows, cells, shapes). The last cell may be short."""
        whole = (self._cells - 1) * self._length
        sums = np.empty((len(values), self._cells, shapes.shape[1]))
        sums[:, :-1] = values[:, :whole].reshape(len(values), self._cells - 1, self._length) @ shapes
        sums[:, -1] = values[:, whole:] @ shapes[: self.samples - whole]
        return sums
