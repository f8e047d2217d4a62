"""Many recordings under one steady load, taken as one."""

from dataclasses import replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics
from hotr_field.signals.combine import align, balance
from hotr_field.signals.trip import MOST_WARNINGS

SAME_SPEED = 0.02
UNRELATED = 0.3


def pool_harmonics(pooled: Harmonics, other: Harmonics) -> Harmonics:
    """The mean of both at the first's load and angle, each weighed by its noise, for the gauges in both."""
    if abs(other.frequency_hz / pooled.frequency_hz - 1) > SAME_SPEED:
        raise InputError(
            f"Recordings under a steady load can be pooled only at one frequency, but these are at "
            f"{pooled.frequency_hz:.4g} and {other.frequency_hz:.4g} Hz."
        )
    names = tuple(name for name in pooled.names if name in other.names)
    if not names:
        raise InputError("The recordings have no working gauge in common.")
    orders, draws = np.minimum(pooled.noise.shape[:2], other.noise.shape[:2])
    mine, theirs = (  # the values, and then the draws of their noise
        np.concatenate([one.values[:orders, None], one.noise[:orders, :draws]], 1)[
            ..., [*map(one.names.index, names)]
        ]
        for one in (pooled, other)
    )
    factors = balance(np.abs(mine[1, 0]), [pooled.measures.get(name, "strain") for name in names])
    alignment = align(factors * theirs[1, 0], factors * mine[1, 0])
    if not alignment.misfit < UNRELATED:
        raise InputError(
            "The recordings' first harmonics differ in pattern. They must be of one part and its gauges."
        )
    theirs = alignment.apply(theirs)
    own, added = (np.linalg.norm(one[2, 1:] * factors) ** 2 for one in (mine, theirs))
    share = own / (own + added)
    mean = (1 - share) * mine + share * theirs
    return replace(
        pooled,
        names=names,
        frequency_hz=(1 - share) * pooled.frequency_hz + share * other.frequency_hz,
        values=mean[:, 0],
        noise=mean[:, 1:],
        samples=pooled.samples + other.samples,
        seconds=pooled.seconds + other.seconds,
        warnings=tuple(dict.fromkeys(pooled.warnings + other.warnings))[:MOST_WARNINGS],
    )


def with_systematic_floor(harmonics: Harmonics, floor_ppm: float) -> Harmonics:
    """The harmonics with an error of this share of each gauge's first added to the draws of their noise."""
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(harmonics.noise.shape))
    return replace(harmonics, noise=harmonics.noise + 1e-6 * floor_ppm * np.abs(harmonics.values[1]) * phases)
