import numpy as np
import pytest

from hotr_book import Oscillator
from hotr_core.base.errors import InputError

# |X_0| to |X_4| from shooting in a separate code; pyHarm and tmdsimpy agree with them to five digits.
AMPLITUDES = [5.03727e-3, 1.574547, 7.49705e-3, 1.73218e-5, 1.40160e-4]


def test_harmonic_balance_gives_five_digits():
    assert np.abs(Oscillator().by_harmonic_balance(20, 16384)[:5]) == pytest.approx(AMPLITUDES, rel=1e-5)


def test_time_integration_gives_five_digits():
    assert np.abs(Oscillator().by_time_integration(4, 16384)) == pytest.approx(AMPLITUDES, rel=1e-5)


@pytest.mark.parametrize("oscillator", [Oscillator(0.2, 0.05, 0.45), Oscillator(0.05, 0.02, 1.3)])
def test_the_two_methods_agree_in_phase_too(oscillator):
    assert oscillator.by_time_integration(2) == pytest.approx(oscillator.by_harmonic_balance()[:3], rel=1e-3)


@pytest.mark.parametrize("solve", [Oscillator.by_harmonic_balance, Oscillator.by_time_integration])
def test_without_a_crack_there_is_one_harmonic(solve):
    assert solve(Oscillator(epsilon=0), 3) == pytest.approx([0, 1 / (1 - 0.36 + 0.012j), 0, 0], abs=2e-6)


@pytest.mark.parametrize("values", [{"epsilon": 1}, {"epsilon": -0.1}, {"zeta": 0}, {"omega": np.nan}])
def test_bad_values_are_named(values):
    with pytest.raises(InputError, match=next(iter(values))):
        Oscillator(**values)
