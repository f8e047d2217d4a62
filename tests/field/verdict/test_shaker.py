"""Verdicts and plans on a rig, where the shaker has a second harmonic of its own."""

import json
from dataclasses import replace

import numpy as np
import pytest

from hotr_core import Crack, Gauge, InputError, load_model, simulate
from hotr_core.harmonics.synthetic import synthesize
from hotr_field import identify, place_gauges, sensitivity
from hotr_field.cli.main import main
from tests.cases import noisy
from tests.field.verdict.errors import Truth, at_any_phase, mismodelled, misses, rig_cases, through_gauges

RIG = load_model("cantilever")
MIXED = """
kind = "beam"
length_mm = 400
height_mm = 20
thickness_mm = 10
elements = [50, 5]
support = "cantilever"
cracks = "{cracks}"
{load}
material = {{youngs_modulus_gpa = 210, poisson_ratio = 0.3, density_kg_m3 = 7850, damping_ratio = 0.002}}
gauges = [
  {{name = "root", x_mm = 28}},
  {{name = "middle", x_mm = 204}},
  {{name = "a1", x_mm = 80, measures = "acceleration"}},
  {{name = "a2", x_mm = 320, measures = "acceleration"}},
  {{name = "laser", x_mm = 160, measures = "velocity"}},
  {{name = "tip", x_mm = 400, measures = "displacement"}},
]
"""
UNITS = {"µm/m": 1e6, "um/m": 1e6, "g": 1 / 9.80665, "m/s²": 1, "mm/s": 1e3, "mm": 1e3}
LOADS = {"force": "force_n = 20\nforce_x_mm = 56", "clamp": "clamp_acceleration_m_s2 = 30"}


@pytest.mark.parametrize("cracks", ["mesh", "resolved"])
@pytest.mark.parametrize("case", rig_cases(), ids=lambda case: str(case["crack"]))
def test_the_cracks_of_another_code_are_found_from_noisy_accelerations(case, cracks):
    hz, truth = case["frequency_hz"], case["crack"]
    sampling = {"seconds": 200 / hz, "rate_hz": 61 * hz, "units": "m/s^2"}
    recording = synthesize(RIG.names, case["readings"], hz, noise_percent=0.3, **sampling)
    found = identify(replace(RIG, cracks=cracks), recording)
    assert found.verdict == "crack"
    assert found.crack.x_mm == pytest.approx(truth["x_mm"], abs=6)
    # That code's crack is on its mesh, and so stiffer than a resolved one of the same depth.
    assert found.crack.depth_mm == pytest.approx(truth["depth_mm"], rel=0 if cracks == "mesh" else 0.2)
    assert misses(found, truth)["x_mm"][1]


@pytest.mark.parametrize("noise_percent", [0.01, 1])
@pytest.mark.parametrize("hz", [45, 190, 300, 480])  # but for the first, a sensor is beside a node
def test_a_sound_beam_under_a_distorted_shaker_is_not_called_cracked(hz, noise_percent):
    """With every stated error drawn. At the stated 1 %, 7 alarms or more in 200 have a chance of 0.4 %."""
    rng, sound = np.random.default_rng(0), Truth.of(RIG, hz, None)
    found = [identify(RIG, noisy(RIG, sound.draw(rng), hz, noise_percent, rng)) for _ in range(200)]
    assert sum(one.verdict != "no crack found" for one in found) < 7
    assert np.median([one.distortion_percent for one in found]) == pytest.approx(1, rel=0.1)
    assert any("distortion in the shaker" in warning for warning in found[0].warnings)


def test_a_crack_and_the_distortion_beside_it_are_both_measured():
    rng, case = np.random.default_rng(0), rig_cases()[1]
    truth = Truth.of(RIG, 300, case["crack"], case["readings"])
    for _ in range(5):
        values = through_gauges(truth.values + at_any_phase(truth.distortions[0], rng), rng)
        found = identify(RIG, noisy(RIG, values, 300, 0.2, rng))
        assert found.verdict == "crack"
        assert found.crack.x_mm == pytest.approx(210, abs=10)
        assert 0.5 < found.as_dict()["distortion_percent"] < 2


