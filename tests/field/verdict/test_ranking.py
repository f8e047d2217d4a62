"""A user's own candidates: a chain of masses with a breathing spring, and another code's cantilever."""

import numpy as np
import pytest

from hotr_core import Crack, InputError, Recording, load_model, simulate, solve_contact
from hotr_core.harmonics import draw_harmonics, synthesize
from hotr_field import rank_cracks, write_recording
from tests.field.verdict.errors import closing, mismodelled, rig_cases, through_gauges

MASSES, HZ, LOST = 8, 0.085, 0.05
NAMES = tuple(f"m{k}" for k in range(MASSES))
STRETCH = np.eye(MASSES) - np.eye(MASSES, k=-1)
STIFFNESS, LOAD = STRETCH.T @ STRETCH, np.eye(MASSES)[-1]


def sound(harmonic):
    omega = 2 * np.pi * HZ * harmonic
    return np.linalg.solve((1 + 0.05j * omega) * STIFFNESS - omega**2 * np.eye(MASSES), LOAD)


def cracked(spring):
    opened = STIFFNESS - LOST * np.outer(STRETCH[spring], STRETCH[spring])
    pair = (spring - 1 if spring else None, spring)
    return solve_contact(
        np.eye(MASSES), 0.05 * STIFFNESS, opened, LOAD, [pair], penalty=LOST, frequency_hz=HZ, harmonics=6
    )


PREDICTED = {f"spring {k}": cracked(k) for k in range(MASSES)}
UNCRACKED = np.outer(np.arange(7) == 1, sound(1))


def record(values, noise_percent=0.2):
    """At another load and phase than the predictions'."""
    values = 1e-4 * values * np.exp(0.7j * np.arange(len(values)))[:, None]
    return synthesize(
        NAMES, values, HZ, seconds=200 / HZ, rate_hz=31 * HZ, noise_percent=noise_percent, units="m"
    )


def rank(recording, predicted=PREDICTED, **options):
    return rank_cracks(predicted, recording, **{"frequency_hz": HZ, "sound": sound(1)} | options)


@pytest.mark.parametrize("label", PREDICTED)
def test_each_candidate_is_found_through_unknown_gains_and_delays(label):
    found = rank(record(through_gauges(PREDICTED[label], np.random.default_rng(0))))
    assert (found.verdict, found.best, found.names) == ("crack", label, NAMES)
    assert found.probabilities[label] > 0.99
    assert sum(found.probabilities.values()) == pytest.approx(1)
    assert str(found).startswith(f"Crack: {label}")


def test_a_crack_that_is_no_candidate_is_unexplained():
    others = {label: values for label, values in PREDICTED.items() if label != "spring 3"}
    found = rank(record(PREDICTED["spring 3"]), others)
    assert (found.verdict, found.cracked, found.best) == ("unexplained", True, None)
    assert "none of the candidates" in str(found)


def test_a_sound_part_ranks_nothing():
    found = rank(record(UNCRACKED))
    assert (str(found), found.best, found.probabilities) == ("No crack found.", None, {})


@pytest.mark.parametrize("shaker", [sound(2), [sound(2), sound(4)]], ids=["second", "second and fourth"])
def test_a_shakers_distortion_is_no_crack_and_hides_none(shaker):
    distortion = np.outer(np.arange(7) == 2, 0.01j * sound(2))
    assert rank(record(UNCRACKED + distortion)).cracked
    assert rank(record(UNCRACKED + distortion), shaker=shaker).verdict == "no crack found"
    assert rank(record(PREDICTED["spring 3"] + distortion), shaker=shaker).best == "spring 3"


def test_the_probabilities_come_true():
    """In heavy noise, the likeliest candidate is right as often as it is said to be."""
    rng, said, right = np.random.default_rng(0), [], []
    for label in rng.choice(list(PREDICTED), 400):
        values = through_gauges(mismodelled(closing(PREDICTED[label], rng), rng), rng)
        seen = draw_harmonics(NAMES, values, HZ, samples=6400, noise_percent=60, rng=rng)
        found = rank(seen, measures="displacement", false_alarm=0.5)
        if found.best:
            said.append(found.probabilities[found.best])
            right.append(found.best == label)
    assert len(said) > 200 and 0.4 < np.mean(said) < 0.95
    assert np.mean(right) == pytest.approx(np.mean(said), abs=0.07)  # three standard deviations


def test_a_file_may_hold_other_channels_in_any_order(tmp_path):
    clean = record(PREDICTED["spring 5"])
    samples = np.column_stack([np.full(len(clean.samples), 20.0), 1e3 * clean.samples[:, ::-1]])
    recording = Recording(["room", *NAMES[::-1]], samples, clean.rate_hz, ["°C"] + ["mm"] * MASSES)
    write_recording(recording, tmp_path / "chain.csv")
    assert rank(tmp_path / "chain.csv", names=NAMES).best == "spring 5"
    with pytest.raises(InputError, match="for 8 sensors, but the channels are room"):
        rank(tmp_path / "chain.csv")


def test_another_codes_crack_is_picked_from_ours():
    model, case = load_model("cantilever"), rig_cases()[1]
    cracks = [Crack(x_mm=x, depth_mm=depth) for x in (120, 190, 210, 230) for depth in (2, 4)]
    recording = synthesize(
        model.names, case["readings"], 300, seconds=0.5, rate_hz=12800, noise_percent=1, units="m/s^2"
    )
    found = rank_cracks(
        {crack: simulate(model, 300, crack).readings for crack in cracks},
        recording,
        frequency_hz=300,
        sound=simulate(model, 300).readings[1],
        shaker=simulate(model, 600).readings[1],
    )
    assert found.best == Crack(**case["crack"])


def test_predictions_at_another_frequency_are_warned_of():
    assert "predict again" in rank(record(PREDICTED["spring 3"]), frequency_hz=1.02 * HZ).warnings[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"predicted": {}}, "must be a dictionary"),
        ({"predicted": {"a": PREDICTED["spring 1"][:2]}}, "for a needs a row for each"),
        ({"predicted": {"a": PREDICTED["spring 1"] * np.nan}}, "not finite"),
        ({"predicted": {"a": UNCRACKED}}, "no candidate has a second harmonic"),
        ({"predicted": PREDICTED | {"b": UNCRACKED[:, :3]}}, r"for b must have the shape \(harmonics, 8\)"),
        ({"sound": UNCRACKED}, r"sound must have the shape \(8,\)"),
        ({"sound": np.zeros(MASSES)}, "sound is zero"),
        ({"shaker": np.zeros(MASSES)}, "neither may be zero"),
        ({"measures": "force"}, "measures"),
        ({"model_error": 5}, "0.05 is 5 %"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        rank(record(UNCRACKED), **options)
