"""The first step of a verdict under a steady load: is there a second harmonic that needs a crack?"""

from dataclasses import dataclass

import numpy as np

from hotr_field.verdict.detection import p_value, shared_noise
from hotr_field.verdict.observation import Observation, observe, reference
from hotr_field.verdict.sensors import Sensors


@dataclass(frozen=True, eq=False)
class Screening:
    """The test of one recording's second harmonic.

    Attributes:
        seen: the harmonics, ready to be compared with cracks.
        reference: what the second harmonic was divided by, (sensors,).
        variance: of its ratio, with shared noise and any leak, (sensors,).
        p_value: how often a sound part gives so large a second harmonic.
        distortion: the shaker's second harmonic over its first, if the part is sound; 0 if none shows.
        misfit: why the test could not be made.
        warnings: reasons for doubt.
    """

    seen: Observation
    reference: np.ndarray
    variance: np.ndarray
    p_value: float
    distortion: float
    misfit: str | None
    warnings: tuple[str, ...]


def screen(sensors: Sensors, values: np.ndarray, noise: np.ndarray, false_alarm: float) -> Screening:
    """Test harmonics, (orders, sensors), against draws of their noise, (orders, draws, sensors)."""
    noise = np.where(noise == 0, 1e-15 * np.abs(values[1:]).max(axis=0), noise)
    # An estimated variance is itself uncertain, and noise that gauges share does not average out.
    shared, draws = shared_noise(noise[2]), noise.shape[1]
    variance, widening = shared * np.mean(np.abs(noise) ** 2, axis=1), draws / max(draws - 2, 1)
    seen = observe(sensors, values[..., None], variance * widening)
    divisor = reference(sensors, seen.first, seen.load, 2)[:, 0]
    random = variance[2] / np.abs(divisor) ** 2
    leak = np.maximum(seen.variance[0] - widening * random, 0)
    chance, distortion, misfit = p_value(values[2], noise[2]), 0.0, None
    if seen.shakers:
        shaker, z = seen.shakers[0], seen.ratios[0, :, 0]
        if chance < false_alarm:
            distortion = float(np.abs(shaker.amplitude(z, seen.variance[0])))
        if len(z) == 1:
            chance, misfit = 1.0, "one sensor cannot tell a crack from the shaker's distortion"
        else:
            phases = np.exp(2j * np.pi * np.random.default_rng(0).random(noise[2].shape))
            errors, beside = (
                noise[2] / divisor + np.sqrt(leak) * phases,
                shaker.beside(random / shared + leak),
            )
            chance = p_value(z @ beside, errors @ beside)

    warnings = []
    if len(sensors.names) < (4 if seen.shakers else 3):
        few = "under a shaker, fewer than four" if seen.shakers else "fewer than three"
        warnings.append(f"{few} gauges cannot fix a crack's place and depth, nor check the fit")
    if shared > 1:
        warnings.append(
            "the gauges share noise near the second harmonic; the test and the intervals allow for it"
        )
    if distortion and chance >= false_alarm:
        warnings.append(
            f"there is a second harmonic, but it has the pattern of {100 * distortion:.2g} % of distortion "
            "in the shaker's load. A crack with the same pattern would be missed: try another frequency too"
        )
    return Screening(seen, divisor, random + leak, chance, distortion, misfit, tuple(warnings))
