"""A beam with a clamp, a shaker and motion sensors, against another code, beam theory and the split mesh."""

import json
from dataclasses import replace

import numpy as np
import pytest

from hotr_core import Crack, InputError, crack_table, load_model, natural_frequencies
from hotr_core.crack.nodes import MeshCrack
from hotr_core.crack.readings import readings
from hotr_core.crack.split import split_mesh
from hotr_core.model.sensors import MEASURES
from hotr_core.response.harmonic_balance import harmonic_balance
from hotr_core.response.problem import reduce_to_gaps
from hotr_core.structure.build import build_structure
from tests.cases import EXAMPLES, ROOT, small_axle, small_beam

CASES = json.loads((ROOT / "tests" / "data" / "cantilever.json").read_text())
MIXED = [
    {"name": kind, "x_mm": 407 + 110 * k, "depth_mm": 7 * k, "measures": kind}
    for k, kind in enumerate(MEASURES)
]
RIGS = {
    "force": {"support": "cantilever", "moment_nm": None, "force_n": 3, "force_x_mm": 420},
    "clamp": {"support": "cantilever", "moment_nm": None, "clamp_acceleration_m_s2": 5},
    "moment": {"support": "cantilever"},
    "pinned": {"moment_nm": None, "force_n": 3, "force_x_mm": 400},
}


def read(model, frequency_hz, crack=None):
    return readings(model, crack, 2 * np.pi * frequency_hz, 10, harmonic_balance)


@pytest.mark.parametrize("case", CASES)
def test_the_cantilever_matches_the_other_code(case):
    model, expected = load_model("cantilever"), (np.array(list(case["readings"].values())) @ [1, 1j]).T
    found = read(model, case["frequency_hz"], Crack(**case["crack"]))
    np.testing.assert_allclose(found[1:3], expected[1:3], rtol=1e-4)
    np.testing.assert_allclose(natural_frequencies(model, 2), case["sound_hz"], rtol=1e-6)


def test_the_example_is_the_built_in_cantilever():
    assert load_model(EXAMPLES / "cantilever.toml") == load_model("cantilever")


@pytest.mark.parametrize("frequency", [40, 300])
def test_a_moving_clamp_shakes_the_tip_as_beam_theory_says(frequency):
    """Euler–Bernoulli: tip / base = (cos kL + cosh kL) / (1 + cos kL cosh kL), with k⁴ = ρAω² / EI."""
    gauges = [{"name": f"{x}", "x_mm": x, "measures": "acceleration"} for x in (0, 400)]
    model = load_model("cantilever", force_n=None, force_x_mm=None, clamp_acceleration_m_s2=2, gauges=gauges)
    kl = 0.4 * (7300 * 12 * (2 * np.pi * frequency) ** 2 / (210e9 * 0.02**2)) ** 0.25
    tip = (np.cos(kl) + np.cosh(kl)) / (1 + np.cos(kl) * np.cosh(kl))
    np.testing.assert_allclose(read(model, frequency)[1], [2, 2 * tip], rtol=0.015)


@pytest.mark.parametrize("rig", RIGS)
def test_every_load_and_sensor_is_the_same_on_the_split_mesh(rig):
    """The force and the strain gauge lie on the element behind the crack, and so on its +x face."""
    model, crack, omega = small_beam(gauges=MIXED, **RIGS[rig]), MeshCrack(8, 2), 2 * np.pi * 173
    structure = build_structure(model)
    whole = reduce_to_gaps(split_mesh(structure, crack).system, omega, 10)
    expected = structure.readings(whole.readings(harmonic_balance(whole)), omega)
    np.testing.assert_allclose(read(model, 173, crack.described(structure.grid))[:3], expected[:3], rtol=1e-7)


@pytest.mark.parametrize("cracks", ["mesh", "resolved"])
def test_a_table_holds_what_one_crack_reads_and_what_a_distorted_shaker_would(cracks):
    model = small_beam(gauges=MIXED, cracks=cracks, **RIGS["clamp"])
    crack_table(model, 700)
    table, point = crack_table(model, 700), (11, 2, 0)  # the second is from the disk
    np.testing.assert_allclose(
        table.at(np.array([point]), (1, 2, 4))[0], read(model, 700, table.crack(point))[[1, 2, 4]], rtol=2e-3
    )
    some = table.only(("velocity", "strain")).mirrored()
    assert some.measures == ("velocity", "strain")
    np.testing.assert_allclose(some.forced[list(table.harmonics).index(2)], read(model, 1400)[1, [2, 0]])
    np.testing.assert_allclose(table.bending_hz, natural_frequencies(model, len(table.bending_hz)))
    assert table.bending_hz[-2] < 2800 < table.bending_hz[-1]
    assert crack_table(small_beam(), 100).forced is None


def test_a_resolved_crack_moves_the_sensors_as_a_fine_split_mesh_does():
    """A split mesh's error has terms in its element size and in that squared: Richardson removes both."""
    rig, crack = {"gauges": MIXED[1:], **RIGS["force"]}, Crack(x_mm=225, depth_mm=37.5)
    split = [read(small_beam(elements=[48 * n, 8 * n], **rig), 50, crack)[2] for n in (1, 2, 4)]
    found = read(small_beam(elements=[96, 16], cracks="resolved", **rig), 50, crack)[2]
    np.testing.assert_allclose(found, np.array([1, -6, 8]) @ split / 3, rtol=0.03)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"moment_nm": 1}, "one load, but moment_nm and force_n"),
        ({"force_x_mm": None}, "go together"),
        ({"force_x_mm": 401}, "force_x_mm must be from 0 to 400"),
        ({"force_x_mm": 0}, "at a support"),
        ({"force_x_mm": 400, "support": "pinned"}, "at a support"),
        ({"support": "free"}, "support must be 'pinned' or 'cantilever'"),
        (
            {"force_n": None, "support": "pinned", "clamp_acceleration_m_s2": 1},
            'needs support = "cantilever"',
        ),
        ({"gauges": [{"name": "a", "x_mm": 1, "measures": "jerk"}]}, "measures of gauge a must be"),
    ],
)
def test_a_rig_that_makes_no_sense_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        load_model("cantilever", **changes)


def test_an_axle_refuses_motion_sensors():
    axle = small_axle()
    with pytest.raises(InputError, match="an axle takes strain gauges only"):
        replace(axle, gauges=(replace(axle.gauges[0], measures="velocity"),))
