"""Time integration of a structure with contact, from rest or to its steady state."""

from dataclasses import dataclass

import numpy as np

from hotr_core.base.errors import ConvergenceError, InputError
from hotr_core.response.problem import System, dense
from hotr_core.response.stepping import Contact, generalized_alpha

STEPS = 1024
"""Enough for the second harmonic to 0.1 %. On a resonance with ζ = 0.002 it is off by 0.5 to 3 %."""
RHO_INFINITY = 0.7
FORGOTTEN = 1e-4  # a mode that shrinks by this in one period settles without help


@dataclass(frozen=True, eq=False)
class Motion:
    """A motion at equal steps of time. The load is Re(q e^{iωt}).

    Attributes:
        times: (steps,), in s.
        readings: (steps, outputs), counted from those of the structure at rest.
        gaps, forces: the opening and the contact force of each pair, (steps, contacts).
    """

    times: np.ndarray
    readings: np.ndarray
    gaps: np.ndarray
    forces: np.ndarray


@dataclass(frozen=True, eq=False)
class SteadyState(Motion):
    """One period of the steady motion, from t = 0.

    Attributes:
        periods: how many periods were integrated to find it.
        multiplier: the largest Floquet multiplier: a disturbance shrinks by this much each period.
    """

    periods: int
    multiplier: float

    def harmonics(self, highest: int = 10) -> np.ndarray:
        """X_0 to X_highest of readings = Re Σ X_p e^{ipωt}, (highest + 1, outputs)."""
        steps = len(self.times)
        if not 0 <= 2 * highest < steps:
            raise InputError(f"{steps} steps a period do not resolve harmonic {highest}.")
        values = 2 * np.fft.rfft(self.readings, axis=0)[: highest + 1] / steps
        values[0] /= 2
        return values


def integrate(
    system: System, omega: float, periods: int, *, steps: int = STEPS, rho_infinity: float = RHO_INFINITY
) -> Motion:
    """The motion from rest over some periods of the load, in `steps` generalized-α steps each.

    The load is switched on within the first step, which is accurate to second order only if the
    load starts from zero.

    Args:
        system: the matrices, load and contacts.
        omega: the angular frequency of the load, in rad/s.
        periods: how many.
        steps: in each period.
        rho_infinity: the factor by which a step shrinks the motions that are too fast for it, from 0 to 1.

    Returns:
        The ``times`` in s, and at each the ``readings``, the ``gaps`` and the contact ``forces``.
    """
    if periods < 1:
        raise InputError(f"Time integration needs at least one period, not {periods}.")
    stepper = _Stepper(system, omega, steps, rho_infinity)
    state = np.zeros((stepper.states, 1))
    history = [np.zeros((1, stepper.columns))]
    for _ in range(periods):
        state, seen = stepper.period(state, first=1)
        history.append(seen)
        if not np.isfinite(state).all():
            raise ConvergenceError("Time integration diverged: the motion grew without bound.")
    return Motion(*stepper.motion(np.vstack(history)))


def steady_state(
    system: System,
    omega: float,
    *,
    steps: int = STEPS,
    rho_infinity: float = RHO_INFINITY,
    tolerance: float = 1e-8,
    max_periods: int = 80,
    require_stable: bool = True,
) -> SteadyState:
    """Integrate until a period ends in the state that it began in, z = P(z), to a relative tolerance.

    Light damping would take a thousand periods to get there. So each period also carries the
    derivative Φ of P with respect to the modes that outlast it, and the next one starts where they
    would settle, at z + (I − Φ)⁻¹ (P(z) − z): Newton–Picard shooting. Shooting also finds periodic
    motions that a structure would leave, so the eigenvalues of Φ are checked, if ``require_stable``.

    Args:
        system: the matrices, load and contacts.
        omega: the angular frequency of the load, in rad/s.
        steps: in each period.
        rho_infinity: the factor by which a step shrinks the motions that are too fast for it, from 0 to 1.
        tolerance: of the state at the end of a period, relative to its size.
        max_periods: give up after so many.
        require_stable: refuse a periodic motion that is unstable.

    Returns:
        One period of the motion, with its ``harmonics(highest)`` and its largest Floquet ``multiplier``.

    Raises:
        ConvergenceError: if there is no stable motion with the period of the load, or none is found.
    """
    stepper = _Stepper(system, omega, steps, rho_infinity)
    decay = stepper.scheme.decay
    slow = np.flatnonzero(decay >= min(FORGOTTEN ** (1 / steps), decay.max()))
    start = np.zeros((stepper.states, 1 + len(slow)))
    start[slow, 1 + np.arange(len(slow))] = 1
    where = f"at {omega / (2 * np.pi):.6g} Hz"
    for period in range(1, max_periods + 1):
        end, seen = stepper.period(start, first=0)
        change, derivative = end[:, 0] - start[:, 0], end[:, 1:]
        try:
            shift = np.linalg.solve(np.eye(len(slow)) - derivative[slow], change[slow])
        except np.linalg.LinAlgError:
            break
        settled = end[:, 0] + derivative @ shift
        error = max(np.linalg.norm(change), np.linalg.norm(settled - start[:, 0]))
        if not np.isfinite(error):
            break
        if error <= tolerance * np.linalg.norm(settled):
            multiplier = float(np.abs(np.linalg.eigvals(derivative[slow])).max())
            if require_stable and multiplier > 1 + 1e-6:
                raise ConvergenceError(
                    f"Time integration has no steady state {where}: the motion with the period of the "
                    f"load is unstable, and a disturbance grows {multiplier:.4f} times each period."
                )
            return SteadyState(*stepper.motion(seen), period, multiplier)
        start[:, 0] = settled
    raise ConvergenceError(f"Time integration reached no steady state {where} in {max_periods} periods.")


