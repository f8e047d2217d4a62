"""Several cracks solved together, against meshes in which each is really split."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg

from hotr_core import Crack, InputError, natural_frequencies, simulate
from hotr_core.crack import crack_problem, snap, split_mesh
from hotr_core.paper import rb_model
from hotr_core.response import Condensed, harmonic_balance, reduce_to_gaps, steady_state
from hotr_core.structure import build_structure
from tests.cases import small_axle, small_beam
from tests.core.jobs.test_stability import AGREEMENT

IN_A_BEAM = [Crack(x_mm=400, depth_mm=50), Crack(x_mm=450, depth_mm=100), Crack(x_mm=700, depth_mm=25)]
IN_AN_AXLE = [
    Crack(x_mm=200, depth_mm=20, angle_deg=45),
    Crack(x_mm=200, depth_mm=10, angle_deg=180),
    Crack(x_mm=160, depth_mm=20, angle_deg=90),
]
MODELS = [(small_beam(), IN_A_BEAM), (small_axle(), IN_AN_AXLE)]


def error(found, expected):
    return np.linalg.norm(found - expected, axis=-1) / np.linalg.norm(expected, axis=-1)


def split(model, cracks):
    structure = build_structure(model)
    return split_mesh(structure, [snap(structure, crack) for crack in cracks]).system


@pytest.mark.parametrize(("model", "cracks"), MODELS, ids=["beam", "axle"])
def test_cracks_on_the_mesh_agree_with_a_split_mesh(model, cracks):
    whole = reduce_to_gaps(split(model, cracks), 2 * np.pi * 90, 10)
    found = simulate(model, 90, cracks)
    assert error(found.readings, whole.readings(harmonic_balance(whole)))[:5].max() < 1e-5
    assert error(sum(simulate(model, 90, crack).readings[2] for crack in cracks), found.readings[2]) > 0.003
    assert len(found.cracks) == 3 and found.crack == found.cracks[0] and found.stable


@pytest.mark.parametrize(("model", "cracks"), MODELS, ids=["beam", "axle"])
def test_their_open_frequencies_agree_with_a_split_mesh(model, cracks):
    system = split(model, cracks)
    flexibilities = scipy.linalg.eigvalsh(system.mass.toarray(), system.stiffness.toarray())[::-1][:6]
    assert natural_frequencies(model, 6, crack=cracks) == pytest.approx(
        flexibilities**-0.5 / 2 / np.pi, rel=1e-7
    )


def test_their_motion_and_its_stability_agree_with_time_integration():
    model, cracks = small_beam(), [IN_A_BEAM[0], IN_A_BEAM[2]]
    structure, exact = build_structure(model), simulate(model, 211, cracks)
    assert error(simulate(model, 211, cracks, method="time").readings, exact.readings)[:3].max() < 0.01
    system = rb_model(structure, [snap(structure, crack) for crack in cracks], 12)
    assert exact.multiplier == pytest.approx(steady_state(system, 2 * np.pi * 211).multiplier, abs=AGREEMENT)


def test_resolved_cracks_shield_each_other_as_on_a_fine_split_mesh():
    """The mesh's faces are kept from sliding, as a resolved crack's are."""
    gauges = [{"name": "a", "x_mm": 251.25}, {"name": "b", "x_mm": 701.25}]
    cracks = [Crack(x_mm=405, depth_mm=40), Crack(x_mm=450, depth_mm=50)]

    def second_harmonic(model, some):
        whole = crack_problem(model, 100, some, 6)
        n = whole.normal
        parts = whole.stiffness[:, n][..., n], whole.force[n], whole.readout[..., n]
        opening = Condensed(*parts, whole.sound, np.arange(len(n)), whole.penalty)
        return opening.readings(harmonic_balance(opening))[2]

    shielding, lowering = [], []
    for changes in ({"cracks": "resolved", "elements": [54, 9]}, {"elements": [120, 15]}):
        model = small_beam(gauges=gauges, support="cantilever", **changes)
        both, one, other = (second_harmonic(model, some) for some in (cracks, *cracks))
        shielding.append(np.abs(both / (one + other)))
        sound, both, one, other = (
            natural_frequencies(model, 1, crack=c)[0] ** -2 for c in (None, cracks, *cracks)
        )
        lowering.append((both - sound) / (one + other - 2 * sound))
    assert shielding[1].max() < 0.9 and shielding[0] == pytest.approx(shielding[1], rel=0.03)
    assert lowering[1] < 0.9 and lowering[0] == pytest.approx(lowering[1], rel=0.04)


def test_small_resolved_cracks_in_an_axle_superpose_at_their_own_angles():
    model = small_axle(cracks="resolved")
    cracks = [
        Crack(x_mm=150, depth_mm=6, angle_deg=71),
        Crack(x_mm=290, depth_mm=9, angle_deg=205, preload_mpa=40),
    ]
    apart = sum(simulate(model, 300, crack).readings for crack in cracks)
    assert error(simulate(model, 300, cracks).readings, apart)[[0, 2, 3, 4]].max() < 0.01


@pytest.mark.parametrize(
    ("model", "one", "change"),
    [
        (small_beam(), IN_A_BEAM[0], {"x_mm": 410, "depth_mm": 25}),
        (small_beam(cracks="resolved"), IN_A_BEAM[0], {"x_mm": 470}),
        (small_axle(), IN_AN_AXLE[0], {"angle_deg": 135}),
        (small_axle(cracks="resolved"), IN_AN_AXLE[0], {"angle_deg": 350}),
    ],
)
def test_cracks_that_overlap_are_refused(model, one, change):
    with pytest.raises(InputError, match="two cracks overlap"):
        simulate(model, 100, [one, replace(one, **change)])


def test_a_list_of_one_or_none_is_that_crack_or_a_sound_part():
    model, crack = small_beam(), IN_A_BEAM[0]
    assert np.array_equal(simulate(model, 100, [crack]).readings, simulate(model, 100, crack).readings)
    assert simulate(model, 100, []).crack is None
    with pytest.raises(InputError, match="must be a Crack"):
        simulate(model, 100, (400, 50))
