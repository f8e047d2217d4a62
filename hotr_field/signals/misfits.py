"""Find the moments of a trip that fit far worse than the rest, whatever spoilt them."""

import numpy as np
from scipy import special

from hotr_field.signals import quality

BY_CHANCE = 1e-10
"""Noise alone makes a sample fit so badly this often."""
EDGE = 1e-3
"""A misfit reaches as far as its neighbours fit worse than noise would this often."""
CRACK_ERROR = 0.1
"""The share of a crack's signal that the fit may miss: it has higher harmonics, and a moment of its own."""
_PICKS, _ROUNDS = 1024, 3
_FEWEST_PER_UNKNOWN, _PICKS_PER_UNKNOWN = 3, 20
_ORDINARY = 4  # times the median power, up to which a sample takes part in the first fit
_TRUSTED = 1e-4  # a sample that fits worse than noise would this often takes no part in the next fit


def find_misfits(
    blind: np.ndarray, terms: np.ndarray, loads: np.ndarray, weight: np.ndarray, finest: float, longest: int
) -> tuple[np.ndarray, np.ndarray]:
    """The starts and stops of the short runs of samples that the regression cannot explain.

    The fit starts from ordinary samples, and then takes in all that agree with it. So a glitch cannot bend
    the fit towards itself, while a wheel's blow, which is a load like any other, stays in.

    Args:
        blind: the blind combinations, (combinations, samples).
        terms, loads: what explains them: a crack's terms, and the loads with their derivatives.
        weight: by which all of these were multiplied, (samples,). Samples with none are not judged.
        finest: a residual of this size is always allowed.
        longest: a run of more samples is no glitch. It is left to the tests of whole windows and gauges.
    """
    usable = np.flatnonzero(weight > 0.5)
    known = np.vstack([terms, weight, loads])
    if len(usable) < _FEWEST_PER_UNKNOWN * len(known):
        return np.zeros(0, int), np.zeros(0, int)
    picks = np.sort(usable[quality.spread(len(usable), max(_PICKS, _PICKS_PER_UNKNOWN * len(known)))])
    explain, whiten = _robust_fit(
        blind.take(picks, 1).astype(float), known.take(picks, 1).astype(float), finest, len(terms)
    )
    residual = whiten.astype(np.float32) @ blind - (whiten @ explain).astype(np.float32) @ known
    misfit = np.einsum("cn,cn->n", residual, residual) * (weight > 0)

    worst, edge = special.chdtri(len(blind), [BY_CHANCE, EDGE])
    starts, stops = quality.runs(misfit > edge, bridge=1)
    counted = np.r_[0, np.cumsum(misfit > worst)]
    bad = (counted[stops] > counted[starts]) & (stops - starts <= longest)
    return np.maximum(starts[bad] - 1, 0), stops[bad] + 1


def _robust_fit(
    blind: np.ndarray, known: np.ndarray, finest: float, terms: int
) -> tuple[np.ndarray, np.ndarray]:
    """The factors of ``known`` that explain ``blind``, and a matrix that gives the residual unit variance."""
    trusted = np.ones(blind.shape[1], bool)
    for part in (blind, *np.split(known[terms + 1 :], 3)):
        power = np.sum((part - part.mean(axis=1, keepdims=True)) ** 2, axis=0)
        trusted &= power <= _ORDINARY * np.median(power)
    typical, limit = special.chdtri(len(blind), [0.5, _TRUSTED])
    for _ in range(_ROUNDS):
        chosen = known * trusted
        gram = chosen @ chosen.T
        explain = np.linalg.solve(gram + np.diag(1e-9 * np.diag(gram) + 1e-30), chosen @ blind.T).T
        residual, by_crack = blind - explain @ known, explain[:, :terms] @ known[:terms]
        allowed = finest**2 + CRACK_ERROR**2 * np.mean(by_crack[:, trusted] ** 2 if trusted.any() else 0)
        covariance = (residual * trusted) @ residual.T / max(trusted.sum() - len(known), 1)
        whiten = np.linalg.inv(np.linalg.cholesky(covariance + allowed * np.eye(len(blind))))
        misfit = np.sum((whiten @ residual) ** 2, axis=0)
        scale = max(np.median(misfit) / typical, 1)
        trusted = misfit < scale * limit
    return explain, whiten / np.sqrt(scale)
