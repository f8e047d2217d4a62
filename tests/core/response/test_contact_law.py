"""Harmonic balance under a reader's own contact law."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from hotr_core import ConvergenceError, Crack, InputError, simulate
from hotr_core.crack import crack_problem
from hotr_core.response import System, harmonic_balance, reduce_to_gaps
from tests.cases import small_beam

CRACK = Crack(x_mm=400, depth_mm=50, preload_mpa=-5)


def test_the_penalty_as_a_law_gives_what_simulate_does():
    problem = crack_problem(small_beam(), 211, CRACK)
    stiffness = problem.penalty * np.isin(np.arange(4), problem.normal)

    def law(jumps):
        return stiffness[:, None] * np.maximum(-jumps, 0)

    def jacobian(jumps):
        return -np.eye(4) * (stiffness * (jumps < 0))[:, None]

    expected = simulate(small_beam(), 211, CRACK).readings[1:]
    for given in (None, jacobian):
        found = problem.readings(harmonic_balance(problem, law=law, jacobian=given))[1:]
        np.testing.assert_allclose(found, expected, atol=1e-6 * np.abs(expected[1]).max())


def test_a_law_with_memory_may_give_its_jacobian():
    """A spring that answers a quarter of a period late is a stiffness of −ik in the first harmonic."""
    one = np.eye(1)
    problem = reduce_to_gaps(System(one, 0.1 * one, 2 * one, np.ones(1), one, 0, one), 1.0, 2)
    late = -0.5 * np.roll(np.eye(16), 4, axis=0)
    found = harmonic_balance(
        problem, 16, law=lambda g: np.tensordot(late, g, 1), jacobian=lambda g: late[:, None, :, None]
    )
    assert found[:, 0] == pytest.approx([0, 1 / (1 + 0.1j - 0.5j), 0], abs=1e-12)


def test_coulomb_friction_agrees_with_runge_kutta():
    """Two masses: the gap of one presses the other, which sticks and slides on a spring in series."""
    stiffness, load = np.array([[3.0, -0.5], [-0.5, 2.0]]), np.array([1, 1.5j])
    omega, normal, shear, friction = 0.6, 4.0, 6.0, 0.5

    def law(jumps):
        pressure, slide = normal * np.maximum(1 - jumps[:, 0], 0), jumps[:, 1]
        drag = np.zeros_like(slide)
        for n in [*range(len(slide))] * 2:
            limit = friction * pressure[n]
            drag[n] = np.clip(drag[n - 1] - shear * (slide[n] - slide[n - 1]), -limit, limit)
        return np.stack([pressure, drag], axis=1)

    def rates(t, state):
        x, v, slipped = state[:2], state[2:4], state[4]
        pressure, elastic = normal * max(1 - x[0], 0), shear * (slipped - x[1])
        drag = np.clip(elastic, -friction * pressure, friction * pressure)
        force = (load * np.exp(1j * omega * t)).real + [pressure, drag] - 0.5 * v - stiffness @ x
        return np.r_[v, force, 300 * (drag - elastic)]  # the slider gives way at once

    times = 2 * np.pi / omega * (5 + np.arange(128) / 128)
    x = solve_ivp(rates, (0, times[-1]), np.zeros(5), "LSODA", times, rtol=1e-7, atol=1e-9).y[:2]
    eye = np.eye(2)
    problem = reduce_to_gaps(System(eye, 0.5 * eye, stiffness, load, eye, 0, eye), omega, 15)
    found, expected = harmonic_balance(problem, 256, law=law), np.fft.rfft(x).T / 64
    assert abs(expected[3, 1]) > 0.03
    np.testing.assert_allclose(found[1:4], expected[1:4], atol=2e-3)


def test_a_bad_law_is_named_and_a_hopeless_one_says_so():
    problem = crack_problem(small_beam(), 211, CRACK, 2)
    with pytest.raises(InputError, match="in the shape of the jumps"):
        harmonic_balance(problem, 16, law=lambda jumps: jumps[:, 0])
    with pytest.raises(InputError, match="the Jacobian must be"):
        harmonic_balance(problem, 16, law=lambda jumps: -jumps, jacobian=lambda jumps: jumps)
    with pytest.raises(ConvergenceError, match="under this contact law"):
        harmonic_balance(problem, 16, law=lambda jumps: -1e9 * np.sign(jumps))
