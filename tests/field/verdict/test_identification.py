"""Verdicts on data from other codes and other discretisations."""

import re
from dataclasses import replace

import numpy as np
import pytest

from hotr_core import Crack, load_model, simulate
from hotr_field import identify
from hotr_field.verdict.detection import p_value
from tests.cases import noisy, reference, turn_apart
from tests.field.verdict.errors import misses, through_gauges

BEAM, AXLE = load_model("beam", cracks="resolved"), load_model("axle", cracks="resolved")
ON_MESH = [case for case in reference("harmonics") if case["crack"]]
FINE = reference("fine-axle")
SOUND = next(
    case["strain"] for case in reference("harmonics") if case["model"] == "axle" and not case["crack"]
)


def covers(interval, truth):
    return all(low <= truth[key] <= high for key, (low, high) in interval.items())


@pytest.mark.parametrize("case", ON_MESH, ids=lambda case: str(case["crack"]))
def test_cracks_on_the_mesh_are_found_exactly(case):
    model = load_model(case["model"])
    found = identify(model, noisy(model, case["strain"], case["frequency_hz"], 0.1, np.random.default_rng(0)))
    assert (found.verdict, found.crack) == ("crack", Crack(**case["crack"]))
    assert covers(found.interval, case["crack"])


@pytest.mark.parametrize("case", reference("harmonics-refined"))
def test_beam_cracks_off_the_mesh(case):
    rng, truth = np.random.default_rng(0), case["crack"]
    for _ in range(5):
        found = identify(BEAM, noisy(BEAM, case["strain"], 128, 0.2, rng))
        assert found.verdict == "crack"
        assert found.crack.x_mm == pytest.approx(truth["x_mm"], abs=4)
        assert found.crack.depth_mm == pytest.approx(truth["depth_mm"], rel=0.1)


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("case", FINE, ids=lambda case: str(case["crack"]))
def test_axle_cracks_off_the_mesh(case, reverse):
    truth, rng = case["crack"], np.random.default_rng(0)
    model = AXLE
    if reverse:  # seen in a mirror, forward travel is reverse travel
        model = replace(AXLE, gauges=[replace(gauge, angle_deg=-gauge.angle_deg) for gauge in AXLE.gauges])
    found = identify(model, noisy(model, case["strain"], 100, 1, rng))
    assert (found.verdict, found.direction) == ("crack", "reverse" if reverse else "forward")
    assert found.crack.x_mm == pytest.approx(truth["x_mm"], abs=5.4)
    assert abs(turn_apart(found.crack.angle_deg, truth["angle_deg"] * (-1 if reverse else 1))) < 5
    assert found.crack.depth_mm == pytest.approx(truth["depth_mm"], rel=0.15)


def test_gains_and_partial_closure_are_allowed_for():
    case, rng = FINE[4], np.random.default_rng(0)
    strain = case["strain"] * rng.uniform(0.95, 1.05, 12)
    strain[2:] *= 0.75
    found = identify(AXLE, noisy(AXLE, strain, 100, 0.5, rng))
    assert found.verdict == "crack"
    assert covers(found.interval, case["crack"])


def test_a_delay_in_each_channel_does_not_turn_the_crack():
    """The same noise with and without delays of 2°, which turn harmonic p by 2p°."""
    case, delay = FINE[4], np.radians(2) * np.array([1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1])
    delayed = case["strain"] * np.exp(1j * np.outer(range(len(case["strain"])), delay))
    plain, late = (
        identify(AXLE, noisy(AXLE, strain, 100, 0.1, np.random.default_rng(0)))
        for strain in (case["strain"], delayed)
    )
    assert late.verdict == "crack"
    assert late.crack.as_dict() == pytest.approx(plain.crack.as_dict(), abs=0.3)


def test_the_angles_interval_holds_through_the_stated_gains_and_delays():
    """At 95 %, more than 5 misses in 36 have a chance of 0.8 %."""
    rng, held = np.random.default_rng(0), 0
    for case in 4 * FINE:
        found = identify(AXLE, noisy(AXLE, through_gauges(case["strain"], rng), 100, 0.3, rng))
        held += found.verdict == "crack" and misses(found, case["crack"])["angle_deg"][1]
    assert held >= 31


