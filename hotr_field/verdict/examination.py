"""The policy of a verdict: which load is taken, how a baseline is used, and which recordings count."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add
from typing import Any

from hotr_core.base.checks import choice, number
from hotr_core.base.errors import InputError
from hotr_core.base.threads import Progress, silent
from hotr_core.model.parts import Model
from hotr_core.response.table import CrackTable
from hotr_field.signals.pooling import SAME_SPEED
from hotr_field.tables.nearby import static_table
from hotr_field.verdict.agreement import agreement, distinct, listed
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.detection import FALSE_ALARM, check_false_alarm
from hotr_field.verdict.evidence import Comparison, Evidence, Load
from hotr_field.verdict.intensity import with_stress_intensity
from hotr_field.verdict.location import unexplained, verdict_on
from hotr_field.verdict.measurement import Source, can_be_blind, load_named, measure, taken_for, varies
from hotr_field.verdict.result import Identification
from hotr_field.verdict.steady import SteadyEvidence
from hotr_field.verdict.tables import steady_table
from hotr_field.verdict.varying import VaryingEvidence
from hotr_field.verdict.wired import turned_table
from hotr_field.verdict.words import crack_in_words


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

    def pool(
        self, recordings: Iterable[Source], progress: Progress = silent, names: Sequence[str] = ()
    ) -> Identification:
        """One verdict on all the recordings, if they agree. A copy of one counts once.

        A message calls them by their ``names``, or else by their paths or their numbers.
        """
        paths, measured = [], []
        for count, recording in enumerate(recordings, 1):
            paths.append(str(recording) if isinstance(recording, str | os.PathLike) else f"recording {count}")
            measured.append(self.measure(recording))
        if not measured:
            raise InputError("there are no recordings to pool")
        names, kept = names or paths, distinct(measured)
        load = self._load_for(reduce(add, (measured[k] for k in kept)))
        trips = {names[k]: taken_for(self.model, measured[k], load) for k in kept}
        result = self._verdict(reduce(add, trips.values()), load, progress)
        if copies := [name for k, name in enumerate(names) if k not in kept]:
            repeated = f"left out {listed(copies)}: the samples of an earlier recording count only once"
            result = replace(result, warnings=(*result.warnings, repeated))
        return self._if_they_agree(result, trips, load) if len(trips) > 1 else result

    def _if_they_agree(
        self, pooled: Identification, trips: Mapping[str, Evidence], load: Load
    ) -> Identification:
        """The pooled verdict, or else the alarm of the strongest recording, with no claim of a place."""
        table = self._table(next(iter(trips.values())), pooled.frequency_hz)

        def compare(seen: Evidence) -> Comparison:
            return self._less_baseline(seen, load).compare(
                turned_table(table, seen.wiring), self.false_alarm, self.floor_ppm
            )

        found = agreement(trips, compare, pooled.crack, self.false_alarm)
        alarms = f"{listed(found.alarming)} alarm{'s' * (len(found.alarming) == 1)} alone"
        if found.agree:
            chance = f"{alarms}, which among {len(trips)} recordings may be chance: record again"
            doubts = [chance] if found.alarming and not pooled.cracked else []
            return replace(pooled, trips_agree=True, warnings=(*pooled.warnings, *doubts))
        alone = self._verdict(found.evidence, load, silent)
        misfit = (
            f"the {len(trips)} recordings do not agree, so their mean would mislead. A crack may be growing, "
            f"or they are not all of one part: identify each alone. The strongest is {found.strongest}"
        )
        if alone.verdict == "crack" and alone.crack and alone.located:
            misfit += f", with a crack at {crack_in_words(alone.crack, alone.interval)}"
        warnings = (*pooled.warnings, *[alarms] * bool(found.alarming))
        strongest = unexplained(alone if alone.cracked else pooled, misfit, table)
        return replace(strongest, trips_agree=False, warnings=warnings)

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

    def _less_baseline(self, seen: Evidence, load: Load) -> Evidence:
        healthy = self._healthy(load)
        return seen if healthy is None else seen.less(healthy)

    def _table(self, seen: Evidence, frequency_hz: float, progress: Progress = silent) -> CrackTable:
        if self._paper:
            return steady_table(replace(self.model, cracks="mesh"), frequency_hz, "linear", progress)
        if isinstance(seen, SteadyEvidence):
            return steady_table(self.model, frequency_hz, progress=progress)
        return static_table(self.model, progress)

    def _verdict(self, seen: Evidence, load: Load, progress: Progress) -> Identification:
        healthy, seen = self._healthy(load), self._less_baseline(seen, load)
        table = self._table(seen, seen.frequency_hz, progress)
        result = verdict_on(table, seen, self.false_alarm, self.floor_ppm)
        if self._paper and isinstance(seen, SteadyEvidence):
            from hotr_field.verdict.paper import paper_verdict

            result = paper_verdict(table, seen, result, self.depth_mm, self.seed)
        result = with_stress_intensity(result, self.model, table, seen)
        if healthy is not None and set(healthy.digests) & set(seen.digests):
            itself = "the baseline is this same recording, so any crack in it is subtracted too"
            return replace(result, warnings=(*result.warnings, itself))
        return result
