"""Multi-harmonic balance: Newton's method on the gaps, with the penalty raised in steps."""

from dataclasses import dataclass

import numpy as np

from hotr_core.base.errors import ConvergenceError, InputError
from hotr_core.response.aft import SampledPeriod, period, real_matrix, to_complex, to_real
from hotr_core.response.contact_law import Law, balance_under
from hotr_core.response.problem import Condensed, Gaps

HARMONICS = 10
"""How many harmonics are balanced unless a call says otherwise, as in the paper."""
MAX_HARMONICS = 64
SAMPLES = 1024
"""The instants of a period at which the contact force is evaluated, as in the paper."""
TOLERANCE = 1e-11
"""A Newton step this small, relative to the gaps, ends the iteration."""


@dataclass(frozen=True)
class Schedule:
    """How the penalty climbs from ``start`` times the gaps' own stiffness to its full value.

    It is multiplied by ``factor`` after ``patience`` Newton steps, or once they have converged.
    Each step is taken to the share ``relaxation`` of its length, and there are at most ``steps``. A step
    that is smaller, relative to the gaps, than its entry of ``tolerances`` is the last. The last entry
    serves for all later steps.
    """

    start: float
    factor: float
    patience: int
    relaxation: float
    steps: int
    tolerances: tuple[float, ...] = (TOLERANCE,)


SCHEDULES = (
    Schedule(3.0, 3.0, 1, 1.0, 40),
    Schedule(0.1, 2.0, 6, 1.0, 150),
    Schedule(1.0, 1.5, 3, 0.3, 300),
)
"""Tried in turn. Away from resonances the first is enough."""


@dataclass(frozen=True, eq=False)
class GapEquations:
    """r(δ) = Z δ − q − k max(−δ, 0) = 0, for several cracks at once.

    The gaps δ are real coefficients, (cracks, gaps, 2H + 1).

    Attributes:
        stiffness: Z, (cracks, unknowns, unknowns), on the flattened gaps.
        load: q, shaped like the gaps.
    """

    stiffness: np.ndarray
    load: np.ndarray
    period: SampledPeriod

    @classmethod
    def of(cls, stiffness: np.ndarray, load: np.ndarray, period: SampledPeriod) -> "GapEquations":
        """From complex Z_p, (cracks, H + 1, gaps, gaps), and q_p, (cracks, H + 1, gaps)."""
        return cls(real_matrix(stiffness), to_real(load.mT), period)

    def select(self, cracks: np.ndarray) -> "GapEquations":
        """The equations of some of the cracks."""
        return GapEquations(self.stiffness[cracks], self.load[cracks], self.period)

    def residual(self, gap: np.ndarray, penalty: np.ndarray) -> np.ndarray:
        """r, shaped like the gaps, for penalties (cracks, gaps)."""
        elastic = (self.stiffness @ gap.reshape(len(gap), -1, 1)).reshape(gap.shape)
        return elastic - self.load - penalty[..., None] * self.period.penetration(gap)

    def jacobian(self, closed: np.ndarray, penalty: np.ndarray) -> np.ndarray:
        """∂r/∂δ, (cracks, unknowns, unknowns). It depends only on where δ(t) < 0: (cracks, gaps, samples)."""
        jacobian = self.stiffness.copy()
        own_blocks = np.einsum("cgigj->cgij", jacobian.reshape(self.load.shape + self.load.shape[1:]))
        own_blocks += penalty[..., None, None] * self.period.switch(closed)
        return jacobian


def harmonic_balance(
    crack: Condensed, samples: int = SAMPLES, *, law: Law | None = None, jacobian: Law | None = None
) -> np.ndarray:
    """The harmonics of the jumps, (..., H + 1, jumps), that solve the equations of :class:`Condensed`.

    Args:
        crack: the problem, as from ``crack_problem``.
        samples: the instants of a period at which the contact force is evaluated.
        law: your own contact law, in place of the frictionless penalty, for one problem. It gets the jumps
            through one period, (samples, jumps, trials), and returns the forces on them in that shape. A
            positive force raises its jump. Each force may depend on any jump at any instant, so the law
            can hold friction with its memory. The last axis holds several motions to try, each on its own.
        jacobian: the law's derivative. It gets one motion, (samples, jumps), and returns ∂f_i/∂g_j as
            (samples, i, j), or with memory as (samples, i, samples, j). By default, finite differences.

    Raises:
        ConvergenceError: if no periodic motion is found.
    """
    if law is not None:
        return balance_under(law, jacobian, crack, _enough(samples, crack))
    jumps = harmonic_balance_or_nan(crack, samples)
    if np.isnan(jumps).any():
        raise ConvergenceError(
            "harmonic balance did not converge. A harmonic is probably at a resonance, where the motion "
            "may not be periodic: try another frequency, or time integration"
        )
    return jumps


