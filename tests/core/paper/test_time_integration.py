"""Generalized-α against closed forms, SciPy's Runge–Kutta and its own plain march."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from hotr_core.base.errors import ConvergenceError, InputError
from hotr_core.response.problem import System
from hotr_core.response.stepping import Contact, generalized_alpha
from hotr_core.response.time_integration import integrate, steady_state


def chain(dashpot=0.0, penalty=0.5):
    """Three masses on springs with two contacts. The dashpot makes the damping non-proportional."""
    stiffness = np.array([[2.0, -1, 0], [-1, 2, -1], [0, -1, 2]])
    mass = np.diag([1.0, 2, 1.5])
    damping = 0.1 * mass + 0.05 * stiffness + np.diag([dashpot, 0, 0])
    gaps = np.array([[1.0, -1, 0], [0, 0, 1]])
    return System(mass, damping, stiffness, np.array([-1j, 0, -0.5j]), gaps, penalty, np.eye(3))


def runge_kutta(system, omega, times):
    def rate(t, y):
        x, v = y[:3], y[3:]
        contact = system.gaps.T @ (system.penalty * np.maximum(-system.gaps @ x, 0))
        force = (system.load * np.exp(1j * omega * t)).real + contact
        return [*v, *np.linalg.solve(system.mass, force - system.damping @ v - system.stiffness @ x)]

    return solve_ivp(rate, times[[0, -1]], np.zeros(6), "DOP853", times, rtol=1e-11, atol=1e-12).y[:3].T


@pytest.mark.parametrize("dashpot", [0.0, 0.3])
@pytest.mark.parametrize("rho_infinity", [0.0, 0.7, 1.0])
def test_motion_from_rest_converges_at_second_order(dashpot, rho_infinity):
    system = chain(dashpot)
    motions = [integrate(system, 0.9, 2, steps=steps, rho_infinity=rho_infinity) for steps in (200, 400, 800)]
    exact = runge_kutta(system, 0.9, motions[0].times)
    errors = [np.abs(each.readings[:: 2**i] - exact).max() for i, each in enumerate(motions)]
    assert np.log2(errors[:-1]) - np.log2(errors[1:]) == pytest.approx([2, 2], abs=0.15)
    assert errors[-1] < 2e-3 * np.abs(exact).max()


def test_steady_state_without_contact_is_the_frequency_response():
    system = replace(chain(0.3), gaps=np.zeros((0, 3)))
    exact = np.linalg.solve(system.stiffness + 0.9j * system.damping - 0.81 * system.mass, system.load)
    harmonics = steady_state(system, 0.9, steps=2048).harmonics(3)
    assert harmonics[1] == pytest.approx(exact, rel=1e-4)
    assert np.abs(harmonics[[0, 2, 3]]).max() < 1e-8


@pytest.mark.parametrize("dashpot", [0.0, 0.3])
def test_shooting_finds_the_motion_that_a_long_march_settles_on(dashpot):
    system = chain(dashpot)
    steady = steady_state(system, 0.9, steps=64)
    march = integrate(system, 0.9, 70, steps=64)
    assert steady.readings == pytest.approx(march.readings[-65:-1], abs=1e-7)
    assert steady.forces == pytest.approx(system.penalty * np.maximum(-steady.gaps, 0), abs=1e-3)
    assert steady.periods < 10


def test_multiplier_of_a_linear_oscillator_is_its_decay_over_a_period():
    one = np.ones((1, 1))
    system = System(one, 0.02 * one, one, np.ones(1, complex), np.zeros((0, 1)), 1.0, one)
    assert steady_state(system, 0.6).multiplier == pytest.approx(np.exp(-0.01 * 2 * np.pi / 0.6), rel=1e-4)


@pytest.mark.parametrize("rho_infinity", [0.3, 0.7])
def test_an_unresolved_mode_decays_by_rho_infinity_a_step(rho_infinity):
    one = np.ones((1, 1))
    system = System(one, 0 * one, 1e12 * one, np.ones(1, complex), one, 1.0, one)
    assert generalized_alpha(system, 1.0, rho_infinity).decay == pytest.approx(rho_infinity, rel=1e-3)


def test_contact_forces_obey_the_contact_law():
    rng = np.random.default_rng(1)
    for _ in range(30):
        root = rng.standard_normal((6, 6))
        compliance, penalty = root @ root.T, 10 ** rng.uniform(-1, 4)
        contact = Contact(compliance, penalty)
        for free in rng.standard_normal((5, 6)):
            forces = contact.stiffness(free) @ free
            law = penalty * np.maximum(-(free + compliance @ forces), 0)
            assert forces == pytest.approx(law, abs=1e-6 * np.abs(forces).max())


def test_a_motion_that_doubles_its_period_is_not_called_steady():
    """Driven at twice its bilinear frequency, an oscillator is parametrically unstable."""
    one = np.ones((1, 1))
    system = System(one, 0.01 * one, 0.7 * one, np.ones(1, complex), one, 0.3, one)
    omega = 4 * np.sqrt(0.7) / (1 + np.sqrt(0.7))
    march = integrate(system, omega, 200, steps=64).readings[:, 0]
    assert np.abs(march[-64:] - march[-128:-64]).max() > 0.5 * np.abs(march[-128:]).max()
    with pytest.raises(ConvergenceError, match="steady state"):
        steady_state(system, omega, steps=64)


def test_too_few_periods_is_an_error():
    with pytest.raises(ConvergenceError, match="in 2 periods"):
        steady_state(chain(), 0.9, max_periods=2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: steady_state(chain(), 0.0), "frequency"),
        (lambda: steady_state(chain(), 0.9, steps=2), "steps"),
        (lambda: steady_state(chain(), 0.9, rho_infinity=1.5), "rho_infinity"),
        (lambda: steady_state(chain(), 0.9, steps=16).harmonics(8), "harmonic 8"),
        (lambda: steady_state(replace(chain(), mass=np.triu(np.ones((3, 3)))), 0.9), "symmetric"),
        (lambda: integrate(chain(), 0.9, 0), "period"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
