"""Verdicts on cracks that a static stress opens or shuts. Their harmonics come from the exact solver."""

import numpy as np
import pytest

from hotr_core import Crack, load_model, simulate
from hotr_field import identify, sensitivity
from hotr_field.verdict.closure import open_share, preload_factors
from tests.cases import noisy
from tests.field.verdict.errors import misses, preloaded, through_gauges

BEAM, AXLE = load_model("beam", cracks="resolved"), load_model("axle")
CASES = {
    "beam": (BEAM, 128, {"x_mm": 500, "depth_mm": 30}),
    "axle": (AXLE, 100, {"x_mm": 172.8, "depth_mm": 20.7, "angle_deg": 60}),
    "rig": (load_model("cantilever"), 300, {"x_mm": 120, "depth_mm": 6}),
}


@pytest.mark.parametrize("preload", [-1.2, -0.8, -0.3, 0, 0.5, 0.9])
def test_the_factors_are_those_of_a_fourier_transform(preload):
    angle = 2 * np.pi * np.arange(4096) / 4096
    loaded, unloaded = (np.fft.rfft(np.maximum(np.cos(angle) + s, 0)).real for s in (preload, 0))
    expected = {p: loaded[p] / unloaded[2 if p == 3 else p] for p in (1, 2, 3, 4)}
    assert preload_factors(preload) == pytest.approx(expected, abs=1e-4)
    assert open_share(preload) == pytest.approx(np.mean(np.cos(angle) + preload > 0), abs=1e-3)


@pytest.mark.parametrize("share", [-0.8, -0.4, 0.6, 0.8])
@pytest.mark.parametrize("case", CASES)
def test_a_preloaded_crack_is_placed_and_its_opening_is_told(case, share):
    (model, hz, crack), rng = CASES[case], np.random.default_rng(0)
    values = through_gauges(preloaded(model, hz, crack, share), rng)
    found = identify(model, noisy(model, values, hz, 0.2, rng))
    assert found.verdict == "crack" and all(held for _, held in misses(found, crack).values())
    low, high = found.open_share_interval
    assert low < open_share(share) < high < low + 0.25
    assert ("presses it shut" if share < 0 else "helps to open it") in str(found)
    assert found.as_dict()["open_share"] == found.open_share


def test_a_crack_with_no_preload_is_open_half_of_the_time():
    model, hz, crack = CASES["beam"]
    found = identify(model, noisy(model, preloaded(model, hz, crack, 0), hz, 1, np.random.default_rng(0)))
    assert found.open_share == pytest.approx(0.5, abs=0.05) and "static" not in str(found)


def test_without_the_higher_harmonics_the_depth_is_left_more_open():
    model, hz, crack = CASES["beam"]
    values = preloaded(model, hz, crack, 0.7)
    whole, cut = (
        identify(model, noisy(model, values[:n], hz, 0.2, np.random.default_rng(0))) for n in (7, 3)
    )
    assert np.ptp(cut.open_share_interval) > 3 * np.ptp(whole.open_share_interval)
    assert cut.interval["depth_mm"][0] < 30 < cut.interval["depth_mm"][1]


@pytest.mark.parametrize("case", CASES)
def test_a_third_harmonic_from_elsewhere_is_no_preload_and_no_misfit(case):
    """Each channel adds a cube of its own, whose harmonic is as large as the crack's second."""
    (model, hz, crack), rng = CASES[case], np.random.default_rng(0)
    values = preloaded(model, hz, crack, 0).copy()
    size = np.linalg.norm(values[2]) / np.linalg.norm(values[1])
    values[3] += size * rng.normal(size=len(model.names)) * values[1] ** 3 / np.abs(values[1]) ** 2
    found = identify(model, noisy(model, values, hz, 0.2, rng))
    assert found.verdict == "crack" and all(held for _, held in misses(found, crack).values())
    assert found.open_share_interval[0] < 0.5 < found.open_share_interval[1]


def test_where_its_own_weight_holds_a_crack_open_the_verdict_says_that_it_is_blind():
    """The solver gives such a crack no second harmonic; shaken harder, it shows, with its preload."""
    heavy, crack = load_model("cantilever", gravity=True, force_n=0.2), Crack(x_mm=60, depth_mm=6)
    held = simulate(heavy, 45, crack).readings
    assert np.abs(held[2]).max() < 1e-9 * np.abs(held[1]).max()
    found = identify(heavy, simulate(heavy, 45, crack).record(noise_percent=0.05))
    assert not found.cracked and any("own weight holds a crack open" in one for one in found.warnings)
    plan = sensitivity(heavy, 45, noise_percent=0.05, samples=6400)
    for reach in found.sensitivity, plan:
        assert any(spot.depth_mm is None and spot.x_mm[0] < 60 < spot.x_mm[1] for spot in reach.blind_spots())

    shaken = simulate(load_model("cantilever", gravity=True, force_n=400), 300, crack).record(
        noise_percent=0.2
    )
    found = identify(heavy, shaken)
    assert found.verdict == "crack" and all(held for _, held in misses(found, crack.as_dict()).values())


@pytest.mark.parametrize("x_mm, share", [(70, 0.8), (70, -0.8), (150, -0.8)])
def test_a_preload_does_not_hide_that_a_crack_may_be_past_the_searched_depths(x_mm, share):
    model, crack = load_model("cantilever", cracks="resolved"), {"x_mm": x_mm, "depth_mm": 7.5}
    found = identify(
        model, noisy(model, preloaded(model, 300, crack, share), 300, 0.3, np.random.default_rng(0))
    )
    assert found.interval["depth_mm"][1] > crack["depth_mm"]
    assert any("may be deeper" in warning for warning in found.warnings)
