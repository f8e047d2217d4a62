"""Floquet multipliers against closed forms and time integration, and the strain against gauges."""

import re
from dataclasses import replace

import numpy as np
import pytest

from hotr_core import Crack, InputError, load_model, natural_frequencies, simulate
from hotr_core.crack import MeshCrack, snap, split_mesh
from hotr_core.crack.compliance import mesh_stiffness
from hotr_core.crack.face import face_shapes
from hotr_core.crack.resolved import PENALTY
from hotr_core.crack.sites import resolved_cracks
from hotr_core.paper import rb_model
from hotr_core.response import Condensed, System, harmonic_balance, steady_state
from hotr_core.response.floquet import ClosedModes, floquet_multipliers
from hotr_core.structure import build_structure
from tests.cases import small_axle, small_beam

PAPER = Crack(x_mm=500, depth_mm=30)
AGREEMENT = 0.002


def integrated(system, frequency_hz):
    return steady_state(system, 2 * np.pi * frequency_hz, require_stable=False).multiplier


def reduced(model, crack, modes=20):
    structure = build_structure(model)
    return rb_model(structure, snap(structure, crack), modes)


def small_rig(**changes):
    return load_model("cantilever", **{"elements": [60, 5], "cracks": "mesh"} | changes)


@pytest.mark.parametrize("omega", [1.96, 2.0, 2.4])
def test_one_mode_gives_meissners_equation(omega):
    """With two stiffnesses, each for half a period, half the monodromy matrix's trace has a closed form."""
    lost = 0.02
    force, held = np.sqrt(lost), 1.0  # the open crack leaves the stiffness 1 − force² / held
    squared = (omega * np.arange(41)) ** 2
    stiffness = (held - force**2 / (1 - squared))[:, None, None] + 0j
    crack = Condensed(stiffness, np.ones(1), np.zeros((41, 0, 1)), np.zeros(0), np.arange(1), 1e5)
    modes = ClosedModes(np.ones(1), np.array([[force]]), (0.0, 0.0))
    found = floquet_multipliers(crack, harmonic_balance(crack), modes, omega)
    slow, half = np.sqrt(1 - lost), np.pi / omega
    expected = np.cos(half) * np.cos(slow * half) - (slow + 1 / slow) / 2 * np.sin(half) * np.sin(slow * half)
    assert found.sum().real / 2 + 1 == pytest.approx(expected + 1, rel=0.03)
    assert found.prod() == pytest.approx(1)


@pytest.mark.parametrize(
    ("frequency_hz", "stable"), [(158.1, True), (210.8, False), (626, True), (632, False)]
)
def test_the_papers_crack_agrees_with_time_integration(frequency_hz, stable):
    """At a superharmonic resonance, in the band at two thirds of the first frequency, and at twice it."""
    beam = load_model("beam")
    response = simulate(beam, frequency_hz, PAPER)
    assert response.stable is stable and len(response.warnings) == (not stable)
    expected = integrated(reduced(beam, PAPER, 6), frequency_hz)
    assert response.multiplier == pytest.approx(expected, abs=AGREEMENT)


@pytest.mark.parametrize(
    ("model", "crack", "frequency_hz"),
    [
        (small_rig(), Crack(x_mm=60, depth_mm=8), 789.3),
        (small_rig(), Crack(x_mm=60, depth_mm=8), 212.7),
        (
            small_rig(force_n=None, force_x_mm=None, clamp_acceleration_m_s2=1),
            Crack(x_mm=100, depth_mm=8),
            215.3,
        ),
        (small_axle(), Crack(x_mm=160, depth_mm=30), 1434.6),
    ],
    ids=["two modes", "cantilever", "moving clamp", "axle"],
)
def test_other_bands_agree_with_time_integration(model, crack, frequency_hz):
    response = simulate(model, frequency_hz, crack)
    assert response.stable is False
    expected = integrated(reduced(model, crack), frequency_hz)
    assert response.multiplier == pytest.approx(expected, abs=AGREEMENT)


