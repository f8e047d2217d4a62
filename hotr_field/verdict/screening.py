"""Harmonics under a steady load, tested for a second harmonic and scored against cracks."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from hotr_field.signals.combine import balance
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.decision import Scores, miswired, rejected
from hotr_field.verdict.detection import p_value, shared_noise
from hotr_field.verdict.likelihood import Candidates, Fit, fit, fit_first, referred
from hotr_field.verdict.observation import Observation, observe, reference
from hotr_field.verdict.sensors import Sensors


@dataclass(frozen=True, eq=False)
class SteadyScores(Scores):
    """The test of one recording's second harmonic, and how well cracks explain it.

    Attributes:
        seen: the harmonics, ready to be compared with cracks.
        reference: what the second harmonic was divided by, (sensors,).
        variance: of its ratio, with shared noise and any leak, (sensors,).
        distorted: whether a shaker's own second harmonic shows.
        turning: whether the part is an axle.
        warnings: reasons for doubt.
        no_alarm: why an alarm on these data could not be believed, if that is so.
    """

    sensors: Sensors
    seen: Observation
    reference: np.ndarray
    variance: np.ndarray
    p_value: float
    freedom: int
    distorted: bool
    turning: bool
    suspects: str
    warnings: tuple[str, ...]
    polarity: str = Scores.polarity
    no_alarm: str | None = None

    def fit(self, candidates: Candidates) -> Fit:
        """Each candidate's log-likelihood and χ²."""
        return fit(candidates, self.seen)

    def inverted(self) -> Self:
        """The scores if every even harmonic had the other sign."""
        return replace(self, seen=replace(self.seen, ratios=-self.seen.ratios))

    def fitted(self, best: Candidates | None) -> dict[str, Any]:
        """The second harmonic of a crack or of none, with the shaker's distortion that best fits it."""
        ratios = np.zeros(len(self.variance), complex) if best is None else referred(best, self.seen)[0, 0]
        if not self.distorted:
            return {"predicted": ratios * self.reference}
        shaker = self.seen.shakers[0]
        distortion = shaker.amplitude(self.seen.ratios[0, :, 0] - ratios, self.variance)
        predicted = (ratios + distortion * shaker.pattern) * self.reference
        return {"predicted": predicted, "distortion_percent": float(100 * abs(distortion))}

    def objection(self, best: Candidates | None) -> str | None:
        """Whether the gauges' first harmonics agree with each other, given the best crack or none."""
        sensors, seen, nothing = self.sensors, self.seen, np.zeros((1, len(self.variance)))
        if best is not None and self.no_alarm:
            return self.no_alarm
        if seen.shakers and len(sensors.names) == 1:
            return "one sensor cannot tell a crack from the shaker's distortion"
        predicted, error = (nothing, nothing) if best is None else (best.first, best.first_error)
        if not rejected(fit_first(predicted, error, seen)[0].item(), 2 * (len(sensors.names) - 1)):
            return None
        residual = seen.first[:, 0] - predicted[0]
        miss = np.abs(residual - np.median(residual.real) - 1j * np.median(residual.imag))
        miss *= np.sqrt(sensors.trust)
        clamp = ". Compare the natural frequencies too: a real clamp yields"
        return miswired(sensors.names, miss > miss.max() / 2) + clamp * bool(seen.shakers)

    def distorting(self, best: Candidates) -> tuple[str | None, float]:
        """The channels whose distortion would fit too, if any, and the crack's lead over them in deviance.

        A channel that adds κ y² to its signal y makes a second harmonic at twice the phase of its first,
        and no fourth. That may be one channel, all alike, or each in its own way.
        """
        sensors, seen, gauges = self.sensors, self.seen, len(self.sensors.names)
        whiten = [np.diag(np.sqrt(2 / variance)) for variance in seen.variance]
        for k, shaker in enumerate(seen.shakers):
            whiten[k] = shaker.beside(seen.variance[k] / 2)
        residuals = [z[:, 0] @ matrix for z, matrix in zip(seen.ratios, whiten, strict=True)]

        first = np.abs(np.exp(seen.first[:, 0]) * sensors.sound)
        squared = np.exp(2j * np.angle(sensors.sound))
        shapes = np.vstack([np.eye(gauges), first * balance(first, sensors.measures)]) * squared @ whiten[0]
        gains = np.vecdot(shapes, residuals[0]).real ** 2 / (np.vecdot(shapes, shapes).real + 1e-300)
        names = [*(f"channel {name}" for name in sensors.names), "the amplifiers"]
        explained = {name: (gain, 1) for name, gain in zip(names, gains, strict=True)}
        if self.turning:  # elsewhere all harmonics are nearly in phase, so this would explain anything
            explained["several channels"] = (gains[:-1].sum(), gauges)
        culprit = max(
            explained, key=lambda name: explained[name][0] - ASSUMED.parameter_cost * explained[name][1]
        )
        gain, parameters = explained[culprit]
        even = np.sum(np.abs(residuals) ** 2) - gain
        nothing = np.zeros((1, gauges))
        deviance = even + fit_first(nothing, nothing, seen)[0].item() + ASSUMED.parameter_cost * parameters
        lead = deviance + 2 * self.log_likelihood(best).item()
        return None if rejected(even, self.freedom - parameters) else culprit, lead


def screen(
    sensors: Sensors, values: np.ndarray, noise: np.ndarray, false_alarm: float, turning: bool = False
) -> SteadyScores:
    """Test harmonics, (orders, sensors), against draws of their noise, (orders, draws, sensors)."""
    noise = np.where(noise == 0, 1e-15 * np.abs(values[1:]).max(axis=0), noise)
    # An estimated variance is itself uncertain, and noise that gauges share does not average out.
    shared, draws = shared_noise(noise[2]), noise.shape[1]
    variance, widening = shared * np.mean(np.abs(noise) ** 2, axis=1), draws / max(draws - 2, 1)
    seen = observe(sensors, values[..., None], variance * widening)
    divisor = reference(sensors, seen.first, seen.load, 2)[:, 0]
    random = variance[2] / np.abs(divisor) ** 2
    leak = np.maximum(seen.variance[0] - widening * random, 0)
    chance, distortion = p_value(values[2], noise[2]), 0.0
    if seen.shakers:
        shaker, z = seen.shakers[0], seen.ratios[0, :, 0]
        if chance < false_alarm:
            distortion = float(np.abs(shaker.amplitude(z, seen.variance[0])))
        phases = np.exp(2j * np.pi * np.random.default_rng(0).random(noise[2].shape))
        errors, beside = noise[2] / divisor + np.sqrt(leak) * phases, shaker.beside(random / shared + leak)
        chance = p_value(z @ beside, errors @ beside) if len(z) > 1 else 1.0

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
    freedom = 2 * (seen.variance.size - len(seen.shakers))  # less what a shaker's distortion takes
    suspects = (
        f"swapped channels, {'an eccentric wheel' if turning else 'a loose joint'} or a nonlinear amplifier"
    )
    tested = sensors, seen, divisor, random + leak, chance, freedom, distortion > 0
    scores = SteadyScores(*tested, turning, suspects, tuple(warnings))
    motion = "the sensors read positive the model's way, that the crack is not in the opposite face"
    return scores if set(sensors.measures) == {"strain"} else replace(scores, polarity=motion)
