"""Choose gauges from a set of possible sites."""

from collections.abc import Callable

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.response.table import CrackTable
from hotr_field.signals.loads import LoadPatterns
from hotr_field.verdict.reach import cost_under_shaker

STRESSED, MOVED = 0.25, 0.1
"""A site must see this share of the largest strain, or motion; below it, noise is no share of the signal."""
EMPHASIS = 4
"""The mean of the detectable depth is taken in this power, so that blind spots count most."""
DEPTH = 0.05
"""The crack for which sites are judged, as a share of the diameter."""
ABOUT_HALF = 0.15
"""A ring is turned from its neighbour by half the gap between two gauges, give or take this share of it."""
OUT_OF_REACH = 1e-4
"""A crack is given up if it gives less than this share of the signal at the best site for a typical one."""


def choose_gauges(table: CrackTable, count: int) -> list[int]:
    """The ``count`` of a table's gauges with the least detectable depth over the whole surface.

    The detector's signal is a sum over gauges, and the detectable depth is a power of it.
    Under a shaker only the signal that is unlike its distortion counts, and that is no sum.
    """
    first, kinds = np.abs(table.uncracked), np.array(table.measures)
    largest = np.max(first * (kinds == kinds[:, None]), axis=1)
    sites = np.flatnonzero(first > np.where(kinds == "strain", STRESSED, MOVED) * largest)
    if count > len(sites):
        raise InputError(
            f"only {len(sites)} of the sites are bent or moved enough to carry a gauge, fewer than {count}"
        )
    ratios = _ratios(table)[:, sites]
    energy = np.abs(ratios) ** 2
    shaken = table.forced is not None and cost_under_shaker(
        table.only(tuple(table.names[k] for k in sites)), ratios
    )

    def costs(others: dict[int, int], _: int) -> np.ndarray:
        taken = list(others.values())
        if shaken and taken:
            return np.array([shaken([*taken, site]) for site in range(len(sites))])
        return _cost(energy[:, taken].sum(axis=1, keepdims=True) + energy, table.growth)

    return sorted(sites[_exchange(count, costs)].tolist())


def ring_angles(count: int) -> np.ndarray:
    """Where the gauges of a ring go, in degrees.

    A ring that looks the same after half a turn cannot tell a crack from the one opposite. So an even
    number of gauges is spaced a sixth wider round one half, and a sixth closer round the other.
    """
    uneven = np.minimum(np.arange(count), np.arange(count, 0, -1)) / 6 * (count % 2 == 0)
    return 360 / count * (np.arange(count) + uneven)


def own_angles(sizes: list[int]) -> list[np.ndarray]:
    """The angles in degrees of rings of these sizes, from left to right, with no two rings alike.

    Each ring is turned by about half a gap from the one before, to look between that one's gauges. Among
    such turns it takes the one that keeps its gauges furthest from all angles in use, so that a swap shows.
    """
    rings = [ring_angles(sizes[0]).round()]
    for size in sizes[1:]:
        gap, turns = 360 / size, np.arange(360)
        turns = turns[np.abs((turns - rings[-1][0]) % gap / gap - 0.5) <= ABOUT_HALF]
        angles = (ring_angles(size).round() + turns[:, None]) % 360
        apart = np.abs((angles[..., None] - np.concatenate(rings) + 180) % 360 - 180)
        rings.append(angles[np.argmin(np.sum((apart + 0.5) ** -4.0, axis=(1, 2)))])
    return rings


def choose_rings(
    table: CrackTable,
    patterns: LoadPatterns,
    rings: list[list[list[int]]],
    varying: bool,
    body_mm: tuple[float, float] | None,
) -> list[int]:
    """The table's gauges in the rings with the least detectable depth over the whole surface.

    ``rings[k][site]`` holds the table's gauges that ring k would have at that site. Under a ``varying``
    load, only the signal that no load can make counts. With ``body_mm``, only cracks in that stretch do:
    rings that crowd towards a wheel see little more under it, and leave gaps elsewhere.
    """
    first, ratios = np.abs(patterns.bending), _ratios(table, body_mm)
    sites = np.flatnonzero([first[gauges].min() > STRESSED * first.max() for gauges in rings[0]])
    if len(rings) > len(sites):
        raise InputError(
            f"these gauges make {len(rings)} rings, but {len(sites)} sites are bent enough for one"
        )

    def gauges_of(chosen: dict[int, int]) -> list[int]:
        return sorted(gauge for k, site in chosen.items() for gauge in rings[k][sites[site]])

    def energy(chosen: dict[int, int]) -> np.ndarray:
        gauges = np.array(gauges_of(chosen))
        blind = (
            patterns.only(gauges).split(first[gauges])[1] * first[gauges] if varying else np.eye(len(gauges))
        )
        return np.sum(np.abs(ratios[:, gauges] @ blind.T) ** 2, axis=1)

    # The signal dies out with distance. Cracks that no ring could reach must not decide where all of them go.
    hardly = OUT_OF_REACH * np.median(np.max(np.abs(ratios) ** 2, axis=1))

    def costs(others: dict[int, int], k: int) -> np.ndarray:
        energies = [energy(others | {k: site}) for site in range(len(sites))]
        return _cost(np.transpose(energies) + hardly, table.growth)

    return gauges_of(dict(enumerate(_exchange(len(rings), costs))))


def _ratios(table: CrackTable, within_mm: tuple[float, float] | None = None) -> np.ndarray:
    """The second harmonic over the first for a small crack at many places, (cracks, gauges)."""
    positions, _, angles = table.shape
    depth = np.abs(np.log(table.depth[0] / (DEPTH * table.size[0]))).argmin()
    left, right = np.searchsorted(1e3 * table.x, within_mm) if within_mm else (0, positions)
    places = np.meshgrid(
        np.arange(left, right, 1 + (right - left) // 120), depth, np.arange(0, angles, 1 + angles // 40)
    )
    second = table.at(np.reshape(places, (3, -1)).T, (2,))[:, 0]
    return second[np.isfinite(second).all(axis=1)] / np.maximum(np.abs(table.uncracked), 1e-300)


def _cost(energy: np.ndarray, growth: int) -> np.ndarray:
    """The cost of each layout, from the signal that it gets from each crack, (cracks, layouts)."""
    return np.log(np.mean((energy + 1e-300) ** (-EMPHASIS / (2 * growth)), axis=0))


def _exchange(count: int, costs: Callable[[dict[int, int], int], np.ndarray]) -> list[int]:
    """A site for each of ``count`` things. ``costs(others, k)`` rates each site for k, given the others'.

    Things are added greedily, then each is moved to the best free site until none moves: a local optimum.
    """
    chosen: dict[int, int] = {}
    for _ in range(21):
        before = dict(chosen)
        for k in range(count):
            others = {j: site for j, site in chosen.items() if j != k}
            cost = costs(others, k)
            cost[list(others.values())] = np.inf
            chosen[k] = int(np.argmin(cost.round(9)))  # rounding settles the ties that symmetry makes
        if chosen == before:
            break
    return list(chosen.values())
