"""A second fit of z₂, for evidence that is added up over weeks.

The fit behind a verdict holds the leaks near zero, and the noise in the measured loads shrinks them further.
So a little of the wheels' own second harmonic stays in z₂. That is below a verdict's floor, but it does not
average out. This fit leaves the leaks nearly free, and takes the loads' noise off their products. On the
simulated track it scatters a twentieth more, and has about a quarter of the bias.

Its equations are kept side by side as one array [J, T, Q, s], (gauges, 3 gauges + 1). J, T and s are as in a
trip. Gauges that each read cε² beside their strain ε add Q c to the score, so s = T z + Q c.
"""

import numpy as np
from scipy import linalg

from hotr_field.signals.regression import GAUGE_LEAK, TERMS, Regression

SLACK, FULL_NOISE = 13.0, 1e-6
"""At this noise or more, the free leaks' prior is this many times as wide, as if six hours shared them."""
NOISE_LEFT = 0.3
"""A load that holds nothing but noise keeps this share of it, or its leak would be found by dividing by 0."""
SLOW_STANDS_OUT = 2.0
"""Slow strain counts from this many times the power of noise, which 20 s of noise alone stay below."""
TORQUE_DOUBT = 0.5
"""The share of any slow strain that may be in z₂. It is so large that the pattern is all but left out."""


def slack(blind: np.ndarray) -> float:
    """The factor on the free leaks' prior, from the weights that give combinations of unit noise.

    The bias falls with the noise. Needless slack would let the leaks explain away a crack in a ring's plane.
    """
    noise = np.sqrt(len(blind)) / np.linalg.norm(blind)
    return float(np.clip(SLACK * noise / FULL_NOISE, 1, SLACK))


def less_noise(gram: np.ndarray, residual: np.ndarray, orders: np.ndarray, redundancy: float) -> np.ndarray:
    """The columns' products, less what noise adds to those of the loads.

    Args:
        gram: from :func:`products`.
        residual: its spectra, (combinations, windows, bins). The loads are taken to be as noisy.
        orders: each bin's frequency over the rotation's.
        redundancy: how many times the spectra count each sample.
    """
    terms, loads = slice(len(residual), len(residual) + TERMS), slice(len(residual) + TERMS, None)
    power = np.median(np.mean(np.sum(np.abs(residual) ** 2, axis=1), axis=0)) / redundancy + 1e-300
    derivatives = np.array([np.ones(len(orders)), 1j * orders, -GAUGE_LEAK * orders**2])
    noise = np.kron((derivatives.conj() @ derivatives.T).real, np.eye(len(gram[loads]) // 3))
    own = gram[loads, loads] - gram[loads, terms] @ np.linalg.lstsq(gram[terms, terms], gram[terms, loads])[0]
    powers, directions = linalg.eigh(own, noise)
    patterns, cleaned = noise @ directions, gram.copy()
    cleaned[loads, loads] -= patterns * np.clip(powers - NOISE_LEFT * power, 0, power) @ patterns.T
    return cleaned


def equations_of(fit: Regression, root: np.ndarray, blind: np.ndarray, loads: np.ndarray) -> np.ndarray:
    """[J, T, Q, s] of a fit. ``root`` whitens its noise, and the others are the weights on the gauges."""
    precision, directions = np.linalg.eigh(np.linalg.inv(fit.covariance[0]))
    whiten, leaked = directions * np.sqrt(precision) @ directions.T @ root, fit.leak[0] @ loads
    squares = fit.of_squares - leaked * fit.in_squares  # a square is in the measured loads too, as a crack is
    return (whiten @ blind).T @ whiten @ np.column_stack([blind, blind - leaked, squares, fit.harmonics[0]])


def share_kept(information: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """The factor on normal equations that allows for errors with these patterns, (gauges, patterns)."""
    seen = information @ errors
    return np.eye(len(errors)) - seen @ np.linalg.solve(np.eye(errors.shape[1]) + errors.T @ seen, errors.T)


def widened(equations: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """[J, T, Q, s] with further errors allowed in z₂, as for :func:`share_kept`."""
    return share_kept(unbiased_parts(equations)[0], errors) @ equations


def unbiased_parts(equations: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """J, T, Q and s."""
    information, transfer, squares = np.split(equations[:, :-1], 3, axis=1)
    return information.real, transfer, squares, equations[:, -1]
