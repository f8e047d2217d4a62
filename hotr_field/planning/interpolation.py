"""Results of the uncracked part at many frequencies, from a few factorisations.

Any such result f(Ω) is rational, and all its entries share their poles, the natural frequencies. So

    f(Ω) ≈ Σ_j f(Ω_j) w_j / (Ω − Ω_j)  /  Σ_j w_j / (Ω − Ω_j)

with the unit vector w that makes ‖Σ_j w_j f(Ω_j)‖ least. It takes little more than one sample Ω_j for each
pole in the range. The next sample goes where the denominator is least, which is where the error is largest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import Any

import numpy as np

Parts = tuple[np.ndarray, ...]
"""A result: some arrays whose first axis runs over Fourier orders, each of which has its own poles."""

TOLERANCE, IN_A_ROW = 1e-8, 2
"""Sampling ends when so many new samples in a row were predicted to this share of their size."""
MOST_SAMPLES = 120
CANDIDATES = 2000
"""The equally spaced frequencies among which samples are chosen."""
ENTRIES = 500
"""How many entries of each array, drawn at random, serve to find the weights."""


@dataclass(frozen=True, eq=False)
class Rational:
    """The interpolant through some samples.

    Attributes:
        omega: Ω_j, (samples,).
        samples: f(Ω_j).
        weights: w, (orders, samples).
    """

    omega: np.ndarray
    samples: list[Parts]
    weights: np.ndarray

    @classmethod
    def through(cls, omega: list[float], samples: list[Parts]) -> "Rational":
        """Find the weights. Each array counts alike, whatever its unit."""
        rng, columns = np.random.default_rng(0), []
        for arrays in zip(*samples, strict=True):
            picked = rng.integers(arrays[0][0].size, size=ENTRIES)
            entries = np.stack([array.reshape(len(array), -1)[:, picked] for array in arrays], axis=-1)
            columns.append(entries / (np.linalg.norm(entries[..., 0]) or 1))
        triangle = np.linalg.qr(np.concatenate(columns, axis=1), mode="r")
        return cls(np.array(omega), list(samples), np.linalg.svd(triangle).Vh[:, -1].conj())

    def __call__(self, omega: float) -> Parts:
        if (same := np.flatnonzero(self.omega == omega)).size:
            return self.samples[same[0]]
        shares = self.weights / (omega - self.omega)
        shares /= shares.sum(axis=1, keepdims=True)
        return tuple(np.matvec(part, shares).reshape(like.shape) for part, like in self._stacked)

    @cached_property
    def _stacked(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Each array's samples, (orders, entries, samples), with one of them for its shape."""
        return [
            (np.stack([array.reshape(len(array), -1) for array in arrays], axis=-1), arrays[0])
            for arrays in zip(*self.samples, strict=True)
        ]

    def least_sure(self, candidates: np.ndarray) -> int:
        """The index of the frequency at which some order's denominator is least."""
        return int(np.abs((1 / (candidates[:, None] - self.omega)) @ self.weights.T).min(axis=1).argmin())


def interpolated(function: Callable[[float], Parts], highest: float) -> Callable[[float], Parts]:
    """A quick stand-in for ``function`` from Ω = 0 to ``highest``; or itself, if it has too many poles."""
    omega, candidates = [0.0, highest], highest * (np.arange(CANDIDATES) + 0.5) / CANDIDATES
    samples, predicted = [function(each) for each in omega], 0
    while len(omega) < MOST_SAMPLES:
        rational = Rational.through(omega, samples)
        if predicted == IN_A_ROW:
            return rational
        index = rational.least_sure(candidates)
        omega.append(float(candidates[index]))
        samples.append(function(omega[-1]))
        candidates = np.delete(candidates, index)
        pairs = zip(rational(omega[-1]), samples[-1], strict=True)
        close = all(
            np.linalg.norm(ours - exact) <= TOLERANCE * np.linalg.norm(exact) for ours, exact in pairs
        )
        predicted = predicted + 1 if close else 0
    return function


class Interpolator:
    """Stands in for the core's ``evaluate_directly``, at angular frequencies from 0 to ``highest``."""

    def __init__(self, highest: float) -> None:
        self._highest, self._lock = highest, Lock()
        self._known: dict[tuple[Any, ...], Callable[[float], Parts]] = {}

    def __call__(self, function: Callable[..., Parts], omega: float, *arguments: Any) -> Parts:
        with self._lock:
            if (key := (function, *arguments)) not in self._known:
                self._known[key] = interpolated(lambda each: function(each, *arguments), self._highest)
        return self._known[key](omega)
