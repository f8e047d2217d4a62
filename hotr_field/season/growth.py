"""How a crack's depth has grown with distance, and how much distance is left if it goes on so.

Every curve of the family d′ = g d (d/d₀)^k is tried, where d₀ is today's depth and g today's relative rate.
Paris' law with the exponent m gives k = m/2 − 1, and k = −1 is a straight line. The crack may also have
appeared at the start of any period, and need not grow at all. No constant of any steel enters.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

POWERS = (-1.0, 0.0, 0.5, 1.0)
"""The values of k, which are equally likely beforehand."""
RATES = 48
"""How many values of g are tried, at equal ratios: from 3 % in the whole history to e-fold in half a day."""
NOT_GROWING = 0.2
"""The prior probability that g is 0."""
SMOOTH_START = 0.5
"""The prior probability that the crack has followed its curve from the first day."""
LEVEL_ERROR = 0.03
"""The relative error of one period's signal, from the loads and the gauges' gains."""
CURVE_ERROR = 0.15
"""A real crack leaves the curve by this share of its signal, for each factor e between then and today."""
DRAWS = 400
LOWER_BOUND = 0.05
"""The distance left is shorter than its lower bound with this probability."""


@dataclass(frozen=True, eq=False)
class Curves:
    """Curves of growth, with how well each fits.

    Attributes:
        shapes: the signal in each period over today's, (curves, periods).
        rate, power: g per km, and k, (curves,).
        today, variance: the signal today that fits best, and its variance, (curves,).
        weights: the posterior probability of each.
    """

    shapes: np.ndarray
    rate: np.ndarray
    power: np.ndarray
    today: np.ndarray
    variance: np.ndarray
    weights: np.ndarray


def depth_share(rate: np.ndarray, power: np.ndarray, km_ago: np.ndarray) -> np.ndarray:
    """The depth some distance ago over today's: (1 + k g u)^(−1/k), or exp(−g u) for k = 0."""
    power = np.where(power == 0, 1e-9, power)
    return np.maximum(1 + power * rate * km_ago, 1e-300) ** (-1 / power)


def fit_curves(levels: np.ndarray, covariance: np.ndarray, km_ago: np.ndarray, sizes: np.ndarray) -> Curves:
    """Weigh every curve. The signal grows as the cube of the depth.

    Args:
        levels, covariance: the crack's signal as measured in each period, and its covariance.
        km_ago: how long ago each period's first and last trips were, (periods, 2).
        sizes: a rough signal in each period, to which its errors of model are proportional.
    """
    count, span = len(levels), max(float(km_ago.max()), 1e-9)
    last_step = max(float(km_ago[-2, 1]), 1e-3 * span) if count > 1 else span
    rates = np.r_[0, np.geomspace(0.03 / span, 2 / last_step, RATES)]
    rate, power, onset = np.array(list(product(rates, POWERS, range(count)))).T
    within = km_ago @ np.array([[5, 3, 1], [1, 3, 5]]) / 6
    shapes = np.mean(depth_share(rate[:, None, None], power[:, None, None], within) ** 3, axis=2)
    shapes *= np.arange(count) >= onset[:, None]

    sizes = np.maximum(sizes, 1e-9 * np.abs(sizes).max() + 1e-300)
    strays = sizes**2 * (LEVEL_ERROR**2 + (CURVE_ERROR * np.log(sizes / sizes.max())) ** 2)
    weighted = np.linalg.solve(covariance + np.diag(strays), shapes.T).T
    variance = 1 / np.vecdot(weighted, shapes).clip(1e-300)
    today = weighted @ levels * variance
    score = np.maximum(today, 0) / np.sqrt(variance)
    prior = np.where(rate == 0, NOT_GROWING, (1 - NOT_GROWING) / RATES)
    prior *= np.where(onset == 0, SMOOTH_START, (1 - SMOOTH_START) / max(count - 1, 1))
    # A prior that is even in the logarithm of today's signal integrates to the factor 1/score.
    weights = prior * np.exp((score**2 - score.max() ** 2) / 2) / np.maximum(score, 1)
    return Curves(shapes, rate, power, today, variance, weights / weights.sum())


def km_to_reach(limit_mm: float, depth_mm: np.ndarray, rate: np.ndarray, power: np.ndarray) -> np.ndarray:
    """The distance in which each crack reaches a depth: (1 − (d₀/d)^k)/(k g), or infinity for g = 0."""
    power, share = np.where(power == 0, 1e-9, power), np.minimum(depth_mm / limit_mm, 1)
    return np.where(share < 1, (1 - share**power) / power / np.maximum(rate, 1e-300), 0.0)
