"""Resolved cracks against the handbook and against much finer split meshes."""

import numpy as np
import pytest
from scipy.integrate import quad

from hotr_core import Crack, InputError, load_model, simulate
from hotr_core.crack.cached import crack_table
from hotr_core.crack.compliance import bending_compliance, converged_stiffness
from hotr_core.structure.build import build_structure
from tests.cases import reference, small_axle, small_beam


@pytest.mark.parametrize("share", [0.03, 0.05, 0.1, 0.2, 0.3])
def test_the_beams_compliance_is_the_handbooks(share):
    """An edge crack in pure bending: K = σ √(πa) F(a/h), with the usual quartic for F."""
    factor = np.polynomial.Polynomial([1.122, -1.40, 7.33, -13.08, 14.0])
    height, thickness = 0.2, 1e-3
    handbook = 72 * np.pi / (210e9 * thickness * height**2) * quad(lambda a: a * factor(a) ** 2, 0, share)[0]
    structure = build_structure(load_model("beam"))
    found = bending_compliance(structure.grid, structure.material, height / 2, share * height, 1.0)
    assert found == pytest.approx(handbook, rel=0.03)


def test_the_axles_compliance_has_converged():
    structure = build_structure(load_model("axle"))
    case = (structure.grid, structure.material, 0.09, 0.02, 0.8)
    assert bending_compliance(*case) == pytest.approx(bending_compliance(*case, divisions=10), rel=0.015)
    assert np.linalg.eigvalsh(converged_stiffness(*case)).min() > 0


@pytest.mark.parametrize(
    ("name", "case"),
    [("beam", case) for case in reference("harmonics-refined")]
    + [("axle", c) for c in reference("fine-axle")[::2]],
)
def test_the_second_harmonic_is_that_of_a_much_finer_mesh(name, case):
    found = simulate(load_model(name, cracks="resolved"), case["frequency_hz"], Crack(**case["crack"])).strain
    assert np.linalg.norm(found[2] - case["strain"][2]) < 0.1 * np.linalg.norm(case["strain"][2])


def test_the_answer_hardly_depends_on_the_working_mesh():
    crack = Crack(x_mm=263.5, depth_mm=17, angle_deg=26)
    coarse, fine = (
        simulate(load_model("axle", cracks="resolved", elements=elements), 20, crack).strain
        for elements in ([25, 4, 24], [50, 8, 36])
    )
    ratios = [strain[2] / np.abs(strain[1]) for strain in (coarse, fine)]
    assert np.linalg.norm(ratios[0] - ratios[1]) < 0.04 * np.linalg.norm(ratios[1])


@pytest.mark.parametrize("model", [small_beam(cracks="resolved"), small_axle(cracks="resolved", bore_mm=0)])
def test_the_table_interpolates_to_what_simulate_gives(model):
    table, rng = crack_table(model, 60), np.random.default_rng(1)
    for x in (0.58, 0.92):
        point = np.array([x * table.shape[0], rng.uniform(2, 10), rng.uniform(0, 100) * table.is_round])
        expected = simulate(model, 60, table.crack(point)).strain[[1, 2, 4]]
        error = np.linalg.norm(table.at(point[None], (1, 2, 4))[0] - expected, axis=1)
        assert (error < 0.03 * np.linalg.norm(expected, axis=1)).all()


def test_a_longer_crack_of_the_same_depth_gives_more():
    crack = Crack(x_mm=230, depth_mm=10, angle_deg=10)
    round_, long = (
        np.abs(simulate(small_axle(cracks="resolved", crack_aspect_ratio=aspect), 60, crack).strain[2, 1])
        for aspect in (1.0, 0.5)
    )
    assert 2 < long / round_ < 3.5  # twice the length, and it opens wider


@pytest.mark.parametrize("depth", [0.01, 140])
def test_a_depth_past_the_stated_range_is_refused(depth):
    with pytest.raises(InputError, match="can be 0.3 to 120 mm deep"):
        simulate(small_beam(cracks="resolved"), 60, Crack(x_mm=300, depth_mm=depth))
