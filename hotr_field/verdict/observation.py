"""Harmonics with the unknown load, gains and delays divided out.

Contact is positively homogeneous: a load a gives y_p = |a| e^{ip arg a} ŷ_p. A gauge's gain multiplies all
of its harmonics alike, and its delay turns harmonic p by p times the first's phase. With φ the phase of y_1
over the sound part's, z_p = y_p e^{−ipφ} / |y_1| therefore depends on the crack alone.
"""

from dataclasses import dataclass, replace

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.response.table import CrackTable
from hotr_field.signals.combine import balance
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.sensors import EVEN, FITTED, Sensors, loaded_gauges, shrunk
from hotr_field.verdict.shaker import Shaker

__all__ = ["EVEN", "Observation", "loaded_gauges", "observe"]


@dataclass(frozen=True, eq=False)
class Observation:
    """One recording, or several runs with the same noise level.

    Attributes:
        harmonics: which of ``FITTED`` were recorded and are used.
        ratios: z, (harmonics, gauges, runs).
        variance: of z, with what leaks from a shaker's distortion, (harmonics, gauges).
        first: log(y_1 / a ŷ_1) for the sound part, (gauges, runs): mostly each gauge's gain and delay.
        first_variance: what noise and nodes add to each of its parts, (gauges,).
        load: a, (runs,).
        trust: how far z is referred to each gauge's own first harmonic, (gauges,); None if only to the load.
        shakers: one for each harmonic, if the load may have these harmonics too.
    """

    harmonics: tuple[int, ...]
    ratios: np.ndarray
    variance: np.ndarray
    first: np.ndarray
    first_variance: np.ndarray
    load: np.ndarray
    trust: np.ndarray | None = None
    shakers: tuple[Shaker, ...] = ()

    def only(self, count: int) -> "Observation":
        """The observation with only the first few of its ``harmonics``."""
        kept = slice(count)
        arrays = {"ratios": self.ratios[kept], "variance": self.variance[kept]}
        return replace(self, harmonics=self.harmonics[kept], shakers=self.shakers[kept], **arrays)


def observe(
    gauges: CrackTable | Sensors, values: np.ndarray, variance: np.ndarray, wanted: tuple[int, ...] = EVEN
) -> Observation:
    """From harmonics 0, 1, 2, … at the gauges, (orders, gauges, runs), and their error variance."""
    sensors = gauges if isinstance(gauges, Sensors) else Sensors.of(gauges)
    harmonics, sound, trust = tuple(p for p in wanted if p < len(values)), sensors.sound, sensors.trust
    weights = trust * (np.abs(sound) * balance(np.abs(sound), sensors.measures)) ** 2
    load = (weights / sound) @ values[1] / weights.sum()
    if not (values[1].all() and load.all()):
        raise InputError("a gauge has no first harmonic, so there is no load to refer its other harmonics to")
    first = np.log(values[1] / np.outer(sound, load))
    divisors = np.array([reference(sensors, first, load, p) for p in harmonics])
    ratios = values[list(harmonics)] / divisors
    ratio_variance = variance[list(harmonics)] / np.mean(np.abs(divisors) ** 2, axis=2)
    first_noise = variance[1] / np.mean(np.abs(values[1]) ** 2, axis=1) / 2
    shakers = tuple(shaker for p, shaker in zip(FITTED, Shaker.of(sensors), strict=False) if p in harmonics)
    for p, shaker, z, total in zip(harmonics, shakers, ratios, ratio_variance, strict=False):
        leak = shaker.leak + (1 + p**2) * first_noise * np.abs(trust * shaker.pattern) ** 2
        total += np.mean(np.abs(shaker.amplitude(z.T, total)) ** 2) * leak
    if 3 in harmonics:
        # The third harmonic's model error is scaled by the data. Scaled by each crack's prediction, it would
        # favour some cracks over others where there is no preload, and so nothing to predict.
        power = np.mean(np.abs(ratios) ** 2, axis=2)
        ratio_variance[-1] += ASSUMED.third_error**2 * (power[-1] + sensors.typical(power[-1], 3))
        ratio_variance[-1] += ASSUMED.third_leak**2 * power[0]
    first_variance = first_noise + sensors.doubt**2
    return Observation(harmonics, ratios, ratio_variance, first, first_variance, load, trust, shakers)


def reference(sensors: Sensors, first: np.ndarray, load: np.ndarray, harmonic: int) -> np.ndarray:
    """What a harmonic is divided by to give z, (gauges, runs), from an observation's first and load."""
    own = shrunk(first.T, sensors.trust).T + np.log(load)
    return np.abs(sensors.sound)[:, None] * np.exp(own.real + 1j * harmonic * own.imag)
