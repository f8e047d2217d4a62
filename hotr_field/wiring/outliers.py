"""Which gauges, or groups of gauges, stand out from the scatter of the rest.

The misses r are Gaussian, with the covariance C = σ² I + what else is known. The scatter σ is one of a few
levels, and the data choose it. A suspect is a direction d in which r may lie by any amount. Setting it free
lowers χ² by (dᵀC⁻¹r)² / dᵀC⁻¹d, and it is named if that pays its price. Costs are −2 log probability.
"""

from dataclasses import dataclass

import numpy as np

FREE = 1e4
"""The variance that a named suspect is given: as good as infinite, beside a few percent squared."""
MOST_NAMED = 12


@dataclass(frozen=True, eq=False)
class Outliers:
    """The cheapest account of some misses.

    Attributes:
        cost: −2 log of its probability, with the suspects' prices, up to a constant.
        named: the indices of the suspects that it names.
        sizes: the amount of each, (named,).
        shared: the part of each gauge's miss that is put down to the load, (gauges,).
        calm: whether it names no suspect, and the scatter is at one of the two lowest levels.
    """

    cost: float
    named: list[int]
    sizes: np.ndarray
    shared: np.ndarray
    calm: bool


def find_outliers(
    misses: np.ndarray,
    variance: np.ndarray,
    shared: np.ndarray,
    levels: tuple[float, ...],
    suspects: np.ndarray,
    prices: np.ndarray,
) -> Outliers:
    """Name suspects one by one while that lowers the cost, and drop those that the later ones make idle.

    Args:
        misses: r, (gauges,).
        variance: what is known to add to each gauge's own, (gauges,).
        shared: patterns that the load may add, each at one standard deviation, (gauges, patterns).
        levels: the values that σ may have, ascending.
        suspects: the directions d, (suspects, gauges).
        prices: the χ² that each must gain, (suspects,).
    """
    common = shared @ shared.T
    base = common + (np.square(levels)[:, None] + variance)[:, None] * np.eye(len(misses))

    def account(named: list[int]) -> tuple[float, np.ndarray, np.ndarray, int]:
        """The cost, the cost with each further suspect, C⁻¹r, and the likeliest level."""
        covariance = base + FREE * suspects[named].T @ suspects[named]
        precision = np.linalg.inv(covariance)
        # Volumes count against the widest level's, so that a price means the same for every suspect.
        volume = np.linalg.slogdet(covariance)[1]
        weighted = precision @ misses
        costs = weighted @ misses + volume - volume[-1] + prices[named].sum()
        information = np.maximum(np.vecdot(suspects @ precision, suspects), 0) + 1 / FREE
        gains = (weighted @ suspects.T) ** 2 / information
        further = costs[:, None] - gains + np.log(information / information[-1]) + prices
        level = int(np.argmin(costs))
        return float(costs[level]), further.min(axis=0), weighted[level], level

    named: list[int] = []
    cost, further, weighted, level = account(named)
    while len(named) < min(len(misses), MOST_NAMED) and further.min(initial=np.inf) < cost:
        named.append(int(np.argmin(further)))
        cost, further, weighted, level = account(named)
    for idle in named[:-1]:
        if (fewer := account([k for k in named if k != idle]))[0] < cost:
            named.remove(idle)
            cost, _, weighted, level = fewer
    widest = np.linalg.slogdet(base[-1])[1]
    sizes = FREE * suspects[named] @ weighted
    return Outliers(cost + widest, named, sizes, common @ weighted, not named and level < 2)
