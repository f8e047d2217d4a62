"""Updating a model to a tap test."""

import json
from dataclasses import replace

import numpy as np
import pytest

from hotr_core import InputError, load_model, natural_frequencies, simulate
from hotr_field import fit_to_tap, identify
from hotr_field.cli.main import main
from tests.cases import small_axle

RIG = load_model("cantilever", elements=[50, 4])


def real(model, modulus_gpa, **clamp):
    return replace(model, material=replace(model.material, youngs_modulus_gpa=modulus_gpa), **clamp)


@pytest.mark.parametrize(
    ("modulus_gpa", "stiffness", "count"), [(210, 2e4, 3), (198, None, 3), (203, 8e3, 5)]
)
def test_it_finds_the_modulus_and_the_clamp(modulus_gpa, stiffness, count):
    """Five frequencies include the axial mode, which the clamp does not move."""
    bar = real(RIG, modulus_gpa, clamp_stiffness_nm_per_rad=stiffness)
    fitted = fit_to_tap(RIG, natural_frequencies(bar, count))
    assert fitted.material.youngs_modulus_gpa == pytest.approx(modulus_gpa, rel=0.005)
    assert 1 / fitted.clamp_stiffness_nm_per_rad == pytest.approx(1 / (stiffness or np.inf), abs=5e-6)
    np.testing.assert_allclose(natural_frequencies(fitted, 6), natural_frequencies(bar, 6), rtol=2e-3)


def test_an_axle_has_only_its_modulus_to_fit():
    axle = small_axle()
    fitted = fit_to_tap(axle, natural_frequencies(real(axle, 195), 1))
    assert fitted.material.youngs_modulus_gpa == pytest.approx(195, rel=1e-3)


def test_a_sound_bar_that_alarmed_no_longer_does():
    bar = real(RIG, 197.6)  # 3 % low
    recording = simulate(bar, 410).record(noise_percent=0.2, distortion_percent=2)
    assert identify(RIG, recording).verdict != "no crack found"
    tapped = fit_to_tap(RIG, natural_frequencies(bar, 3).round(1))
    assert identify(tapped, recording).verdict == "no crack found"


@pytest.mark.parametrize(
    ("taps", "message"),
    [
        ([110], "soft clamp from a low modulus"),
        ([110, 450, 1900], "do not fit"),
        ([110, "x"], "tapped frequency"),
    ],
)
def test_taps_that_cannot_serve_are_refused(taps, message):
    with pytest.raises(InputError, match=message):
        fit_to_tap(RIG, taps)


def test_the_flag_updates_the_model_and_prints_its_keys(capsys):
    taps = natural_frequencies(load_model("cantilever", clamp_stiffness_nm_per_rad=2e4), 3).round(2)
    assert main(["modes", "cantilever", "--tap", ",".join(map(str, taps)), "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["frequencies_hz"][:3] == pytest.approx(taps, rel=2e-4)
    assert "clamp_stiffness_nm_per_rad = " in printed.err
    assert main(["modes", "cantilever", "--tap", "106;abc"]) == 2
