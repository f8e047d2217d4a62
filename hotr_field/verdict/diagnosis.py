"""From a model and one or many recordings to a verdict."""

import os
from collections.abc import Iterable

from hotr_core.base.errors import InputError
from hotr_core.base.threads import Progress, silent
from hotr_core.model.parts import Model
from hotr_field.verdict.detection import FALSE_ALARM
from hotr_field.verdict.examination import Examination
from hotr_field.verdict.measurement import Source
from hotr_field.verdict.result import Identification
from hotr_field.wiring.correction import Correction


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
    correction: Correction | None = None,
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
            By default 8 under a varying load, and none under a steady one. With the paper's estimator it
            enters the test for a second harmonic, which is reported beside the estimate.
        correction: channels to swap, reverse or scale, and gauges to turn, in the baseline too. The wiring is
            checked first in any case, as by :func:`check`, and the verdict allows for the faults found.
    """
    settings = false_alarm, load, floor_ppm, frequency_hz, estimator, depth_mm, seed
    return Examination(model, baseline, *settings, reading={"correction": correction}).identify(
        recording, progress
    )


def pool(
    model: Model,
    recordings: Iterable[Source],
    *,
    baseline: Source | None = None,
    false_alarm: float = FALSE_ALARM,
    load: str | None = None,
    floor_ppm: float | None = None,
    progress: Progress = silent,
    correction: Correction | None = None,
) -> Identification:
    """One verdict from many trips of one axle, at any speeds. Only one of them is in memory at a time.

    A recording that is given again, or a copy of it, counts once. If the trips do not agree, as when a crack
    grows or they are of several axles, the verdict is an ``"unexplained"`` alarm that names the strongest.

    Args:
        model: from :func:`load_model`.
        recordings: any iterable of what :func:`identify` takes, best in the order of their dates.
        load: by default ``"varying"`` if the gauges allow it, since that holds for any load and speed.
            ``"steady"`` recordings must all be at one frequency.
        floor_ppm: as for :func:`identify`, but 8 by default under either load. It does not average out.
        baseline, false_alarm, progress, correction: as for :func:`identify`.
    """
    if isinstance(recordings, str | os.PathLike) or not isinstance(recordings, Iterable):
        raise InputError("pool takes a list of recordings; for a single one, use identify")
    reading = {"correction": correction}
    return Examination(model, baseline, false_alarm, load, floor_ppm, pooled=True, reading=reading).pool(
        recordings, progress
    )
