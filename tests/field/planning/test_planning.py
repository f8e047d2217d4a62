"""Planning: what is predicted must happen when it is tried."""

import numpy as np
import pytest

from hotr_core import Crack, InputError, load_model, simulate
from hotr_core.crack.cached import crack_table
from hotr_field import place_gauges, sensitivity
from hotr_field.verdict.detection import p_value
from hotr_field.verdict.sensitivity import cramer_rao, white_noise_variance
from tests.cases import noisy, small_beam


@pytest.mark.parametrize("probability", [0.5, 0.9])
def test_the_predicted_depth_is_found_as_often_as_predicted(probability):
    model, rng = small_beam(cracks="resolved"), np.random.default_rng(0)
    seen = sensitivity(model, 60, noise_percent=1, samples=6400)
    place = np.abs(seen.x_mm - 560).argmin()
    depth = seen.depth_map(probability)[place, 0]
    assert seen.probability_map(depth)[place, 0] == pytest.approx(probability, abs=1e-3)
    strain = simulate(model, 60, Crack(x_mm=seen.x_mm[place], depth_mm=depth)).strain
    runs = [noisy(model, strain, 60, 1, rng) for _ in range(1000)]
    assert np.mean([p_value(run.values[2], run.noise[2]) < 0.01 for run in runs]) == pytest.approx(
        probability, abs=0.04
    )


def test_four_times_the_record_is_worth_half_the_noise():
    model = small_beam(cracks="resolved")
    short, long, quiet = (
        sensitivity(model, 60, noise_percent=noise, samples=samples).depth_found()
        for noise, samples in ((1, 6400), (1, 25600), (0.5, 6400))
    )
    assert long == pytest.approx(quiet)
    assert long / short == pytest.approx(0.5**0.5, rel=0.05)  # a beam's signal grows with the depth squared


def test_the_bound_is_the_scatter_of_a_least_squares_fit():
    table = crack_table(load_model("beam", cracks="resolved"), 128)
    point, variance = np.array([90.5, 8.5, 0]), white_noise_variance(0.2, 6400)
    offsets = np.stack(np.meshgrid(np.linspace(-0.4, 0.4, 41), np.linspace(-0.06, 0.06, 41), 0), -1).reshape(
        -1, 3
    )
    ratios = (table.at(point + offsets, (2, 4)) / np.abs(table.uncracked)).reshape(len(offsets), -1)
    noise = np.random.default_rng(0).normal(size=(400, 8, 2)) @ [1, 1j] * np.sqrt(variance / 2)
    best = [np.linalg.norm(ratios - ratios[len(ratios) // 2] - run, axis=1).argmin() for run in noise]
    scatter = 1e3 * table.describe(point + offsets[best])[:, :2].std(axis=0)
    np.testing.assert_allclose(cramer_rao(table, point, variance), scatter, rtol=0.15)


def test_placed_gauges_see_more_than_the_papers():
    paper = load_model("axle", elements=[25, 4, 12])
    placed = place_gauges(paper, 100, 12)
    before, after = (
        sensitivity(m, 100, noise_percent=0.5, samples=6400).depth_found() for m in (paper, placed)
    )
    assert len({(gauge.x_mm, gauge.angle_deg) for gauge in placed.gauges}) == 12
    assert after < 0.9 * before


def test_more_gauges_than_sites_are_refused():
    with pytest.raises(InputError, match="count must be from 1 to 2"):
        place_gauges(small_beam(), 60, 3, x_mm=[100, 500])
