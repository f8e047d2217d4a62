"""The solvers and Rubin's method against dense algebra, on a random lattice."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse

from hotr_core.base.errors import InputError
from hotr_core.paper import rubin as rubin_module
from hotr_core.paper import tridiagonal
from hotr_core.paper.rubin import free_modes, rubin
from hotr_core.paper.tridiagonal import BlockTridiagonal, Bordered

SIZE = 300


def lattice(held=True):
    """Springs between random unknowns of neighbouring stations, and one long spring."""
    rng = np.random.default_rng(0)
    stations = rng.permutation(np.repeat(np.arange(30), 10))
    springs = (np.abs(stations[:, None] - stations) <= 1) * rng.random((SIZE, SIZE))
    springs[np.argmax(stations == 2), np.argmax(stations == 20)] = 1
    springs += springs.T
    stiffness = np.diag(springs.sum(axis=1) + held * (stations == 0)) - springs
    mass = np.diag(1 + rng.random(SIZE)) + 0.01 * springs
    return scipy.sparse.csr_array(mass), scipy.sparse.csr_array(stiffness), stations


@pytest.fixture(params=[512, 7])
def chunk(request, monkeypatch):
    monkeypatch.setattr(tridiagonal, "CHUNK", request.param)
    monkeypatch.setattr(rubin_module, "CHUNK", request.param)


def test_bordered_solve_equals_the_dense_one(chunk):
    _, stiffness, stations = lattice()
    inner = BlockTridiagonal(stiffness[:260, :260], stations[:260])
    right = np.random.default_rng(1).standard_normal((SIZE, 3))
    solution = Bordered(inner, stiffness[:260, 260:], stiffness[260:, 260:].toarray()).solve(right)
    assert solution == pytest.approx(np.linalg.solve(stiffness.toarray(), right), rel=1e-8)


@pytest.mark.parametrize("held", [True, False])
def test_free_modes_equal_the_dense_ones(held):
    mass, stiffness, stations = lattice(held)
    exact = scipy.linalg.eigvalsh(stiffness.toarray(), mass.toarray())[:5]
    assert free_modes(mass, stiffness, stations, 5)[0] == pytest.approx(exact, rel=1e-6, abs=1e-10)


def test_it_equals_the_textbook_basis_of_modes_and_residual_flexibility(chunk):
    mass, stiffness, stations = lattice()
    retained, outputs = np.arange(0, SIZE, 15), scipy.sparse.eye_array(SIZE, format="csr")
    component = rubin(mass, stiffness, outputs, stations, retained, 4)

    m, k = mass.toarray(), stiffness.toarray()
    values, shapes = scipy.linalg.eigh(k, m, subset_by_index=[0, 3])
    residual = (np.linalg.inv(k) - shapes / values @ shapes.T)[:, retained]
    basis = np.hstack([shapes, residual])
    force, square = np.arange(1.0, 21), 0.6 * values[3]
    textbook = basis @ np.linalg.solve(basis.T @ (k - square * m) @ basis, basis[retained].T @ force)
    ours = np.linalg.solve(component.stiffness - square * component.mass, np.append(force, np.zeros(4)))
    assert component.outputs @ ours == pytest.approx(textbook, abs=1e-4 * np.abs(textbook).max())
    assert ours[:20] == pytest.approx((component.outputs @ ours)[retained])


def test_a_floating_component_keeps_its_frequencies():
    mass, stiffness, stations = lattice(held=False)
    component = rubin(mass, stiffness, mass[:1], stations, np.arange(5), 4)
    exact = scipy.linalg.eigvalsh(stiffness.toarray(), mass.toarray())[:4]
    reduced = scipy.linalg.eigvalsh(component.stiffness, component.mass)[:4]
    assert reduced == pytest.approx(exact, rel=1e-6, abs=1e-10)


def test_limits_are_named(monkeypatch):
    mass, stiffness, stations = lattice()
    with pytest.raises(InputError, match="modes, not 0"):
        rubin(mass, stiffness, mass[:1], stations, np.arange(5), 0)
    with pytest.raises(InputError, match="not held"):
        BlockTridiagonal(-stiffness, stations)
    monkeypatch.setattr(tridiagonal, "MAX_ENTRIES", 1000)
    with pytest.raises(InputError, match="too large"):
        BlockTridiagonal(stiffness, stations)
