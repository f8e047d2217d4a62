import numpy as np
import pytest

from hotr_book.lagrange import first_order_as_printed, held_shut
from hotr_core.crack.nodes import MeshCrack, condense
from hotr_core.crack.split import split_mesh
from hotr_core.paper.measurements import jump_matrix
from tests.core.paper.models import error, exact, structure

CASES = [("beam", MeshCrack(50, 3), 128), ("axle", MeshCrack(4, 3, 1), 100)]


@pytest.mark.parametrize(("name", "crack", "frequency_hz"), CASES)
def test_multipliers_are_the_condensed_force_in_the_closed_crack(name, crack, frequency_hz):
    omega, mesh = 2 * np.pi * frequency_hz, split_mesh(structure(name), crack)
    motion, multipliers = held_shut(mesh, omega)
    condensed = condense(structure(name), crack, omega)
    assert error(multipliers.ravel(), condensed.force) < 1e-8
    assert error(mesh.system.outputs @ motion, condensed.sound) < 1e-8
    assert np.abs(jump_matrix(mesh) @ motion).max() < 1e-10 * np.abs(motion).max()


@pytest.mark.parametrize(("name", "crack", "frequency_hz"), CASES)
def test_the_first_order_equation_as_printed_gives_zero(name, crack, frequency_hz):
    omega, mesh = 2 * np.pi * frequency_hz, split_mesh(structure(name), crack)
    motion, multipliers = first_order_as_printed(mesh, omega)
    tension = held_shut(mesh, omega)[1][:, 0]
    assert error(multipliers[:, 0], 2 / (3 * np.pi) * tension**2 / np.abs(tension)) < 1e-10
    second = exact(name, crack, frequency_hz)[2]
    assert np.abs(mesh.system.outputs @ motion).max() < 1e-9 * np.abs(second).max()


def test_the_released_address_still_works():
    from hotr_core.paper.lagrange import first_order_as_printed as forwarded

    assert forwarded is first_order_as_printed
