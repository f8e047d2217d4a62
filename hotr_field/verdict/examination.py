"""The policy of a verdict: which load is taken, how a baseline is used, and which recordings count."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add
from typing import Any

from hotr_core.base.checks import choice, number
from hotr_core.base.errors import InputError
from hotr_core.base.threads import Progress, silent
from hotr_core.harmonics.recording import Harmonics
from hotr_core.model.parts import Model
from hotr_field.signals.pooling import SAME_SPEED
from hotr_field.tables.nearby import static_table, table_near
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.detection import FALSE_ALARM, check_false_alarm
from hotr_field.verdict.evidence import Evidence, Load
from hotr_field.verdict.intensity import with_stress_intensity
from hotr_field.verdict.location import verdict_on
from hotr_field.verdict.measurement import Source, can_be_blind, load_named, measure, taken_for, varies
from hotr_field.verdict.result import Identification
from hotr_field.verdict.steady import SteadyEvidence
from hotr_field.verdict.varying import VaryingEvidence


@dataclass(eq=False)
class Examination:
    """A model, a baseline and the settings of :func:`identify`, checked once for any number of recordings.

    Attributes:
        pooled: whether the recordings will be taken together, by :meth:`pool`.
        reading: the keywords of :func:`measure` that say how to read a file.
    """

    model: Model
    baseline: Source | None = None
    false_alarm: float = FALSE_ALARM
    load: str | None = None
    floor_ppm: float | None = None
    frequency_hz: float | None = None
    estimator: str = "likelihood"
    depth_mm: float | None = None
    seed: int = 0
    pooled: bool = False
    reading: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_false_alarm(self.false_alarm)
        if self.floor_ppm is not None:
            number("the floor in ppm", self.floor_ppm, 0, 1e5)
        self._load, self._baselines = load_named(self.load), dict[Load | None, Evidence]()
        self._paper = choice("estimator", self.estimator, ("likelihood", "paper")) == "paper"
        if self._paper and (self.pooled or self._load is Load.VARYING):
            raise InputError(
                "the paper's estimator needs a steady load, and one recording at a time; the likelihood "
                "allows a varying load, and pooling"
            )
        if self._paper:
            self._load = Load.STEADY
        elif self.depth_mm is not None:
            raise InputError("only the paper's estimator is told the depth; the likelihood finds it")
        if self.pooled and self.floor_ppm is None:
            self.floor_ppm = ASSUMED.floor_ppm
        # The load-blind method holds for any load and speed, so it suits trips that are not yet read.
        self._first_try = self._load or (Load.VARYING if self.pooled and can_be_blind(self.model) else None)
        if isinstance(self._healthy(self._first_try), VaryingEvidence):
            self._first_try = Load.VARYING

    def measure(self, recording: Source, load: Load | None = None) -> Evidence:
        """The evidence in one recording, for this load or else for the one that the settings call for."""
        settings = {"frequency_hz": self.frequency_hz, "load": load or self._first_try, **self.reading}
        return measure(self.model, recording, **settings)

    def identify(self, recording: Source, progress: Progress = silent) -> Identification:
        """The verdict on one recording."""
        seen = self.measure(recording)
        load = self._load_for(seen)
        return self._verdict(
            taken_for(self.model, seen, load) or self.measure(recording, load), load, progress
        )

    def pool(self, recordings: Iterable[Source], progress: Progress = silent) -> Identification:
        """One verdict on all the recordings. One that is given again, or a copy of it, counts once."""
        measured = [self.measure(recording) for recording in recordings]
        if not measured:
            raise InputError("there are no recordings to pool")
        trips = list({seen.digests: seen for seen in measured}.values())
        total = reduce(add, trips)
        load = self._load_for(total)
        result = self._verdict(taken_for(self.model, total, load), load, progress)
        copies = len(measured) - len(trips)
        repeated = f"left out {copies} of the {len(measured)} recordings: the same samples count only once"
        return replace(result, warnings=(*result.warnings, repeated)) if copies else result

    def _healthy(self, load: Load | None) -> Evidence | None:
        """The baseline's evidence. It is measured at most once for each load."""
        if self.baseline is not None and load not in self._baselines:
            known = None in self._baselines and taken_for(self.model, self._baselines[None], load)
            self._baselines[load] = known or measure(self.model, self.baseline, load=load, **self.reading)
        return self._baselines.get(load)

    def _load_for(self, seen: Evidence) -> Load:
        """The one load for the evidence and the baseline: varying, if that of either is.

        A load that varies only with the wheels' turn is steady, if the baseline takes all of that away.
        """
        if self._first_try is not None or self.baseline is None:
            return self._first_try or seen.load_kind
        healthy = self._baselines[None]
        if not (isinstance(seen, SteadyEvidence) and isinstance(healthy, SteadyEvidence)):
            return Load.VARYING
        left, same_speed = seen.less(healthy), abs(healthy.frequency_hz / seen.frequency_hz - 1) < SAME_SPEED
        if left.load_kind is Load.STEADY or (
            left.repeats and same_speed and not varies(self.model, left, True)
        ):
            return Load.STEADY
        return Load.VARYING

    def _verdict(self, seen: Evidence, load: Load, progress: Progress) -> Identification:
        healthy = self._healthy(load)
        seen = seen if healthy is None else seen.less(healthy)
        model, method = (
            (replace(self.model, cracks="mesh"), "linear") if self._paper else (self.model, "exact")
        )
        steady = isinstance(seen, Harmonics)
        table = (
            table_near(model, seen.frequency_hz, method, progress)
            if steady
            else static_table(model, progress)
        )
        result = verdict_on(table, seen, self.false_alarm, self.floor_ppm)
        if self._paper and isinstance(seen, SteadyEvidence):
            from hotr_field.verdict.paper import paper_verdict

            result = paper_verdict(table, seen, result, self.depth_mm, self.seed)
        result = with_stress_intensity(result, model, table, seen)
        if healthy is not None and set(healthy.digests) & set(seen.digests):
            itself = "the baseline is this same recording, so any crack in it is subtracted too"
            return replace(result, warnings=(*result.warnings, itself))
        return result
