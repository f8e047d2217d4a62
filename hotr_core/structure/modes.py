"""Natural modes, K φ = ω² M φ, one Fourier order at a time."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from hotr_core.base.errors import InputError
from hotr_core.base.shared import memoized
from hotr_core.structure.structure import Structure

MOST_RESONANCES = 64


@dataclass(frozen=True, eq=False)
class Mode:
    """A natural mode with ``order`` waves around the axis.

    ``shape`` is (stations, layers, components). At angle φ its axial and radial parts are multiplied by
    cos(order φ) and its tangential part by −sin(order φ), or by 1 in torsion.
    """

    frequency_hz: float
    order: int
    shape: np.ndarray


def order_matrix(structure: Structure, a: float, b: float, order: int) -> sparse.csc_array:
    """aK + bM for one Fourier order, as a sparse matrix."""
    slices, extras = structure.blocks(a, b, np.array([order]))
    distinct = [sparse.coo_array(piece) for piece in slices[0]]
    pieces = [(station, distinct[kind]) for station, kind in enumerate(structure.slices.kind)]
    pieces += [(station, sparse.coo_array(extra[0])) for station, extra in extras.items()]
    block = structure.grid.block
    rows = np.concatenate([station * block + piece.row for station, piece in pieces])
    columns = np.concatenate([station * block + piece.col for station, piece in pieces])
    entries = np.concatenate([piece.data for _, piece in pieces])
    return sparse.csc_array((entries, (rows, columns)), shape=(structure.fixed.size,) * 2)


def lowest_eigenpairs(
    stiffness: sparse.csc_array, mass: sparse.csc_array, count: int, free: int
) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies in Hz, ascending, and vectors, (modes, unknowns), by shift-and-invert Lanczos.

    A mesh with ``free`` unknowns that are not fixed gives fewer than half as many modes.
    """
    count = min(count, free // 2 - 1)
    factors = splu(stiffness, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    inverse = LinearOperator(stiffness.shape, factors.solve, dtype=float)
    start = np.random.default_rng(0).standard_normal(stiffness.shape[0])
    room = min(2 * count + 8, free - 1)
    values, vectors = eigsh(stiffness, count, mass, sigma=0, OPinv=inverse, v0=start, ncv=room)
    ascending = np.argsort(values)
    return np.sqrt(values[ascending]) / (2 * np.pi), vectors.T[ascending]


def order_modes(structure: Structure, order: int, count: int) -> list[Mode]:
    """The lowest natural modes that have one number of waves round the axis, ascending.

    Args:
        structure: from ``build_structure``.
        order: the number of waves round the axis: 0 for a beam, and 1 for the bending of an axle.
        count: how many modes.

    Returns:
        For each mode its ``frequency_hz``, its ``order``, and its ``shape``, whose largest entry is 1.
    """
    stiffness, mass = order_matrix(structure, 1, 0, order), order_matrix(structure, 0, 1, order)
    found = lowest_eigenpairs(stiffness, mass, count, int((~structure.fixed).sum()))
    return [
        Mode(float(hz), order, (u / u[np.abs(u).argmax()]).reshape(*structure.grid.r.shape, -1))
        for hz, u in zip(*found, strict=True)
    ]


def lowest_modes(structure: Structure, count: int) -> list[Mode]:
    """The lowest modes of the whole structure, ascending, a double mode twice.

    Args:
        structure: from ``build_structure``.
        count: how many modes.

    Returns:
        For each mode its ``frequency_hz``, its ``order``, and its ``shape``, whose largest entry is 1.
    """
    found: list[Mode] = []
    previous = np.inf
    for order, times in zip(structure.grid.orders, structure.grid.multiplicity, strict=True):
        modes = order_modes(structure, int(order), count)
        lowest = modes[0].frequency_hz
        if order > 2 and lowest > previous and len(found) == count and lowest > found[-1].frequency_hz:
            break
        found, previous = sorted(found + times * modes, key=lambda mode: mode.frequency_hz)[:count], lowest
    return found


def resonances(structure: Structure, past_hz: float) -> np.ndarray:
    """``bending_hz``, then the higher frequencies of the load's Fourier order up to the first ``past_hz``."""
    found, count = np.array(structure.bending_hz), 8
    while found[-1] <= past_hz and count <= MOST_RESONANCES:
        higher = _loaded_frequencies(structure, count)
        found, count = np.r_[found[:2], higher[higher > (1 + 1e-6) * found[1]]], 2 * count
    return found[: max(2, np.searchsorted(found, past_hz) + 1)]


@memoized(16)
def _loaded_frequencies(structure: Structure, count: int) -> np.ndarray:
    return np.array(
        [mode.frequency_hz for mode in order_modes(structure, structure.grid.bending_order, count)]
    )


def bending_frequencies(structure: Structure) -> tuple[float, float]:
    """The first two distinct bending frequencies, in Hz."""
    grid = structure.grid
    if grid.bending_order:
        modes = order_modes(structure, grid.bending_order, 2)
    else:  # a beam's axial modes are in the same order; in bending, top and bottom move opposite ways along x
        modes = [
            mode
            for mode in order_modes(structure, 0, 6)
            if np.sum(mode.shape[..., 0] * mode.shape[:, ::-1, 0]) < 0
        ]
    if len(modes) < 2:
        raise InputError("the mesh is too coarse to hold two bending modes; use more elements")
    return modes[0].frequency_hz, modes[1].frequency_hz
