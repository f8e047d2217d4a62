"""Do the recordings of a pool tell one story? A mean hides a growing crack, or one cracked axle of many."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from operator import add
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from hotr_core.model.parts import Crack
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.evidence import Comparison, Evidence

ALIKE = 0.01
"""Harmonics that differ by this share of their noise's power are of the same samples. Others differ by 2."""
MOST_NAMED = 4


class Agreement(NamedTuple):
    """What the recordings say apart.

    Attributes:
        agree: false if they differ by more than chance allows.
        strongest: the name of the one that shows a crack most, or of the last few together.
        evidence: of that.
        alarming: the names of those that raise an alarm alone.
    """

    agree: bool
    strongest: str
    evidence: Evidence
    alarming: list[str]


def distinct(measured: Sequence[Any]) -> list[int]:
    """The indices of the evidence that repeats none before it.

    A copy is known by its digest. One that was saved in another format is known by having the same noise.
    """
    kept: dict[int, tuple[Any, np.ndarray]] = {}
    digests: set[str] = set()
    for index, seen in enumerate(measured):
        values, noise = seen.values[2:], ALIKE * seen.variance[2:].sum()
        alike = (
            other.shape == values.shape
            and names == seen.names
            and np.sum(np.abs(other - values) ** 2) < noise
            for names, other in kept.values()
        )
        if digests.isdisjoint(seen.digests) and not any(alike):
            kept[index] = seen.names, values
            digests.update(seen.digests)
    return list(kept)


def agreement(
    trips: Mapping[str, Evidence],
    compare: Callable[[Evidence], Comparison],
    crack: Crack | None,
    false_alarm: float,
) -> Agreement:
    """Test two or more recordings, in the order given, against the verdict on their sum.

    If the sum shows a ``crack``, each must show it equally strongly. If it shows none, no recording may show
    one alone, nor the last 2, 4, 8, … together, once the number of these tests is allowed for.
    """
    names, chances, sizes = list(trips), {}, []
    for name, seen in trips.items():
        scores, search, _, sense, _ = compare(seen)
        chances[name] = scores.p_value
        if crack is not None:
            found = scores.fit(search.at(crack, sense))
            sizes.append((found.closure.item(), 1 / found.precision.item()))
    alarming = [name for name in names if chances[name] < false_alarm]
    if crack is not None:
        size, variance = np.transpose(sizes)
        strongest = names[np.argmax(size - np.sqrt(variance))]
        return Agreement(equal_sizes(size, variance) >= false_alarm, strongest, trips[strongest], alarming)
    groups = dict(trips)
    for count in 2 ** np.arange(1, (len(names) - 1).bit_length()):
        last = f"the sum of the last {count}"
        groups[last] = reduce(add, (trips[name] for name in names[-count:]))
        chances[last] = compare(groups[last]).scores.p_value
    strongest = min(chances, key=chances.__getitem__)
    agree = chances[strongest] * len(chances) >= ASSUMED.agreement_share * false_alarm
    return Agreement(agree, strongest, groups[strongest], alarming)


def equal_sizes(size: np.ndarray, variance: np.ndarray) -> float:
    """How often estimates of one size, with these variances, would differ so much.

    It is the least of three tests, with Bonferroni's correction: Cochran's Q, one outlier, and a trend.
    """
    weight = 1 / (variance + (ASSUMED.trip_scatter * np.average(size, weights=1 / variance)) ** 2)
    off, order = (values - np.average(values, weights=weight) for values in (size, np.arange(len(size))))
    outlier = np.max(off**2 * weight / np.maximum(1 - weight / weight.sum(), 1e-12))
    trend = (weight @ (off * order)) ** 2 / (weight @ order**2 + 1e-300)
    chances = special.chdtrc([len(size) - 1, 1, 1], [weight @ off**2, outlier, trend]) * [1, len(size), 1]
    return float(len(chances) * chances.min())


def listed(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    return ", ".join(names[:MOST_NAMED]) + f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
