"""Remove the harmonics that a sound axle has too, from an eccentric wheel or a nonlinear gauge."""

from dataclasses import replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics
from hotr_field.signals.combine import align, balance

_NOTABLE = 0.1  # a relative difference in load, speed or pattern that earns a warning
_UNRELATED = 0.5


def subtract_baseline(harmonics: Harmonics, baseline: Harmonics) -> Harmonics:
    """X_p − |c| e^{ip arg c} B_p for p ≥ 2, where c takes the baseline's B_1 to X_1.

    So the healthy harmonics B are scaled to the load and locked to the angle; for the other
    direction of travel they are conjugated first. Their noise adds to that of the result, which
    keeps the gauges and orders that both recordings have.
    """
    names = tuple(name for name in harmonics.names if name in baseline.names)
    if not names:
        raise InputError("The baseline and the recording have no working gauge in common.")
    orders = min(len(harmonics.values), len(baseline.values))
    draws = min(harmonics.noise.shape[1], baseline.noise.shape[1])

    def shared(source: Harmonics) -> tuple[np.ndarray, np.ndarray]:
        gauges = [source.names.index(name) for name in names]
        return source.values[:orders, gauges], source.noise[:orders, :draws, gauges]

    (values, noise), (healthy, healthy_noise) = shared(harmonics), shared(baseline)
    weights = balance(np.abs(values[1]), [harmonics.measures.get(name, "strain") for name in names])
    alignment = align(weights * healthy[1], weights * values[1])
    if not alignment.misfit < _UNRELATED:
        raise InputError(
            "The baseline's first harmonics do not resemble the recording's. "
            "It must come from the same axle, with the same gauges on the same channels."
        )
    values[2:] -= alignment.apply(healthy)[2:]
    # The shift pairs different frequencies, so a hum that both recordings hold cannot cancel.
    noise[2:] += np.roll(alignment.apply(healthy_noise)[2:], 1, axis=1)

    warnings = [*harmonics.warnings, *(f"In the baseline: {warning}" for warning in baseline.warnings)]
    if lost := [name for name in harmonics.names if name not in names]:
        warnings.append(f"Left out for want of a baseline: {', '.join(lost)}.")
    ratios = {"load": abs(alignment.gain), "speed": harmonics.frequency_hz / baseline.frequency_hz}
    warnings += [
        f"The {what} is {ratio:.2f} times the baseline's. A harmonic that changes with it is only "
        "partly removed, and may pass for a crack."
        for what, ratio in ratios.items()
        if abs(ratio - 1) > _NOTABLE
    ]
    if alignment.misfit > _NOTABLE:
        warnings.append(
            f"The first harmonics differ from the baseline's by {alignment.misfit:.0%} in their pattern: "
            "a gauge, its gain or the kind of load has changed."
        )
    return replace(harmonics, names=names, values=values, noise=noise, warnings=tuple(warnings))
