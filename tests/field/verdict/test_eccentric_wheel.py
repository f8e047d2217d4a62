"""A steady rig with an eccentric wheel: a baseline removes the wheel, as it did in version 1.0."""

import json
from dataclasses import replace

import pytest

from hotr_core import Crack, load_model, simulate
from hotr_field import identify, measure, write_recording
from hotr_field.cli.main import main

RIG = load_model("wheelset")
CRACK = Crack(x_mm=1130, angle_deg=140, depth_mm=25)


def run(crack, seed, eccentric=0.01):
    response = simulate(RIG, 9.66, crack)
    strain = response.strain.copy()
    strain[2] += eccentric * strain[1]
    return replace(response, strain=strain).record(seconds=10, rate_hz=300, noise_percent=0.2, seed=seed)


def test_a_baseline_on_the_same_wheels_keeps_the_steady_method(tmp_path, capsys):
    before, today = run(None, 0), run(CRACK, 1)
    found = identify(RIG, measure(RIG, today), baseline=measure(RIG, before))
    assert (found.load, found.verdict) == ("steady", "crack")
    assert found.crack.depth_mm == pytest.approx(CRACK.depth_mm, rel=0.25)
    files = [str(tmp_path / name) for name in ("today.csv", "before.csv")]
    for recording, file in zip((today, before), files, strict=True):
        write_recording(recording, file)
    assert main(["identify", "wheelset", files[0], "--baseline", files[1], "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["load"], printed["verdict"]) == ("steady", "crack")


@pytest.mark.parametrize("eccentric", [None, 0, 0.004])
def test_a_wheel_that_no_baseline_removes_is_a_varying_load(eccentric):
    found = identify(RIG, run(None, 1), baseline=None if eccentric is None else run(None, 0, eccentric))
    assert (found.load, found.verdict) == ("varying", "no crack found")