@pytest.mark.parametrize(("draws", "shared"), [(64, 0), (5, 0), (64, 3), (12, 3)])
def test_false_alarms_come_at_the_stated_rate(draws, shared):
    """Gauges of unequal noise, with and without a shared part. With few draws the test is cautious."""
    rng = np.random.default_rng(draws)
    own, common = (rng.normal(size=(4000, draws + 1, gauges, 2)) @ [1, 1j] for gauges in (12, 1))
    noise = (own + shared * common) * np.geomspace(1, 30, 12)
    alarms = np.sum([p_value(run[0], run[1:]) < 0.01 for run in noise])
    assert (0 if shared and draws < 24 else 24) <= alarms <= 58  # 99.5 % of a binomial with mean 40


def test_a_sound_axle_comes_with_what_would_have_been_seen():
    model = load_model("axle")
    clean, rough = (identify(model, noisy(model, SOUND, 100, n, np.random.default_rng(1))) for n in (0.25, 2))
    assert (clean.verdict, clean.cracked, clean.crack, clean.interval) == (
        "no crack found",
        False,
        None,
        None,
    )
    assert rough.detectable_depth_mm["median"] / clean.detectable_depth_mm["median"] == pytest.approx(
        2, rel=0.15
    )
    assert any(spot.x_mm[0] < 520 < spot.x_mm[1] for spot in rough.sensitivity.blind_spots())


def two_cracks():
    return FINE[1]["strain"] + (FINE[7]["strain"] - SOUND)


def amplifier(channels):
    strain = SOUND.copy()
    strain[2, channels] += 20 * SOUND[1, channels] ** 2
    return strain


def swapped(strain):
    return strain[:, [0, 1, 2, 4, 3, 5, 6, 7, 8, 9, 10, 11]]


@pytest.mark.parametrize("cracks", ["mesh", "resolved"])
@pytest.mark.parametrize(
    ("strain", "cause"),
    [
        (two_cracks(), "no single crack"),
        (amplifier(slice(None)), "distortion in the amplifiers"),
        (amplifier(4), "distortion in channel b2"),
        (swapped(FINE[4]["strain"]), "b1, b2.*swapped"),
        (swapped(SOUND), "b1, b2.*swapped"),
        (-FINE[4]["strain"], "tension reads positive"),
    ],
    ids=["two cracks", "amplifiers", "one amplifier", "swapped", "swapped and sound", "inverted"],
)
def test_what_no_single_crack_explains_gets_no_confident_position(strain, cause, cracks):
    model = load_model("axle", cracks=cracks)
    found = identify(model, noisy(model, strain, 100, 0.5, np.random.default_rng(0)))
    assert found.verdict == "unexplained"
    assert re.search(cause, str(found))
    assert found.interval is None or found.interval["x_mm"] == (0, 540)


@pytest.mark.parametrize("depth", [75, 110])
def test_a_crack_past_the_searched_depths_is_not_made_shallow(depth):
    strain = simulate(BEAM, 100, Crack(x_mm=560, depth_mm=depth)).strain
    found = identify(BEAM, noisy(BEAM, strain, 100, 1, np.random.default_rng(0)))
    assert found.cracked and found.interval["depth_mm"][1] > depth
    assert "deeper" in f"{found} {found.warnings}"


def test_a_crack_at_an_end_says_so():
    response = simulate(BEAM, 100, Crack(x_mm=1198, depth_mm=30))
    found = identify(BEAM, noisy(BEAM, response.strain, 100, 0.2, np.random.default_rng(0)))
    assert response.crack.x_mm == 1190
    assert found.interval["x_mm"][1] == 1200 and "at an end" in found.warnings[-1]


def test_mirror_images_are_listed_and_not_averaged():
    """Gauges placed symmetrically cannot tell a crack from its mirror image if they are all at the middle."""
    gauges = [{"name": f"g{depth}", "x_mm": 600, "depth_mm": depth} for depth in (0, 70, 200)]
    model = load_model("beam", cracks="resolved", gauges=gauges, elements=[61, 10])
    strain = simulate(model, 100, Crack(x_mm=480, depth_mm=25)).strain
    found = identify(model, noisy(model, strain, 100, 0.2, np.random.default_rng(0)))
    places = [found.crack.x_mm, *(rival.crack.x_mm for rival in found.rivals)]
    assert all(min(abs(x - truth) for x in places) < 8 for truth in (480, 720))
    assert found.probability < 0.65
    assert found.interval["x_mm"][0] < 490 and found.interval["x_mm"][1] > 710
