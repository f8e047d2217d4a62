"""The uncracked models against beam theory."""

import numpy as np
import pytest

from hotr_core import load_model, natural_frequencies, simulate
from hotr_core.structure.build import build_grid, build_structure


def second_moment(diameter_mm, bore_mm=0):
    return np.pi * ((diameter_mm / 1e3) ** 4 - (bore_mm / 1e3) ** 4) / 64


@pytest.mark.parametrize("bore", [0, 60])
def test_the_wheelset_bends_as_beam_theory_says(bore):
    places = [200, 680, 830, 985, 1138, 1596]
    gauges = [{"name": f"{x}", "x_mm": x, "angle_deg": 7 * x} for x in places]
    model = load_model("wheelset", gauges=gauges, bore_mm=bore)
    diameter = np.interp(places, *np.transpose(model.profile_mm))
    arm = np.minimum(np.array(places) - 134.5, (2007 - 1500) / 2) / 1e3
    expected = 12_500 * 9.80665 * arm * diameter / 2e3 / (210e9 * second_moment(diameter, bore))
    found = simulate(model, model.frequency_at(40)).strain[1] * np.exp(1j * np.radians(7 * np.array(places)))
    np.testing.assert_allclose(found[1:], expected[1:], rtol=0.02)
    assert found[0] == pytest.approx(expected[0], rel=0.2)  # on the journal, half a diameter from the load


def test_wheels_add_their_mass_and_inertia():
    """On a light shaft, two masses at its thirds bounce at ω² = 162 EI / 5mL³; wheels tilt and twist."""
    wheels = {"x_mm": [1000, 2000], "rails_mm": [0, 3000], "mass_kg": 2000, "tilt_inertia_kg_m2": 0}
    shaft = {"profile_mm": [[0, 80], [3000, 80]], "journals_mm": [1000, 2000], "elements": [300, 2, 72]}
    material = {"density_kg_m3": 50}
    bending = 210e9 * second_moment(80)
    found = (
        natural_frequencies(load_model("wheelset", wheels=wheels, material=material, **shaft), 6) * 2 * np.pi
    )
    assert found[0] == pytest.approx(np.sqrt(162 * bending / (5 * 2000 * 3**3)), rel=0.015)
    twist = np.sqrt(2 * bending / 2.6 / 38)  # the second wheel, on the metre of shaft from the held first
    assert np.abs(found / twist - 1).min() < 0.01

    wheels |= {"x_mm": [0, 3000], "mass_kg": 0, "tilt_inertia_kg_m2": 900, "spin_inertia_kg_m2": 0}
    found = (
        natural_frequencies(load_model("wheelset", wheels=wheels, material=material, **shaft), 1) * 2 * np.pi
    )
    assert found[0] == pytest.approx(np.sqrt(2 * bending / (3 * 900)), rel=0.015)


def test_a_slender_beam_converges_to_euler_bernoulli_at_second_order():
    exact = np.pi / 2 * np.sqrt(210e9 * 0.02**2 / 12 / 7300) / 1.2**2
    errors = [
        natural_frequencies(load_model("beam", height_mm=20, elements=[along, across]), 1)[0] / exact - 1
        for along, across in ((60, 3), (120, 6), (240, 12))  # three across has no node at mid-height
    ]
    assert 0 < errors[2] < 0.015
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.15)


def test_damping_has_its_ratio_at_the_first_two_bending_modes():
    structure = build_structure(load_model("beam"))
    alpha, beta = structure.rayleigh
    omega = (
        2 * np.pi * np.array([320.73, 1130.4])
    )  # closed-crack frequencies of the code behind harmonics.json
    np.testing.assert_allclose((alpha / omega + beta * omega) / 2, 0.002, rtol=1e-4)


def test_the_mesh_follows_shoulders_and_supports():
    grid = build_grid(load_model("wheelset"))
    for x, diameter in ((134.5, 157), (344.5, 190), (388, 222), (441.5, 222), (538.5, 200), (1288, 187)):
        station = np.abs(grid.x - x / 1e3).argmin()
        assert (grid.x[station], 2 * grid.r[station, 0]) == pytest.approx((x / 1e3, diameter / 1e3))


def test_a_speed_gives_the_wheels_frequency():
    assert load_model("wheelset").frequency_at(100) == pytest.approx(9.6633, rel=1e-4)
