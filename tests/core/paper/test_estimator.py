from dataclasses import replace
from functools import cache
from itertools import combinations, permutations

import numpy as np
import pytest

from hotr_core.base.errors import InputError
from hotr_core.crack.nodes import MeshCrack
from hotr_core.crack.tables import compute_table
from hotr_core.harmonics.synthetic import draw_harmonics
from hotr_core.paper import estimator
from hotr_core.paper.estimator import objective, paper_estimate
from hotr_core.paper.genetic import Settings
from hotr_core.response.linear import linear_approximation
from tests.core.paper.models import exact, model, structure

CRACKS = {"beam": MeshCrack(90, 2), "axle": MeshCrack(4, 2, 3)}


@cache
def table(name):
    return compute_table(model(name), 100, linear_approximation)


def recorded(name, load=1.0):
    strain = exact(name, CRACKS[name], 100) * abs(load) * np.exp(1j * np.angle(load) * np.arange(11))[:, None]
    rng = np.random.default_rng(0)
    return draw_harmonics(model(name).names, strain, 100, samples=6400, noise_percent=0, rng=rng)


@pytest.mark.parametrize(("both_directions", "pairs"), [(False, combinations), (True, permutations)])
def test_objective_is_the_papers_formula(both_directions, pairs, monkeypatch):
    monkeypatch.setattr(estimator, "FEATURES_AT_ONCE", 100)
    simulated, measured = np.random.default_rng(0).standard_normal((2, 7, 10)).view(complex)
    eta_s, eta_m = (
        np.array([[m / n for m, n in pairs(y, 2)] for y in each]) for each in (simulated, measured)
    )
    expected = 100 * np.linalg.norm(eta_s - eta_m[:, None], axis=2) / np.linalg.norm(eta_m, axis=1)[:, None]
    assert objective(simulated, measured, both_directions) == pytest.approx(expected)


def test_a_candidate_without_a_response_is_never_chosen():
    costs = objective(np.array([[1, 0], [np.nan, 1], [2, 1]]), np.array([[4.0, 1]]), False)
    assert costs[0] == pytest.approx([np.inf, np.inf, 50])


@pytest.mark.parametrize("name", CRACKS)
def test_least_objective_is_at_the_crack_whatever_the_load(name):
    found = paper_estimate(table(name), recorded(name, load=0.3 * np.exp(2j)))
    assert found.exhaustive.as_dict() == pytest.approx(CRACKS[name].described(structure(name).grid).as_dict())
    assert found.least_objective <= found.objective == found.best[-1]
    assert len(found.best) == len(found.mean) == (41 if name == "beam" else 51)


@pytest.mark.parametrize("name", CRACKS)
def test_a_large_population_finds_the_least_objective(name):
    found = paper_estimate(table(name), recorded(name), settings=Settings(200, 100))
    assert found.crack == found.exhaustive


def test_a_given_depth_is_kept():
    found = paper_estimate(table("beam"), recorded("beam"), depth_mm=31)
    assert found.crack.depth_mm == found.exhaustive.depth_mm == 30
    assert found.costs.shape == (119, 1, 1)


def test_a_seed_repeats_the_search():
    first, again, other = (paper_estimate(table("axle"), recorded("axle"), seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.mean, again.mean)
    assert not np.array_equal(first.mean, other.mean)


def test_the_other_direction_of_travel_gives_the_same_crack():
    backwards = table("axle").mirrored().at(np.array([[3, 1, 5]]), (0, 1, 2))[0]  # sector −3 of 8
    found = paper_estimate(table("axle"), replace(recorded("axle"), values=backwards))
    assert found.exhaustive == table("axle").crack((3, 1, 3))


def test_gauges_are_matched_by_name():
    whole = recorded("beam")
    some = replace(whole, names=("g4", "g1", "g3"), values=whole.values[:, [3, 0, 2]])
    assert paper_estimate(table("beam"), some).exhaustive.x_mm == 900


@pytest.mark.parametrize(
    ("names", "values", "cause"),
    [
        (("g1",), np.ones((3, 1)), "two gauges"),
        (("g1", "g2"), np.eye(3, 2, -2), "g2 has none"),
        (("g1", "x"), np.ones((3, 2)), "no gauge named x"),
    ],
)
def test_unusable_harmonics_are_named(names, values, cause):
    with pytest.raises(InputError, match=cause):
        paper_estimate(table("beam"), replace(recorded("beam"), names=names, values=values))
