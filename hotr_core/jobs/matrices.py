"""Harmonic balance for a structure that the user gives as matrices."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from hotr_core.base.checks import items, number, whole
from hotr_core.base.errors import InputError
from hotr_core.response.harmonic_balance import HARMONICS, MAX_HARMONICS, SAMPLES, harmonic_balance
from hotr_core.response.problem import System, reduce_to_gaps, solve_linear

MAX_GAP_UNKNOWNS = 6000


def solve_contact(
    mass: Any,
    damping: Any,
    stiffness: Any,
    load: Any,
    pairs: Sequence[tuple[int | None, int | None]],
    *,
    penalty: float,
    frequency_hz: float,
    harmonics: int = HARMONICS,
    samples: int = SAMPLES,
    static_load: Any = None,
    gap: Any = 0.0,
) -> np.ndarray:
    """The periodic solution of M x'' + C x' + K x = q₀ + Re(q e^{iωt}) + contact forces.

    Args:
        mass, damping, stiffness: M, C and K with every contact open, dense or sparse.
        load: the complex amplitude q.
        pairs: for each contact (i, j): its gap is x[j] − x[i]. None stands for the ground.
        penalty: the stiffness of a closed contact.
        frequency_hz: ω / 2π.
        harmonics: the highest harmonic, H.
        samples: instants a period at which the contact force is evaluated.
        static_load: q₀, such as the structure's weight; by default none.
        gap: how far each contact must close before it touches, in the unit of x: one value or one for each.

    Returns:
        X_p of x(t) = Re Σ X_p e^{ipωt}, (H + 1, unknowns).
    """
    forces = np.asarray(load, complex).ravel()
    matrices = {"mass": mass, "damping": damping, "stiffness": stiffness}
    convert = sparse.csc_array if any(map(sparse.issparse, matrices.values())) else np.atleast_2d
    for name, given in matrices.items():
        matrices[name] = matrix = convert(given)
        if matrix.shape != 2 * forces.shape:
            raise InputError(f"{name} is {matrix.shape}, but the load has {len(forces)} entries")
        if not np.isfinite(matrix.sum() + forces.sum()):
            raise InputError(f"{name} or the load holds a value that is not finite")
    harmonics = whole("harmonics", harmonics, 1, MAX_HARMONICS)
    if len(pairs) * (2 * harmonics + 1) > MAX_GAP_UNKNOWNS:
        raise InputError(f"contacts × (2 harmonics + 1) is past the limit of {MAX_GAP_UNKNOWNS}")
    gaps = np.zeros((len(pairs), len(forces)))
    for row, pair in zip(gaps, pairs, strict=True):
        for sign, unknown in zip((-1, 1), items("each pair", pair, "two unknowns", 2), strict=True):
            if unknown is not None:
                row[whole("an unknown of a pair", unknown, 0, len(forces) - 1)] += sign
    penalty = number("penalty", penalty, 0, 1e300)
    sag = np.zeros(len(forces))
    if static_load is not None:
        sag = solve_linear(matrices["stiffness"], _reals("static_load", static_load, len(forces)))
    clearance = gaps @ sag + _reals("gap", gap if np.ndim(gap) else [gap] * len(gaps), len(gaps))
    outputs = sparse.eye_array(len(forces))
    system = System(**matrices, load=forces, gaps=gaps, penalty=penalty, outputs=outputs, clearance=clearance)
    condensed = reduce_to_gaps(system, 2 * np.pi * number("frequency_hz", frequency_hz, 1e-12), harmonics)
    motion = condensed.readings(harmonic_balance(condensed, whole("samples", samples, 3, 2**16)))
    motion[0] += sag - condensed.readout[0] @ clearance
    return motion


def _reals(key: str, values: Any, count: int) -> np.ndarray:
    return np.array(
        [number(key, value, -1e300, 1e300) for value in items(key, values, f"{count} numbers", count)]
    )
