"""``hotr plan``, and where it may put rings."""

import json
from dataclasses import replace

import numpy as np
import pytest

from hotr_core import Gauge, InputError, load_model
from hotr_core.model.file import BUILT_IN
from hotr_field import plan, sensitivity, write_model
from hotr_field.cli.main import main
from hotr_field.planning.placement import own_angles
from hotr_field.planning.sites import free_sites
from hotr_field.wiring.patterns import sound_reading
from tests.cases import small_beam, turn_apart

POWERED = """
kind = "axle"
profile_mm = [
    [100, 130], [300, 130], [300, 160], [380, 160], [380, 200], [560, 200], [560, 172], [760, 172],
    [770, 205], [950, 205], [960, 172], [1880, 172], [1880, 200], [2060, 200],
    [2060, 160], [2140, 160], [2140, 130], [2340, 130],
]
bore_mm = 60
elements = [48, 3, 12]
support = "four-point"
axle_load_t = 18
journals_mm = [220, 2220]

[wheels]
x_mm = [470, 1970]
rails_mm = [470, 1970]
diameter_mm = 920
mass_kg = 300
tilt_inertia_kg_m2 = 20
spin_inertia_kg_m2 = 38

[[discs]]
x_mm = 1500
width_mm = 140
mass_kg = 90

[material]
youngs_modulus_gpa = 210
poisson_ratio = 0.3
density_kg_m3 = 7850
damping_ratio = 0.002
"""
"""A hollow axle with no gauges. Its gear's seat shows only in the profile, and its disc's only as a disc."""
FREE = [(560, 760), (960, 1430), (1570, 1880)]


@pytest.fixture
def powered(tmp_path):
    (path := tmp_path / "powered.toml").write_text(POWERED)
    return path


def is_free(x_mm, stretches=FREE, clearance=20):
    return any(left + clearance < x_mm < right - clearance for left, right in stretches)


def test_the_command_places_rings_off_the_seats_and_writes_a_model_that_loads(powered, capsys):
    out, picture = powered.with_name("out.toml"), powered.with_name("plan.png")
    command = ["plan", str(powered), "--rings", "3", "--per-ring", "4", "--noise-strain", "0.5"]
    assert main([*command, "--write", str(out), "--picture", str(picture), "--json"]) == 0
    planned, model = json.loads(capsys.readouterr().out), load_model(out)
    assert [gauge["x_mm"] for gauge in planned["gauges"]] == [gauge.x_mm for gauge in model.gauges]
    assert len(model.gauges) == 12 and all(is_free(gauge.x_mm) for gauge in model.gauges)
    assert model == load_model(powered, gauges=model.gauges) and picture.read_bytes().startswith(b"\x89PNG")
    assert planned["between_wheels_mm"]["median"] < planned["detectable_depth_mm"]["median"] < 40

    assert main(["plan", str(out), "--noise-strain", "0.5"]) == 0
    said = capsys.readouterr().out
    assert (
        "as in the model" in said and f"{planned['between_wheels_mm']['median']:.1f} mm at the median" in said
    )

    written = out.read_text()
    assert main([*command, "--write", str(out)]) == main([*command, "--write", str(powered), "--force"]) == 2
    assert (out.read_text(), powered.read_text()) == (written, POWERED)


def test_every_site_is_free(powered):
    stand_in = [Gauge(name="g", x_mm=1000)]
    sites = free_sites(load_model(powered, gauges=stand_in, elements=[200, 3, 12]), 40)
    assert all(map(is_free, sites))
    assert all(any(left < x < right for x in sites) for left, right in FREE)
    inboard = load_model(powered, gauges=stand_in, journals_mm=[660, 1780])
    assert all(is_free(x, [(960, 1430), (1570, 1694)]) for x in free_sites(inboard, 40))
    assert all(is_free(x, [(538.5, 1737.5)]) for x in free_sites(load_model("wheelset"), 40))


@pytest.mark.parametrize("sizes", [[4] * 6, [3] * 4, [5, 4, 4], [3] * 8, [6] * 3])
def test_no_two_gauges_share_an_angle(sizes):
    angles = np.concatenate(own_angles(sizes))
    apart = np.abs(turn_apart(angles[:, None], angles)) + 360 * np.eye(len(angles))
    assert apart.min() >= 7  # a swap then moves each by four times its own error


def test_noise_in_microstrain_is_that_share_of_the_reading():
    model = small_beam(cracks="resolved", gauges=[Gauge(name="only", x_mm=407)])
    percent = 100 * 2e-6 / (abs(sound_reading(model, 60)[0]) / np.sqrt(2))
    absolute = plan(model, frequency_hz=60, seconds=2, rate_hz=3200, noise_strain=2).sensitivity
    relative = sensitivity(model, 60, noise_percent=percent, samples=6400)
    np.testing.assert_allclose(absolute.depth_map(), relative.depth_map(), rtol=1e-6)


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_written_model_is_the_same_model(name, tmp_path):
    model = load_model(name)
    model = replace(
        model, gauges=(replace(model.gauges[0], name='a "µ" \\ 1', x_mm=300 + 1 / 3), *model.gauges[1:])
    )
    write_model(tmp_path / "m.toml", model)
    assert load_model(tmp_path / "m.toml") == model


@pytest.mark.parametrize(
    ("model", "keywords", "message"),
    [
        ("beam", {}, "needs the frequency"),
        ("beam", {"frequency_hz": 128, "per_ring": 4}, "a beam has no rings"),
        ("cantilever", {"frequency_hz": 53, "noise_strain": 1}, "give the noise in percent"),
        ("wheelset", {"rings": 6, "per_ring": 2}, "no combination that is blind"),
        ("wheelset", {"rings": 0}, "the number of rings must be from 1"),
        ("wheelset", {"rings": 30}, "the number of gauges must be from 1 to 96"),
        ("wheelset", {"rings": 2, "gauges": 8}, "either"),
        ("wheelset", {"noise_strain": -1}, "the noise in µm/m"),
    ],
)
def test_a_bad_plan_is_refused(model, keywords, message):
    with pytest.raises(InputError, match=message):
        plan(model, **keywords)
