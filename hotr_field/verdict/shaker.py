"""A shaker's own even harmonics, and how to look past them.

Distortion d in the load adds d F to a harmonic, where F is the response to the load at that frequency. Its
size and phase are unknown, so only the part of the harmonic that is orthogonal to F can show a crack. F is
not known exactly, and so a share of d F leaks into that part, where it counts as noise.
"""

from dataclasses import dataclass, replace

import numpy as np

from hotr_field.verdict.sensors import EVEN, FITTED, Sensors, rate

TOGETHER = 2
"""Wrong natural frequencies move all the sensors at once. That does not average out over them as independent
errors do, so it counts as an independent error this many times as large."""


@dataclass(frozen=True, eq=False)
class Shaker:
    """What distortion of amplitude 1 does to one harmonic's ratio to the first.

    Attributes:
        pattern: F over the modulus of the sound part's first harmonic, (sensors,).
        leak: the variance of its error, (sensors,).
        breathing: about how much it changes a crack's own harmonic, as a share of that.
    """

    pattern: np.ndarray
    leak: np.ndarray
    breathing: float

    @classmethod
    def of(cls, sensors: Sensors) -> tuple["Shaker", ...]:
        """One for each of ``FITTED`` whose response is known, or none if no shaker gives the load."""
        found = []
        for p, forced in zip(FITTED, () if sensors.forced is None else sensors.forced, strict=False):
            pattern = forced / np.abs(sensors.sound)
            power = np.abs(pattern) ** 2
            typical = sensors.typical(power, p)
            relative = sensors.model_error(p) ** 2 + sensors.reference_error(p)
            leak = relative * power + sensors.shape_error**2 * typical
            # A crack that is open half of the time passes on half of the distortion's bending, while its own
            # harmonic is 2 / π(p² − 1) of the first's. Bending goes with strain, and with acceleration.
            strain = np.array(sensors.measures) == "strain"
            bending = np.sqrt(typical) * np.where(strain, 1, p**2 / rate(sensors.measures, p))
            shaker = cls(pattern, leak, float(np.pi / 4 * (p**2 - 1) * bending.max()))
            if sensors.detuning is not None and p in EVEN:
                shift = shaker.unlike(sensors.detuning[EVEN.index(p)] / np.abs(sensors.sound))
                shaker = replace(shaker, leak=leak + np.abs(TOGETHER * shift) ** 2)
            found.append(shaker)
        return tuple(found)

    def amplitude(self, ratios: np.ndarray, variance: np.ndarray) -> np.ndarray:
        """The distortion d, (...,), that best explains ratios, (..., sensors), with noise of a variance."""
        amplitude = np.zeros(ratios.shape[:-1], complex)
        for _ in range(3):  # the weights depend on d, through the leak
            weighted = self.pattern / (variance + np.abs(amplitude[..., None]) ** 2 * self.leak)
            amplitude = np.vecdot(weighted, ratios) / np.vecdot(weighted, self.pattern)
        return amplitude

    def unlike(self, ratios: np.ndarray) -> np.ndarray:
        """What is left of ratios, (..., sensors), without the part that looks like distortion."""
        weighted = self.pattern.conj() / (self.leak + 1e-300)
        return ratios - (ratios @ weighted / (self.pattern @ weighted))[..., None] * self.pattern

    def beside(self, variance: np.ndarray) -> np.ndarray:
        """Combinations, (sensors, sensors − 1), that distortion does not move, each with a variance of 1."""
        scale = 1 / np.sqrt(variance)
        return scale[:, None] * np.linalg.qr((scale * self.pattern)[:, None], "complete").Q[:, 1:].conj()

    def energy(self, ratios: np.ndarray, variance: np.ndarray) -> np.ndarray:
        """Σ |z|² / variance over those combinations, (...,). What looks like distortion leaks like it."""
        amplitude = self.amplitude(ratios, variance)[..., None]
        left = np.abs(ratios - amplitude * self.pattern) ** 2
        return np.sum(left / (variance + np.abs(amplitude) ** 2 * self.leak), axis=-1)
