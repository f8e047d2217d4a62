"""A verdict on a list of candidate cracks, in a structure of any shape."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hotr_core.harmonics.recording import Harmonics
from hotr_field.verdict.likelihood import Candidates, candidates_of, fit
from hotr_field.verdict.misfit import first_harmonic_misfit, misfit_of
from hotr_field.verdict.observation import Observation
from hotr_field.verdict.screening import screen
from hotr_field.verdict.sensors import EVEN, Sensors


@dataclass(frozen=True, kw_only=True)
class Ranking:
    """How well some candidate cracks explain a recording. ``str`` gives it in a sentence.

    Attributes:
        frequency_hz: of the recording.
        cracked: whether the second harmonic stands out of the noise.
        p_value: how often a sound part gives so large a second harmonic.
        probabilities: of each candidate, the likeliest first, if one of them is the crack; empty if not
            cracked. They sum to 1 even when all are wrong, so read ``misfit`` first.
        chi_squared: of each candidate's even harmonics, in the same order.
        misfit: why no candidate, or no sound part, explains the harmonics; None if one does.
        warnings: what was wrong with the data, and other reasons for doubt.
        names: the sensors used.
    """

    frequency_hz: float
    cracked: bool
    p_value: float
    probabilities: dict[Hashable, float]
    chi_squared: dict[Hashable, float]
    misfit: str | None
    warnings: tuple[str, ...]
    names: tuple[str, ...]

    @property
    def verdict(self) -> str:
        """``"crack"``, ``"no crack found"`` or ``"unexplained"``."""
        return "unexplained" if self.misfit else "crack" if self.cracked else "no crack found"

    @property
    def best(self) -> Hashable | None:
        """The likeliest candidate; None unless the verdict is ``"crack"``."""
        return next(iter(self.probabilities)) if self.verdict == "crack" else None

    def __str__(self) -> str:
        if self.misfit:
            return f"Unexplained: {self.misfit}."
        if not self.cracked:
            return "No crack found."
        probability = self.probabilities[self.best]
        chance = "over 99" if probability > 0.99 else f"{100 * probability:.0f}"
        return f"Crack: {self.best}, with a probability of {chance} %."


def rank(
    sensors: Sensors,
    labels: Sequence[Hashable],
    readings: np.ndarray,
    harmonics: Harmonics,
    false_alarm: float,
) -> Ranking:
    """Detect, rank with equal prior probabilities, then check the fit.

    ``readings`` are harmonics 0, 1, 2, … of each candidate, (orders, cracks, sensors), and ``harmonics``
    holds the same orders and sensors.
    """
    test = screen(sensors, harmonics.values, harmonics.noise, false_alarm)
    seen = replace(test.seen, first_variance=test.seen.first_variance + sensors.error**2)
    result = Ranking(
        frequency_hz=harmonics.frequency_hz,
        cracked=test.p_value < false_alarm,
        p_value=test.p_value,
        probabilities={},
        chi_squared={},
        misfit=test.misfit or first_harmonic_misfit(sensors, seen, None),
        warnings=(*harmonics.warnings, *test.warnings),
        names=sensors.names,
    )
    if not result.cracked:
        return result

    def some(indices: np.ndarray) -> Candidates:
        far = [sensors.model_error(p) for p in EVEN]
        return candidates_of(sensors, indices, readings[[1, *seen.harmonics]][:, indices], far)

    def best_for(other: Observation) -> Candidates:
        return some(fit(everyone, other).log_likelihood.argmax(axis=0))

    everyone = some(np.arange(len(labels)))
    found = fit(everyone, seen)
    weights = np.exp(found.log_likelihood[:, 0] - found.log_likelihood.max())
    order = np.argsort(-found.log_likelihood[:, 0])
    misfit, doubt = misfit_of(sensors, seen, best_for(seen), 0, best_for)
    return replace(
        result,
        probabilities={labels[k]: float(weights[k] / weights.sum()) for k in order},
        chi_squared={labels[k]: float(found.even[k, 0]) for k in order},
        misfit=misfit and f"{misfit}. The crack may also be none of the candidates",
        warnings=(*result.warnings, *filter(None, [doubt])),
    )