@pytest.mark.parametrize("crack", [{"x_mm": 38, "depth_mm": 5}, {"x_mm": 120, "depth_mm": 6}], ids=str)
def test_the_interval_holds_a_crack_that_looks_much_like_the_shaker(crack):
    """Below the first resonance, with every stated error. At 95 %, 6 misses in 40 have a chance of 1.4 %."""
    model, rng = replace(RIG, cracks="resolved"), np.random.default_rng(0)
    truth = Truth.of(model, 45, crack)
    found = [identify(model, noisy(model, truth.draw(rng), 45, 0.2, rng)) for _ in range(40)]
    held = [one.verdict == "crack" and misses(one, crack)["x_mm"][1] for one in found if one.cracked]
    assert len(held) > 20 and held.count(False) < 6


def test_one_sensor_cannot_tell_and_says_so():
    model = replace(RIG, gauges=RIG.gauges[-1:])
    found = identify(model, simulate(model, 45).record(noise_percent=0.1, distortion_percent=1))
    assert (found.verdict, found.cracked) == ("unexplained", False)
    assert "No crack was found, but one sensor cannot tell" in str(found)


@pytest.mark.parametrize("load", LOADS)
@pytest.mark.parametrize("cracks", ["mesh", "resolved"])
def test_the_command_reads_mixed_sensors_in_their_usual_units(cracks, load, tmp_path, capsys):
    (path := tmp_path / "rig.toml").write_text(MIXED.format(cracks=cracks, load=LOADS[load]))
    model, crack = load_model(path), Crack(x_mm=120, depth_mm=4)
    header = ",".join(["time (s)", *map("{} ({})".format, model.names, UNITS)])
    files = [tmp_path / "sound.csv", tmp_path / "cracked.csv"]
    for file, truth in zip(files, (None, crack), strict=True):
        record = simulate(model, 200, truth).record(noise_percent=0.2, distortion_percent=1)
        time = np.arange(len(record.samples)) / record.rate_hz
        rows = np.column_stack([time, record.samples * list(UNITS.values())])
        np.savetxt(file, rows, "%.9g", ",", header=header, comments="", encoding="utf-8")

    assert main(["identify", str(path), *map(str, files), "--json"]) == 0
    sound, cracked = map(json.loads, capsys.readouterr().out.splitlines())
    assert (sound["verdict"], sound["gauges"]) == ("no crack found", list(model.names))
    assert sound["distortion_percent"] == pytest.approx(1, rel=0.05)
    assert cracked["verdict"] == "crack"
    assert all(low <= getattr(crack, key) <= high for key, (low, high) in cracked["interval"].items())
    assert np.ptp(cracked["interval"]["x_mm"]) < 30


def test_a_plan_under_a_shaker_comes_true():
    """A crack that is planned to be found half of the time is, and distortion hides it."""
    model, rng = replace(RIG, cracks="resolved"), np.random.default_rng(0)
    plan = sensitivity(model, 300, noise_percent=2, samples=6400, distortion_percent=0)
    place = np.abs(plan.x_mm - 150).argmin()
    depth = plan.depth_map(0.5)[place, 0]
    truth = Truth.of(model, 300, {"x_mm": plan.x_mm[place], "depth_mm": depth})
    # The plan counts the model's errors as noise, so they are drawn.
    drawn = (mismodelled(truth.values + rng.normal() * truth.detuning, rng) for _ in range(200))
    found = [identify(RIG, noisy(RIG, through_gauges(one, rng), 300, 2, rng)).cracked for one in drawn]
    assert np.mean(found) == pytest.approx(0.5, abs=0.11)  # three standard deviations
    rough = sensitivity(model, 300, noise_percent=2, samples=6400, distortion_percent=5)
    assert rough.probability_map(depth)[place, 0] < 0.1


def test_placed_sensors_measure_the_same_and_see_more_than_evenly_spaced_ones():
    placed = place_gauges(RIG, 300, 5)
    assert placed.measures == RIG.measures
    before, after = (
        sensitivity(m, 300, noise_percent=0.5, samples=6400).probability(4) for m in (RIG, placed)
    )
    assert after > before + 0.03


def test_sensors_of_several_kinds_are_chosen_from_all_of_them():
    mixed = replace(RIG, gauges=[*RIG.gauges, Gauge(name="root", x_mm=30)])
    assert set(place_gauges(mixed, 300, 5).measures) == {"strain", "acceleration"}


def test_plans_that_cannot_work_are_refused():
    with pytest.raises(InputError, match="one sensor cannot tell"):
        place_gauges(RIG, 300, 1)
    with pytest.raises(InputError, match="distortion needs a shaker"):
        sensitivity(load_model("beam"), 128, noise_percent=1, samples=6400, distortion_percent=1)