def harmonic_balance_or_nan(crack: Condensed, samples: int = SAMPLES) -> np.ndarray:
    """:func:`harmonic_balance` for many cracks: one that does not converge gets NaN, the rest jumps.

    Args:
        crack: the problem, whose leading axes may run over several cracks.
        samples: the instants of a period at which the contact force is evaluated.
    """
    (*batch, count, size, _), samples = crack.stiffness.shape, _enough(samples, crack)
    if size == 0:
        return np.zeros((*batch, count, 0), complex)
    gaps, contacts = Gaps(crack), len(crack.normal)
    stiffness, load = (
        gaps.stiffness.reshape(-1, count, contacts, contacts),
        gaps.loads.reshape(-1, count, contacts),
    )
    penalty = np.broadcast_to(crack.penalty, gaps.load.shape).reshape(-1, contacts)

    equations = GapEquations.of(stiffness, load, period(count - 1, samples))
    own = np.abs(np.diagonal(stiffness[:, 0], axis1=1, axis2=2))
    softness = (own / np.maximum(penalty, 1e-30 * own)).min(axis=1)
    gap = np.full(equations.load.shape, np.nan)
    for schedule in SCHEDULES:
        if (left := np.flatnonzero(np.isnan(gap[:, 0, 0]))).size:
            some = equations.select(left)
            gap[left] = newton(some, some.load, penalty[left], softness[left], schedule)
    return gaps.jumps(to_complex(gap).mT.reshape(*batch, count, contacts))


def _enough(samples: int, crack: Condensed) -> int:
    """``samples``, if they resolve the problem's harmonics."""
    highest = crack.stiffness.shape[-3] - 1
    if samples <= 2 * highest:
        raise InputError(
            f"{highest} harmonics need at least {2 * highest + 1} samples a period, not {samples}"
        )
    return samples


def newton(
    equations: GapEquations, gap: np.ndarray, penalty: np.ndarray, softness: np.ndarray, schedule: Schedule
) -> np.ndarray:
    """Newton's method from ``gap``, dropping each crack as it converges. The others' gaps come back as NaN.

    The contact force is homogeneous in δ, so r = J δ − q and a full Newton step lands on J⁻¹ q. If that
    leaves the same samples closed, it is the exact solution.

    Args:
        penalty: (cracks, gaps).
        softness: each crack's own stiffness over its penalty, (cracks,).
    """
    solved = np.full(equations.load.shape, np.nan)
    index, waited = np.arange(len(solved)), np.zeros(len(solved), int)
    level = np.minimum(1, schedule.start * softness)
    closed = equations.period.signal(gap) < 0
    for step in range(schedule.steps):
        jacobian = equations.jacobian(closed, level[:, None] * penalty)
        target = np.linalg.solve(jacobian, equations.load.reshape(len(index), -1, 1)).reshape(gap.shape)
        tolerance = schedule.tolerances[min(step, len(schedule.tolerances) - 1)]
        small = np.abs(target - gap).max(axis=(1, 2)) <= tolerance * np.abs(target).max(axis=(1, 2))
        then_closed = closed if small.all() else equations.period.signal(target) < 0
        converged = (then_closed == closed).all(axis=(1, 2)) | small
        done = converged & (level == 1)
        if schedule.relaxation < 1 and step:
            gap = gap + schedule.relaxation * (target - gap)
            closed = equations.period.signal(gap) < 0
        else:
            gap, closed = target, then_closed
        waited += 1
        climbs = converged | (waited >= schedule.patience)
        level, waited = np.where(climbs, np.minimum(1, level * schedule.factor), level), waited * ~climbs
        if done.any():
            solved[index[done]] = target[done]
            if done.all():
                break
            equations = equations.select(~done)
            index, waited, level, gap, closed, penalty = (
                values[~done] for values in (index, waited, level, gap, closed, penalty)
            )
    return solved
