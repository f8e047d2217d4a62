"""Harmonic balance under any contact law, such as friction: Newton's method on all the jumps,

    r(g) = g − S⁻¹ (λ + ℓ f(g)) = 0

The share ℓ of the law's force climbs to 1, so that a stiff law is approached from a soft one.
"""

from collections.abc import Callable

import numpy as np

from hotr_core.base.errors import ConvergenceError, InputError
from hotr_core.response.aft import real_matrix, to_complex, to_real, transforms
from hotr_core.response.problem import Condensed

Law = Callable[[np.ndarray], np.ndarray]

TOLERANCE = 1e-9
"""A residual this small, relative to the jumps of the open crack, ends the iteration."""
CLIMB = 3.0
"""The factor by which ℓ rises."""
STEPS_ON_THE_WAY, STEPS_AT_THE_TOP = 6, 100
"""The most Newton steps at each ℓ below 1, and at 1."""
LENGTHS = 0.5 ** np.arange(12)
"""The shares of a Newton step that are tried. The one that leaves the least residual is taken."""
DIFFERENCE = 1e-8
"""The step of the finite differences, relative to the jumps."""


def balance_under(law: Law, jacobian: Law | None, crack: Condensed, samples: int) -> np.ndarray:
    """The jumps, (H + 1, jumps), of one problem. ``harmonic_balance`` describes the two functions."""
    if crack.stiffness.ndim != 3:
        raise InputError("a contact law of your own takes one problem at a time: pick it with one(index)")
    count, size, _ = crack.stiffness.shape
    to_time, to_coefficients = transforms(count - 1, samples)
    flexibility = np.linalg.inv(real_matrix(crack.stiffness[None])[0])
    free = flexibility @ to_real(crack.loads.T).reshape(-1, 1)

    def in_time(jumps: np.ndarray) -> np.ndarray:
        """Samples, (samples, jumps, trials), from columns of coefficients."""
        return np.tensordot(to_time, jumps.reshape(size, len(to_time), -1), (0, 1))

    def yielded(forces: np.ndarray) -> np.ndarray:
        """S⁻¹ f as columns of coefficients, from its samples."""
        if np.shape(forces)[:2] != (samples, size) or np.ndim(forces) != 3 or not np.isfinite(forces).all():
            raise InputError(
                "the contact law must return finite forces in the shape of the jumps it is given"
            )
        return flexibility @ np.tensordot(forces, to_coefficients, (0, 0)).mT.reshape(len(free), -1)

    def slope(jumps: np.ndarray) -> np.ndarray:
        """The derivative of S⁻¹ f by the coefficients."""
        if jacobian is None:
            step = DIFFERENCE * np.abs(jumps).max() or DIFFERENCE
            moved = yielded(law(in_time(jumps + step * np.eye(len(free), len(free) + 1))))
            return (moved[:, :-1] - moved[:, -1:]) / step
        given = jacobian(in_time(jumps)[..., 0])
        if given.shape not in ((samples, size, size), (samples, size, samples, size)):
            raise InputError(f"the Jacobian must be (samples, jumps, [samples,] jumps), not {given.shape}")
        by_wave = np.einsum(
            "tij,kt->tijk" if given.ndim == 3 else "tisj,ks->tijk", given, to_time, optimize=True
        )
        return yielded(by_wave.reshape(samples, size, -1))

    jumps, level = free, 1 / max(1.0, *(np.abs(np.linalg.eigvals(slope(g))).max() for g in (free, -free)))
    while level < CLIMB:
        share = min(level, 1.0)
        residual = jumps - free - share * yielded(law(in_time(jumps)))
        for _ in range(STEPS_ON_THE_WAY if level < 1 else STEPS_AT_THE_TOP):
            if np.abs(residual).max() <= TOLERANCE * np.abs(free).max():
                break
            trials = jumps - LENGTHS * np.linalg.solve(np.eye(len(free)) - share * slope(jumps), residual)
            residuals = trials - free - share * yielded(law(in_time(trials)))
            best = [np.linalg.norm(residuals, axis=0).argmin()]
            jumps, residual = trials[:, best], residuals[:, best]
        level *= CLIMB
    if np.abs(residual).max() > TOLERANCE * np.abs(free).max():
        raise ConvergenceError(
            "harmonic balance did not converge under this contact law. Make the law softer or smoother, "
            "take more samples, or check its Jacobian by leaving it out"
        )
    return to_complex(jumps.reshape(size, -1)).T
