"""A healthy recording's harmonics are removed at any load, angle and direction."""

from dataclasses import replace

import numpy as np
import pytest

from hotr_core.base.errors import InputError
from hotr_field.signals.baseline import subtract_baseline
from tests.field.signals.signals import (
    CRACKED,
    NAMES,
    SOUND,
    STEADY,
    extract,
    reference,
    score,
    sound,
    strain,
)


def oval(values):
    """With a second harmonic of 1 %, at a phase of its own."""
    return values + np.outer(np.arange(len(values)) == 2, 0.01 * np.exp(0.7j) * values[1])


HEALTHY = extract(strain(oval(SOUND), STEADY + 2.1, noise=0.01, seed=9))


@pytest.mark.parametrize("values", [SOUND, CRACKED])
@pytest.mark.parametrize("direction", [1, -1])
def test_an_oval_wheel_is_removed(values, direction):
    found = extract(strain(oval(values), direction * 1.03 * STEADY + 0.4, 1.08, 0.01))
    truth = values if direction == 1 else values.conj()
    cleaned = subtract_baseline(found, HEALTHY)
    assert score(found, truth) > 100
    assert score(cleaned, truth) < 2.5
    assert cleaned.warnings == ()
    np.testing.assert_array_equal(cleaned.values[:2], found.values[:2])
    assert np.mean(cleaned.variance[2] / found.variance[2]) == pytest.approx(1 + 1.08**2, rel=0.1)


def test_gauges_in_phase_are_not_taken_for_a_reversal():
    names, values = reference("beam")
    values = oval(sound(np.abs(values)).astype(complex))
    for seed in range(6):
        first, second = (
            extract(strain(values, STEADY + k, noise=0.01, seed=2 * seed + k), names) for k in (0, 1)
        )
        assert score(subtract_baseline(first, second), sound(values), names) < 4


def test_a_recording_as_its_own_baseline_keeps_its_noise():
    cleaned = subtract_baseline(HEALTHY, HEALTHY)
    assert np.abs(cleaned.values[2:]).max() < 1e-18
    assert np.mean(cleaned.variance[2] / HEALTHY.variance[2]) == pytest.approx(2, rel=0.15)


def test_other_gauges_load_and_speed_are_reported():
    baseline = extract(strain(oval(SOUND), 0.8 * STEADY[:3000], 0.5, 0.01, 3)[:, :0:-1], NAMES[:0:-1])
    cleaned = subtract_baseline(extract(strain(oval(CRACKED), noise=0.01)), baseline)
    assert cleaned.names == NAMES[1:]
    assert score(cleaned, CRACKED) < 2.5
    for phrase in ("baseline: a1", "load is 2.00 times", "speed is 1.25 times"):
        assert phrase in " ".join(cleaned.warnings)


def test_an_unrelated_baseline_is_refused():
    with pytest.raises(InputError, match="no working gauge in common"):
        subtract_baseline(HEALTHY, replace(HEALTHY, names=tuple("ABCDEFGHIJKL")))
    with pytest.raises(InputError, match="do not resemble"):
        subtract_baseline(HEALTHY, replace(HEALTHY, values=HEALTHY.values * np.repeat([1, -1], 6)))
