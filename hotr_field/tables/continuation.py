"""Harmonic balance that starts from the solution of a problem much like it."""

import numpy as np

from hotr_core.response.aft import period, to_complex, to_real
from hotr_core.response.harmonic_balance import (
    SAMPLES,
    GapEquations,
    Schedule,
    harmonic_balance_or_nan,
    newton,
)
from hotr_core.response.problem import Condensed

FROM_CLOSE_BY = Schedule(1.0, 1.0, 1, 1.0, steps=4, tolerances=(3e-3, 3e-4, 1e-4, 3e-5))
"""The full penalty at once. From a close start, the error left after a small step is far smaller than that
step. From a poor one the steps shrink slowly, and are trusted less."""


def continued(cracks: Condensed, start: np.ndarray, start_force: np.ndarray) -> np.ndarray:
    """The jumps, (cracks, H + 1, jumps), of cracks whose jumps are all gaps. NaN where none converge.

    ``start`` holds the jumps of similar cracks under ``start_force``. Contact is positively homogeneous, so
    they are first scaled and delayed to suit the new force. A crack that Newton's method does not settle
    from there in a few steps is solved afresh.
    """
    count = start.shape[1]
    ratio = np.vecdot(start_force, cracks.force) / (np.vecdot(start_force, start_force).real + 1e-300)
    delay = np.exp(1j * np.outer(np.angle(ratio), np.arange(count)))
    gap = to_real((start * (np.abs(ratio)[:, None] * delay)[..., None]).mT)
    equations = GapEquations.of(cracks.stiffness, cracks.loads, period(count - 1, SAMPLES))
    penalty = np.broadcast_to(cracks.penalty, cracks.force.shape)
    jumps = to_complex(newton(equations, gap, penalty, np.ones(len(gap)), FROM_CLOSE_BY)).mT
    if (left := np.flatnonzero(np.isnan(jumps[:, 0, 0]))).size:
        jumps[left] = harmonic_balance_or_nan(cracks.one(left))
    return jumps