class _Stepper:
    """Steps a system through whole periods of its load."""

    def __init__(self, system: System, omega: float, steps: int, rho_infinity: float) -> None:
        if not 0 < omega < np.inf:
            raise InputError(f"The frequency must be positive, not {omega / (2 * np.pi):g} Hz.")
        if steps < 4:
            raise InputError(f"Time integration needs at least 4 steps a period, not {steps}.")
        if not 0 <= rho_infinity <= 1:
            raise InputError(f"rho_infinity must lie between 0 and 1, not {rho_infinity}.")
        self.steps, self.step = steps, 2 * np.pi / omega / steps
        self.scheme = generalized_alpha(system, self.step, rho_infinity)
        self.contacts = system.gaps.shape[0]
        self.contact = Contact(self.scheme.feedthrough[: self.contacts, 2:], system.penalty)
        # The state counts from rest, where a static load may already press the contacts together.
        self.rest_gaps, self.rest_forces = _at_rest(system)
        self.states = len(self.scheme.decay)
        self.columns = len(self.scheme.observe)

    def period(self, state: np.ndarray, first: int) -> tuple[np.ndarray, np.ndarray]:
        """The state one period on, and the gaps, readings and forces on the way, (steps, columns).

        Column 0 of `state` is the motion, and the others are small disturbances of it, which
        feel the same contacts and no load. The first step ends at step number `first`.
        """
        scheme, contacts = self.scheme, self.contacts
        phases = 2 * np.pi * (first + np.arange(self.steps)) / self.steps
        loads = np.column_stack([np.cos(phases), np.sin(phases)])
        load_gaps = loads @ scheme.feedthrough[:contacts, :2].T
        load_gaps += self.rest_gaps - scheme.feedthrough[:contacts, 2:] @ self.rest_forces
        gap_rows = scheme.observe[:contacts]
        forces = np.zeros((2 + contacts, state.shape[1]))
        states, applied = np.empty((self.steps, self.states)), np.empty((self.steps, 2 + contacts))
        for n in range(self.steps):
            free = gap_rows @ state
            free[:, 0] += load_gaps[n]
            forces[:2, 0] = loads[n]
            forces[2:] = self.contact.stiffness(free[:, 0]) @ free
            forces[2:, 0] -= self.rest_forces
            states[n], applied[n] = state[:, 0], forces[:, 0]
            state = scheme.advance @ state
            state += scheme.drive @ forces
        seen = states @ scheme.observe[contacts:].T + applied @ scheme.feedthrough[contacts:].T
        return state, np.hstack([seen, applied[:, 2:]])

    def motion(self, seen: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The fields of a ``Motion`` that starts at t = 0."""
        gaps, readings, forces = np.split(seen, [self.contacts, self.columns - self.contacts], axis=1)
        return self.step * np.arange(len(seen)), readings, gaps + self.rest_gaps, forces + self.rest_forces


def _at_rest(system: System) -> tuple[np.ndarray, np.ndarray]:
    """The gaps and the contact forces without the load, each (contacts,)."""
    gaps = dense(system.gaps)
    clearance = np.full(len(gaps), system.clearance, float)
    if (clearance >= 0).all():
        return clearance, 0 * clearance
    compliance = gaps @ np.linalg.solve(dense(system.stiffness), gaps.T)
    forces = Contact(compliance, system.penalty).stiffness(clearance) @ clearance
    return clearance + compliance @ forces, forces
