"""Simulated recordings, and the two fits at a known frequency."""

import numpy as np
import pytest

from hotr_core.base.errors import InputError
from hotr_core.harmonics.correlation import least_squares, recursive_correlation
from hotr_core.harmonics.recording import Recording
from hotr_core.harmonics.synthetic import synthesize
from tests.field.signals.signals import CRACKED, HZ, NAMES, RATE, SOUND, STEADY, TIME, sigma, strain


def simulate(**options):
    return synthesize(NAMES, CRACKED, HZ, **{"seconds": 1.024, "rate_hz": RATE, **options})


def test_ramps_of_speed_and_load_match_their_closed_form():
    expected = strain(CRACKED, STEADY * (0.95 + 0.05 * TIME / TIME[-1]), 1 + 0.1 * TIME)
    found = simulate(speed_drift=0.05, load_change=lambda t: 0.1 * t)
    np.testing.assert_allclose(found.samples, expected, rtol=0, atol=1e-13)


def test_noise_is_seeded_and_has_the_stated_ratio():
    noise = simulate(noise_percent=5, seed=3).samples - simulate().samples
    assert noise.std(axis=0) == pytest.approx(sigma(CRACKED, 0.05), rel=0.04)
    np.testing.assert_array_equal(*(simulate(noise_percent=5, seed=3).samples for _ in range(2)))


def test_harmonics_above_the_nyquist_frequency_are_left_out():
    found = simulate(rate_hz=750, seconds=1)
    np.testing.assert_allclose(found.samples, strain(CRACKED[:4], 2 * np.pi * HZ * found.time), atol=1e-15)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seconds": 1e9}, "too large"),
        ({"seconds": 1e-9}, "too short"),
        ({"seconds": -1}, "positive"),
        ({"rate_hz": 400}, "Nyquist"),
        ({"noise_percent": -1}, "noise"),
        ({"seed": -1}, "seed"),
        ({"speed_drift": 2}, "stay positive"),
    ],
)
def test_impossible_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        simulate(**options)


def test_correlation_is_exact_on_whole_turns_and_least_squares_always():
    whole, more = strain(CRACKED)[:6250], strain(SOUND)[:6270]
    np.testing.assert_allclose(recursive_correlation(whole, RATE, HZ, 6), CRACKED, rtol=0, atol=1e-16)
    np.testing.assert_allclose(least_squares(strain(CRACKED), RATE, HZ, 6), CRACKED, rtol=0, atol=1e-16)
    plain = 2 * np.exp(-2j * STEADY[:6270]) @ more / 6270
    leak = np.abs(recursive_correlation(more, RATE, HZ)[2]).max()
    assert 1e-12 < leak < 0.02 * np.abs(plain).max()


@pytest.mark.parametrize("fit", [least_squares, recursive_correlation])
def test_fits_take_one_gauge_and_refuse_what_they_cannot_resolve(fit):
    assert fit(np.cos(STEADY[:6250] + 1), RATE, HZ) == pytest.approx([0, np.exp(1j), 0], abs=1e-12)
    with pytest.raises(InputError, match="Nyquist"):
        fit(np.ones(100), 300, HZ)
    with pytest.raises(InputError, match="too short"):
        fit(np.ones(10), RATE, HZ)


def test_a_recording_is_a_checked_copy_that_cannot_change():
    source = np.ones((5, 2))
    recording = Recording(["a", "b"], source, 10)
    source[0] = np.nan
    assert recording.counts == (5, 5)
    with pytest.raises(ValueError, match="read-only"):
        recording.samples[0] = 2
    with pytest.raises(InputError, match="shape"):
        Recording(["a", "b"], source.T, 10)
    with pytest.raises(InputError, match="ticks"):
        Recording(["a", "b"], source, 10, ticks=[0, 1, 1, 2, 3])
