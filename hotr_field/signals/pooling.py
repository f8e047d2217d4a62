"""Many recordings under one steady load, taken as one."""

from dataclasses import replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics
from hotr_field.signals.combine import AnyHarmonics, balance, paired
from hotr_field.signals.trip import MOST_WARNINGS

SAME_SPEED = 0.02
UNRELATED = 0.3


def pool_harmonics(pooled: AnyHarmonics, other: Harmonics) -> AnyHarmonics:
    """The mean of both at the first's load and angle, each weighed by its noise, for the gauges in both."""
    if abs(other.frequency_hz / pooled.frequency_hz - 1) > SAME_SPEED:
        raise InputError(
            f"Recordings under a steady load can be pooled only at one frequency, but these are at "
            f"{pooled.frequency_hz:.4g} and {other.frequency_hz:.4g} Hz."
        )
    mine, theirs, alignment = paired(pooled, other, "The recordings")
    if not alignment.misfit < UNRELATED:
        raise InputError(
            "The recordings' first harmonics differ in pattern. They must be of one part and its gauges."
        )
    factors = balance(np.abs(mine.values[1]), [mine.measures.get(name, "strain") for name in mine.names])
    own, added = (np.linalg.norm(one.noise[2] * factors) ** 2 for one in (mine, theirs))
    share = own / (own + added)
    return replace(
        mine,
        frequency_hz=(1 - share) * pooled.frequency_hz + share * other.frequency_hz,
        values=(1 - share) * mine.values + share * theirs.values,
        noise=(1 - share) * mine.noise + share * theirs.noise,
        samples=pooled.samples + other.samples,
        seconds=pooled.seconds + other.seconds,
        warnings=tuple(dict.fromkeys(pooled.warnings + other.warnings))[:MOST_WARNINGS],
    )


def with_systematic_floor(harmonics: Harmonics, floor_ppm: float) -> Harmonics:
    """The harmonics with an error of this share of each gauge's first added to the draws of their noise."""
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(harmonics.noise.shape))
    return replace(harmonics, noise=harmonics.noise + 1e-6 * floor_ppm * np.abs(harmonics.values[1]) * phases)
