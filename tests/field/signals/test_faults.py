"""Faulty data on the track make no second harmonic, hide no crack, and are named."""

from functools import cache

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from hotr_core import InputError
from hotr_field.signals import quality, scatter
from hotr_field.signals.faults import Fault
from hotr_field.signals.trip import join_parts
from tests.field.signals.test_trip import CRACK, GAUGES, RANDOM_ONLY, chance, strain, trip_of

BLIND = GAUGES.split()[1]
SIMULATED = {
    "zeros": ({"zeroed_packets": 2, "packet_ms": 40}, "dropout"),
    "held": ({"held_packets": 60}, "dropout"),
    "lost": ({"lost_packets": 12, "packet_ms": 37}, "rows were lost"),
    "clipped": ({"clip_strain": 250}, "Clipping"),
    "blank": ({"blank_strain": 250}, "Gaps"),
    "wild": ({"wild_values": 1}, "spikes"),
    "gain": ({"gain_loss_percent": 5}, "lost 5 %"),
    "torque": ({"torque_strain": 150}, "Torque"),
}


@cache
def clean(seed):
    return strain(20, crack=CRACK, seed=seed, **RANDOM_ONLY)


def error_over_variance(trip):
    """The squared error of the blind second harmonic over its stated variance: about 1 if both are right."""
    miss = trip.score[0] - trip.transfer[0] @ CRACK[2]
    covariance = np.linalg.pinv(trip.information[0], 1e-9, hermitian=True)
    return (miss.conj() @ covariance @ miss).real / len(BLIND)


def check(trips, word):
    assert np.mean([error_over_variance(trip) for trip in trips]) < 2
    assert all(chance(trip, 8) < 1e-6 for trip in trips)  # the crack is still there
    assert all(word in " ".join(trip.warnings) for trip in trips)


@pytest.mark.parametrize("kind", SIMULATED)
def test_a_fault_is_named_and_leaves_the_crack_as_it_is(kind):
    levels, word = SIMULATED[kind]
    check([trip_of(strain(20, crack=CRACK, seed=seed, **RANDOM_ONLY | levels)) for seed in range(3)], word)


def angle_of(samples):
    return np.angle((samples - samples.mean(axis=0)) @ GAUGES.moment())


def shadow(samples, rng):
    """The aerial loses the same part of every turn."""
    samples[np.abs(angle_of(samples) - 1) < 0.3] = np.nan


def one_ring_held(samples, rng):
    for start in rng.integers(1, len(samples) - 20, 50):
        samples[start : start + 20, 4:8] = samples[start - 1, 4:8]


def bridged(samples, rng):
    for start in rng.integers(1, len(samples) - 31, 40):
        samples[start : start + 31] = np.linspace(samples[start], samples[start + 30], 31)


def clipped_then_filtered(samples, rng):
    rail = np.quantile(np.abs(samples), 0.997)
    samples[:] = gaussian_filter1d(samples.clip(-rail, rail), 0.6, axis=0)


def dies_midway(samples, rng):
    samples[12_000:, 7] = rng.normal(0, 1e-6, len(samples) - 12_000)


def loud_seconds(samples, rng):
    samples[8000:10_500] += rng.normal(0, 1e-5, (2500, 12))


@pytest.mark.parametrize(
    ("spoil", "word"),
    [
        (shadow, "Gaps"),
        (one_ring_held, "g4, g5, g6, g7 left out"),
        (bridged, "Impacts"),
        (clipped_then_filtered, "left out"),
        (dies_midway, "g7 left out"),
        (loud_seconds, "fit far worse"),
    ],
)
def test_faults_that_the_simulator_lacks(spoil, word):
    trips = []
    for seed in range(3):
        spoil(samples := clean(seed).copy(), np.random.default_rng(seed))
        trips.append(trip_of(samples))
    check(trips, word)


def test_gaps_in_step_with_the_rotation_do_not_move_hum_onto_the_harmonic():
    """At 10 turns a second, such gaps give hum of 50 Hz a side band at 20 Hz."""
    samples = strain(20, 10.0, hum_hz=50, hum_drift_hz=0, speed_change_percent=0, **RANDOM_ONLY)
    shadow(samples, None)
    assert chance(trip_of(samples)) > 0.01


@pytest.mark.parametrize("size", [3e-7, 1e-6, 1e-5])
def test_no_short_stretch_carries_an_alarm(size):
    """The same harmonic, spread evenly over the trip, does alarm."""
    samples = strain(30, seed=2, noise_strain=0.3, **RANDOM_ONLY)
    wave = np.outer(size * np.cos(2 * angle_of(samples)), np.arange(12) == 5)
    passing = np.abs(np.arange(30_000) - 11_000)[:, None] < 1200
    assert chance(trip_of(samples + wave * passing)) > 0.01
    assert chance(trip_of(samples + wave * passing.mean())) < 0.01


