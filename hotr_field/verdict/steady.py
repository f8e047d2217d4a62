"""Evidence from the steady fit: each gauge's harmonics, with draws of their noise."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics
from hotr_core.response.table import CLEAR_DIRECTION, CrackTable
from hotr_field.signals.baseline import subtract_baseline
from hotr_field.signals.faults import Quality
from hotr_field.signals.pooling import pool_harmonics, with_systematic_floor
from hotr_field.tables.nearby import amplification
from hotr_field.verdict.evidence import Comparison, Evidence, Load
from hotr_field.verdict.likelihood import fit
from hotr_field.verdict.observation import observe
from hotr_field.verdict.reach import steady_sensitivity
from hotr_field.verdict.result import Identification
from hotr_field.verdict.screening import screen
from hotr_field.verdict.search import Search, search_of
from hotr_field.verdict.sensors import Sensors, loaded_gauges
from hotr_field.verdict.tables import weight_preload
from hotr_field.wiring.inspection import together
from hotr_field.wiring.result import WiringCheck

RESONANT = 15
"""An amplification from which the answer leans heavily on the model's natural frequencies."""
NOT_BLIND = (
    "the load varies, and these gauges have no combination that is blind to it: that takes an axle with two "
    "rings of three gauges, or one of four. A load that is not steady can pass for a crack, or hide one"
)


@dataclass(frozen=True, eq=False, kw_only=True)
class SteadyEvidence(Harmonics, Evidence):
    """Harmonics that were fitted as if the load were steady. ``load_kind`` says whether it was.

    Attributes:
        repeats: whether the load is the same in every turn. One that varies so, from wheels that are out
            of round, is removed by a baseline on the same wheels.
        blind: the same recording's load-blind evidence, if a verdict may need it.
        quality: what was left out of each gauge and why, and its noise; None if no recording was screened.
    """

    load_kind: Load = Load.STEADY
    digests: tuple[str, ...]
    repeats: bool = True
    blind: Evidence | None = None
    wiring: WiringCheck | None = None
    quality: Quality | None = None

    def __add__(self, other: "SteadyEvidence") -> Self:
        return replace(pool_harmonics(self._beside(other), other), digests=self.digests + other.digests)

    def less(self, baseline: "SteadyEvidence") -> Self:
        """The harmonics less the baseline's, scaled to the load and locked to the angle."""
        return subtract_baseline(self._beside(baseline), baseline)

    def _beside(self, other: "SteadyEvidence") -> Self:
        """Two recordings together have a steady load only if both have."""
        kind = self.load_kind if other.load_kind is Load.STEADY else Load.VARYING
        return replace(
            self,
            load_kind=kind,
            repeats=self.repeats and other.repeats,
            blind=None,
            wiring=together(self.wiring, other.wiring),
        )

    def compare(self, table: CrackTable, false_alarm: float, floor_ppm: float | None) -> Comparison:
        """Against a table at this frequency. There is no floor unless one is given."""
        loaded = loaded_gauges(table)
        names = tuple(name for name in self.names if name in loaded)
        if not names:
            raise InputError("none of the recorded gauges is at a place that the model's load bends")
        seen = with_systematic_floor(self, floor_ppm) if floor_ppm else self
        used = [self.names.index(name) for name in names]
        values, noise = seen.values[:, used], seen.noise[..., used]

        reverse_fit = table.only(names).reversal(values[1])
        sense = -1 if reverse_fit > CLEAR_DIRECTION else 1
        search = search_of(table, names, sense < 0)
        scores = screen(Sensors.of(search.table), values, noise, false_alarm, table.is_round, preloaded=True)
        if 3 in scores.seen.harmonics and (_is_resonant(table, 2) or _is_resonant(table, 3)):
            scores = replace(scores, seen=scores.seen.only(-1))  # a resonance makes a third without a preload
        if self.load_kind is Load.VARYING:
            scores = replace(scores, no_alarm=NOT_BLIND, warnings=(NOT_BLIND, *scores.warnings))
        load = float(np.abs(scores.seen.load[0]))
        sound = Identification(
            frequency_hz=self.frequency_hz,
            direction=None if abs(reverse_fit) <= CLEAR_DIRECTION else "reverse" if sense < 0 else "forward",
            p_value=scores.p_value,
            false_alarm=false_alarm,
            warnings=(*self.warnings, *scores.warnings, *_doubts(search, self.names, reverse_fit, load)),
            sensitivity=steady_sensitivity(
                search, scores.variance, noise.shape[1], false_alarm, sense, load=load
            ),
            names=names,
            measures=search.table.measures,
            measured=values[2],
            **scores.fitted(None),
            noise=np.sqrt(seen.variance[2, used]),
            load=self.load_kind.value,
            seconds=self.seconds,
            floor_ppm=floor_ppm or 0.0,
        )
        return Comparison(scores, search, sound, sense)


def most_likely(table: CrackTable, values: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """The grid indices, (runs, 3), of the most likely crack in many runs at once, for Monte Carlo studies.

    ``values`` are harmonics 0, 1, 2, … at all of the table's gauges, (orders, gauges, runs), with the same
    error ``variance``, (orders, gauges), in every run.
    """
    candidates = search_of(table, table.names).candidates
    batches = np.array_split(values, 1 + values.shape[2] * len(candidates.points) // 500_000, axis=2)
    best = [fit(candidates, observe(table, runs, variance)).log_likelihood.argmax(axis=0) for runs in batches]
    return np.rint(candidates.points[np.concatenate(best)]).astype(int)


def _is_resonant(table: CrackTable, harmonic: int) -> bool:
    return amplification(harmonic * table.frequency_hz, table.bending_hz) > RESONANT


def _doubts(search: Search, recorded: tuple[str, ...], reverse_fit: float, load: float) -> Iterator[str]:
    table = search.table
    if unused := [name for name in recorded if name not in table.names]:
        yield f"left out {', '.join(unused)}: the model's load hardly bends the part there"
    if table.is_round and abs(reverse_fit) <= CLEAR_DIRECTION:
        yield "these gauges cannot tell the direction of travel; in reverse, angles are mirrored"
    if _is_resonant(table, 2):
        risk = (
            "the depth leans heavily on the model"
            if table.forced is None
            else "a crack looks like distortion"
        )
        yield f"the second harmonic is close to a resonance, where {risk}"
    preload = weight_preload(table, load)[:, table.shape[1] // 2]
    for held, state in ((preload >= 1, "open"), (preload <= -1, "shut")):
        ends = 1e3 * table.x[np.flatnonzero(np.diff(np.r_[False, held, False])).reshape(-1, 2) - np.arange(2)]
        if held.any():
            where = " and ".join(f"{start:.0f} to {end:.0f}" for start, end in ends)
            yield (
                f"at this load the part's own weight holds a crack {state} at x = {where} mm, where it would "
                "not show: shake harder, or mount the part so that its weight does not bend it"
            )
    if unsolved := int((~search.candidates.solved).sum()):
        tried = len(search.candidates.points)
        yield f"harmonic balance did not converge for {unsolved} of {tried} trial cracks; they were left out"
