"""The regression under a varying load, on gauges whose patterns and harmonics are known in closed form."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import kstest

from hotr_core import InputError, Recording
from hotr_field import Track
from hotr_field.files.gauges import read_signals
from hotr_field.signals.loads import LoadPatterns
from hotr_field.signals.trip import extract_trip
from hotr_field.signals.unbiased import unbiased_parts
from hotr_field.track.disturbances import track_strain
from hotr_field.verdict.blind import Blind, blind_harmonics, blind_p_value

FIRST = 200e-6
RANDOM_ONLY = {"torque_strain": 0, "nonlinearity": 0, "gauge_factor": 0}
"""Without these, a sound axle has no second harmonic of its own."""


def rings(*angles_deg):
    """By beam theory: a gauge at φ reads Re(m e^{−iφ}). The rings are 0.3 m apart."""
    x = np.concatenate([[0.6 + 0.3 * k] * len(ring) for k, ring in enumerate(angles_deg)])
    bending = FIRST * np.exp(-1j * np.radians(np.concatenate(angles_deg)))
    return LoadPatterns(tuple(f"g{n}" for n in range(len(x))), bending, x * 0 + 1, x, x * 0 + 0.2)


GAUGES = rings(*[(0, 105, 210, 285)] * 3)
CRACK = np.zeros((5, 12), complex)
CRACK[2, 4:8] = 1e-7 * np.array([3 + 1j, -1, 0.5j, 0.2])


def strain(seconds=30, hertz=9.66, crack=None, seed=0, **levels):
    placed = None if crack is None else (0.9, crack)
    return track_strain(Track(**levels), GAUGES, placed, (0.4, 1.9), hertz, 114, 1000 * seconds, 1000, seed)


def trip_of(samples):
    return extract_trip(read_signals(Recording(GAUGES.names, samples, 1000, "m/m"), GAUGES.names), GAUGES)


def chance(trip, floor_ppm=0):
    return blind_p_value(blind_harmonics(trip, floor_ppm)[0], trip.freedom)


@pytest.mark.parametrize(
    ("layout", "count"),
    [
        ([(0, 120, 240)] * 4, 3),
        ([(0, 105, 210, 285)] * 6, 11),
        ([(0, 120, 240)] * 2, 1),
        ([(0, 90, 180, 270)], 1),
        ([(0, 120, 240)], 0),
        ([(0, 90)] * 5, 0),
        ([(0, 180)] * 5, 0),
    ],
)
def test_a_ring_loses_two_combinations_and_the_axle_one(layout, count):
    assert rings(*layout).blind_count == count


@pytest.mark.parametrize("seed", range(5))
def test_no_load_moves_a_blind_combination(seed):
    rng = np.random.default_rng(seed)
    gauges = rings(*(np.sort(rng.choice(12, rng.integers(3, 7), replace=False)) * 30 for _ in range(4)))
    noise, moments = rng.uniform(0.5, 2, len(gauges.x)), rng.normal(size=(4, 2)) @ [1, 1j]
    loads, blind = gauges.split(noise)
    assert np.abs(blind @ ((moments[gauges.ring] * gauges.bending).real + FIRST)).max() < 1e-12 * FIRST
    whitened = np.vstack([loads, blind]) * noise
    np.testing.assert_allclose(whitened @ whitened.T, np.eye(len(noise)), atol=1e-12)


@pytest.mark.parametrize(
    "levels", [{}, {"halt_s": 8}, {"reverse": True}, {"hum_hz": 50, "hum_drift_hz": 0.1}], ids=str
)
def test_the_blind_part_of_a_known_harmonic_is_recovered(levels):
    trip = trip_of(strain(40, crack=CRACK, noise_strain=0.1, lean_percent=0, **RANDOM_ONLY, **levels))
    blind = GAUGES.split()[1]
    assert np.linalg.norm(blind @ (trip.values[2] - CRACK[2])) < 0.06 * np.linalg.norm(blind @ CRACK[2])
    np.testing.assert_allclose(np.abs(trip.values[1]), FIRST, rtol=0.05)
    assert (trip.turns.min() > 50) == ("reverse" in levels)
    assert (trip.seconds < 33) == ("halt_s" in levels) or "reverse" in levels


@pytest.mark.parametrize("seed", range(3))
def test_delays_leave_no_second_harmonic(seed):
    """They leak about 1,000 ppm. Differentiating without regard to the window left 10 of those."""
    trip = trip_of(strain(60, seed=seed, noise_strain=0.02, **RANDOM_ONLY))
    assert np.sqrt(np.mean(np.abs(trip.values[2]) ** 2)) < 2e-6 * FIRST


def test_a_sound_axles_p_values_are_uniform():
    chances = [chance(trip_of(strain(12, seed=seed, **RANDOM_ONLY))) for seed in range(40)]
    assert kstest(chances, "uniform").pvalue > 0.01


@pytest.mark.parametrize("hum_hz", [16.7, 50, 60])
def test_hum_on_the_second_harmonic_is_named_and_raises_no_alarm(hum_hz):
    trip = trip_of(strain(20, hum_hz / 2, hum_hz=hum_hz, speed_change_percent=0, out_of_round_percent=0.1))
    assert hum_hz in trip.quality.hum_hz and not any("Hum" in warning for warning in trip.warnings)
    assert chance(trip, 8) > 0.01


def test_trips_add_up_to_the_whole():
    samples = strain(60, crack=CRACK)
    whole, halves = trip_of(samples), trip_of(samples[:30_000]) + trip_of(samples[30_000:])
    assert halves.seconds == pytest.approx(whole.seconds, rel=0.01)
    assert np.linalg.norm(halves.values[2] - whole.values[2]) < np.sqrt(whole.variance[2].sum())
    assert halves.variance[2].sum() == pytest.approx(whole.variance[2].sum(), rel=0.25)


def test_the_floor_keeps_an_endless_record_quiet():
    own = np.zeros((5, 12), complex)
    own[2] = 8e-6 * FIRST * np.exp(2j * np.pi * np.random.default_rng(0).random(12))
    trip = trip_of(strain(60, crack=own, noise_strain=0.01, **RANDOM_ONLY))
    assert chance(trip) < 1e-6 and chance(trip, 8) > 0.01


def test_faulty_gauges_and_samples_are_left_out_and_named():
    samples = strain(40, seed=1)
    samples[:, 1] = 0
    samples[:, 6] = np.random.default_rng(0).normal(0, 1e-6, len(samples))
    samples[::2003, 9] += 5e-4
    samples[20_000:20_300] = np.nan
    trip = trip_of(samples)
    assert set(GAUGES.names) - set(trip.names) == {"g1", "g6"}
    assert all(word in " ".join(trip.warnings) for word in ("g1", "g6", "spikes", "Gaps"))
    assert chance(trip, 8) > 0.01


def test_an_axle_at_rest_is_refused():
    with pytest.raises(InputError, match="no 8 turns in a row"):
        trip_of(strain(10, halt_s=100))


def test_trips_of_other_gauges_do_not_add():
    trip = trip_of(strain(8))
    with pytest.raises(InputError, match="one model"):
        trip + replace(trip, patterns=GAUGES.only(np.arange(8)))


@pytest.mark.parametrize(
    "levels", [{"flat_percent": -1}, {"reverse": 2}, {"hum_hz": "50"}, {"wheelset": 0.5}]
)
def test_a_bad_level_is_named(levels):
    with pytest.raises(InputError, match=next(iter(levels))):
        Track(**levels)


@pytest.mark.parametrize("seed", range(3))
def test_systematic_errors_stay_white_when_delays_turn_the_transfer(seed):
    rng = np.random.default_rng(seed)
    transfer = np.eye(4) + 0.5 * rng.normal(size=(4, 4, 2)) @ [1, 1j]
    errors = 100 * rng.normal(size=(4, 4, 2)) @ [1, 1j]  # far above the noise
    systematic = errors @ errors.conj().T
    rows = Blind.of(np.eye(4), np.zeros(4), transfer, np.ones(4), systematic).rows
    assert rows @ systematic @ rows.conj().T == pytest.approx(np.eye(4), abs=0.02)


@pytest.mark.parametrize("reverse", [0, 1])
def test_a_trip_predicts_what_squares_in_the_gauges_add_to_its_score(reverse):
    linear = strain(noise_strain=0.03, offset_strain=0, reverse=reverse, **RANDOM_ONLY)
    c = -1 + 0.05 * np.random.default_rng(0).standard_normal(12)
    before, after = trip_of(linear), trip_of(linear + c * linear**2)
    parts = [unbiased_parts(trip.unbiased) for trip in (before, after)]
    errors = [np.linalg.pinv(information, 1e-9, hermitian=True) for information, *_ in parts]
    found = [error @ score for error, (*_, score) in zip(errors, parts, strict=True)]
    predicted = errors[1] @ parts[1][2] @ c
    assert np.abs(found[1] - found[0]).max() > 50e-6 * FIRST
    assert np.abs(found[1] - found[0] - predicted).max() < 1e-6 * FIRST
