import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.paper_timings import PUBLISHED, markdown, rows
from hotr_core.base.errors import InputError
from hotr_core.harmonics.correlation import recursive_correlation
from hotr_core.harmonics.synthetic import synthesize
from hotr_core.model.parts import Crack
from hotr_core.paper.estimator import ObjectiveTable
from hotr_core.paper.monte_carlo import CRACKS, ESTIMATORS, NOISE_PERCENT, Study, Trials
from tests.core.paper.models import model

AXLE_CRACK = Crack(x_mm=270, depth_mm=22, angle_deg=90)


@pytest.fixture(scope="module", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOTR_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@cache
def study(name):
    return Study.of(model(name), [{"beam": Crack(x_mm=290, depth_mm=20), "axle": AXLE_CRACK}[name]])


def test_the_cases_are_the_papers():
    assert [len(CRACKS[name]) * len(NOISE_PERCENT) for name in ("beam", "axle")] == [27, 18]
    places = sorted({crack.x_mm / 600 - 1 for crack in CRACKS["beam"]})
    assert places == pytest.approx([-0.7833, -0.5167, -0.25], abs=1e-4)


@pytest.mark.parametrize("name", ["beam", "axle"])
def test_without_noise_a_full_search_finds_the_crack(name):
    trials = study(name).trials(0, 0, runs=200)
    assert study(name).exact.crack(trials.truth).as_dict() == pytest.approx(trials.crack.as_dict())
    assert trials.success("exhaustive") == trials.success("likelihood", depth=True) == 1
    assert 0.1 < trials.success("genetic") < 1


def test_success_falls_with_noise_and_depends_on_noise_over_root_samples():
    low, middle, high = (each.success("exhaustive") for each in study("beam").all_trials(runs=300))
    assert low > middle > high
    short, long = (study("beam").trials(0, noise, samples=n, runs=300) for noise, n in ((2, 1000), (4, 4000)))
    assert all(np.array_equal(short.found[name], long.found[name]) for name in ESTIMATORS)


def test_drawn_harmonics_succeed_as_often_as_noisy_time_signals():
    beam, runs = study("beam"), 400
    signals = (
        synthesize(
            beam.exact.names, beam.strain[0], 128, seconds=0.125, rate_hz=8192, noise_percent=1, seed=seed
        )
        for seed in range(runs)
    )
    second = np.array([recursive_correlation(each.samples, 8192, 128)[2] for each in signals])
    candidates = ObjectiveTable.of(beam.linear)
    from_signals = np.mean(candidates.least(candidates.costs(second))[:, 0] == beam.truth[0, 0])
    drawn = beam.trials(0, 1, samples=1024, runs=4000, estimators=["exhaustive"]).success("exhaustive")
    assert 0.2 < drawn < 0.8
    assert from_signals == pytest.approx(drawn, abs=3 * np.sqrt(0.25 / runs))


def test_the_record_length_found_gives_its_success_rate_on_other_noise():
    beam = study("beam")
    needed = beam.samples_needed(0, "exhaustive", 0.8, noise_percent=5, runs=2000)
    enough, half = (beam.trials(0, 5, samples=n, seed=1).success("exhaustive") for n in (needed, needed / 2))
    assert half < 0.75 < enough < 0.9
    assert beam.samples_needed(0, "genetic", 0.99) == np.inf


def test_a_study_runs_the_estimators_that_it_is_given_without_the_field_tools(monkeypatch):
    def nearest(table, values, variance):
        """Least squares on the second harmonic, under the model's own load."""
        assert values.shape == (7, 4, 50) and variance.shape == (7, 4)
        misfit = np.linalg.norm(table.strain(2)[..., None] - values[2], axis=-2)
        return np.transpose(np.unravel_index(misfit.reshape(-1, 50).argmin(axis=0), table.shape))

    released = study("beam").trials(0, 0.05, runs=50)
    monkeypatch.setitem(sys.modules, "hotr_field.verdict", None)
    own = Study.of(model("beam"), study("beam").cracks, estimators={"nearest": nearest})
    trials = own.trials(0, 0.05, runs=50)
    assert list(trials.found) == ["genetic", "exhaustive", "nearest"]
    assert trials.success("nearest", depth=True) == 1
    assert np.array_equal(trials.found["genetic"], released.found["genetic"])
    assert list(replace(own, estimators={}).trials(0, 1, runs=5).found) == ["genetic", "exhaustive"]


def test_success_counts_round_the_axle():
    found = np.array([[5, 1, 0], [5, 0, 0], [5, 1, 35], [7, 1, 0]])
    trials = Trials(AXLE_CRACK, 1, 6400, np.array([5, 1, 0]), {"genetic": found}, 36)
    assert [trials.success("genetic", **options) for options in ({}, {"depth": True}, {"within": 1})] == [
        0.5,
        0.25,
        0.75,
    ]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Study.of(replace(model("beam"), cracks="resolved")), "mesh"),
        (lambda: Study.of(model("beam"), [Crack(x_mm=500, depth_mm=80)]), "at most 3 elements"),
        (lambda: Study.of(model("beam"), [Crack(x_mm=1500, depth_mm=10)]), "outside"),
        (lambda: Study.of(model("beam"), estimators={"genetic": print}), "something else"),
        (lambda: study("beam").trials(0, -1), "noise"),
        (lambda: study("beam").trials(3, 1), "crack"),
        (lambda: study("beam").trials(0, 1, runs=0), "runs"),
        (lambda: study("beam").trials(0, 1, estimators=["best"]), "estimator"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_the_timing_table_compares_answers_that_agree():
    rb, sub, ours = measured = rows(model("axle"), AXLE_CRACK, 100)
    assert sub.nonlinear is None
    assert sub.unknowns > rb.unknowns > ours.unknowns
    assert max(rb.error, sub.error) < 0.01
    assert "| RB, paper | 350 | – | 33.7 | 78.4 | 0.024 | 3270 | 112 | 33.7 |" in markdown(
        measured, PUBLISHED["axle"]
    )
