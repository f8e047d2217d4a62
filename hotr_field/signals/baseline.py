"""Remove the harmonics that a sound axle has too, from an eccentric wheel or a nonlinear gauge."""

from dataclasses import replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics
from hotr_field.signals.combine import AnyHarmonics, paired

_NOTABLE = 0.1  # a relative difference in load, speed or pattern that earns a warning
_UNRELATED = 0.5


def subtract_baseline(harmonics: AnyHarmonics, baseline: Harmonics) -> AnyHarmonics:
    """X_p − |c| e^{ip arg c} B_p for p ≥ 2, where c takes the baseline's B_1 to X_1.

    So the healthy harmonics B are scaled to the load and locked to the angle; for the other
    direction of travel they are conjugated first. Their noise adds to that of the result, which
    keeps the gauges and orders that both recordings have.
    """
    left, healthy, alignment = paired(harmonics, baseline, "The baseline and the recording")
    if not alignment.misfit < _UNRELATED:
        raise InputError(
            "The baseline's first harmonics do not resemble the recording's. "
            "It must come from the same axle, with the same gauges on the same channels."
        )
    left.values[2:] -= healthy.values[2:]
    # The shift pairs different frequencies, so a hum that both recordings hold cannot cancel.
    left.noise[2:] += np.roll(healthy.noise[2:], 1, axis=1)

    warnings = [*harmonics.warnings, *(f"In the baseline: {warning}" for warning in baseline.warnings)]
    if lost := [name for name in harmonics.names if name not in left.names]:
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
    return replace(left, warnings=tuple(warnings))
