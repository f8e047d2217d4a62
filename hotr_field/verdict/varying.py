"""From trips under a varying load to a verdict: detect, locate, then check the fit."""

from dataclasses import replace

import numpy as np
from scipy import special

from hotr_core.base.errors import InputError
from hotr_core.response.table import CrackTable
from hotr_field.signals.trip import Trip
from hotr_field.verdict.blind import Blind, blind_fit, blind_harmonics, blind_p_value, clearest
from hotr_field.verdict.explanations import explanations, probability_map
from hotr_field.verdict.likelihood import Candidates
from hotr_field.verdict.misfit import LEVEL, MARGIN, is_deepest
from hotr_field.verdict.result import Identification
from hotr_field.verdict.search import Posterior, Search, search_of
from hotr_field.verdict.sensitivity import Sensitivity
from hotr_field.verdict.steady import anywhere, at_the_edges

WRONG_GAIN, WRONG_PHASE = 1.3, np.radians(14)
"""A first harmonic that is off by more is no calibration error. Both are over six standard deviations."""
FEW_COMBINATIONS = 3
GLUED_DEG = 1.0
"""The standard deviation of a gauge's place round the axle, as on the simulated track."""


def judge_trip(table: CrackTable, trip: Trip, false_alarm: float, floor_ppm: float) -> Identification:
    """Is there a crack, where, and how sure is that? ``table`` holds the static cracks."""
    search, harmonics = search_of(table, trip.names), blind_harmonics(trip, floor_ppm)
    tested = clearest(harmonics)
    chance, count = blind_p_value(harmonics[tested], trip.freedom), len(harmonics[tested].values)
    energy = harmonics[tested].energy(search.candidates.ratios[tested])
    forward = trip.turns[0] / trip.turns.sum()
    doubts = [
        "hum or noise hides the second harmonic at this speed, so the weaker fourth was tested" * tested,
        "fewer than three load-blind combinations cannot fix a crack's place and depth"
        * (count < FEW_COMBINATIONS),
    ]
    result = Identification(
        frequency_hz=trip.frequency_hz,
        direction="forward" if forward > 0.99 else "reverse" if forward < 0.01 else "both",
        cracked=chance < false_alarm,
        p_value=chance,
        false_alarm=false_alarm,
        warnings=(*trip.warnings, *filter(None, doubts)),
        sensitivity=Sensitivity.of_energy(search, energy, (count, trip.freedom / (2 * count), false_alarm)),
        names=trip.names,
        measures=("strain",) * len(trip.names),
        measured=trip.values[2],
        predicted=np.zeros(len(trip.names), complex),
        noise=np.sqrt(trip.variance[2] + (1e-6 * floor_ppm * np.abs(trip.values[1])) ** 2),
        load="varying",
        seconds=trip.seconds,
        floor_ppm=floor_ppm,
    )
    if not result.cracked:
        return replace(result, misfit=_first_harmonic_misfit(trip, np.zeros(len(trip.names))))

    posterior = _posterior(search, harmonics)
    (main, *rivals), interval = explanations(search, posterior, 1, GLUED_DEG)
    blind = trip.patterns.only(trip.gauges).split()[1]
    predicted = blind.T @ blind @ (posterior.best.ratios[0, 0] * np.abs(trip.values[1]))
    result = replace(result, crack=main.crack, predicted=predicted)
    misfit = _first_harmonic_misfit(trip, posterior.best.first[0]) or _crack_misfit(
        search, harmonics, posterior.best
    )
    if misfit:
        return replace(result, misfit=misfit, interval=anywhere(search.table))
    interval, doubts = at_the_edges(
        search.table, main.crack, interval, is_deepest(search.table, posterior.best)
    )
    return replace(
        result,
        interval=interval,
        probability=main.probability,
        rivals=tuple(rivals),
        probability_map=probability_map(search, posterior),
        warnings=(*result.warnings, *doubts),
    )


def subtract_trip(trip: Trip, baseline: Trip) -> Trip:
    """The trip less a baseline's harmonics, with the noise of both, in what both have measured."""
    total = np.linalg.pinv(trip.information + baseline.information, 1e-9, hermitian=True)
    own, theirs = baseline.information @ total, trip.information @ total
    information = own @ trip.information  # the parallel sum of the two
    score = np.matvec(own, trip.score) - np.matvec(theirs, baseline.score)
    power = trip.power * (baseline.power > 0)
    if not power.any() or not trip.patterns.only(np.flatnonzero(power)).blind_count:
        raise InputError("The baseline and the recording have no load-blind combination of gauges in common.")
    warnings = (*trip.warnings, *(f"In the baseline: {warning}" for warning in baseline.warnings))
    freedom = min(trip.freedom, baseline.freedom)
    sums = {"information": information, "score": score, "transfer": own @ trip.transfer, "power": power}
    return replace(trip, freedom=freedom, warnings=warnings, **sums)


def _posterior(search: Search, harmonics: tuple[Blind, ...]) -> Posterior:
    return search.weigh(lambda candidates: blind_fit(candidates, harmonics)[0])


def _crack_misfit(search: Search, harmonics: tuple[Blind, ...], best: Candidates) -> str | None:
    log_likelihood, chi_squared = (values.item() for values in blind_fit(best, harmonics))
    freedom = max(2 * sum(len(harmonic.values) for harmonic in harmonics) - 3, 1)
    chance = special.chdtrc(freedom, max(chi_squared, 0))
    inverted = tuple(replace(harmonic, values=-harmonic.values) for harmonic in harmonics)
    if (
        chance < 0.2
        and 2 * (blind_fit(_posterior(search, inverted).best, inverted)[0] - log_likelihood) > 2 * MARGIN
    ):
        return (
            "its sign is the opposite of a crack's: check that tension reads positive, and that any "
            "baseline is the older recording. If the channels are inverted, there may well be a crack"
        )
    if chance >= LEVEL:
        return None
    misfit = (
        f"no single crack fits the load-blind harmonics (χ² = {chi_squared:.0f} on {freedom} degrees of "
        "freedom): look for a second crack, a nonlinear channel or a fretting joint"
    )
    deeper = f", or a crack deeper than the {1e3 * search.table.depth.max():.3g} mm that were searched"
    return misfit + deeper if is_deepest(search.table, best) else misfit


def _first_harmonic_misfit(trip: Trip, by_crack: np.ndarray) -> str | None:
    """Whether each gauge follows the moment as the model says, with or without a crack's own effect.

    The moment may differ from ring to ring, so a gain is compared within its ring.
    """
    patterns = trip.patterns.only(trip.gauges)
    wrong, ring = np.ones(len(by_crack), bool), patterns.ring
    for share in (0, 0.5, 1):
        miss = np.log(trip.values[1] / trip.load / patterns.bending) - share * by_crack
        gain = miss.real - np.array([np.median(miss.real[ring == own]) for own in ring])
        wrong &= (np.abs(gain) > np.log(WRONG_GAIN)) | (
            np.abs(miss.imag - np.median(miss.imag)) > WRONG_PHASE
        )
    if not wrong.any():
        return None
    names = ", ".join(np.array(trip.names)[wrong])
    return (
        f"the first harmonics do not fit the model, above all at {names}: look for swapped channels, "
        "a wrong gain or polarity, or a gauge that is not where the model says"
    )
