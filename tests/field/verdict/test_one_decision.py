"""The load, the baseline and copies are treated alike by identify, pool and the command."""

import json
import pickle
import shutil
from dataclasses import replace

import pytest

from hotr_core import Crack, load_model, simulate
from hotr_field import Track, identify, measure, pool, write_recording
from hotr_field.cli.main import main
from hotr_field.verdict import Load
from tests.field.verdict.test_eccentric_wheel import CRACK, RIG, run

SOUND = simulate(RIG, 9.66)


def written(folder, **recordings):
    for name, recording in recordings.items():
        write_recording(recording, folder / f"{name}.csv")
    return [str(folder / f"{name}.csv") for name in recordings]


def test_the_command_pools_under_a_steady_load(tmp_path, capsys):
    files = written(tmp_path, a=run(CRACK, 0, 0), b=run(CRACK, 1, 0))
    assert main(["identify", "wheelset", *files, "--pool", "--load", "steady", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["load"], found["verdict"], round(found["seconds"])) == ("steady", "crack", 20)


@pytest.mark.parametrize("given", ["recordings", "harmonics", "files"])
def test_wheels_that_were_out_of_round_only_in_the_baseline(given, tmp_path, capsys):
    today, before = run(None, 1, eccentric=0), run(None, 0, eccentric=0.01)
    if given == "files":
        files = written(tmp_path, today=today, before=before)
        assert main(["identify", "wheelset", files[0], "--baseline", files[1], "--json"]) == 0
        found = json.loads(capsys.readouterr().out)
    else:
        today, before = (measure(RIG, one) if given == "harmonics" else one for one in (today, before))
        found = identify(RIG, today, baseline=before).as_dict()
    assert (found["load"], found["verdict"]) == ("varying", "no crack found")


@pytest.mark.parametrize("pooled", [False, True])
def test_a_varying_baseline_on_gauges_that_cannot_be_blind_is_not_called_steady(pooled):
    pairs = replace(RIG, gauges=tuple(gauge for gauge in RIG.gauges if gauge.name[1] != "3"))
    today, before = run(None, 1, eccentric=0), SOUND.record(track=Track(speed_change_percent=0), seconds=10)
    found = pool(pairs, [today], baseline=before) if pooled else identify(pairs, today, baseline=before)
    assert found.load == "varying" and found.verdict != "crack"
    assert any("no combination that is blind" in warning for warning in found.warnings)


@pytest.mark.parametrize("load", ["steady", "varying"])
def test_a_recording_counts_once_however_often_it_is_given(load):
    trip = run(None, 2, eccentric=0)
    once, thrice = (pool(RIG, [trip, measure(RIG, trip, load=load), trip][:n], load=load) for n in (1, 3))
    assert (thrice.p_value, thrice.seconds) == (once.p_value, once.seconds)
    assert "left out recording 2, recording 3" in thrice.warnings[-1]


def test_a_copy_of_a_file_counts_once(tmp_path, capsys):
    (file,) = written(tmp_path, a=run(None, 2, eccentric=0))
    assert main(["identify", "wheelset", file, shutil.copy(file, f"{file}.csv"), "--pool", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["seconds"] == pytest.approx(10, rel=0.05)


def test_a_recording_as_its_own_baseline_is_warned_of():
    cracked = run(CRACK, 0, eccentric=0)
    assert "this same recording" in identify(RIG, cracked, baseline=cracked).warnings[-1]


def test_the_papers_estimator_allows_for_the_floor():
    beam = load_model("beam")
    recording = simulate(beam, 128, Crack(x_mm=500, depth_mm=30)).record(noise_percent=1)
    plain, floored = (identify(beam, recording, estimator="paper", floor_ppm=ppm) for ppm in (None, 1e5))
    assert plain.p_value < 1e-6 and floored.p_value > 0.01 and floored.floor_ppm == 1e5
    assert "within the noise and the floor" in floored.warnings[0]


def test_a_trip_survives_the_way_to_a_worker_and_adds_to_its_like():
    first, second = (measure(RIG, run(None, seed), load="varying") for seed in (0, 1))
    both = pickle.loads(pickle.dumps(first)) + second
    assert both.load_kind is Load.VARYING and len(set(both.digests)) == 2
    assert both.seconds == first.seconds + second.seconds and both.load == pytest.approx(1, rel=0.02)
