"""Each step of the method against something independent."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, linalg, stats

from hotr_core import load_model
from hotr_field.season import state
from hotr_field.season.changes import Changes, smooth
from hotr_field.season.finding import _inverse
from hotr_field.season.growth import depth_share, km_to_reach
from hotr_field.season.intake import summary_of
from hotr_field.season.layout import layout_of
from hotr_field.season.odds import crack_odds
from hotr_field.season.periods import MOST_PERIODS
from hotr_field.season.scatter import Scatter
from hotr_field.season.seats import from_nearest_seat, seat_edges
from hotr_field.season.summary import Summary
from hotr_field.season.watch import Watch
from tests.field.season.days import MODEL, measured


@pytest.mark.parametrize("seed", range(3))
def test_the_smoother_agrees_with_one_large_least_squares(seed):
    rng, count, size = np.random.default_rng(seed), 5, 4
    designs, values = rng.normal(size=(count, 3, size)), rng.normal(size=(count, 3))
    roots = rng.normal(size=(count, size, 2))
    steps = roots @ roots.mT
    changes = smooth(designs.mT @ designs, np.vecmat(values, designs), steps)

    of_jumps = linalg.block_diag(*designs) @ np.kron(np.tri(count), np.eye(size))
    covariance = of_jumps @ linalg.block_diag(*steps) @ of_jumps.T + np.eye(3 * count)
    weighted = np.linalg.solve(covariance, of_jumps).T
    assert changes.score.ravel() == pytest.approx(weighted @ values.ravel())
    linked = changes.between(slice(0, size)).transpose(0, 2, 1, 3).reshape(count * size, -1)
    assert linked == pytest.approx(weighted @ of_jumps)


def test_the_statistic_is_the_likelihood_ratio_averaged_over_the_depths():
    class OnePlace:
        cracks, points, z = np.ones((1, 1)), [0], slice(0, 1)
        products = [0], [0], cracks

    score, information = 0.9, 0.04  # 4.5 standard deviations, for a depth of 2.8 mm
    changes = Changes(np.array([[score]]), np.array([[[information]]]), None, None, None)
    cubes = np.linspace(0, 100, 20001)
    prior = sum(
        w * stats.halfnorm.pdf(cubes, scale=d**3) for w, d in [(0.4, 2.5), (0.3, 5), (0.2, 10), (0.1, 20)]
    )
    ratio = integrate.trapezoid(prior * np.exp(cubes * score - information * cubes**2 / 2), cubes)
    assert crack_odds(OnePlace, changes, np.array([0.25]))[0] == pytest.approx(np.log(0.25 * ratio))


@pytest.mark.parametrize("exponent", [0, 2, 3, 4])
def test_the_curves_of_growth_solve_paris_law(exponent):
    path = integrate.solve_ivp(lambda km, d: 2e-5 * d ** (exponent / 2), (0, 5000), [3.0], rtol=1e-10)
    end, power = path.y[0, -1], np.array(exponent / 2 - 1)
    assert end * depth_share(2e-5 * end**power, power, np.array(5000)) == pytest.approx(3, rel=1e-5)
    assert km_to_reach(end, np.array(3.0), 2e-5 * 3**power, power) == pytest.approx(5000, rel=1e-5)


@pytest.mark.parametrize(("noise", "along_one"), [(1, 0), (2, 0), (1, 5)])
def test_scatter_beyond_the_noise_is_learnt_and_a_slow_trend_is_not(noise, along_one):
    rng, scatter, direction = np.random.default_rng(0), Scatter(*np.zeros((2, 6, 6))), np.eye(6)[2]
    trips = [
        (
            np.eye(12),
            noise * rng.normal(size=12) + along_one * np.kron(rng.normal(size=2), direction) + day / 10,
        )
        for day in range(80)
    ]
    for pair in zip(trips, trips[1:], strict=False):
        scatter = scatter.after(*pair)
    factor, lasting = scatter.errors
    assert factor == pytest.approx(noise**2, rel=0.3)
    assert lasting[2, 2] >= along_one**2 and np.trace(lasting) - lasting[2, 2] <= 0.05 * lasting[2, 2] + 0.5


def test_the_state_stops_growing_and_survives_as_bytes():
    watch, summaries, sizes = (
        Watch.new(layout_of(MODEL), 8.0),
        [summary_of(measured(day)) for day in range(20)],
        [],
    )
    for day in range(80):
        watch.add(summaries[day % 20], 1000 + day, 500)
        sizes.append(len(state.to_bytes(watch)))
    assert len(watch.periods) == MOST_PERIODS and sizes[-1] < 1.01 * sizes[20] < 200_000
    assert watch.periods[0].first_day == 1000 and watch.periods[-2].first_day == 1078
    copy = state.from_bytes(watch.layout, state.to_bytes(watch))
    for one in (watch, copy):
        one.add(summaries[0], 1080, 500)
    assert copy.evidence == pytest.approx(watch.evidence) and state.from_bytes(watch.layout, b"junk") is None


def test_a_trip_that_says_nothing_of_the_second_harmonic_does_no_harm():
    watch, seen = Watch.new(layout_of(MODEL), 8.0), measured(0)
    empty = summary_of(replace(seen, trip=replace(seen.trip, unbiased=0 * seen.trip.unbiased)))
    dead = replace(empty, share=np.r_[0, empty.share[1:]])
    for day, summary in enumerate([empty, summary_of(seen), dead, summary_of(measured(1))]):
        watch.add(Summary.from_bytes(summary.to_bytes()), 1000 + day, 500)
        assert watch.evidence < 0


def test_a_place_is_measured_from_the_nearest_seat():
    assert seat_edges(MODEL) == [(344.5, 538.5), (1737.5, 1931.5)]
    words = from_nearest_seat(MODEL, 1637.5, 1617.5, 1647.5)
    assert words.startswith("100 mm from the inner edge of the right") and "from 90 to 120 mm" in words
    assert "towards the journal" in from_nearest_seat(MODEL, 500, 490, 550)
    assert from_nearest_seat(load_model("axle"), 170, 160, 180).startswith("at x = 170 mm")


def test_information_that_rounding_left_below_zero_gives_a_huge_variance():
    """Freeing a gauge cancels all information in some directions, which leaves errors of either sign."""
    assert np.diag(_inverse(np.diag([4.0, -1e-6]))) == pytest.approx([1 / 4, 1e9 / 4])
