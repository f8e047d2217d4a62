"""RB, SUB and time integration against exact condensation."""

from dataclasses import replace

import numpy as np
import pytest

from hotr_core import simulate
from hotr_core.base.errors import InputError
from hotr_core.crack.nodes import MeshCrack, condense
from hotr_core.model.file import load_model
from hotr_core.paper.measurements import measurements
from hotr_core.paper.reduction import rb_model, reduced_response, sub_core, sub_model
from hotr_core.response.harmonic_balance import harmonic_balance
from hotr_core.response.linear import linear_approximation
from hotr_core.response.problem import reduce_to_gaps
from hotr_core.response.time_integration import steady_state
from hotr_core.structure.build import build_grid, build_structure, undamped_structure
from tests.core.paper.models import error, exact, structure

BEAM_CRACK, AXLE_CRACK = MeshCrack(50, 3), MeshCrack(4, 3, 1)
CASES = {
    "beam": (BEAM_CRACK, 128),
    "odd beam": (MeshCrack(11, 4), 128),  # deeper than the table, so SUB's skin must grow
    "axle": (AXLE_CRACK, 100),
    "wheelset": (MeshCrack(11, 2, 3), 15),
}


def test_rb_has_the_unknowns_that_the_paper_counts():
    assert len(rb_model(structure("beam"), BEAM_CRACK).load) == 52
    short_axle = build_structure(load_model("axle", elements=[3, 8, 36]))  # the paper's cross-section
    assert len(rb_model(short_axle, MeshCrack(1, 3)).load) == 350


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("method", "bound"), [("exact", 0.01), ("time", 0.02)])
def test_rb_is_near_the_exact_answer(name, method, bound):
    strain = reduced_response(structure(name), *CASES[name], method=method)
    reference = exact(name, *CASES[name])
    assert error(strain[1], reference[1]) < 1e-3
    assert error(strain[2], reference[2]) < bound


@pytest.mark.parametrize(("method", "bound"), [("exact", 1e-3), ("time", 0.02)])
def test_sub_is_near_the_exact_answer_on_a_beam(method, bound):
    strain = reduced_response(structure("odd beam"), *CASES["odd beam"], method=method, reduction="sub")
    assert error(strain[2], exact("odd beam", *CASES["odd beam"])[2]) < bound


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("reduction", ["rb", "sub"])
def test_the_linear_approximation_survives_reduction(name, reduction):
    strain = reduced_response(structure(name), *CASES[name], method="linear", reduction=reduction)
    assert error(strain[2], exact(name, *CASES[name], linear_approximation)[2]) < 0.01


@pytest.mark.parametrize("name", ["beam", "axle"])
def test_one_core_serves_every_crack(name):
    core, omega = sub_core(structure(name)), 2 * np.pi * 100
    for crack in (MeshCrack(1, 1), MeshCrack(7, 2), MeshCrack(len(structure(name).grid.x) - 2, 3)):
        condensed = sub_model(core, crack).condense(omega, 10)
        assert error(condensed.readings(harmonic_balance(condensed))[2], exact(name, crack, 100)[2]) < 1e-4


def test_the_krylov_solve_equals_direct_solves_of_the_assembled_sub_model():
    model, omega = sub_model(sub_core(structure("axle")), AXLE_CRACK), 2 * np.pi * 1600
    fast, direct = model.condense(omega, 2), reduce_to_gaps(model.system(), omega, 2)
    for part in ("stiffness", "force", "readout", "sound"):
        assert error(getattr(fast, part), getattr(direct, part)) < 1e-6


def test_more_modes_mend_a_gauge_that_six_leave_two_percent_off():
    crack = MeshCrack(90, 2)  # gauge 4 is near a zero of its field
    six, twenty = (
        np.abs(
            reduced_response(structure("beam"), crack, 128, modes=modes)[2] / exact("beam", crack, 128)[2] - 1
        )
        for modes in (6, 20)
    )
    assert twenty.max() < 0.01 < six.max() < 0.03


