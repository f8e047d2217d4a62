"""The even harmonics of a crack under a load that is unknown at every instant.

At railway speeds a crack is static: it opens with the moment m(t) of that instant. So, with the loads and
m read from the same gauges,

    blind(t) = z₀|m| + Re(z₂ |m| e^{2i arg m} + z₄ |m| e^{4i arg m}) + L loads(t) + drift + hum + noise

This is one linear regression, which needs neither speed nor angle. L takes up the load that leaks in through
the gauges' errors of gain and angle. It acts on the loads' first two derivatives too, for their delays.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

ORDERS = (2, 4)
TERMS = 5
"""The real unknowns of z₂, z₄ and z₀ in each combination."""
GAUGE_LEAK = 0.05
"""The expected share of its own ring's load that a gauge leaks, by its gain, its angle or its delay."""
OTHER_LEAK = 0.003
"""The expected share of any other load, such as a nearby wheel's force."""
FIRST_RIDGE = 1e-6
"""A load with under this share of all the loads' power is held back until the crack's own is known."""
QUIETEST = 1e-2
"""The noise beside a harmonic is taken as at least this share of the gauges' white noise, in power."""
_BLOCK = 1024  # columns that fit the processor's cache
_DAMPING = 1e-9  # keeps a harmonic that hum has hidden from making the equations singular


class Regression(NamedTuple):
    """What :func:`regress` finds.

    Attributes:
        harmonics: z₂ and z₄, (2, combinations).
        covariance: theirs, (2, combinations, combinations).
        leak: L at their frequencies in forward travel, (2, combinations, loads).
        to_residual: the weights on the columns that give the residual, (combinations, columns).
        of_squares: the z₂ that this fit would find if a gauge also read its square, (combinations, gauges).
        in_squares: the second harmonic of each gauge's square, for unit moment, (gauges,).
        ridge: the power of the harmonics, below which a load is held back.
    """

    harmonics: np.ndarray
    covariance: np.ndarray
    leak: np.ndarray
    to_residual: np.ndarray
    of_squares: np.ndarray
    in_squares: np.ndarray
    ridge: float


def flat(spectra: np.ndarray) -> np.ndarray:
    """Spectra, (rows, windows, bins), as real rows. Their products are sums over time."""
    return spectra.view(spectra.real.dtype).reshape(len(spectra), -1)


def products(columns: np.ndarray, squares: np.ndarray, redundancy: float) -> tuple[np.ndarray, np.ndarray]:
    """The sums over time of the columns' products with each other, and with the squares.

    Args:
        columns: spectra of the combinations, of the terms of z, and of the loads with their derivatives:
            (combinations + 5 + 3 loads, windows, bins).
        squares: spectra of each gauge's strain squared, (gauges, windows, bins).
        redundancy: how many times the spectra count each sample.
    """
    rows, squares = flat(columns), flat(squares)
    gram, crossed = np.zeros((len(rows), len(rows))), np.zeros((len(rows), len(squares)))
    for start in range(0, rows.shape[1], _BLOCK):
        block = rows[:, start : start + _BLOCK]
        exact = block.astype(float)  # the loads have a million times the power of the noise
        gram += exact @ exact.T
        crossed += block @ squares[:, start : start + _BLOCK].T
    return gram / redundancy, crossed / redundancy


