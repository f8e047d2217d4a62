"""The closure factor, integrated out."""

import numpy as np
import pytest

from hotr_field.verdict.closure import UNLOADED, Sums


@pytest.mark.parametrize("size", [1e-3, 1e-6, 1e-12, 1e-30])
def test_a_crack_that_predicts_nothing_explains_nothing(size):
    """Its pattern lies along the data, but no likely c makes it large enough. So χ² stays the data's own."""
    data, model = np.full((1, 1), 400.0), np.full((1, 1), size**2)
    sums = Sums(data, np.sqrt(data * model), model, 0 * data)
    _, misses = UNLOADED.weigh({2: sums}, 0.0)
    assert (sums.least + misses.min(axis=0)).item() == pytest.approx(400, rel=1e-3)
