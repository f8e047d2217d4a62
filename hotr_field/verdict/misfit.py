"""Does one crack explain the harmonics, or does something else?"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from hotr_core.response.table import CrackTable
from hotr_field.signals.combine import balance
from hotr_field.verdict.likelihood import Candidates, fit, fit_first
from hotr_field.verdict.observation import Observation
from hotr_field.verdict.sensors import Sensors

LEVEL = 1e-3
"""A fit is rejected when the right model would fit so badly less often than this."""
PARAMETER_COST = 5.0
"""What a free parameter must gain in χ² to pay for itself."""
MARGIN = 8.0
"""The difference in deviance from which one explanation clearly beats another."""
DOUBTFUL = 0.2
"""The other sign is tried when the right model would fit so badly less often than this."""


def misfit_of(
    sensors: Sensors,
    seen: Observation,
    best: Candidates,
    unknowns: int,
    best_for: Callable[[Observation], Candidates],
) -> tuple[str | None, str | None]:
    """Why the best crack does not explain the harmonics, or a doubt if it only just does.

    Args:
        unknowns: how many of the crack's coordinates were fitted: three if it has an angle.
        best_for: gives the best crack for another observation.
    """
    misfit, doubt = _crack_misfit(sensors, seen, best, unknowns)
    first = first_harmonic_misfit(sensors, seen, best)
    return first or _sign_misfit(sensors, seen, best, unknowns, best_for) or misfit, doubt


def first_harmonic_misfit(sensors: Sensors, seen: Observation, best: Candidates | None) -> str | None:
    """Whether the gauges' first harmonics agree with each other, given the best crack or none."""
    nothing = np.zeros((1, len(sensors.names)))
    predicted, error = (nothing, nothing) if best is None else (best.first, best.first_error)
    if not _rejected(fit_first(predicted, error, seen)[0].item(), 2 * (len(sensors.names) - 1)):
        return None
    residual = seen.first[:, 0] - predicted[0]
    miss = np.abs(residual - np.median(residual.real) - 1j * np.median(residual.imag))
    miss *= np.sqrt(sensors.trust)
    suspects = ", ".join(
        name for name, size in zip(sensors.names, miss, strict=True) if size > miss.max() / 2
    )
    return (
        f"the first harmonics do not fit the model, above all at {suspects}: look for swapped channels, "
        "a wrong gain or polarity, or a gauge that is not where the model says"
        + ("" if sensors.forced is None else ". Compare the natural frequencies too: a real clamp yields")
    )


def _crack_misfit(
    sensors: Sensors, seen: Observation, best: Candidates, unknowns: int
) -> tuple[str | None, str | None]:
    """Whether the best crack explains the even harmonics, and better than a distorting channel does."""
    found = fit(best, seen)
    deviance, culprit = _distortion(sensors, seen, turning=unknowns == 3)
    lead = deviance + 2 * found.log_likelihood.item()
    if lead < -MARGIN and culprit:
        return f"distortion in {culprit} explains the harmonics better than a crack does", None
    chi_squared, freedom = found.even.item(), _freedom(seen) - unknowns
    if _rejected(chi_squared, freedom) or found.closure.item() < 0:
        other = "an eccentric wheel" if unknowns == 3 else "a loose joint"
        return (
            f"no single crack fits the harmonics (χ² = {chi_squared:.0f} on {max(freedom, 0)} degrees of "
            f"freedom): look for a second crack, swapped channels, {other} or a nonlinear amplifier"
        ), None
    return None, f"distortion in {culprit} would look much the same" if lead < MARGIN and culprit else None


def _sign_misfit(
    sensors: Sensors,
    seen: Observation,
    best: Candidates,
    unknowns: int,
    best_for: Callable[[Observation], Candidates],
) -> str | None:
    """Whether the harmonics are a crack's upside down, which the allowance for model error could absorb."""
    found = fit(best, seen)
    if found.closure.item() > 0.5 and not _rejected(found.even.item(), _freedom(seen) - unknowns, DOUBTFUL):
        return None
    inverted = replace(seen, ratios=-seen.ratios)
    other = best_for(inverted)
    lead = 2 * (fit(other, inverted).log_likelihood - found.log_likelihood).item()
    if lead < MARGIN or _crack_misfit(sensors, inverted, other, unknowns)[0]:
        return None
    check = "tension reads positive"
    if set(sensors.measures) != {"strain"}:
        check = "the sensors read positive the model's way, that the crack is not in the opposite face"
    return (
        f"its sign is the opposite of a crack's: check that {check}, and that any baseline is "
        "the older recording. If the channels are inverted, there may well be a crack"
    )


def is_deepest(table: CrackTable, best: Candidates) -> bool:
    """Whether the best crack is as deep as the table goes."""
    return bool(best.points[0, 1] > table.shape[1] - 1.25)


def or_deeper(table: CrackTable, best: Candidates) -> str:
    """What to add to a misfit, if the search may not have gone deep enough."""
    if not table.resolved or not is_deepest(table, best):
        return ""
    return f". It may also be a crack deeper than the {1e3 * table.depth.max():.3g} mm that were searched"


def _freedom(seen: Observation) -> int:
    """The real numbers in the even harmonics, less those that a shaker's distortion takes."""
    return 2 * (seen.variance.size - len(seen.shakers))


def _distortion(sensors: Sensors, seen: Observation, turning: bool) -> tuple[float, str | None]:
    """The deviance of the best explanation without a crack, and what it blames if it fits.

    A channel that adds κ y² to its signal y makes a second harmonic at twice the phase of its first,
    and no fourth. That may be one channel, all alike, or each in its own way.
    """
    gauges = len(sensors.names)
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
    if turning:  # elsewhere all harmonics are nearly in phase, so this would explain anything
        explained["several channels"] = (gains[:-1].sum(), gauges)
    culprit = max(explained, key=lambda name: explained[name][0] - PARAMETER_COST * explained[name][1])
    gain, parameters = explained[culprit]
    even = np.sum(np.abs(residuals) ** 2) - gain
    nothing = np.zeros((1, gauges))
    deviance = even + fit_first(nothing, nothing, seen)[0].item() + PARAMETER_COST * parameters
    return deviance, None if _rejected(even, _freedom(seen) - parameters) else culprit


def _rejected(chi_squared: float, freedom: int, level: float = LEVEL) -> bool:
    return freedom > 0 and bool(special.chdtrc(freedom, max(chi_squared, 0)) < level)