def test_no_part_of_a_long_file_carries_an_alarm():
    trips = [
        trip_of(
            strain(8, crack=10 * CRACK * (part == 3), seed=part, wheelset=1, wild_values=1, **RANDOM_ONLY)
        )
        for part in range(8)
    ]
    whole = join_parts(trips)
    assert chance(sum(trips[1:], trips[0])) < 1e-6 and chance(whole) > 0.01
    assert [warning[:12] for warning in whole.warnings] == ["Impacts or s", scatter.PASSING[:12]]


@pytest.mark.parametrize("supply_hz", [16.7, 33.4])
def test_an_overtone_on_the_second_harmonic_is_removed_without_a_warning(supply_hz):
    levels = {"hum_hz": supply_hz, "hum_overtone_percent": 50, "speed_change_percent": 3}
    trip = trip_of(strain(20, 16.9, **levels, **RANDOM_ONLY))
    assert 33.4 in trip.quality.hum_hz and trip.warnings == () and chance(trip) > 0.01


@pytest.mark.parametrize("hertz", [2, 9.66, 16])
@pytest.mark.parametrize("step", [1e-12, 1e-6])
def test_clean_data_lose_nothing(hertz, step):
    trip = trip_of(np.round(strain(20, hertz, crack=30 * CRACK, flat_percent=60) / step) * step)
    assert trip.warnings == () and not trip.quality.left_out.any()


def test_the_quality_gives_each_gauge_as_numbers():
    levels = np.linspace(1e-6, 3e-6, 12)
    samples = strain(20, noise_strain=0) + levels * np.random.default_rng(0).standard_normal((20_000, 12))
    samples[:, 1], samples[:, 10] = 0, samples[:, 10].clip(None, 240e-6)
    samples[:, 6] *= np.linspace(1, 1.08, len(samples))
    found = trip_of(samples).quality
    assert (found.dead, found.clipped, found.drifting) == (("g1",), ("g10",), ("g6",))
    assert found.gain_change[6] == pytest.approx(0.08, abs=0.015) and found.torque == 0
    np.testing.assert_allclose(found.noise, np.where(np.arange(12) == 1, np.nan, levels), rtol=0.2)
    assert found.share(Fault.CLIPPED)[10] == np.mean(samples[:, 10] == 240e-6)
    twice = found + found
    assert twice.samples == 40_000 and twice.dead == ("g1",)
    np.testing.assert_allclose(twice.noise, found.noise)


def test_a_refusal_names_the_fault():
    with pytest.raises(InputError, match="Clipping"):
        trip_of(strain(10, clip_strain=100))


def test_a_fault_changes_nothing_else_in_a_simulated_trip():
    spoilt = strain(20, crack=CRACK, zeroed_packets=1, packet_ms=40, gain_loss_percent=5, **RANDOM_ONLY)
    same = spoilt == clean(0)
    assert np.sum(~same.any(axis=1)) == 40 and np.sum(same.mean(axis=0) < 0.5) == 1


@pytest.mark.parametrize("step", [1e-3, 0.03, 0.3, 3])
@pytest.mark.parametrize("noise", [0, 0.1, 1])
def test_rounding_is_not_taken_for_a_held_value(step, noise):
    rng = np.random.default_rng(0)
    waves = 200 * np.cos(np.arange(20_000) / 40.3 + rng.uniform(0, 7, (12, 1)))
    rounded = np.round((waves + noise * rng.standard_normal(waves.shape)) / step) * step
    assert not np.any(quality.find_repeats(rounded, 253))


@pytest.mark.parametrize(("freedom", "size"), [(26, 3), (30, 11), (12, 11)])
def test_the_limit_of_the_scatter_is_passed_once_in_twenty_times(freedom, size):
    draws = np.random.default_rng(0).standard_normal((4000, freedom, size))
    largest = np.linalg.eigvalsh(draws.mT @ draws / freedom)[:, -1]
    assert np.mean(largest > scatter.largest_by_chance(freedom, size)) == pytest.approx(0.05, abs=0.015)


def test_a_drift_too_small_to_name_adds_no_error():
    """With a changing speed it would pass for a delay, which then leaks the wheels' own harmonic."""
    errors = []
    for loss in (0, 0.8):
        levels = {"gain_loss_percent": loss, "noise_strain": 0.3, **RANDOM_ONLY}
        trips = [trip_of(strain(20, 13, crack=CRACK, seed=seed, **levels)) for seed in range(3)]
        errors.append(np.mean([error_over_variance(trip) for trip in trips]))
    assert errors[1] < errors[0] + 0.3
