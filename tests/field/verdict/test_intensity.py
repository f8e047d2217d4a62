"""A crack's stress intensity, against another code, the energy that it releases, and a direct solution."""

import numpy as np
import pytest

from hotr_core import Crack, InputError, load_model, simulate
from hotr_core.crack import bending_compliance, geometry_factors
from hotr_core.structure import build_structure
from hotr_field import identify, stress_intensity


@pytest.mark.parametrize(("x_mm", "depth_mm", "expected"), [(925, 3, 3.19), (1250, 6, 4.58)])
def test_the_wheelset_agrees_with_a_tetrahedral_model(x_mm, depth_mm, expected):
    """The values are from the code that made wheelset.json, and are good to about 5 %."""
    found = stress_intensity(load_model("wheelset"), Crack(x_mm=x_mm, depth_mm=depth_mm))
    assert found == pytest.approx(expected, rel=0.05)


def test_a_beams_crack_releases_the_energy_that_its_compliance_says():
    """Irwin's relation in plane stress: K² / E = (M² / 2t) dC/da."""
    beam = load_model("beam")
    grid = build_structure(beam).grid
    less, more = (bending_compliance(grid, beam.material, 0.1, depth, 1.0) for depth in (0.028, 0.032))
    released = beam.moment_nm**2 / (2 * grid.thickness) * (more - less) / 0.004
    found = stress_intensity(beam, Crack(x_mm=500, depth_mm=30))
    assert found == pytest.approx(np.sqrt(210e9 * released) / 1e6, rel=0.03)


@pytest.mark.parametrize("depth_mm", [2, 17, 33])
def test_a_hollow_axle_between_the_knots_agrees_with_a_direct_solution(depth_mm):
    axle = load_model("axle", profile_mm=[[0, 180], [1000, 180]], bore_mm=70, elements=[50, 6, 36])
    nominal_mpa = axle.moment_nm * 0.09 / (np.pi / 4 * (0.09**4 - 0.035**4)) / 1e6
    factor = geometry_factors(build_structure(axle).grid, axle.material, 0.09, depth_mm / 1e3, 0.8)[0]
    found = stress_intensity(axle, Crack(x_mm=500, depth_mm=depth_mm))
    assert found == pytest.approx(factor * nominal_mpa * np.sqrt(np.pi * depth_mm / 1e3), rel=0.03)


def test_a_crack_outside_the_part_is_refused():
    with pytest.raises(InputError, match="outside"):
        stress_intensity(load_model("beam"), Crack(x_mm=5000, depth_mm=3))


def test_a_verdict_gives_it_for_the_load_that_was_recorded():
    beam, crack = load_model("beam", elements=[40, 10]), Crack(x_mm=510, depth_mm=40)
    harder = load_model("beam", elements=[40, 10], moment_nm=3 * beam.moment_nm)
    found = identify(beam, simulate(harder, 128, crack).record(noise_percent=0.1))
    assert found.relative_load == pytest.approx(3, rel=0.05)
    assert found.stress_intensity_mpa_sqrt_m == pytest.approx(stress_intensity(harder, crack, 128), rel=0.05)
    assert identify(beam, simulate(beam, 128).record(noise_percent=0.1)).stress_intensity_mpa_sqrt_m is None