@pytest.mark.parametrize(
    ("method", "reduction"), [("exact", "rb"), ("time", "rb"), ("linear", "rb"), ("linear", "sub")]
)
def test_the_uncracked_model_has_one_harmonic(method, reduction):
    strain = reduced_response(structure("axle"), None, 100, method=method, reduction=reduction, harmonics=3)
    assert error(strain[1], condense(structure("axle"), AXLE_CRACK, 200 * np.pi).sound) < 1e-3
    assert np.abs(strain[[0, 2, 3]]).max() < 1e-7 * np.abs(strain[1]).max()


def balanced(system, omega):
    condensed = reduce_to_gaps(system, omega, 40)
    return condensed.readings(harmonic_balance(condensed, 4096))[2]


@pytest.mark.parametrize("frequency_hz", [128, 157])
def test_stiff_contact_converges_at_second_order_in_the_step(frequency_hz):
    system, omega = rb_model(structure("beam"), BEAM_CRACK), 2 * np.pi * frequency_hz
    reference = balanced(system, omega)
    errors = [error(steady_state(system, omega, steps=n).harmonics(2)[2], reference) for n in (128, 256, 512)]
    assert -np.diff(np.log2(errors)) == pytest.approx([2, 2], abs=0.2)


def test_fine_steps_do_not_make_the_contact_bounce():
    system, omega = rb_model(structure("beam"), BEAM_CRACK), 2 * np.pi * 250
    steady = steady_state(system, omega, steps=4096)
    assert error(steady.harmonics(2)[2], balanced(system, omega)) < 1e-3
    assert steady.gaps.min() > -1e-3 * steady.gaps.max()


def test_the_error_of_the_penalty_falls_as_its_inverse():
    system, omega = rb_model(structure("beam"), BEAM_CRACK), 2 * np.pi * 128
    *softer, rigid = (
        steady_state(replace(system, penalty=share * system.penalty), omega).harmonics(2)[2]
        for share in (0.01, 0.1, 1, 1000)
    )
    errors = [error(each, rigid) for each in softer]
    assert -np.diff(np.log10(errors)) == pytest.approx([1, 1], abs=0.1)
    assert errors[-1] < 1e-3


@pytest.mark.parametrize("name", ["beam", "axle"])
def test_measurements_of_nested_cracks_match_harmonic_balance(name):
    cracks = [MeshCrack(5, 1), MeshCrack(8, 2), MeshCrack(5, 3), MeshCrack(5, 2)]
    for crack, strain in zip(cracks, measurements(structure(name), cracks, 100), strict=True):
        assert error(strain[2], exact(name, crack, 100, harmonics=30)[2]) < 2e-3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"reduction": "sub"}, "only the linear approximation"),
        ({"reduction": "sub", "method": "time"}, "only the linear approximation"),
        ({"reduction": "guyan"}, "reduction must be"),
        ({"modes": 0}, "modes, not 0"),
    ],
)
def test_bad_requests_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        reduced_response(structure("axle"), AXLE_CRACK, 100, **options)


@pytest.mark.parametrize(
    ("elements", "reduction", "cause"), [([200, 16, 72], "rb", "too large"), ([150, 8, 36], "sub", "at most")]
)
def test_a_mesh_past_the_limit_is_refused_before_it_is_assembled(elements, reduction, cause):
    model = load_model("axle", elements=elements)
    large = undamped_structure(model, build_grid(model))
    with pytest.raises(InputError, match=cause):
        reduced_response(large, AXLE_CRACK, 100, method="linear", reduction=reduction)
    assert "slices" not in vars(large)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"frequency_hz": 0}, "frequency"),
        ({"method": "fast"}, "method must be"),
        ({"harmonics": 0}, "harmonics"),
    ],
)
def test_bad_input_is_refused_before_a_model_is_reduced(options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(load_model("beam"), **{"frequency_hz": 128, "reduction": "rb", **options})


def test_a_crack_below_the_skin_is_refused():
    with pytest.raises(InputError, match="skin only 3"):
        sub_model(sub_core(structure("axle")), MeshCrack(4, 4))
