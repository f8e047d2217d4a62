"""The one decision behind every verdict: detect, locate, then check the fit."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import special

from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.likelihood import Candidates, Fit
from hotr_field.verdict.search import LogLikelihood, Posterior

HALF_CLOSED = 0.5
"""A best crack that closes less than this may be standing in for harmonics of the opposite sign."""


class Scores(ABC):
    """How well a sound part, and any candidate crack, explains some evidence.

    Attributes:
        p_value: how often a sound part gives so large a second harmonic.
        freedom: how many real numbers the even harmonics hold, for the test of a fit.
        suspects: what else than a crack may make such harmonics, in words.
        polarity: what to check if they have the wrong sign, in words.
        hides_its_sign: whether a wrong crack may fit harmonics of the opposite sign without any misfit.
    """

    p_value: float
    freedom: int
    suspects: str
    polarity = "tension reads positive"
    hides_its_sign = False

    @abstractmethod
    def fit(self, candidates: Candidates) -> Fit:
        """Each candidate's log-likelihood and χ²."""

    @abstractmethod
    def inverted(self) -> Self:
        """The scores if every even harmonic had the other sign."""

    @abstractmethod
    def objection(self, best: Candidates | None) -> str | None:
        """Why these data allow no verdict, given the best crack or none: miswired gauges, above all."""

    @abstractmethod
    def fitted(self, best: Candidates) -> dict[str, Any]:
        """The attributes of an :class:`Identification` that hold what this crack predicts."""

    def plainer(self, best: Candidates, unknowns: int) -> Self | None:
        """The scores without evidence that is merely helpful, if the best crack does not explain it."""
        return None

    def opening(self, typical: Callable[[], tuple[Candidates, np.ndarray]]) -> dict[str, Any]:
        """The attributes of an :class:`Identification` on how long the ``typical`` cracks are open."""
        return {}

    def distorting(self, best: Candidates) -> tuple[str | None, float]:
        """The channels whose distortion would fit too, if any, and the crack's lead over them in deviance."""
        return None, np.inf

    def bridge_sign(self, best: Candidates | None) -> float:
        """The log-odds that the bridges' own distortion, beside this crack or none, gives to this sign."""
        return 0.0

    def log_likelihood(self, candidates: Candidates) -> np.ndarray:
        """The log-likelihood of each candidate, (cracks,)."""
        return self.fit(candidates).log_likelihood[:, 0]


class Decision(NamedTuple):
    """What was decided.

    Attributes:
        scores: those that it rests on.
        posterior: over the candidates, if there is an alarm.
        misfit: why no crack, or no sound part, explains the data.
        doubts: what else explains them nearly as well.
        inverted: whether the harmonics have the opposite of the right sign.
    """

    scores: Scores
    posterior: Posterior | None
    misfit: str | None
    doubts: tuple[str, ...] = ()
    inverted: bool = False


def decide(
    scores: Scores, weigh: Callable[[LogLikelihood], Posterior], unknowns: int, false_alarm: float
) -> Decision:
    """Is there a second harmonic, which cracks explain it, and does the best of them fit?

    Args:
        scores: of the evidence.
        weigh: gives the posterior over the candidates for a log-likelihood.
        unknowns: how many of the crack's coordinates are fitted: three if it has an angle, none for a list.
        false_alarm: how often a sound part may be called cracked.
    """
    if not scores.p_value < false_alarm:
        lead = 2 * (scores.inverted().bridge_sign(None) - scores.bridge_sign(None))
        return Decision(scores, None, scores.objection(None), inverted=lead > ASSUMED.margin)
    posterior = weigh(scores.log_likelihood)
    if plainer := scores.plainer(posterior.best, unknowns):
        return decide(plainer, weigh, unknowns, false_alarm)
    misfit, doubts = _crack_misfit(scores, posterior.best, unknowns)
    objection = scores.objection(posterior.best)
    sign = None if objection else _sign_misfit(scores, posterior.best, weigh, unknowns)
    return Decision(scores, posterior, objection or sign or misfit, doubts, sign is not None)


def rejected(chi_squared: float, freedom: int, level: float = ASSUMED.misfit_level) -> bool:
    """Whether the right model would give so large a χ² less often than ``level``."""
    return freedom > 0 and bool(special.chdtrc(freedom, max(chi_squared, 0)) < level)


def miswired(names: tuple[str, ...], wrong: np.ndarray) -> str:
    """The objection that the first harmonics of the ``wrong`` gauges, (gauges,), do not fit the model."""
    return (
        f"the first harmonics do not fit the model, above all at {', '.join(np.compress(wrong, names))}: "
        "look for swapped channels, a wrong gain or polarity, or a gauge that is not where the model says"
    )


def _crack_misfit(scores: Scores, best: Candidates, unknowns: int) -> tuple[str | None, tuple[str, ...]]:
    """Whether the best crack explains the even harmonics, and better than a distorting channel does."""
    found, (culprit, lead) = scores.fit(best), scores.distorting(best)
    if culprit and lead < -ASSUMED.margin:
        return f"distortion in {culprit} explains the harmonics better than a crack does", ()
    chi_squared, freedom = found.even.item(), scores.freedom - unknowns
    backwards = found.closure.item() < 0 and found.precision.item() > 1  # hum may hide the second harmonic
    if rejected(chi_squared, freedom) or backwards:
        return (
            f"no single crack fits the harmonics (χ² = {chi_squared:.0f} on {max(freedom, 0)} degrees of "
            f"freedom): look for a second crack, {scores.suspects}"
        ), ()
    close = culprit and lead < ASSUMED.margin
    return None, (f"distortion in {culprit} would look much the same",) if close else ()


def _sign_misfit(
    scores: Scores, best: Candidates, weigh: Callable[[LogLikelihood], Posterior], unknowns: int
) -> str | None:
    """Whether the harmonics are a crack's upside down, which the allowance for model error could absorb."""
    found = scores.fit(best)
    doubtful = rejected(found.even.item(), scores.freedom - unknowns, ASSUMED.doubtful_level)
    inverted, bridges = scores.inverted(), scores.bridge_sign(best)
    confirmed = 2 * (bridges - inverted.bridge_sign(best)) > ASSUMED.margin / 2
    if (
        found.closure.item() > HALF_CLOSED * found.breathing
        and not doubtful
        and (confirmed or not scores.hides_its_sign)
    ):
        return None
    other = weigh(inverted.log_likelihood).best
    lead = 2 * (inverted.log_likelihood(other) - found.log_likelihood).item()
    lead += 2 * (inverted.bridge_sign(other) - bridges)
    if lead < ASSUMED.margin or _crack_misfit(inverted, other, unknowns)[0]:
        return None
    return (
        f"its sign is the opposite of a crack's: check that {scores.polarity}, and that any baseline is "
        "the older recording. If the channels are inverted, there may well be a crack"
    )
