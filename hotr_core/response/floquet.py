"""The stability of a periodic motion, from its Floquet multipliers.

A small disturbance feels no load, and contacts that open and close when those of the motion do. So it obeys
a linear equation whose stiffness switches periodically:

    η'' + (α + β K(t)) η' + K(t) η = 0

The monodromy matrix takes (η, η') through one period, and its eigenvalues are the multipliers.
"""

from dataclasses import dataclass
from itertools import groupby

import numpy as np
from scipy.linalg import expm

from hotr_core.response.harmonic_balance import SAMPLES
from hotr_core.response.problem import Condensed
from hotr_core.response.stepping import Contact


@dataclass(frozen=True, eq=False)
class ClosedModes:
    """The lowest modes of a structure with every jump held at zero. Their amplitudes η obey

        η'' + ω_n² η = F g,    (S_0 + Fᵀ ω_n⁻² F) g = Fᵀ η + N f

    but for the damping and the load. S_0 is the static stiffness of the jumps g, so the modes that
    are left out keep their flexibility and lose only their inertia.

    Attributes:
        omega: ω_n, (modes,).
        force: F, the force across the closed crack in each mode of unit mass, (modes, jumps).
        rayleigh: α and β of the damping C = αM + βK.
    """

    omega: np.ndarray
    force: np.ndarray
    rayleigh: tuple[float, float]

    def opened(self, crack: Condensed) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The modes with the contacts open.

        Returns:
            K, (modes, modes); the gaps that each mode opens, (gaps, modes); and those that a unit
            contact force opens while the modes are held, (gaps, gaps).
        """
        held = np.linalg.inv(crack.stiffness[0].real + (self.force.T / self.omega**2) @ self.force)
        opening = held @ self.force.T
        stiffness = np.diag(self.omega**2) - self.force @ opening
        return stiffness, opening[crack.normal], held[np.ix_(crack.normal, crack.normal)]

    def swing(self, jumps: np.ndarray, omega: float) -> np.ndarray:
        """The η that the jumps, (H + 1, jumps), drive beyond its static part: (H + 1, modes)."""
        (alpha, beta), s = self.rayleigh, 1j * omega * np.arange(len(jumps))[:, None]
        inertia = (s**2 + alpha * s) / (1 + beta * s)
        return (jumps @ self.force.T) * (1 / (self.omega**2 + inertia) - 1 / self.omega**2)


def floquet_multipliers(crack: Condensed, jumps: np.ndarray, modes: ClosedModes, omega: float) -> np.ndarray:
    """The multipliers, (2 modes,), of the periodic motion that has these jumps, (H + 1, jumps).

    The contact force has no step, so the monodromy matrix is a product of matrix exponentials, one from
    each switch of a contact to the next.
    """
    (alpha, beta), count = modes.rayleigh, len(modes.omega)
    open_stiffness, opening, compliance = modes.opened(crack)
    contact = Contact(compliance, crack.penalty)
    springs = map(contact.stiffness, _unresisted_gaps(crack, jumps, compliance, omega * beta))

    monodromy = np.eye(2 * count)
    for _, run in groupby(springs, key=np.ndarray.tobytes):
        alike = list(run)
        stiffness = open_stiffness - opening.T @ alike[0] @ opening
        # The state is (ω_n η, η'), whose entries are of one size.
        rate = np.block(
            [
                [np.zeros((count, count)), np.diag(modes.omega)],
                [-stiffness / modes.omega, -alpha * np.eye(count) - beta * stiffness],
            ]
        )
        monodromy = expm(rate * 2 * np.pi / omega * len(alike) / SAMPLES) @ monodromy
    return np.linalg.eigvals(monodromy)


def _unresisted_gaps(crack: Condensed, jumps: np.ndarray, compliance: np.ndarray, lag: float) -> np.ndarray:
    """The gaps without what the contact forces prise open, through one period: (SAMPLES, gaps).

    A shut gap, cut off at H harmonics, ripples about zero, so its sign does not say when the faces touch.
    In this difference the kinks of the gap and of the force cancel. ``lag`` is ωβ.
    """
    forces = np.matvec(crack.stiffness, jumps) - crack.loads
    p = np.arange(len(jumps))
    series = (1 + 1j * lag * p[:, None]) * jumps[:, crack.normal] - forces[:, crack.normal] @ compliance
    return (np.exp(2j * np.pi * np.outer(np.arange(SAMPLES) / SAMPLES, p)) @ series).real
