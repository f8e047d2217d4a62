"""How much likelier the trips are with a crack, or a failing gauge, than without.

The likelihood ratio is averaged over every place and depth, and summed over every start, each weighted by the
years that it stands for. This is the Shiryaev–Roberts statistic. On a sound wheelset it grows by 1 a year on
average, so it reaches 1/p at most p times a year, however often it is looked at.
"""

import numpy as np
from scipy import special

from hotr_field.season.assumptions import DEPTHS_MM, SQUARE_CHANGES
from hotr_field.season.changes import Changes
from hotr_field.season.layout import Layout

WORTH_ADDING = 2.0
"""Cracks that stand out by fewer standard deviations add next to nothing, and are left out of the sum."""


def crack_scores(layout: Layout, changes: Changes) -> tuple[np.ndarray, np.ndarray]:
    """By how many standard deviations each crack stands out, and its information: (periods, places)."""
    cracks, z = layout.cracks, layout.z
    rows, columns, products = layout.products
    information = (changes.information[:, rows, columns] @ products).clip(1e-300)
    return changes.score[:, z] @ cracks / np.sqrt(information), information


def crack_odds(layout: Layout, changes: Changes, years: np.ndarray) -> tuple[float, int, int]:
    """The log of the statistic, and the period and the place that add most to it.

    ``years`` is the time that the start of each period stands for.
    """
    scores, information = crack_scores(layout, changes)
    periods, places = np.nonzero(scores >= min(WORTH_ADDING, scores.max()))
    weights, depths = np.transpose(DEPTHS_MM)[..., None]
    shrunk, log_ratio = _normal_prior(scores[periods, places], information[periods, places], depths**3)
    log_ratio += special.log_ndtr(shrunk) + np.log(2 * weights * years[periods] / len(layout.points))
    best = log_ratio.max(axis=0).argmax()
    return _log_sum(log_ratio), int(periods[best]), int(places[best])


def lost_to_the_grid(layout: Layout, changes: Changes, period: int, place: int) -> float:
    """The log-likelihood that a crack gains between the places that were tried.

    A gauge's pattern is exact. Without this, it would beat any large crack that is near it.
    """
    cracks, z = np.column_stack([layout.cracks[:, place], layout.beside(place)]), layout.z
    information = np.sum(changes.information[period, z, z] @ cracks * cracks, axis=0).clip(1e-300)
    gains = np.maximum(changes.score[period, z] @ cracks, 0) ** 2 / information / 2
    return float(gains.max() - gains[0])


def gauge_odds(layout: Layout, changes: Changes, years: np.ndarray) -> tuple[float, int]:
    """The same for a change in one square coefficient, and that gauge. One past the last stands for all."""
    gauges = layout.basis.shape[1]
    directions = np.vstack([np.eye(gauges), np.ones(gauges)])
    information = np.vecdot(directions @ changes.information[:, layout.c, layout.c], directions).clip(1e-300)
    scores = changes.score[:, layout.c] @ directions.T / np.sqrt(information)
    weights, sizes = np.transpose(SQUARE_CHANGES)[..., None, None]
    log_ratio = _normal_prior(scores, information, sizes)[1] + np.log(
        weights * years[:, None] / len(directions)
    )
    return _log_sum(log_ratio), int(log_ratio.max(axis=(0, 1)).argmax())


def _normal_prior(
    scores: np.ndarray, information: np.ndarray, size: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The posterior's score, and the log of the likelihood ratio under a normal prior of this size."""
    power = information * size**2
    shrunk = scores * np.sqrt(power / (1 + power))
    return shrunk, (shrunk**2 - np.log1p(power)) / 2


def _log_sum(logs: np.ndarray) -> float:
    return float(logs.max() + np.log(np.exp(logs - logs.max()).sum()))
