"""From a model and one or many recordings to a verdict."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial, reduce
from operator import add
from typing import Any

from hotr_core.base.checks import choice, number
from hotr_core.base.errors import InputError
from hotr_core.base.threads import Progress, silent
from hotr_core.crack.cached import static_table, table_near
from hotr_core.harmonics.recording import Harmonics, Recording
from hotr_core.model.parts import Model
from hotr_field.signals.baseline import subtract_baseline
from hotr_field.signals.pooling import pool_harmonics, with_systematic_floor
from hotr_field.signals.trip import Trip
from hotr_field.verdict.blind import FLOOR_PPM
from hotr_field.verdict.detection import FALSE_ALARM, check_false_alarm
from hotr_field.verdict.measurement import (
    LOADS,
    NOT_BLIND,
    OutOfRound,
    Source,
    can_be_blind,
    less_same_wheels,
    load_of,
    measure,
)
from hotr_field.verdict.result import Identification
from hotr_field.verdict.steady import anywhere, judge
from hotr_field.verdict.varying import judge_trip, subtract_trip

Evidence = Harmonics | Trip


def identify(
    model: Model,
    recording: Source,
    *,
    frequency_hz: float | None = None,
    baseline: Source | None = None,
    false_alarm: float = FALSE_ALARM,
    estimator: str = "likelihood",
    depth_mm: float | None = None,
    seed: int = 0,
    progress: Progress = silent,
    load: str | None = None,
    floor_ppm: float | None = None,
) -> Identification:
    """Is there a crack, where is it, how deep, and how sure is that?

    Args:
        model: from :func:`load_model`.
        recording: a path, a :class:`Recording`, or harmonics from :func:`measure`, which has the
            options for channel names, tachometers and files without a time column.
        frequency_hz: the nominal rotation frequency; by default it is found in the recording.
        baseline: a recording of the same part when it was sound. Its harmonics are subtracted.
        false_alarm: how often a sound part may be called cracked.
        estimator: ``"likelihood"``, or ``"paper"`` for the paper's objective and genetic algorithm, which
            assume a steady load.
        depth_mm, seed: for the paper's estimator: the depth, if it is known, and the algorithm's seed.
        progress: ``progress(results, total, label)`` wraps each long loop, to show a progress bar.
        load: ``"steady"`` or ``"varying"``; by default the recording decides.
        floor_ppm: the second harmonic that a sound part may have at each gauge, in millionths of the first.
            By default 8 under a varying load, and none under a steady one.
    """
    load = check_settings(false_alarm, estimator, depth_mm, load, floor_ppm)
    seen = less_baseline(model, partial(measure, model, recording, frequency_hz=frequency_hz), baseline, load)
    if estimator.strip().lower() != "paper":
        return _verdict(model, seen, false_alarm, floor_ppm, progress)

    from hotr_field.verdict.paper import paper_verdict

    assert isinstance(seen, Harmonics)
    table = table_near(replace(model, cracks="mesh"), seen.frequency_hz, "linear", progress)
    return replace(paper_verdict(table, seen, false_alarm, depth_mm, seed), seconds=seen.seconds)


def pool(
    model: Model,
    recordings: Iterable[Source],
    *,
    baseline: Source | None = None,
    false_alarm: float = FALSE_ALARM,
    load: str | None = None,
    floor_ppm: float | None = None,
    progress: Progress = silent,
) -> Identification:
    """One verdict from many trips of one axle, at any speeds. Only one of them is in memory at a time.

    Args:
        model: from :func:`load_model`.
        recordings: any iterable of what :func:`identify` takes.
        load: by default ``"varying"`` if the gauges allow it, since that holds for any load and speed.
            ``"steady"`` recordings must all be at one frequency.
        floor_ppm: as for :func:`identify`, but 8 by default under either load. It does not average out.
        baseline, false_alarm, progress: as for :func:`identify`.
    """
    load = pooled_load(model, check_settings(false_alarm, "likelihood", None, load, floor_ppm))
    if isinstance(recordings, str | os.PathLike | Recording | Evidence):
        raise InputError("pool takes a list of recordings; for a single one, use identify")
    read = partial(measure, model, load=load)
    healthy, measured = None if baseline is None else read(baseline), map(read, recordings)
    if (first := next(measured, None)) is None:
        raise InputError("there are no recordings to pool")
    join: Callable[[Any, Any], Any] = add if isinstance(first, Trip) else pool_harmonics
    seen = _subtracted(reduce(join, measured, first), healthy)
    return _verdict(model, seen, false_alarm, FLOOR_PPM if floor_ppm is None else floor_ppm, progress)


def pooled_load(model: Model, load: str | None) -> str | None:
    """The load for which recordings are measured if they are to be pooled."""
    return load or ("varying" if can_be_blind(model) else None)


def check_settings(
    false_alarm: float, estimator: str, depth_mm: float | None, load: str | None, floor_ppm: float | None
) -> str | None:
    """Refuse settings that suit no recording. Return the load that they call for, if any."""
    check_false_alarm(false_alarm)
    load = None if load is None else choice("load", load, LOADS)
    if floor_ppm is not None:
        number("the floor in ppm", floor_ppm, 0, 1e5)
    if choice("estimator", estimator, ("likelihood", "paper")) == "paper":
        if load == "varying":
            raise InputError("the paper's estimator needs a steady load; the likelihood allows a varying one")
        return "steady"
    if depth_mm is not None:
        raise InputError("only the paper's estimator is told the depth; the likelihood finds it")
    return load


def less_baseline(
    model: Model,
    recording: Callable[..., Evidence],
    baseline: Source | None,
    load: str | None,
) -> Evidence:
    """Measure a recording and its baseline, and subtract. If the load of either varies, both are taken so."""
    seen = recording(load=load)
    if isinstance(seen, OutOfRound):
        left = None if baseline is None else less_same_wheels(model, seen, measure(model, baseline))
        if left is not None:
            return left
        seen = seen.varying
    if baseline is None:
        return seen
    healthy = measure(model, baseline, load="varying" if isinstance(seen, Trip) else load)
    if isinstance(healthy, OutOfRound):
        healthy = healthy.steady
    return _subtracted(recording(load="varying") if type(healthy) is not type(seen) else seen, healthy)


def _subtracted(seen: Any, healthy: Any) -> Evidence:
    if healthy is None:
        return seen
    return subtract_trip(seen, healthy) if isinstance(seen, Trip) else subtract_baseline(seen, healthy)


def _verdict(
    model: Model, seen: Evidence, false_alarm: float, floor_ppm: float | None, progress: Progress
) -> Identification:
    if isinstance(seen, Trip):
        if not set(seen.names) <= set(model.names):
            raise InputError(
                "these harmonics were measured with another model: its gauges are not this one's"
            )
        floor_ppm = FLOOR_PPM if floor_ppm is None else floor_ppm
        return judge_trip(static_table(model, progress), seen, false_alarm, floor_ppm)
    table = table_near(model, seen.frequency_hz, progress=progress)
    result = judge(table, with_systematic_floor(seen, floor_ppm) if floor_ppm else seen, false_alarm)
    result = replace(result, load=load_of(seen), seconds=seen.seconds, floor_ppm=floor_ppm or 0.0)
    if result.load == "steady" or not result.cracked:
        return result
    return replace(
        result, misfit=NOT_BLIND, interval=anywhere(table), probability=None, rivals=(), probability_map=None
    )
