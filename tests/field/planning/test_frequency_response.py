"""The frequency response: its choice of frequencies, its picture and its command."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from hotr_core import ConvergenceError, Crack, InputError, simulate
from hotr_core.plotting.sheet import rendered
from hotr_core.structure.sections import recent_sections, sound_fields
from hotr_field import draw_response, frequency_response
from hotr_field.cli.main import main
from hotr_field.planning import frequency_response as job
from tests.cases import small_axle, small_beam

BEAM, CRACK = small_beam(), Crack(x_mm=400, depth_mm=25)
COMMAND = "response beam --crack x_mm=500,depth_mm=30 --from 622 --to 642 --points 3"


@cache
def wide():
    return frequency_response(BEAM, 710, 1410, CRACK)


def test_a_band_between_the_even_points_is_found_and_its_edges_are_sharp():
    result = wide()
    ((low, high),) = result.unstable_bands_hz
    assert not any(low < f < high for f in np.linspace(710, 1410, job.EVEN))
    just = [low * 0.999, low * 1.001, high * 0.999, high * 1.001]
    assert [simulate(BEAM, f, CRACK).stable for f in just] == [True, False, False, True]
    assert len(result.frequencies_hz) <= job.MOST_CHOSEN and (np.diff(result.frequencies_hz) > 0).all()


def test_each_point_is_what_simulate_gives():
    result = wide()
    one = simulate(BEAM, result.frequencies_hz[7], CRACK)
    np.testing.assert_allclose(result.readings[7], one.strain)
    np.testing.assert_allclose(result.transmissibility()[7], one.transmissibility())


def test_a_point_that_does_not_converge_is_marked(monkeypatch):
    def failing(model, frequency_hz, *given, **options):
        if frequency_hz == 870:
            raise ConvergenceError
        return simulate(model, frequency_hz, *given, **options)

    monkeypatch.setattr(job, "simulate", failing)
    result = frequency_response(BEAM, 860, 900, CRACK, points=5)
    assert result.converged.tolist() == [True, False, True, True, True]
    assert "harmonic balance did not converge at 865 to 875 Hz" in result.warnings
    listed = json.loads(json.dumps(result.as_dict(), allow_nan=False))
    assert listed["responses"][1] is listed["stable"][1] is None
    assert "not converged" in [text.get_text() for text in draw_response(result).legends[0].get_texts()]


def test_a_sound_beam_with_any_gauges_is_drawn():
    gauges = [{"name": "$^$", "x_mm": 0, "measures": "velocity", "depth_mm": 75}, {"name": "b", "x_mm": 300}]
    result = frequency_response(small_beam(gauges=gauges), 100, 600, points=4)
    figure = draw_response(result)
    assert all(result.stable) and "over b" in figure.axes[1].get_ylabel() and rendered(figure, "png", 30)
    assert rendered(draw_response(replace(result, responses=(None,) * 4)), "png", 30)
    with pytest.raises(InputError, match="reference gauge"):
        draw_response(result, "c")


def test_the_command_prints_and_draws_the_band(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([*COMMAND.split(), "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["stable"] == [True, False, True] and "unstable at 627 to 637 Hz" in err
    assert not list(tmp_path.iterdir())
    assert main(COMMAND.split()) == 0
    assert capsys.readouterr().out.count("UNSTABLE") == 1 and (tmp_path / "beam-response.png").exists()
    assert main(COMMAND.split()) == 2 and "--force" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--from 700 --to 600", "must rise"),
        ("--from 0 --to 600", "lowest frequency"),
        ("--from 1 --to inf", "highest frequency"),
        ("--from 1 --to 2 --points 1", "points"),
        ("--from 1 --to 2 --points 1000000000", "points"),
        ("--from 1 --to 2 --output a.txt", ".png"),
        ("--from 1 --to 2 --crack x_mm=5000,depth_mm=3", "outside"),
    ],
)
def test_bad_input_is_refused_before_any_solving(flags, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(job, "simulate")
    assert main(["response", "beam", *flags.split()]) == 2 and cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("model", "crack"),
    [
        (small_beam(), Crack(x_mm=400, depth_mm=50)),
        (small_beam(cracks="resolved", material={"damping_ratio": 0}), Crack(x_mm=420, depth_mm=20)),
        (small_axle(), Crack(x_mm=180, depth_mm=30, angle_deg=30)),
    ],
)
def test_a_sweeps_interpolation_gives_what_a_direct_solution_does(model, crack):
    result = frequency_response(model, 103, 707, crack, points=4)
    recent_sections.cache_clear()
    sound_fields.cache_clear()
    for frequency_hz, swept in zip(result.frequencies_hz, result.readings, strict=True):
        direct = simulate(model, frequency_hz, crack).readings
        for p in 1, 2:
            assert np.linalg.norm(swept[p] - direct[p]) < 1e-6 * np.linalg.norm(direct[p])
