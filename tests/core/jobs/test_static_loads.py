"""Own weight, preload and gap: against a separate code, split meshes, time integration and closed forms."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from hotr_core import Crack, InputError, crack_table, load_model, simulate, solve_contact
from hotr_core.crack import crack_problem, snap, split_mesh
from hotr_core.paper import rb_model
from hotr_core.response import System, integrate, rectified, steady_state
from hotr_core.structure import build_structure
from hotr_field import frequency_response, table_near
from hotr_field.cli.main import main
from tests.cases import ROOT, small_axle, small_beam
from tests.core.jobs.test_stability import AGREEMENT

CASES = json.loads((ROOT / "tests" / "data" / "cantilever-static.json").read_text())
CRACK = Crack(x_mm=400, depth_mm=50)
MOMENT_NM, HEIGHT, THICKNESS = 10.0, 0.15, 0.002
SURFACE_MPA = 6 * MOMENT_NM / (THICKNESS * HEIGHT**2) / 1e6


def beam(**changes):
    return small_beam(**{"moment_nm": MOMENT_NM, "thickness_mm": 1e3 * THICKNESS} | changes)


def error(found, expected):
    return np.linalg.norm(found - expected, axis=-1) / np.linalg.norm(expected, axis=-1)


@pytest.mark.parametrize("case", CASES, ids=["held-open", "weight", "preload", "gap", "two-cracks"])
def test_the_cantilever_agrees_with_a_separate_code(case):
    expected = (np.array(list(case["readings"].values())) @ [1, 1j]).T
    model, cracks = load_model("cantilever", gravity=case["gravity"]), [Crack(**c) for c in case["cracks"]]
    found = simulate(model, case["frequency_hz"], cracks).readings
    for p in (1, 2, 3):  # the file holds seven digits
        np.testing.assert_allclose(found[p], expected[p], rtol=0, atol=1e-5 * abs(expected[p]).max() + 1e-12)


@pytest.mark.parametrize(("preload_mpa", "gap_um"), [(-40, 0), (30, 0), (-20, 6)])
def test_an_axle_agrees_with_a_split_mesh(preload_mpa, gap_um):
    model = small_axle()
    crack = Crack(x_mm=200, depth_mm=20, angle_deg=90, preload_mpa=preload_mpa, gap_um=gap_um)
    structure = build_structure(model)
    grid, mesh = structure.grid, split_mesh(structure, snap(structure, crack))
    system, (left, right) = mesh.system, mesh.faces[..., 0]
    # Each node's share of the face: the integral of its hat function over rings, by the trapezium rule.
    r = np.linspace(*grid.r[5, [-1, 0]], 4001)
    hats = [np.interp(r, grid.r[5, ::-1], np.eye(5)[layer, ::-1]) for layer in mesh.layer[left]]
    pressure = np.zeros(len(system.load))
    pressure[right] = 1e6 * preload_mpa * np.trapezoid(hats * r, r) * 2 * np.pi / grid.sectors
    pressure[left] = -pressure[right]
    matrices, pairs = (system.mass, system.damping, system.stiffness), list(zip(left, right, strict=True))
    given = {"penalty": system.penalty, "frequency_hz": 300, "static_load": pressure, "gap": 1e-6 * gap_um}
    moving, resting = (solve_contact(*matrices, size * system.load, pairs, **given) for size in (1, 0))
    found = simulate(model, 300, crack)
    assert found.breathing == ("breathes",)
    assert error(found.readings[:4], (moving - resting)[:4] @ system.outputs.T).max() < 1e-4
    plain = simulate(model, 300, replace(crack, preload_mpa=0, gap_um=0))
    assert error(found.readings[3], plain.readings[3]) > 0.5


@pytest.mark.parametrize(("method", "reduction"), [("time", "rb"), ("exact", "rb"), ("exact", "sub")])
def test_time_integration_and_the_reduced_models_take_all_three(method, reduction):
    model = beam(support="cantilever", gravity=True)
    crack = replace(CRACK, preload_mpa=-1.1, gap_um=0.3)
    exact = simulate(model, 40, crack, harmonics=20).readings
    found = simulate(model, 40, crack, method=method, reduction=reduction, harmonics=20).readings
    assert error(found[:4], exact[:4]).max() < 0.02


def test_a_users_matrices_with_a_static_load_agree_with_runge_kutta():
    mass, stiffness, static = np.diag([1.0, 2.0]), np.array([[3.0, -1.0], [-1.0, 2.0]]), np.array([0.9, -0.4])
    damping, load, gap, omega = 0.3 * mass + 0.05 * stiffness, np.array([-1j, 0]), 0.1, 0.7

    def rates(t, state):
        x, v = state[:2], state[2:]
        contact = 2 * max(x[0] - x[1] - gap, 0) * np.array([-1, 1])
        force = static + (load * np.exp(1j * omega * t)).real + contact
        return np.r_[v, (force - damping @ v - stiffness @ x) / np.diag(mass)]

    given = {"penalty": 2, "frequency_hz": omega / 2 / np.pi, "static_load": static, "gap": gap}
    rest = solve_contact(mass, damping, stiffness, 0 * load, [(0, 1)], **given)[0].real
    assert np.abs(rates(0, np.r_[rest, 0, 0])).max() < 1e-12 and rest[0] - rest[1] > gap
    times = 2 * np.pi / omega * np.arange(14 * 256 + 1) / 256
    x = solve_ivp(rates, times[[0, -1]], np.r_[rest, 0, 0], t_eval=times, rtol=1e-8, atol=1e-10).y[:2].T
    spectrum = np.fft.rfft(x[-257:-1], axis=0)[:4] / [[256], [128], [128], [128]]
    found = solve_contact(mass, damping, stiffness, load, [(0, 1)], harmonics=20, **given)
    np.testing.assert_allclose(found[:4], spectrum, atol=2e-5)

    gaps = np.array([[-1.0, 1.0]])
    clearance = gaps @ np.linalg.solve(stiffness, static) + gap
    motion = integrate(
        System(mass, damping, stiffness, load, gaps, 2.0, np.eye(2), clearance), omega, 2, steps=256
    )
    np.testing.assert_allclose(motion.readings, x[:513] - rest, atol=2e-3)
    np.testing.assert_allclose(motion.gaps, x[:513] @ gaps.T + gap, atol=2e-3)


@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(st.floats(-3, 3), st.floats(0, 2), st.floats(-3, 3))
def test_the_rectified_series_with_a_mean_equals_a_fourier_transform(mean, size, phase):
    signal = np.maximum(mean + size * np.cos(2 * np.pi * np.arange(4096) / 4096 + phase), 0)
    spectrum = np.fft.rfft(signal)[:7] / np.r_[4096, np.full(6, 2048)]
    found = rectified(np.array([size * np.exp(1j * phase)]), 6, mean)[:, 0]
    np.testing.assert_allclose(found, spectrum, atol=2e-6)


@pytest.mark.parametrize("method", ["exact", "linear"])
@pytest.mark.parametrize("share", [-0.6, 0.5])
def test_a_small_resolved_crack_is_a_rectifier_with_an_offset(share, method):
    """The second harmonic of max(s + cos t, 0) goes as (1 − s²)^(3/2), and the third is s times it."""
    model, crack = beam(cracks="resolved", elements=[72, 6]), Crack(x_mm=417, depth_mm=2)
    plain = simulate(model, 20, crack, method=method).readings[2, 0]
    found = simulate(model, 20, replace(crack, preload_mpa=share * SURFACE_MPA), method=method).readings[:, 0]
    assert abs(found[2] / plain) == pytest.approx((1 - share**2) ** 1.5, rel=0.05)
    assert abs(found[3] / found[2]) == pytest.approx(abs(share), rel=0.05)


def test_a_resolved_crack_stops_closing_when_its_gap_passes_its_opening():
    """The mouth of a shallow edge crack opens by 5.83 σ a / E in plane stress (Tada's V = 1.458, times 4)."""
    model = beam(cracks="resolved")
    mouth_um = 5.83 * SURFACE_MPA * 2 / model.material.youngs_modulus_gpa
    cracks = [Crack(x_mm=400, depth_mm=2, gap_um=share * mouth_um) for share in (0.9, 1.1)]
    assert [simulate(model, 20, crack).breathing for crack in cracks] == [("breathes",), ("open",)]


@pytest.mark.parametrize(
    ("cracks", "hz", "nearby"), [("mesh", 40, False), ("resolved", 40, False), ("resolved", 10, True)]
)
def test_a_table_holds_the_static_loads(cracks, hz, nearby):
    model, closure = (
        beam(support="cantilever", gravity=True, cracks=cracks),
        {"preload_mpa": -0.8, "gap_um": 0.1},
    )
    table = table_near(model, hz, **closure) if nearby else crack_table(model, hz, orders=(2, 3), **closure)
    point = (len(table.x) // 2, table.shape[1] - 2, 0)
    expected = simulate(model, hz, replace(table.crack(point), **closure)).readings
    assert (
        error(table.at(np.array([point]), tuple(table.harmonics))[0], expected[table.harmonics]).max() < 0.004
    )


def test_a_table_knows_its_stresses_as_beam_theory_does():
    model = beam(support="cantilever", gravity=True, cracks="resolved", elements=[72, 6])
    table = table_near(model, 0, preload_mpa=0.25)
    inner, weight = (table.x > 0.15) & (table.x < 0.6), model.material.density_kg_m3 * 9.80665
    height = (1 - 2 * 0.4244 * table.depth / HEIGHT)[inner]
    sagging = 3 * weight * (0.9 - table.x[inner, None]) ** 2 / HEIGHT
    np.testing.assert_allclose(table.static_stress[inner] - 0.25e6, sagging * height, rtol=0.03)
    np.testing.assert_allclose(table.dynamic_stress[inner], 1e6 * SURFACE_MPA * height, rtol=0.02)


@pytest.mark.parametrize("cracks", ["mesh", "resolved"])
@pytest.mark.parametrize(
    ("closure", "state", "never"),
    [
        ({"preload_mpa": 3}, "open", "closes"),
        ({"gap_um": 200}, "open", "closes"),
        ({"preload_mpa": -3}, "shut", "opens"),
    ],
)
def test_a_crack_that_does_not_breathe_is_silent_and_gets_a_warning(cracks, closure, state, never):
    response = simulate(beam(cracks=cracks), 100, replace(CRACK, **closure))
    assert response.breathing == (state,) and response.stable
    assert len(response.warnings) == 1 and f"never {never}" in response.warnings[0]
    assert np.abs(response.readings[[0, 2, 3]]).max() < 1e-8 * np.abs(response.readings[1]).max()


def test_a_sweep_names_the_band_in_which_the_crack_stays_open():
    model, crack = load_model("cantilever", gravity=True, elements=[40, 5]), Crack(x_mm=210, depth_mm=4)
    assert "never closes, and gives no second harmonic, at 300 to" in str(
        frequency_response(model, 300, 620, crack, points=3).warnings
    )


def test_a_model_says_where_its_weight_holds_cracks():
    """The weight w beats end moments M where w (L − x)² / 2 > M, or if pinned w x (L − x) / 2 > M."""
    weight = beam().material.density_kg_m3 * 9.80665 * HEIGHT * THICKNESS
    (clamped,) = simulate(
        beam(support="cantilever", gravity=True, moment_nm=weight * 0.425**2 / 2), 1
    ).warnings
    (pinned,) = simulate(beam(gravity=True, moment_nm=weight * 0.275 * 0.625 / 2), 1).warnings
    assert "open at x = 50 to 450 mm" in clamped and "shut at x = 300 to 600 mm" in pinned
    assert simulate(beam(gravity=True, moment_nm=1000), 1).warnings == ()


def test_stability_under_a_preload_agrees_with_time_integration():
    model, crack, hz = beam(), Crack(x_mm=450, depth_mm=50, preload_mpa=0.5), 822
    structure = build_structure(model)
    system = rb_model(structure, snap(structure, crack), 12)
    system = replace(system, clearance=crack_problem(model, hz, crack).clearance)
    expected = steady_state(system, 2 * np.pi * hz, require_stable=False).multiplier
    assert simulate(model, hz, crack).multiplier == pytest.approx(expected, abs=AGREEMENT)
    assert abs(simulate(model, hz, replace(crack, preload_mpa=0)).multiplier - expected) > 4 * AGREEMENT


def test_bad_static_loads_are_named():
    for call, message in [
        (lambda: replace(CRACK, gap_um=-1), "gap_um must be from 0"),
        (lambda: replace(CRACK, preload_mpa=float("nan")), "preload_mpa must be a number"),
        (lambda: beam(gravity="yes"), "gravity must be true or false"),
        (lambda: small_axle(gravity=True), "unknown key gravity"),
        (lambda: simulate(beam(), 100, replace(CRACK, gap_um=1), method="linear"), "cannot take"),
        (lambda: crack_table(beam(), 100, "linear", gap_um=1), "cannot take"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_the_command_takes_static_loads_and_several_cracks(capsys):
    cracks = ["--crack", "x_mm=210,depth_mm=4,preload_mpa=-5", "--crack", "x_mm=120,depth_mm=6,gap_um=0.001"]
    assert main(["simulate", "cantilever", "--frequency", "400", "--json", *cracks]) == 0
    output = capsys.readouterr()
    found = json.loads(output.out)
    assert found["crack"] == found["cracks"][0] == {"x_mm": 210, "depth_mm": 4, "preload_mpa": -5}
    assert found["cracks"][1]["gap_um"] == 0.001 and found["breathing"] == ["shut", "breathes"]
    assert "never opens" in output.err
    assert main(["simulate", "cantilever", "--frequency", "400", *cracks[:2], *cracks[:2]]) == 2
    assert "overlap" in capsys.readouterr().err
