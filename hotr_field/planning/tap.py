"""Update a model to the natural frequencies that a tap on the real part shows."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from hotr_core.base.checks import frequency
from hotr_core.base.errors import InputError
from hotr_core.jobs.frequencies import natural_frequencies
from hotr_core.model.beam import Beam
from hotr_core.model.parts import Model

TAP_ERROR, MODULUS_ERROR = 0.0005, 0.1
"""The assumed standard deviations, as shares, of a tapped frequency and of the modulus. A soft clamp and a
low modulus lower the frequencies almost alike, and the second only breaks a tie. It is wide, since the fitted
modulus also takes up errors of the height, the density and the mesh."""
WORST_MISFIT = 0.01
"""A tap that the updated model misses by a larger share is no mode of it. A verdict allows for 0.5 %."""
LARGEST_CHANGE = 0.25
"""A modulus that has to change by a larger share points to a wrong size, material or unit."""
RIGID, SOFTEST = 1e-5, 0.5
"""The range of a clamp's flexibility, EI / kL. At the lower end it moves a frequency by 0.002 %."""
MOST_TAPS = 12


def fit_to_tap(model: Model, frequencies_hz: Iterable[float]) -> Model:
    """The model with the modulus, and for a cantilever the clamp's stiffness, that give these frequencies.

    Tap the part while it is sound, mounted as for the test and with its sensors on. A soft clamp and a low
    modulus differ only in how much they lower the higher modes, so give three frequencies or more, each read
    to about 0.05 %.

    Args:
        model: from :func:`hotr_core.load_model`.
        frequencies_hz: some of the lowest natural frequencies, in Hz. A cantilever needs at least two.
            Each is matched to the model's nearest mode, so modes may be left out.

    Raises:
        InputError: if no modulus within 25 % of the model's brings every frequency to within 1 %.
    """
    clamped = isinstance(model, Beam) and model.support == "cantilever"
    tapped = np.log(_checked(frequencies_hz, fewest=2 if clamped else 1))
    count = 3 * len(tapped) + 3  # room for double modes, and for those that a tap does not ring

    @cache
    def log_modes(flexibility: float) -> np.ndarray:
        return np.log(natural_frequencies(_updated(model, 1, flexibility), count))

    def misfits(unknowns: np.ndarray, taps: np.ndarray) -> np.ndarray:
        """Each tap's nearest mode over it, as a logarithm. Frequencies go as the root of the modulus."""
        gaps = log_modes(unknowns[1] - 1 if clamped else 0) + np.log(unknowns[0]) / 2 - taps[:, None]
        return gaps[np.arange(len(taps)), np.abs(gaps).argmin(axis=1)]

    def weighted(unknowns: np.ndarray, taps: np.ndarray) -> np.ndarray:
        return np.r_[misfits(unknowns, taps) / TAP_ERROR, np.log(unknowns[0]) / MODULUS_ERROR]

    # The unknowns are the modulus over the model's, and 1 + the flexibility: both are near 1. The lowest
    # modes lie far apart, so they are fitted first, and then tell which mode each higher tap is.
    unknowns, bounds = np.array([1, 1.01]), ([0.1, 1 + RIGID], [10, 1 + SOFTEST])
    for taps in tapped[:2], tapped:
        fit = least_squares(weighted, unknowns, bounds=bounds, diff_step=1e-4, xtol=1e-5, args=(taps,))
        unknowns = fit.x
    _check_fit(model, np.exp(tapped), misfits(unknowns, tapped), unknowns[0])
    return _updated(model, float(unknowns[0]), float(unknowns[1]) - 1 if clamped else 0)


def _checked(frequencies_hz: Iterable[float], fewest: int) -> np.ndarray:
    given = np.atleast_1d(np.array(frequencies_hz, object))
    found = np.unique([frequency(each, "a tapped frequency in Hz") for each in given])
    if not fewest <= len(found) <= MOST_TAPS:
        why = ": one cannot tell a soft clamp from a low modulus" if len(found) == 1 else ""
        raise InputError(f"give {fewest} to {MOST_TAPS} different tapped frequencies, not {len(found)}{why}")
    return found


def _updated(model: Any, factor: float, flexibility: float) -> Model:
    """The model with its modulus multiplied, and with a clamp of this flexibility unless that is 0."""
    modulus = factor * model.material.youngs_modulus_gpa
    changes = {"material": replace(model.material, youngs_modulus_gpa=modulus)}
    if flexibility:
        own = factor * model.bending_stiffness_nm2 / (model.length_mm / 1e3)
        changes["clamp_stiffness_nm_per_rad"] = own / flexibility
    return replace(model, **changes)


def _check_fit(model: Model, tapped_hz: np.ndarray, misfits: np.ndarray, factor: float) -> None:
    worst = np.abs(misfits).argmax()
    if abs(misfits[worst]) > WORST_MISFIT:
        fault = f"the best fit still misses {tapped_hz[worst]:g} Hz by {100 * abs(misfits[worst]):.1f} %"
    elif abs(factor - 1) > LARGEST_CHANGE:
        fault = f"they need a modulus of {factor * model.material.youngs_modulus_gpa:.3g} GPa"
    else:
        return
    own = ", ".join(f"{hz:.5g}" for hz in natural_frequencies(model, len(tapped_hz) + 1))
    raise InputError(
        f"the tapped frequencies do not fit the model: {fault}. The model's are {own} Hz. Check its sizes "
        "and density, and leave out sideways and twisting modes, which a beam's model does not have"
    )
