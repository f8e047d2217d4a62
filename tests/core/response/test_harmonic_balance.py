"""The solver on small problems: its Jacobian, closed forms, and what must hold for any crack."""

from importlib import import_module

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.integrate import solve_ivp

from hotr_core import ConvergenceError, Crack, InputError, simulate, solve_contact
from hotr_core.response.aft import period
from hotr_core.response.harmonic_balance import GapEquations, Schedule
from hotr_core.response.linear import rectified
from tests.cases import small_axle, small_beam

M, K = np.diag([1.0, 2.0]), np.array([[3.0, -1.0], [-1.0, 2.0]])
C, LOAD = 0.15 * M + 0.05 * K, np.array([1.0, 0.5j])


@pytest.mark.parametrize(("harmonics", "samples"), [(1, 16), (4, 9), (10, 1024)])
def test_the_jacobian_equals_finite_differences(harmonics, samples):
    rng = np.random.default_rng(harmonics)
    stiffness, load = (
        rng.normal(size=(*shape, 2)) @ [1, 1j] for shape in ((2, harmonics + 1, 3, 3), (2, harmonics + 1, 3))
    )
    equations = GapEquations.of(stiffness, load, period(harmonics, samples))
    gap, penalty = rng.normal(size=equations.load.shape), rng.uniform(1, 50, (2, 3))
    steps = 1e-7 * np.eye(gap[0].size).reshape(-1, *gap.shape[1:])
    slopes = [
        (equations.residual(gap + h, penalty) - equations.residual(gap - h, penalty)) / 2e-7 for h in steps
    ]
    analytic = equations.jacobian(equations.period.signal(gap) < 0, penalty)
    np.testing.assert_allclose(
        analytic, np.reshape(slopes, (len(steps), 2, -1)).transpose(1, 2, 0), atol=1e-5
    )


def test_the_rectified_series_equals_a_fourier_transform():
    amplitude, phase = 2.5 * np.exp(0.7j), 2 * np.pi * np.arange(4096) / 4096
    spectrum = np.fft.rfft(np.maximum((amplitude * np.exp(1j * phase)).real, 0))[:9] / 2048
    spectrum[0] /= 2
    np.testing.assert_allclose(rectified(np.array([amplitude]), 8)[:, 0], spectrum, atol=1e-6)


@pytest.mark.parametrize("convert", [np.asarray, sparse.csr_array, sparse.coo_matrix])
def test_a_users_matrices_agree_with_runge_kutta(convert):
    omega, penalty, cycles = 0.7, 2.0, 25

    def rates(t, state):
        x, v = state[:2], state[2:]
        contact = penalty * max(x[0] - x[1], 0) * np.array([-1, 1])
        return np.r_[v, ((LOAD * np.exp(1j * omega * t)).real + contact - C @ v - K @ x) / np.diag(M)]

    times = 2 * np.pi / omega * (cycles + np.arange(256) / 256)
    motion = solve_ivp(rates, (0, times[-1]), np.zeros(4), t_eval=times, rtol=1e-8, atol=1e-10).y[:2]
    matrices = map(convert, (M, C, K))
    found = solve_contact(
        *matrices, LOAD, [(0, 1)], penalty=penalty, frequency_hz=omega / 2 / np.pi, harmonics=20
    )
    np.testing.assert_allclose(found[1:4], np.fft.rfft(motion).T[1:4] / 128, atol=2e-5)


def test_without_contact_the_answer_is_linear():
    expected = np.linalg.solve(K + 1j * C - M, LOAD)
    for pairs, penalty in (([], 1.0), ([(None, 0)], 0.0)):
        found = solve_contact(M, C, K, LOAD, pairs, penalty=penalty, frequency_hz=1 / (2 * np.pi))
        np.testing.assert_allclose(found, np.outer(np.arange(11) == 1, expected), atol=1e-12)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"pairs": [(0, 2)]}, "unknown of a pair"),
        ({"pairs": [(0, 1), (0, 1)]}, "singular"),
        ({"stiffness": np.zeros((2, 2))}, "singular"),
        ({"mass": np.eye(3)}, "mass is"),
        ({"damping": np.nan * C}, "not finite"),
        ({"samples": 8}, "at least 21 samples"),
    ],
)
def test_bad_matrices_are_named(change, cause):
    arguments = {"mass": M, "damping": C, "stiffness": K, "load": LOAD, "pairs": [(0, 1)]} | change
    with pytest.raises(InputError, match=cause):
        solve_contact(**arguments, penalty=1, frequency_hz=0.1)


def test_a_solver_that_runs_out_of_steps_says_so(monkeypatch):
    solver = import_module(
        "hotr_core.response.harmonic_balance"
    )  # the folder exports a function of this name
    monkeypatch.setattr(solver, "SCHEDULES", (Schedule(1e-3, 2, 1, 1, steps=2),))
    with pytest.raises(ConvergenceError, match="did not converge"):
        simulate(small_beam(), 100, Crack(x_mm=400, depth_mm=25))


@settings(max_examples=15, deadline=None, derandomize=True, database=None)
@given(st.floats(30, 370), st.floats(5, 35), st.integers(0, 7), st.sampled_from([0.01, 3.0]))
def test_turning_and_loading_act_as_symmetry_demands(x, depth, sector, factor):
    """Turning a crack by α turns its field and delays harmonic p by pα; a load scales every harmonic."""
    ring = [{"name": f"g{k}", "x_mm": 205, "angle_deg": 45 * k + 10} for k in range(8)]
    base = simulate(small_axle(gauges=ring), 120, Crack(x_mm=x, depth_mm=depth)).strain
    loaded = small_axle(gauges=ring, moment_nm=50000 * factor)
    turned = simulate(loaded, 120, Crack(x_mm=x, depth_mm=depth, angle_deg=45 * sector)).strain
    delay = np.exp(-1j * np.arange(11) * np.radians(45 * sector))[:, None]
    np.testing.assert_allclose(turned, factor * delay * np.roll(base, sector, axis=1), rtol=1e-6, atol=1e-16)