def resolved_system(model, station, depth):
    """The whole mesh, split from top to bottom, with its faces tied to a resolved crack's opening shapes."""
    structure, depths = build_structure(model), np.array([depth])
    grid = structure.grid
    mesh = split_mesh(structure, MeshCrack(station, grid.r.shape[1]))
    shapes = face_shapes(grid, station, depths, 1.0)
    converged = resolved_cracks(model).converged(np.array([station]), depths)[0, 0]
    own = len(mesh.station) - mesh.faces[1].size
    tie = np.zeros((len(mesh.station), own + 3))
    tie[np.arange(own), np.arange(own)] = tie[mesh.faces[1], mesh.faces[0]] = 1
    tie[mesh.faces[1, :, 0], own:] = shapes.spectrum[0, 0].real
    whole = mesh.system
    mass, damping, stiffness = (tie.T @ each @ tie for each in (whole.mass, whole.damping, whole.stiffness))
    stiffness[own:, own:] += converged - mesh_stiffness(shapes, structure.material, station)[0]
    gaps = np.sqrt(np.diag(converged))[:, None] * np.eye(own + 3)[own:]
    damping = structure.rayleigh[0] * mass + structure.rayleigh[1] * stiffness
    return System(mass, damping, stiffness, tie.T @ whole.load, gaps, PENALTY, whole.outputs @ tie)


def test_a_resolved_crack_agrees_with_time_integration():
    model = small_beam(cracks="resolved")
    response = simulate(model, 865.8, Crack(x_mm=400, depth_mm=22))
    assert response.stable is False
    expected = integrated(resolved_system(model, 8, 0.022), 865.8)
    assert response.multiplier == pytest.approx(expected, abs=AGREEMENT)


def test_turning_a_crack_changes_nothing():
    axle = small_axle()
    one, other = (simulate(axle, 700, Crack(x_mm=160, depth_mm=20, angle_deg=angle)) for angle in (0, 135))
    assert one.multiplier == pytest.approx(other.multiplier)


def test_a_sound_part_decays_as_its_first_mode_does():
    beam = small_beam()
    first = natural_frequencies(beam, 1)[0]
    for method in ("exact", "linear"):
        response = simulate(beam, 2 * first, method=method)
        assert response.stable is True and response.multiplier == pytest.approx(np.exp(-0.002 * np.pi))


def test_what_is_not_judged_says_why():
    beam, crack = small_beam(), Crack(x_mm=400, depth_mm=25)
    undamped = replace(beam, material=replace(beam.material, damping_ratio=0))
    for response, reason in (
        (simulate(beam, 100, crack, method="linear"), "linear approximation"),
        (simulate(beam, 100, crack, reduction="rb"), "reduced model"),
        (simulate(beam, 60_000, crack), "only up to"),
        (simulate(undamped, 100), "without damping"),
    ):
        assert response.as_dict()["stable"] is None
        assert response.stability.startswith("Stability was not judged") and reason in response.stability


@pytest.mark.parametrize("share", [0.3, 0.5, 0.95, 1.0])
def test_the_largest_strain_is_found_without_a_gauge_there(share):
    """Accelerometers alone, against strain gauges along the edge that is not cracked."""
    crack, rig = Crack(x_mm=300, depth_mm=8), small_rig()
    row = [{"name": f"s{x}", "x_mm": x, "depth_mm": 20} for x in range(3, 400, 7)]
    frequency_hz = share * natural_frequencies(rig, 2)[1]
    read = simulate(small_rig(gauges=row), frequency_hz, crack).strain
    turns = np.exp(1j * np.outer(np.linspace(0, 2 * np.pi, 200), np.arange(11)))
    assert simulate(rig, frequency_hz, crack).peak_strain == pytest.approx(
        abs((turns @ read).real).max(), 0.1
    )


def test_a_resonance_past_the_elastic_range_is_warned_of():
    beam = load_model("beam", gauges=[{"name": "neutral", "x_mm": 135, "depth_mm": 100}])
    (warning,) = simulate(beam, 316, PAPER).warnings
    assert "elastic range" in warning and 27 < float(re.search(r"([\d.]+) %", warning)[1]) < 33
    slow = simulate(beam, 1)
    assert not slow.warnings
    assert slow.peak_strain == pytest.approx(6 * 1557.3 / (0.001 * 0.2**2) / 210e9, rel=0.1)  # M / E W


def test_a_recording_carries_units_and_the_shakers_distortion():
    gauges = [{"name": each, "x_mm": 200, "measures": each} for each in ("strain", "velocity")]
    rig = small_rig(gauges=gauges)
    response = simulate(rig, 70)
    listed = response.as_dict()
    assert list(listed["strain"]) == ["strain"] and list(listed["readings"]) == ["strain", "velocity"]
    recording = response.record(distortion_percent=2)
    assert tuple(recording.units) == ("m/m", "m/s")
    found = 2 * np.fft.rfft(recording.samples, axis=0)[[100, 200]] / len(recording.samples)
    np.testing.assert_allclose(found, [response.readings[1], 0.02 * simulate(rig, 140).readings[1]], 1e-6)
    with pytest.raises(InputError, match="needs a shaker"):
        simulate(small_beam(), 70).record(distortion_percent=1)
