"""The bilinear oscillator of section 2: the smallest model of a breathing crack."""

from dataclasses import dataclass

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.response.harmonic_balance import harmonic_balance
from hotr_core.response.problem import System, reduce_to_gaps
from hotr_core.response.time_integration import steady_state


@dataclass(frozen=True)
class Oscillator:
    """x″ + 2ζ x′ + x − ε max(x, 0) = cos ωt: Eq. (1), with the paper's values as defaults.

    Attributes:
        epsilon: ε, the share of the stiffness that is lost while the crack is open, x > 0.
        zeta: ζ, the damping ratio.
        omega: ω, as a share of the natural frequency of the closed oscillator.
    """

    epsilon: float = 0.01
    zeta: float = 0.01
    omega: float = 0.6

    def __post_init__(self) -> None:
        if not 0 <= self.epsilon < 1:
            raise InputError(f"epsilon must be at least 0 and below 1, not {self.epsilon}.")
        if not (0 < self.zeta < np.inf and 0 < self.omega < np.inf):
            raise InputError(f"zeta and omega must be positive, not {self.zeta} and {self.omega}.")

    def system(self) -> System:
        """The open spring 1 − ε, and a contact spring ε that joins it while x < 0. The reading is x."""
        one = np.ones((1, 1))
        return System(
            mass=one,
            damping=2 * self.zeta * one,
            stiffness=(1 - self.epsilon) * one,
            load=np.ones(1, dtype=complex),
            gaps=one if self.epsilon else np.zeros((0, 1)),
            penalty=self.epsilon or 1.0,
            outputs=one,
        )

    def by_harmonic_balance(self, harmonics: int = 10, samples: int = 1024) -> np.ndarray:
        """X_0 to X_harmonics of the periodic motion x = Re Σ X_p e^{ipωt}, whether it is stable or not.

        Args:
            harmonics: the highest harmonic that is balanced.
            samples: the instants of a period at which the spring is evaluated.
        """
        condensed = reduce_to_gaps(self.system(), self.omega, harmonics)
        gaps = harmonic_balance(condensed, samples) if self.epsilon else np.zeros((harmonics + 1, 0))
        return condensed.readings(gaps)[:, 0]

    def by_time_integration(self, harmonics: int = 10, steps: int = 4096) -> np.ndarray:
        """X_0 to X_harmonics of the steady state, from ``steps`` generalized-α steps in each period.

        Raises:
            ConvergenceError: if the motion with the period of the load is unstable.
        """
        return steady_state(self.system(), self.omega, steps=steps).harmonics(harmonics)[:, 0]
