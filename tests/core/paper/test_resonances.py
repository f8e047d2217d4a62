"""The peaks and valleys of the beam's second harmonic, at the frequencies that the paper's text gives."""

from functools import cache

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from hotr_core.crack.nodes import MeshCrack
from hotr_core.paper.reduction import rb_model
from hotr_core.response.harmonic_balance import harmonic_balance
from hotr_core.response.problem import reduce_to_gaps
from tests.core.paper.models import exact, structure


@cache
def reduced():
    return rb_model(structure("beam"), MeshCrack(50, 3))


def second_harmonic(frequency_hz):
    """By harmonic balance on the RB model, as in the paper."""
    condensed = reduce_to_gaps(reduced(), 2 * np.pi * frequency_hz, 10)
    return condensed.readings(harmonic_balance(condensed))[2]


def extremum(published_hz, gauge, sign):
    """Search 4 % either way, so that a curve with no extremum there ends up 4 % off."""

    def level(frequency_hz):
        return sign * np.log(np.abs(second_harmonic(frequency_hz)[gauge]))

    bounds = 0.96 * published_hz, 1.04 * published_hz
    found = minimize_scalar(level, bounds=bounds, options={"xatol": 1e-4 * published_hz}).x
    below, at, above = (
        sign * np.abs(exact("beam", MeshCrack(50, 3), share * found)[2, gauge]) for share in (0.995, 1, 1.005)
    )
    assert at < min(below, above), "the whole mesh has no extremum there"
    return found


@pytest.mark.parametrize("published_hz", [158, 316, 565])
def test_resonance(published_hz):
    assert extremum(published_hz, gauge=2, sign=-1) == pytest.approx(published_hz, rel=0.01)


@pytest.mark.parametrize(("published_hz", "gauge"), [(144, 1), (467, 0), (547, 1)])
def test_anti_resonance(published_hz, gauge):
    assert extremum(published_hz, gauge, sign=1) == pytest.approx(published_hz, rel=0.01)
