import numpy as np
import pytest

from hotr_core.base.errors import InputError
from hotr_core.paper.genetic import AXLE_SETTINGS, BEAM_SETTINGS, Settings, evolve


def bowl(runs):
    rows, columns = np.ogrid[:49, :36]
    return np.broadcast_to(np.hypot(rows - 30, np.minimum(columns, 36 - columns)), (runs, 49, 36))


def test_elites_keep_the_best_and_the_history_ends_at_what_was_found():
    costs = np.random.default_rng(0).random((50, 119, 3))
    result = evolve(costs, BEAM_SETTINGS, np.random.default_rng(1))
    assert result.best.shape == result.mean.shape == (50, 41)
    assert np.all(np.diff(result.best) <= 0)
    assert np.all(result.mean >= result.best - 1e-15)
    assert np.array_equal(result.best[:, -1], costs.reshape(50, -1)[np.arange(50), result.found])


def test_it_beats_a_blind_search_with_as_many_trials():
    rng = np.random.default_rng(2)
    evolved = evolve(bowl(500), AXLE_SETTINGS, rng, periodic=(1,)).best[:, -1]
    blind = rng.choice(bowl(1).ravel(), (500, 10 + 8 * 50)).min(axis=1)
    assert evolved.mean() < 0.7 * blind.mean()


def test_a_seed_repeats_a_run():
    first, again, other = (evolve(bowl(5), AXLE_SETTINGS, np.random.default_rng(seed)) for seed in (3, 3, 4))
    assert np.array_equal(first.mean, again.mean)
    assert not np.array_equal(first.mean, other.mean)


def test_with_neither_crossover_nor_mutation_nothing_improves():
    result = evolve(bowl(20), Settings(10, 20, crossover=0, scale=0), np.random.default_rng(5))
    assert np.array_equal(result.best[:, 0], result.best[:, -1])
    assert result.mean[:, -1] == pytest.approx(result.best[:, -1])


@pytest.mark.parametrize("values", [(2, 10), (7, 0), (7, 40, 2, 1.5)])
def test_impossible_settings_are_refused(values):
    with pytest.raises(InputError):
        Settings(*values)
