"""Tables that are shared or approximated, against those solved in full. The wheelset against another code."""

import numpy as np
import pytest

from hotr_core import Crack, crack_table, load_model
from hotr_core.crack.tables import compute_table
from hotr_core.structure.band import BandedSystem
from hotr_core.structure.build import build_structure
from hotr_core.structure.sections import gauge_rows
from hotr_field import table_near
from hotr_field.tables import nearby
from hotr_field.tables.slow import SLOW
from tests.cases import reference, small_axle, small_beam


def worst_difference(table, exact, harmonic=2):
    """Over every crack that converges, as a share of its own harmonic at all the gauges."""
    a, b = (one.strain(harmonic) / np.abs(one.uncracked) for one in (table, exact))
    return np.nanmax(np.linalg.norm(a - b, axis=-1) / np.linalg.norm(b, axis=-1))


def test_the_slow_route_gives_the_full_table():
    """At the end of its range, with strong damping, and with two of the five Fourier orders inertial.

    Two gauges have angles at which they see next to nothing, so each crack counts by its best angle.
    """
    shape = {"profile_mm": [[0, 150], [1400, 150]], "bore_mm": 40, "elements": [8, 2, 8]}
    gauges = [{"name": f"{x}", "x_mm": x, "angle_deg": x} for x in (290, 930)]
    model = small_axle(cracks="resolved", gauges=gauges, material={"damping_ratio": 0.03}, **shape)
    hz = int(SLOW * build_structure(model).bending_hz[0])
    table, exact = table_near(model, hz), compute_table(model, hz)
    for p in (1, 2, 4):
        a, b = (one.strain(p) / np.abs(one.uncracked) for one in (table, exact))
        error, size = (np.linalg.norm(part, axis=-1).max(axis=-1) for part in (a - b, b))
        assert 0 < np.max(error / size.clip(1e-7)) < 5e-4


def test_a_shared_table_holds_every_crack_of_the_wheelset_at_45_km_h():
    """A wheel seat's signal is purely inertial, so a frequency that is rounded by 1 % puts it 2 % off."""
    model = load_model("wheelset")
    hz = model.frequency_at(45)
    assert worst_difference(table_near(model, hz), compute_table(model, hz)) < 0.002


@pytest.mark.parametrize("cracks", ["mesh", "resolved"])
def test_the_static_table_is_the_limit_of_slow_ones(cracks):
    model = small_beam(cracks=cracks)
    table = table_near(model, 0)
    assert table.frequency_hz == 0 and {1, 2, 4} <= set(table.harmonics)
    assert worst_difference(table, crack_table(model, 1e-3)) < 5e-4


@pytest.mark.parametrize(
    ("model", "hz"),
    [
        (load_model("wheelset", elements=[24, 4, 6], cracks="mesh"), 4),  # wheel seats: purely inertial
        (small_beam(support="cantilever", gauges=[{"name": "a", "x_mm": 900, "measures": "velocity"}]), 70),
        *[(small_beam(), hz) for hz in (40, 100, 200, 400, 700)],
    ],
)
def test_a_shared_table_is_as_near_as_is_stated_for_every_crack(model, hz):
    farthest = hz * (1 + 0.99 * nearby.SAME_RESPONSE / nearby._steepness(model, hz))
    table = table_near(model, farthest)
    assert table.frequency_hz == hz
    assert worst_difference(table, compute_table(model, farthest)) < 0.002


@pytest.mark.parametrize("order", [0, 1, 3])
def test_the_banded_solver_equals_the_chain(order):
    structure = build_structure(load_model("wheelset", elements=[24, 4, 6], cracks="mesh"))
    orders, rows = np.array([order]), gauge_rows(structure)
    found = BandedSystem(structure.grid, structure.slices).influence(
        order, structure.extras(1, 0, orders), rows
    )
    expected = structure.chain(0, orders).influence(rows, structure.grid.axial)[:, 0]
    np.testing.assert_allclose(found, expected, atol=1e-8 * np.abs(expected).max())


@pytest.mark.parametrize("case", reference("wheelset"), ids=lambda case: str(case["crack"]))
def test_the_wheelset_is_within_a_tenth_of_the_other_code(case):
    """That code is good to about 5 %, and probably low."""
    table, expected = table_near(load_model("wheelset"), case["frequency_hz"]), case["strain"]
    if case["crack"] is None:
        np.testing.assert_allclose(table.uncracked, expected[1], rtol=0.02)
        return
    crack = Crack(**case["crack"])
    point = (
        np.interp(crack.x_mm / 1e3, table.x, range(table.shape[0])),
        np.interp(np.log(crack.depth_mm / 1e3), np.log(table.depth[0]), range(table.shape[1])),
        crack.angle_deg / 360 * table.shape[2],
    )
    second = table.at(np.array([point]), (2,))[0, 0]
    assert np.linalg.norm(second - expected[2]) < 0.1 * np.linalg.norm(expected[2])
