"""Harmonics of signals whose angle and load are known in closed form."""

import numpy as np
import pytest

from hotr_core.base.errors import InputError
from hotr_core.harmonics.correlation import least_squares
from hotr_core.harmonics.recording import Recording
from hotr_field.files.read import read_recording
from tests.field.signals.signals import (
    CRACKED,
    HZ,
    NAMES,
    RATE,
    ROOT,
    SOUND,
    STEADY,
    TIME,
    extract,
    harmonics_of,
    reference,
    score,
    second_error,
    sigma,
    sound,
    strain,
)


def wobble(hz, depth=0.05):
    return STEADY + depth * HZ / hz * np.sin(2 * np.pi * hz * TIME + 1)


ANGLES = {
    "steady": STEADY,
    "rising": STEADY * (0.95 + 0.05 * TIME / TIME[-1]),
    "falling": STEADY * (1.05 - 0.05 * TIME / TIME[-1]),
    "slow wobble": wobble(0.7),
    "wobble": wobble(3),
    "fast wobble": wobble(7),
}


@pytest.mark.parametrize(("model", "hz"), [("beam", 128), ("axle", 100)])
def test_examples_agree_with_a_fit_at_their_known_frequency(model, hz):
    recording = read_recording(ROOT / f"examples/{model}-recording.csv")
    found = harmonics_of(recording, recording.names)
    expected = least_squares(recording.samples * 1e-6, recording.rate_hz, hz, 6)
    assert found.frequency_hz == pytest.approx(hz, rel=1e-5)
    assert (found.warnings, found.samples, found.seconds) == ((), 6400, 6400 / recording.rate_hz)
    assert np.all(np.abs(found.values - expected)[2:] < 0.2 * np.sqrt(found.variance[2:]))
    np.testing.assert_allclose(found.values[:2], expected[:2], rtol=5e-4, atol=1e-8)


@pytest.mark.parametrize("model", ["beam", "axle"])
@pytest.mark.parametrize("turns", [4, 5.3, 10.4, 37.77, 1000.5])
def test_a_record_without_noise_gives_its_harmonics_and_phases(model, turns):
    names, values = reference(model)
    angle = 2 * np.pi * np.arange(round(turns * 31.7)) / 31.7
    found = extract(strain(values, angle), names, 3170)
    assert found.warnings == ()
    assert found.frequency_hz == pytest.approx(100, rel=1e-6)
    np.testing.assert_allclose(found.values, values, rtol=0, atol=1e-7 * np.abs(values).max())


@pytest.mark.parametrize("model", ["beam", "axle"])
@pytest.mark.parametrize("speed", ANGLES)
def test_speed_load_and_offsets_leak_less_than_the_noise(model, speed):
    names, values = reference(model)
    load = 1 + 0.2 * np.sin(5 * TIME)
    thermal = 1e-4 * np.outer(np.exp(TIME), np.linspace(-1, 2, len(names)))
    found = extract(strain(values, ANGLES[speed], load) + thermal, names)
    assert found.warnings == ()
    # Half of the standard error at 0.2 % noise.
    assert np.all(np.abs(second_error(found, values, names)) < sigma(values, 0.002) / 80)
    np.testing.assert_allclose(np.abs(found.values[1]), np.abs(values[1]) * load.mean(), rtol=1e-4)
    assert found.frequency_hz == pytest.approx(np.ptp(ANGLES[speed]) / TIME[-1] / 2 / np.pi, rel=1e-4)


@pytest.mark.parametrize("model", ["beam", "axle"])
@pytest.mark.parametrize("speed", ANGLES)
@pytest.mark.parametrize("step", [0, 1e-7])
def test_a_sound_record_without_noise_raises_no_alarm(model, speed, step):
    names, values = reference(model)
    samples = strain(sound(values), ANGLES[speed]) + 3.3e-6
    found = extract(np.round(samples / step) * step if step else samples, names)
    assert found.warnings == ()
    assert score(found, sound(values), names) < 2.5


def test_rounding_that_repeats_in_each_turn_is_not_a_crack():
    samples = np.round(strain(SOUND, 2 * np.pi * np.arange(6400) / 64) + 3.33e-6, 7)
    found = extract(samples, rate=6400)
    assert found.warnings == ()
    assert np.abs(found.values[2]).max() > 1e-9  # the rounding does make a second harmonic
    assert score(found, SOUND) < 2


def test_the_other_direction_conjugates_the_harmonics():
    found = extract(strain(CRACKED, -STEADY))
    np.testing.assert_allclose(found.values, CRACKED.conj(), rtol=0, atol=1e-11)


def test_a_strong_crack_is_neither_absorbed_nor_taken_for_impacts():
    samples = np.maximum(np.cos(STEADY), 0.4 * np.cos(STEADY)) * 1e-4
    found = extract(samples, ["g"])
    assert found.warnings == ()
    assert found.values[1:3, 0] == pytest.approx([0.7e-4, 0.6e-4 * 2 / (3 * np.pi)], rel=2e-3)


def test_a_second_harmonic_larger_than_the_first_is_not_the_rotation():
    values = np.array([[0, 0], [1, 1.1], [2j, -3]]) * 1e-4
    np.testing.assert_allclose(extract(strain(values), ["g", "h"]).values[:3], values, rtol=0, atol=1e-9)


def test_a_long_record_with_a_stop_and_a_reversal_is_one_average():
    steps = np.arange(30_000)
    angle = 2 * np.pi * steps / 20.3 + 30 * np.sin(steps / 3000)
    load = 1 + 0.3 * np.sin(steps / 5000)
    samples = strain(CRACKED, np.where(steps < 20_000, angle, -angle), load, noise=0.01)
    samples[19_500:20_500] = strain(CRACKED, np.zeros(1000), noise=0.01)
    found = extract(samples, rate=2030)
    assert score(found, CRACKED) < 2.5
    assert 27_000 <= found.samples < 29_050
    assert any("No steady rotation" in warning for warning in found.warnings)
    assert np.sqrt(found.variance[2]) == pytest.approx(
        2 * sigma(CRACKED, 0.01) / np.sqrt(found.samples), rel=0.2
    )


