"""A pool says when its recordings do not agree, and does not when they do."""

import json
from functools import cache

import numpy as np
import pytest

from hotr_core import Crack, Recording, load_model, simulate
from hotr_field import Track, identify, measure, pool, write_recording
from hotr_field.cli.main import main
from hotr_field.verdict.agreement import equal_sizes
from tests.cases import noisy

WHEELSET, BEAM = load_model("wheelset"), load_model("beam")


@cache
def response(depth_mm):
    return simulate(WHEELSET, 9.66, Crack(x_mm=925, depth_mm=depth_mm, angle_deg=40) if depth_mm else None)


@cache
def trip(depth_mm, seed, wheelset=1):
    recording = response(depth_mm).record(track=Track(wheelset=wheelset), seconds=20, rate_hz=500, seed=seed)
    return measure(WHEELSET, recording, load="varying")


def on_the_rig(depths_mm, noise_percent=1):
    rng, cracks = np.random.default_rng(0), (depth and Crack(x_mm=500, depth_mm=depth) for depth in depths_mm)
    return [
        noisy(BEAM, simulate(BEAM, 128, crack or None).strain[:7], 128, noise_percent, rng)
        for crack in cracks
    ]


@pytest.mark.parametrize("last", [[15], [13, 17], [13, 17, 22]])
def test_a_growing_crack_is_not_averaged_away(last):
    trips = [trip(depth, seed) for seed, depth in enumerate([0] * 9 + last)]
    found = pool(WHEELSET, trips)
    assert (found.verdict, found.cracked, found.trips_agree) == ("unexplained", True, False)
    assert f"The strongest is recording {len(trips)}" in str(found)
    assert found.interval["depth_mm"][1] > last[-1] and found.p_value < 0.01 and not found.located


def test_one_cracked_wheelset_among_sound_ones():
    found = pool(WHEELSET, [trip(20 * (n == 3), n, wheelset=n) for n in range(1, 6)])
    assert (found.verdict, found.trips_agree) == ("unexplained", False) and "is recording 3" in str(found)


@pytest.mark.parametrize(("depth_mm", "verdict"), [(0, "no crack found"), (22, "crack")])
def test_trips_of_one_state_agree(depth_mm, verdict):
    found = pool(WHEELSET, [trip(depth_mm, seed) for seed in range(6)])
    assert (found.verdict, found.trips_agree) == (verdict, True)


@pytest.mark.parametrize(
    ("depths_mm", "noise_percent", "verdict"),
    [
        ([0] * 40 + [20], 2, "unexplained"),
        ([20, 20, 30, 30], 0.3, "unexplained"),
        ([30] * 8, 0.01, "crack"),
        ([0] * 8, 1, "no crack found"),
    ],
)
def test_under_a_steady_load(depths_mm, noise_percent, verdict):
    found = pool(BEAM, on_the_rig(depths_mm, noise_percent))
    assert (found.verdict, found.trips_agree) == (verdict, verdict != "unexplained")


def test_equal_sizes_are_told_apart_at_most_at_the_stated_rate():
    rng, deviation = np.random.default_rng(0), np.geomspace(0.3, 3, 7)
    rejected = sum(equal_sizes(rng.normal(1, deviation), deviation**2) < 0.05 for _ in range(2000))
    assert 40 <= rejected <= 120  # Bonferroni's correction is cautious: at most 100 are expected


def test_the_command_names_the_file(tmp_path, capsys):
    files = [str(tmp_path / f"day{day}.csv") for day in range(3)]
    for seed, file in enumerate(files):
        crack = Crack(x_mm=500, depth_mm=30) if seed == 1 else None
        write_recording(simulate(BEAM, 128, crack).record(noise_percent=1, seed=seed), file)
    assert main(["identify", "beam", *files, "--pool", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["trips_agree"] is False and f"{files[1]}, with a crack at x = 500 mm" in found["summary"]


def test_a_copy_with_fewer_digits_counts_once():
    one = simulate(BEAM, 128).record(noise_percent=1)
    rounded = Recording(one.names, one.samples.astype("f4"), one.rate_hz, one.units)
    assert pool(BEAM, [one, rounded]).seconds == identify(BEAM, one).seconds


def test_a_weak_alarm_is_not_located_and_a_strong_one_is_rounded():
    (strong,) = on_the_rig([30], 0.3)
    found = identify(BEAM, strong)
    assert found.located and str(found) == "Crack at x = 500 mm, 30 mm deep."
    false_alarms = (identify(BEAM, record, false_alarm=0.3) for record in on_the_rig([0] * 20, 5))
    weak = next(found for found in false_alarms if found.verdict == "crack")
    assert np.ptp(weak.interval["x_mm"]) > 300
    assert weak.cracked and not weak.located and weak.stress_intensity_mpa_sqrt_m is None
    assert str(weak).startswith("Crack detected, but not located") and not weak.as_dict()["located"]
