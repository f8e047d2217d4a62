"""A report says what is true of the method and the sensors that gave its verdict."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from hotr_core import Crack, load_model, simulate
from hotr_field import Track, draw_verdict, identify, pool, write_report
from hotr_field.report import plot_harmonics
from tests.field.report.test_page import read

RIG = load_model("cantilever", elements=[40, 8])
KINDS = ("strain", "displacement", "velocity", "acceleration", "acceleration")
MIXED = replace(RIG, gauges=[replace(g, measures=kind) for g, kind in zip(RIG.gauges, KINDS, strict=True)])


@pytest.fixture
def page_of(tmp_path, monkeypatch):
    """The words of a verdict's section, those of the limits, and the section's table of numbers."""
    monkeypatch.setattr("hotr_field.report.page.DPI", 20)

    def page_of(model, result):
        write_report(tmp_path / "r.html", model, [("a", result)], overwrite=True)
        page = read(tmp_path / "r.html")
        rows = [[cell.text for cell in row.select("td")] for row in page.select("section details tr")]
        return *(" ".join(page.select_one(part).text.split()) for part in ("section", "#limits")), rows[1:]

    return page_of


@pytest.fixture(scope="module")
def wheelset():
    model = load_model("wheelset", elements=[48, 4, 12])
    response = simulate(model, 10, Crack(x_mm=1000, angle_deg=40, depth_mm=25))
    return model, response, [response.record(seconds=10, track=Track(), seed=seed) for seed in (0, 1)]


def test_a_varying_load_gets_its_own_evidence_and_limits(wheelset, page_of):
    model, _, trips = wheelset
    result = identify(model, trips[0])
    finding, limits, _ = page_of(model, result)
    assert result.load == "varying" and result.load_words in finding
    assert "load-blind second harmonic" in finding and "noise and the floor" in finding
    assert "no load can move" in limits and "eccentric" not in limits and "noise only" not in limits
    assert [text.get_text() for text in draw_verdict(model, result).texts] == [f"Load: {result.load_words}"]


def test_a_pooled_verdict_states_all_that_it_rests_on(wheelset, page_of):
    model, _, trips = wheelset
    finding, limits, _ = page_of(model, pool(model, trips, floor_ppm=5))
    assert "20 s used" in finding and "5 ppm" in finding and "the same in all" in limits


def test_a_steady_load_warns_of_an_eccentric_wheel(wheelset, page_of):
    model, response, _ = wheelset
    finding, limits, _ = page_of(model, identify(model, response.record(noise_percent=0.1)))
    assert "noise alone" in finding and "load-blind" not in finding
    assert "eccentric" in limits and "noise only" in limits and "oval" not in limits


def test_gauges_with_no_blind_combination_claim_none(wheelset, page_of):
    model, _, trips = wheelset
    ring = replace(model, gauges=model.gauges[:3])
    result = identify(ring, trips[0], load="varying")
    finding, limits, _ = page_of(ring, result)
    assert result.load == "varying" and "no load can move" not in finding + limits


def test_each_sensor_is_given_in_its_own_unit(page_of):
    response = simulate(MIXED, 230, Crack(x_mm=120, depth_mm=5))
    result = identify(MIXED, response.record(seconds=1, rate_hz=5000, noise_percent=0.001))
    _, limits, rows = page_of(MIXED, result)
    assert [row[1] for row in rows] == ["µm/m", "µm", "mm/s", "m/s²", "m/s²"]
    shown = [float(row[2].split()[0]) for row in rows]
    assert shown == pytest.approx(np.abs(response.readings[2]) * [1e6, 1e6, 1e3, 1, 1], rel=0.05)
    assert "shaker" in limits and "wheel" not in limits
    plot_harmonics(ax := Figure().subplots(), result)
    assert ax.lines[0].get_ydata().astype(float) == pytest.approx(abs(result.measured) / result.noise)


def test_a_shakers_distortion_is_drawn_as_such_and_in_the_sensors_unit(page_of):
    recording = simulate(RIG, 230).record(seconds=1, rate_hz=5000, noise_percent=0.05, distortion_percent=1)
    plot_harmonics(ax := Figure().subplots(), result := identify(RIG, recording))
    assert "fitted as 1 % of its first" in page_of(RIG, result)[0]
    assert "distortion of the shaker" in ax.get_legend_handles_labels()[1] and "m/s²" in ax.get_ylabel()
    assert [bar.get_height() for bar in ax.patches] == pytest.approx(abs(result.measured), rel=0.05)