@pytest.mark.parametrize("per_turn", [4.6, 6.5, 9, 1250])
def test_orders_stop_below_the_nyquist_frequency(per_turn):
    orders = min(7, int(per_turn / 2) + 1)
    found = extract(strain(CRACKED[:orders], 2 * np.pi * np.arange(6400) / per_turn, noise=0.01))
    assert (len(found.values), len(found.noise), found.warnings) == (orders, orders, ())
    assert score(found, CRACKED) < 4


def with_tacho(signal, unit="V", **options):
    samples = np.column_stack([strain(CRACKED, ANGLES["wobble"], noise=0.01), signal])
    recording = Recording([*NAMES, "Tacho"], samples, RATE, ["m/m"] * 12 + [unit])
    return harmonics_of(recording, NAMES, tacho="tacho", **options)


@pytest.mark.parametrize("pulses", [1, 4, 12])
def test_a_tachometer_gives_the_same_harmonics_even_with_a_lost_pulse(pulses):
    phase = ANGLES["wobble"] * pulses / (2 * np.pi)
    found = with_tacho(5.0 * ((phase % 1 < 0.4) & (phase.astype(int) != 40)), pulses_per_turn=pulses)
    expected = extract(strain(CRACKED, ANGLES["wobble"], noise=0.01))
    assert found.warnings == ()
    assert np.all(np.abs(found.values - expected.values)[2] < 0.1 * np.sqrt(found.variance[2]))


def test_a_tachometer_may_give_rpm():
    assert score(with_tacho(np.gradient(ANGLES["wobble"], TIME) * 30 / np.pi, "rpm"), CRACKED) < 2.5


def test_a_bad_tachometer_is_refused():
    with pytest.raises(InputError, match="pulses a turn"):
        with_tacho(np.sin(2 * ANGLES["wobble"]))
    with pytest.raises(InputError, match="fewer than three pulses"):
        with_tacho(np.zeros(6400))


def test_a_hint_is_refined_and_picks_the_rotation_from_a_stronger_hum():
    samples = strain(CRACKED, noise=0.01)
    assert extract(samples, frequency_hz=106).frequency_hz == pytest.approx(100, rel=1e-5)
    hum = 1.5 * np.outer(np.sin(2 * np.pi * 1730 * TIME), np.abs(CRACKED[1]))
    assert extract(samples + hum, frequency_hz=100).frequency_hz == pytest.approx(100, rel=1e-3)


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        (strain(CRACKED), {"frequency_hz": 200}, "rotation at 100 Hz"),
        (strain(CRACKED), {"frequency_hz": 50}, "rotation at 100 Hz"),
        (strain(CRACKED), {"frequency_hz": float("nan")}, "positive"),
        (strain(CRACKED), {"frequency_hz": 2000}, "Nyquist"),
        (strain(CRACKED), {"tacho": "key"}, "no tachometer channel key"),
        (strain(CRACKED), {"channels": {"a1": "x"}}, r"no channel for gauge a1 \(mapped to x\)"),
        (strain(CRACKED), {"channels": {"a1": "a2"}}, "both read"),
        (strain(CRACKED), {"channels": {"z9": "a2"}}, "not a gauge"),
        (strain(CRACKED)[::20], {}, "Nyquist"),
        (strain(CRACKED)[:5], {}, "too short"),
        (strain(CRACKED)[:50], {}, "too short"),
        (strain(CRACKED)[:220], {}, "too short"),
        (np.zeros((6400, 12)), {}, "No rotation"),
        (np.full((6400, 12), np.nan), {}, "No rotation"),
        (np.random.default_rng(0).normal(size=(6400, 12)), {}, "No rotation"),
        (np.random.default_rng(0).normal(size=(6400, 12)).cumsum(axis=0), {}, "No rotation"),
    ],
)
def test_bad_input_names_its_cause(samples, options, message):
    with pytest.raises(InputError, match=message):
        extract(samples, **options)


def test_gauges_match_in_any_case_order_and_unit():
    samples = strain(CRACKED)[:, [2, 1, 0]] * [1e6, 1e3, 1]
    recording = Recording(["Strain A3", "CH 7", " A1"], samples, RATE, ["µε", "mm/m", "strain"])
    found = harmonics_of(recording, NAMES[:3], channels={"A2": "ch 7"})
    assert found.names == NAMES[:3]
    np.testing.assert_allclose(found.values, CRACKED[:, :3], rtol=0, atol=1e-11)
    assert found.warnings == ("Gauges were matched by part of a channel's name: a3 from Strain A3.",)


@pytest.mark.parametrize(("factor", "word"), [(1, "as strain"), (1e6, "as microstrain")])
def test_a_missing_unit_is_judged_by_size(factor, word):
    found = harmonics_of(Recording(NAMES, strain(CRACKED) * factor, RATE), NAMES)
    np.testing.assert_allclose(found.values, CRACKED, rtol=0, atol=1e-11)
    assert word in found.warnings[0]


def test_volts_and_twin_channels_are_refused():
    with pytest.raises(InputError, match="in V, which is not a unit of strain"):
        harmonics_of(Recording(NAMES, strain(CRACKED), RATE, "V"), NAMES)
    with pytest.raises(InputError, match="2 channels named a1"):
        harmonics_of(Recording(["a1", "a1"], strain(CRACKED)[:, :2], RATE), ["a1"])