def regress(
    gram: np.ndarray,
    crossed: np.ndarray,
    blind: np.ndarray,
    leaks: np.ndarray,
    slack: float = 1.0,
    ridge: float | None = None,
) -> Regression:
    """Fit the blind combinations, for unit noise.

    L has a part that the gauges' errors make, which is the same for every load on a ring, and a small free
    part. Left wholly free, it would cost a third of the information: a load that consists of little but a
    wheel's second order cannot be told from a crack.

    Args:
        gram, crossed: from :func:`products`. The squares are not fitted, since one trip can hardly tell them
            from a crack. They only go through the same fit.
        blind: the combinations' weights, (combinations, gauges).
        leaks: the strains that each gauge may leak, as weights on the loads, (3, gauges, loads).
        slack: a factor on the expected size of the free part.
        ridge: that of an earlier fit to the same data, which spares the first pass.
    """
    count, loads = len(blind), slice(len(blind) + TERMS, None)

    # Each unknown adds one mix of the columns (``uses``) to one mix of the combinations (``moves``).
    terms = np.repeat(np.eye(TERMS, len(gram), count), count, axis=0)
    by_gauges = np.pad(np.kron(np.eye(3), leaks.reshape(-1, leaks.shape[-1])), ((0, 0), (loads.start, 0)))
    uses = np.vstack([terms, by_gauges])
    moves = np.vstack([np.tile(np.eye(count), (TERMS, 1)), np.tile(blind.T, (9, 1))])
    is_leak, harmonics, alike = np.arange(len(uses)) >= len(terms), slice(4 * count), moves @ moves.T

    # A large crack moves the measured loads too, and L could then explain it away. So a load whose power is
    # below the crack's own is held back, by a ridge. A first pass with a heavy ridge finds that power.
    passes, ridge = (2, FIRST_RIDGE * np.trace(gram[loads, loads])) if ridge is None else (1, ridge)
    for _ in range(passes):
        held = gram[loads, loads] + (ridge + (slack * OTHER_LEAK) ** -2) * np.eye(len(gram) - loads.start)
        free = np.linalg.solve(held, gram[loads])
        rest = gram - gram[:, loads] @ free
        normal = (uses @ rest @ uses.T) * alike
        prior = np.where(is_leak, ridge + GAUGE_LEAK**-2, _DAMPING * gram[count, count])
        factors = linalg.lu_factor(normal + np.diag(prior), check_finite=False)
        unknowns = linalg.lu_solve(factors, np.vecdot(uses @ rest[:, :count], moves))
        ridge = unknowns[harmonics] @ normal[harmonics, harmonics] @ unknowns[harmonics]

    covariance = linalg.lu_solve(factors, np.eye(len(uses), 4 * count)).T  # the harmonics' rows
    left = np.eye(len(gram), count) - uses.T @ (unknowns[:, None] * moves)
    left[loads] -= free @ left
    parts = unknowns[harmonics].reshape(2, 2, count)
    blocks = covariance[:, harmonics].reshape(2, 2, count, 2, 2, count)
    direct, sloped, curved = np.split(-left[loads].T, 3, axis=1)
    leak = np.array([direct + 1j * p * sloped - GAUGE_LEAK * p**2 * curved for p in ORDERS])

    of_squares = covariance[: 2 * count] @ ((uses @ (crossed - free.T @ crossed[loads])) * (moves @ blind))
    second = slice(count, count + 2)
    in_squares = np.linalg.solve(gram[second, second], crossed[second])
    return Regression(
        harmonics=parts[:, 0] + 1j * parts[:, 1],
        covariance=np.einsum("hpihpj->hij", blocks),
        leak=leak,
        to_residual=left.T,
        of_squares=of_squares[:count] + 1j * of_squares[count:],
        in_squares=in_squares[0] + 1j * in_squares[1],
        ridge=ridge,
    )


def noise_whitener(residual: np.ndarray, count: float, freedom: float) -> np.ndarray:
    """The inverse square root of the covariance of ``count`` bins of residual, (bins, combinations).

    An estimated inverse is too large, and scatters. The factor, from the first two moments of the inverse
    Wishart distribution, makes the variance of the score equal to the information.
    """
    size = residual.shape[1]
    powers, directions = np.linalg.eigh((residual.conj().T @ residual).real / (2 * count))
    if freedom < 4 * size + 12:  # too few to learn a matrix
        powers, factor = np.full(size, powers.mean()), max(1 - 4 / (freedom * size), 0.2)
    else:
        factor = (freedom - size) * (freedom - size - 3) / (freedom * (freedom - 1))
    return directions * np.sqrt(factor / np.maximum(powers, QUIETEST)) @ directions.T
