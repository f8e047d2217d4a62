"""Harmonic balance that starts from the solution of a problem much like it."""

import numpy as np

from hotr_core.response.aft import period, to_complex, to_real
from hotr_core.response.harmonic_balance import SAMPLES, GapEquations, harmonic_balance_or_nan
from hotr_core.response.problem import Condensed

TOLERANCES = (3e-3, 3e-4, 1e-4, 3e-5)
"""For each Newton step in turn: if it is this small, relative to the gaps, it is the last. From a close
start the error that is left is far smaller. From a poor one the steps shrink slowly, and are trusted less."""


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
    penalty, left = np.broadcast_to(cracks.penalty, cracks.force.shape), np.arange(len(gap))
    for tolerance in TOLERANCES:
        jacobian = equations.jacobian(equations.period.signal(gap[left]) < 0, penalty[left])
        target = np.linalg.solve(jacobian, equations.load.reshape(len(left), -1, 1)).reshape(
            equations.load.shape
        )
        settled = np.abs(target - gap[left]).max(axis=(1, 2)) <= tolerance * np.abs(target).max(axis=(1, 2))
        gap[left] = target
        if settled.all():
            return to_complex(gap).mT
        equations, left = equations.select(~settled), left[~settled]
    jumps = to_complex(gap).mT
    jumps[left] = harmonic_balance_or_nan(cracks.one(left))
    return jumps
