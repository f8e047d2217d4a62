"""A crack held open: its frequencies and stress intensity, against another code, theory and a table."""

import json

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.sparse.linalg import eigsh

from hotr_book import example
from hotr_core import Crack, InputError, load_model, natural_frequencies
from hotr_core.crack import bending_compliance, geometry_factors, snap, split_mesh
from hotr_core.structure import build_structure
from hotr_field.cli.main import main
from tests.cases import ROOT, small_axle, small_beam

DATA = ROOT / "tests" / "data"


@pytest.mark.parametrize("case", json.loads((DATA / "cantilever.json").read_text()))
def test_the_command_gives_the_other_codes_frequencies(case, capsys):
    crack = "x_mm={x_mm},depth_mm={depth_mm}".format(**case["crack"])
    assert main(["modes", "cantilever", "--crack", crack, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["crack"] == case["crack"] and len(found["frequencies_hz"]) == 8
    np.testing.assert_allclose(found["frequencies_hz"][:2], case["open_hz"], rtol=1e-6)
    np.testing.assert_allclose(found["sound_hz"][:2], case["sound_hz"], rtol=1e-6)


def test_the_command_shows_the_snapped_crack_and_the_drop(capsys):
    """105.4342 against 108.4029 Hz in the other code."""
    assert main(["modes", "cantilever", "--crack", "x_mm=120.4,depth_mm=6.3", "--count", "1"]) == 0
    text = capsys.readouterr().out
    assert "x = 120.0 mm, 6.0 mm deep" in text and text.split()[-3:] == ["105.43", "108.40", "2.739"]


@pytest.mark.parametrize(
    ("model", "x_mm", "depth_mm"),
    [
        (small_beam(elements=[18, 7]), 60, 130),
        (small_beam(support="cantilever"), 850, 125),  # the flap behind the crack has modes of its own
        (small_beam(elements=[2, 2]), 450, 75),
        (small_axle(), 200, 30),
        (small_axle(elements=[10, 3, 7]), 390, 10),  # the double modes barely split
        (load_model("wheelset", elements=[24, 4, 6], cracks="mesh"), 900, 60),
    ],
)
def test_a_crack_on_the_mesh_has_the_frequencies_of_the_split_mesh(model, x_mm, depth_mm):
    crack = Crack(x_mm=x_mm, depth_mm=depth_mm, angle_deg=100 * model.is_round)
    structure, found = build_structure(model), natural_frequencies(model, 12, crack=crack)
    whole = split_mesh(structure, snap(structure, crack)).system
    squares = eigsh(whole.stiffness.tocsc(), len(found) + 2, whole.mass.tocsc(), sigma=0)[0]
    np.testing.assert_allclose(2 * np.pi * found, np.sqrt(np.sort(squares))[:-2], rtol=1e-7)


@pytest.mark.parametrize(("x_mm", "depth_mm"), [(61.3, 2.7), (171, 4.5)])
def test_a_resolved_crack_lowers_a_slender_beam_as_the_handbooks_spring_does(x_mm, depth_mm):
    """An Euler–Bernoulli cantilever with a hinge, whose compliance is from Tada et al. (2000)."""
    model = load_model("cantilever", height_mm=10, elements=[200, 6], cracks="resolved")
    shape = np.polynomial.Polynomial([1.122, -1.40, 7.33, -13.08, 14.0])
    hinge_mm = 6 * np.pi * 10 * (shape**2 * [0, 1]).integ()(depth_mm / 10)  # EI times the compliance

    def across(z):
        """Carries (w, w′, w″, w‴), in units of the wavenumber, over a length z."""
        signs = np.array([np.cos(z), np.sin(z), -np.cos(z), -np.sin(z)])
        krylov = (np.array([np.cosh(z), np.sinh(z)] * 2) + signs) / 2
        return np.array([np.roll(krylov, row) for row in range(4)])

    def free_end(kl, hinge_mm):
        kink = np.eye(4)
        kink[1, 2] = hinge_mm * kl / 400
        return np.linalg.det((across(kl * (1 - x_mm / 400)) @ kink @ across(kl * x_mm / 400))[2:, 2:])

    theory = [
        brentq(free_end, *ends, (hinge_mm,)) / brentq(free_end, *ends, (0,)) for ends in ((1, 3), (3, 6))
    ]
    found = natural_frequencies(model, 2, crack=Crack(x_mm=x_mm, depth_mm=depth_mm))
    np.testing.assert_allclose(1 - found / natural_frequencies(model, 2), 1 - np.square(theory), rtol=0.05)


def test_a_resolved_crack_lowers_an_axle_as_its_compliance_and_rayleighs_quotient_say():
    """To first order Δf / f = c M² / 4U. A cantilever's first mode has M² = 8 U EI / L at the clamp."""
    gauges = [{"name": "a", "x_mm": 9, "angle_deg": 0}]
    shape = {"profile_mm": [[0, 100], [1600, 100]], "bore_mm": 0, "elements": [80, 4, 24]}
    model = load_model("axle", **shape, gauges=gauges, cracks="resolved")
    structure, crack = build_structure(model), Crack(x_mm=210, depth_mm=20, angle_deg=77)
    z = 1.8751 * 210 / 1600
    moment = (np.cosh(z) + np.cos(z) - 0.7341 * (np.sinh(z) + np.sin(z))) / 2
    rigidity = 1e9 * model.material.youngs_modulus_gpa * np.pi * 0.05**4 / 4
    compliance = bending_compliance(structure.grid, structure.material, 0.05, 0.02, 0.8)
    drop = 1 - natural_frequencies(model, 2, crack=crack) / natural_frequencies(model, 2)
    assert drop[0] == pytest.approx(2 * compliance * rigidity * moment**2 / 1.6, rel=0.05)
    assert 0 < drop[1] < drop[0] / 10  # bending in the other plane has the crack on its neutral axis


@pytest.mark.parametrize(
    ("cracks", "crack", "message"),
    [
        ("mesh", {"x_mm": 401, "depth_mm": 2}, "outside the beam"),
        ("mesh", {"x_mm": 100, "depth_mm": 20}, "goes through"),
        ("mesh", {"x_mm": 100, "depth_mm": 2, "angle_deg": 5}, "no angle_deg"),
        ("resolved", {"x_mm": 100, "depth_mm": 17}, "0.04 to 16 mm deep"),
    ],
)
def test_a_crack_that_cannot_be_is_refused(cracks, crack, message):
    with pytest.raises(InputError, match=message):
        natural_frequencies(load_model("cantilever", cracks=cracks), crack=Crack(**crack))


def test_the_stress_intensity_is_near_shin_and_cais():
    """The six opening shapes are made for the compliance. At the surface they give only a rough K."""
    structure = build_structure(load_model("wheelset", elements=[24, 4, 6]))
    table = np.loadtxt(example("shin-cai.csv"), delimiter=",", skiprows=1)
    found = [geometry_factors(structure.grid, structure.material, 0.1, 0.2 * a, b) for a, b in table[:, :2]]
    error = np.abs(found / table[:, 2:] - 1)
    assert np.all(error.max(axis=0) < [0.1, 0.3]) and error[:, 0].mean() < 0.04
