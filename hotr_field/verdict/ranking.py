"""A verdict on a list of candidate cracks, in a structure of any shape."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from hotr_core.harmonics.recording import Harmonics
from hotr_field.verdict.decision import decide
from hotr_field.verdict.likelihood import candidates_of
from hotr_field.verdict.screening import screen
from hotr_field.verdict.search import LogLikelihood, Posterior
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
    scores = screen(sensors, harmonics.values, harmonics.noise, false_alarm)
    seen = replace(scores.seen, first_variance=scores.seen.first_variance + sensors.error**2)
    scores, far = replace(scores, seen=seen), [sensors.model_error(p) for p in EVEN]
    everyone = candidates_of(sensors, np.arange(len(labels)), readings[[1, *seen.harmonics]], far)

    def weigh(likelihood: LogLikelihood) -> Posterior:
        weights = special.softmax(likelihood(everyone))
        return Posterior(everyone.points, weights, everyone[weights.argmax(keepdims=True)])

    _, posterior, misfit, doubts, _ = decide(scores, weigh, 0, false_alarm)
    found, cracked = scores.fit(everyone), posterior is not None
    order = np.argsort(-found.log_likelihood[:, 0]).tolist() if cracked else []
    return Ranking(
        frequency_hz=harmonics.frequency_hz,
        cracked=cracked,
        p_value=scores.p_value,
        probabilities={labels[k]: float(posterior.weights[k]) for k in order} if posterior else {},
        chi_squared={labels[k]: float(found.even[k, 0]) for k in order},
        misfit=misfit and misfit + ". The crack may also be none of the candidates" * cracked,
        warnings=(*harmonics.warnings, *scores.warnings, *doubts),
        names=sensors.names,
    )
