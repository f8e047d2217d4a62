"""A clamp that gives, and gears or brake discs on an axle, against beam theory."""

import numpy as np
import pytest
from scipy.optimize import brentq

from hotr_core import Crack, InputError, load_model, natural_frequencies, simulate
from tests.cases import small_axle

DISC = {"x_mm": 1138, "width_mm": 150, "mass_kg": 250}


def bar(relative_stiffness):
    """400 × 4 mm, so that shear counts for little. The clamp's stiffness is in units of EI / L."""
    stiffness = relative_stiffness * 210e9 * 0.001 * 0.004**3 / 12 / 0.4
    keys = {"height_mm": 4, "elements": [800, 8], "clamp_stiffness_nm_per_rad": stiffness}
    return load_model("cantilever", **keys)


@pytest.mark.parametrize("stiffness", [0.5, 5, 100])
def test_the_frequencies_on_a_spring_are_euler_and_bernoullis(stiffness):
    """With z = βL, they solve 1 + cos z cosh z = (z / k) (sin z cosh z − cos z sinh z)."""

    def roots(k):
        def equation(z):
            return 1 + np.cos(z) * np.cosh(z) - z / k * (np.sin(z) * np.cosh(z) - np.cos(z) * np.sinh(z))

        return np.array([brentq(equation, *span) for span in ((0.1, 1.9), (3.9, 4.8), (7, 7.9))])

    expected = roots(stiffness) ** 2 * np.sqrt(210e9 * 0.004**2 / 12 / 7300) / 0.4**2 / (2 * np.pi)
    assert natural_frequencies(bar(stiffness), 3) == pytest.approx(expected, rel=0.004)


def test_the_spring_turns_by_the_moment_over_its_stiffness():
    keys = {"force_n": None, "force_x_mm": None, "moment_nm": 2.0, "elements": [40, 4]}
    keys["gauges"] = [{"name": "tip", "x_mm": 400, "measures": "displacement"}]
    rigid, soft, stiff = (
        simulate(load_model("cantilever", clamp_stiffness_nm_per_rad=k, **keys), 0.01).readings[1, 0]
        for k in (None, 500, 1e18)
    )
    assert soft - rigid == pytest.approx(-0.4 * 2.0 / 500, rel=1e-4)
    assert stiff == pytest.approx(rigid, rel=1e-5)


def test_a_crack_on_a_spring_gives_the_same_by_three_routes():
    keys = {"clamp_stiffness_nm_per_rad": 3000, "elements": [100, 10], "gravity": True, "force_n": 30}
    model, crack = load_model("cantilever", **keys), Crack(x_mm=120, depth_mm=6)
    exact = simulate(model, 350, crack).readings[2]
    resolved = simulate(load_model("cantilever", cracks="resolved", **keys), 350, crack).readings[2]
    assert simulate(model, 350, crack, reduction="rb").readings[2] == pytest.approx(exact, rel=0.01)
    assert resolved / resolved[-1] == pytest.approx(exact / exact[-1], abs=0.02)


def test_a_heavy_disc_on_a_cantilever_swings_and_twists_as_on_a_massless_shaft():
    shape = {"profile_mm": [[0, 50], [1000, 50]], "bore_mm": 0, "elements": [160, 2, 48]}
    shape["gauges"] = [{"name": "a", "x_mm": 100, "angle_deg": 0}]
    disc = {"x_mm": 803, "width_mm": 40, "mass_kg": 2000, "spin_inertia_kg_m2": 100}
    model = small_axle(discs=[disc], **shape)
    young, second_moment = 1e9 * model.material.youngs_modulus_gpa, np.pi * 0.05**4 / 64
    swing = 3 * young * second_moment / 0.803**3 / 2000
    twist = young / (1 + model.material.poisson_ratio) * second_moment / 0.803 / 100
    expected = np.sqrt(np.sort([swing, swing, twist])) / (2 * np.pi)
    assert natural_frequencies(model, 3) == pytest.approx(expected, rel=0.01)
    assert model.disc_seats_mm == ((783, 823),)


def test_a_discs_weight_bends_a_wheelset_against_its_journals():
    """The journals give P a between the rails, and a disc at mid-span W x / 2, at x from the nearer rail."""
    keys = {"gauges": [{"name": "a", "x_mm": 800, "angle_deg": 0}], "elements": [116, 3, 8]}
    plain, powered = (
        simulate(load_model("wheelset", discs=d, **keys), 0.01).strain[1, 0] for d in ([], [DISC])
    )
    assert powered / plain - 1 == pytest.approx(-250 * (800 - 388) / 2 / (12500 * (388 - 134.5)), rel=0.02)


@pytest.mark.parametrize(
    ("name", "keys", "cause"),
    [
        ("beam", {"clamp_stiffness_nm_per_rad": 1e6}, 'needs support = "cantilever"'),
        ("cantilever", {"clamp_stiffness_nm_per_rad": 0}, "clamp_stiffness_nm_per_rad must be from"),
        ("wheelset", {"discs": [DISC | {"x_mm": 2250}]}, "is off the axle"),
        ("wheelset", {"discs": [DISC | {"mass_kg": -1}]}, "mass_kg of a disc"),
        ("wheelset", {"discs": [{"x_mm": 900, "mass_kg": 90}]}, r"missing key width_mm in \[\[discs"),
        ("wheelset", {"discs": DISC}, r"must be a list of \[\[discs"),
        ("beam", {"discs": [DISC]}, "unknown key discs"),
    ],
)
def test_bad_keys_are_named(name, keys, cause):
    with pytest.raises(InputError, match=cause):
        load_model(name, **keys)
