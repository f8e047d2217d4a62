"""From harmonics and a table to a verdict: detect, locate, then check the fit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics
from hotr_core.model.parts import Crack
from hotr_core.response.table import CLEAR_DIRECTION, CrackTable, amplification
from hotr_field.verdict.detection import FALSE_ALARM
from hotr_field.verdict.explanations import Interval, explanations, probability_map
from hotr_field.verdict.likelihood import fit, referred
from hotr_field.verdict.misfit import first_harmonic_misfit, is_deepest, misfit_of, or_deeper
from hotr_field.verdict.observation import observe
from hotr_field.verdict.reach import steady_sensitivity
from hotr_field.verdict.result import Identification
from hotr_field.verdict.screening import Screening, screen
from hotr_field.verdict.search import Search, search_of
from hotr_field.verdict.sensors import Sensors, loaded_gauges

RESONANT = 15
"""An amplification from which the answer leans heavily on the model's natural frequencies."""
END_STEPS = 2.5


def judge(table: CrackTable, harmonics: Harmonics, false_alarm: float = FALSE_ALARM) -> Identification:
    """Is there a crack, where, and how sure is that?"""
    loaded = loaded_gauges(table)
    names = tuple(name for name in harmonics.names if name in loaded)
    if not names:
        raise InputError("none of the recorded gauges is at a place that the model's load bends")
    used = [harmonics.names.index(name) for name in names]
    values, noise = harmonics.values[:, used], harmonics.noise[..., used]

    reverse_fit = table.only(names).reversal(values[1])
    sense = -1 if reverse_fit > CLEAR_DIRECTION else 1
    search = search_of(table, names, sense < 0)
    sensors = Sensors.of(search.table)
    test = screen(sensors, values, noise, false_alarm)
    result = Identification(
        frequency_hz=harmonics.frequency_hz,
        direction=None if abs(reverse_fit) <= CLEAR_DIRECTION else "reverse" if sense < 0 else "forward",
        cracked=test.p_value < false_alarm,
        p_value=test.p_value,
        false_alarm=false_alarm,
        warnings=(*harmonics.warnings, *test.warnings, *_doubts(search, harmonics, reverse_fit)),
        sensitivity=steady_sensitivity(search, test.variance, noise.shape[1], false_alarm, sense),
        names=names,
        measures=sensors.measures,
        measured=values[2],
        **_fitted(test, np.zeros(len(names), complex)),
        noise=np.sqrt(harmonics.variance[2, used]),
    )
    if not result.cracked:
        return replace(result, misfit=test.misfit or first_harmonic_misfit(sensors, test.seen, None))
    return _located(result, search, sensors, test, sense)


def most_likely(table: CrackTable, values: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """The grid indices, (runs, 3), of the most likely crack in many runs at once, for Monte Carlo studies.

    ``values`` are harmonics 0, 1, 2, … at all of the table's gauges, (orders, gauges, runs), with the same
    error ``variance``, (orders, gauges), in every run.
    """
    candidates = search_of(table, table.names).candidates
    batches = np.array_split(values, 1 + values.shape[2] * len(candidates.points) // 500_000, axis=2)
    best = [fit(candidates, observe(table, runs, variance)).log_likelihood.argmax(axis=0) for runs in batches]
    return np.rint(candidates.points[np.concatenate(best)]).astype(int)


def _located(
    result: Identification, search: Search, sensors: Sensors, test: Screening, sense: int
) -> Identification:
    table, posterior = search.table, search.posterior(test.seen)
    (main, *rivals), interval = explanations(search, posterior, sense)
    misfit, doubt = misfit_of(
        sensors, test.seen, posterior.best, 2 + table.is_round, lambda other: search.posterior(other).best
    )
    result = replace(result, crack=main.crack, **_fitted(test, referred(posterior.best, test.seen)[0, 0]))
    if misfit:
        return replace(result, misfit=misfit + or_deeper(table, posterior.best), interval=anywhere(table))
    interval, doubts = at_the_edges(table, main.crack, interval, is_deepest(table, posterior.best))
    return replace(
        result,
        interval=interval,
        probability=main.probability,
        rivals=tuple(rivals),
        probability_map=probability_map(search, posterior)[:, sense * np.arange(search.shape[2])],
        warnings=(*result.warnings, *filter(None, [doubt]), *doubts),
    )


def _fitted(test: Screening, ratios: np.ndarray) -> dict[str, Any]:
    """The second harmonic that these ratios give, with the shaker's distortion that fits best beside them."""
    if not test.distortion:
        return {"predicted": ratios * test.reference}
    shaker = test.seen.shakers[0]
    distortion = shaker.amplitude(test.seen.ratios[0, :, 0] - ratios, test.variance)
    return {
        "predicted": (ratios + distortion * shaker.pattern) * test.reference,
        "distortion_percent": float(100 * abs(distortion)),
    }


def at_the_edges(
    table: CrackTable, crack: Crack, interval: Interval, deepest: bool
) -> tuple[Interval, list[str]]:
    """The posterior stops at the edges of the table, but a real crack need not: widen, and say why."""
    widened, doubts = dict(interval), []
    if deepest:
        doubts.append("this is the deepest crack searched for; the real one may be deeper, and elsewhere")
    if not table.resolved:
        return interval, doubts
    if deepest:
        widened["depth_mm"] = (interval["depth_mm"][0], anywhere(table)["depth_mm"][1])
    inner = table.span + END_STEPS * (table.x[[0, -1]] - table.span)
    for low, high in np.sort(1e3 * np.column_stack([table.span, inner])).round(6).tolist():
        if low <= crack.x_mm <= high:
            widened["x_mm"] = (min(low, widened["x_mm"][0]), max(high, widened["x_mm"][1]))
            doubts.append("the crack is at an end of the model, where its place and depth are rough")
    return widened, doubts


def anywhere(table: CrackTable) -> Interval:
    """The intervals that say nothing: the whole part."""
    start, end = (1e3 * table.span).round(6).tolist()
    interval = {"x_mm": (start, end), "depth_mm": (0.0, round(1e3 * float(table.size.max()), 6))}
    return interval | {"angle_deg": (0.0, 360.0)} if table.is_round else interval


def _doubts(search: Search, harmonics: Harmonics, reverse_fit: float) -> Iterator[str]:
    table = search.table
    if unused := [name for name in harmonics.names if name not in table.names]:
        yield f"left out {', '.join(unused)}: the model's load hardly bends the part there"
    if table.is_round and abs(reverse_fit) <= CLEAR_DIRECTION:
        yield "these gauges cannot tell the direction of travel; in reverse, angles are mirrored"
    if amplification(2 * table.frequency_hz, table.bending_hz) > RESONANT:
        risk = (
            "the depth leans heavily on the model"
            if table.forced is None
            else "a crack looks like distortion"
        )
        yield f"the second harmonic is close to a resonance, where {risk}"
    if unsolved := int((~search.candidates.solved).sum()):
        tried = len(search.candidates.points)
        yield f"harmonic balance did not converge for {unsolved} of {tried} trial cracks; they were left out"
