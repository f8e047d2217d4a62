"""Harmonics under a steady load, tested for a second harmonic and scored against cracks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from hotr_field.signals.combine import balance
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.closure import open_shares
from hotr_field.verdict.decision import Scores, miswired, rejected
from hotr_field.verdict.detection import p_value, shared_noise
from hotr_field.verdict.likelihood import Candidates, Fit, fit, fit_first, hopeful, referred, with_preloads
from hotr_field.verdict.observation import Observation, observe, reference
from hotr_field.verdict.search import SAMPLES
from hotr_field.verdict.sensors import EVEN, FITTED, Sensors

MANY = SAMPLES + 1
"""From this many candidates, it pays to rule most of them out first. A posterior's samples are fewer."""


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
        preloaded: whether a preload is fitted.
        no_alarm: why an alarm on these data could not be believed, if that is so.
    """

    sensors: Sensors
    seen: Observation
    reference: np.ndarray
    variance: np.ndarray
    p_value: float
    distorted: bool
    turning: bool
    suspects: str
    warnings: tuple[str, ...]
    preloaded: bool
    polarity: str = Scores.polarity
    no_alarm: str | None = None

    @property
    def freedom(self) -> int:  # type: ignore[override]
        """The real numbers in the harmonics, less those that a shaker's distortion takes."""
        return 2 * (self.seen.variance.size - len(self.seen.shakers))

    def fit(self, candidates: Candidates) -> Fit:
        """Each candidate's log-likelihood and χ²."""
        if candidates is not self._last.get("candidates"):  # every check asks for the best crack's again
            self._last.update(candidates=candidates, fit=fit(candidates, self.seen, self.preloaded))
        return self._last["fit"]

    def log_likelihood(self, candidates: Candidates) -> np.ndarray:
        """Each candidate's log-likelihood, (cracks,). Those that the second harmonic rules out get −∞."""
        if not self.preloaded or len(candidates.points) < MANY:
            return super().log_likelihood(candidates)
        found, some = np.full(len(candidates.points), -np.inf), hopeful(candidates, self.seen)
        found[some] = super().log_likelihood(candidates[some])
        return found

    @cached_property
    def _last(self) -> dict[str, Any]:
        return {}

    def plainer(self, best: Candidates, unknowns: int) -> Self | None:
        """Without the third harmonic, if it fits badly: a wheel, an amplifier or hum may have added to it."""
        if 3 in self.seen.harmonics and rejected(
            self.fit(best).even.item(), self.freedom - unknowns, ASSUMED.third_level
        ):
            return replace(self, seen=self.seen.only(-1))
        return None

    def opening(self, typical: Callable[[], tuple[Candidates, np.ndarray]]) -> dict[str, Any]:
        """The share of the cycle for which the crack is open: its median, and its interval."""
        candidates, weights = typical()
        preloads = self.fit(candidates).preloads
        if preloads is None:
            return {}
        middle, low, high = open_shares(preloads @ weights)
        return {"open_share": middle, "open_share_interval": (low, high)}

    def inverted(self) -> Self:
        """The scores if every even harmonic had the other sign."""
        return replace(self, seen=replace(self.seen, ratios=-self.seen.ratios))

    def fitted(self, best: Candidates | None) -> dict[str, Any]:
        """The second harmonic of a crack or of none, with the shaker's distortion that best fits it."""
        ratios = np.zeros(len(self.variance), complex) if best is None else referred(best, self.seen)[0, 0]
        if best is not None:
            ratios *= self.fit(best).breathing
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
        if best is not None and (preloads := self.fit(best).preloads) is not None:
            opened, changed = with_preloads(best, seen, preloads)
            best = opened if changed.size else best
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
        if 3 in self.seen.harmonics:  # such a channel may well add a cube too
            return replace(self, seen=self.seen.only(-1)).distorting(best)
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
        if rejected(even, self.freedom - parameters):
            return None, np.inf
        return culprit, deviance + 2 * self.log_likelihood(best).item()


def screen(
    sensors: Sensors,
    values: np.ndarray,
    noise: np.ndarray,
    false_alarm: float,
    turning: bool = False,
    preloaded: bool = False,
) -> SteadyScores:
    """Test harmonics, (orders, sensors), against draws of their noise, (orders, draws, sensors).

    The part is an axle if it is ``turning``. With ``preloaded``, the scores allow for a preload on the crack.
    """
    noise = np.where(noise == 0, 1e-15 * np.abs(values[1:]).max(axis=0), noise)
    # An estimated variance is itself uncertain, and noise that gauges share does not average out.
    shared, draws = shared_noise(noise[2]), noise.shape[1]
    variance, widening = shared * np.mean(np.abs(noise) ** 2, axis=1), draws / max(draws - 2, 1)
    seen = observe(sensors, values[..., None], variance * widening, FITTED if preloaded else EVEN)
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
    suspects = (
        f"swapped channels, {'an eccentric wheel' if turning else 'a loose joint'} or a nonlinear amplifier"
    )
    tested = sensors, seen, divisor, random + leak, chance, distortion > 0
    scores = SteadyScores(*tested, turning, suspects, tuple(warnings), preloaded)
    motion = "the sensors read positive the model's way, that the crack is not in the opposite face"
    return scores if set(sensors.measures) == {"strain"} else replace(scores, polarity=motion)
