"""From evidence and a table of cracks to a verdict, with the crack's place and depth."""

from dataclasses import replace
from typing import Any

import numpy as np

from hotr_core.model.parts import Crack
from hotr_core.response.table import CrackTable
from hotr_field.verdict.decision import HALF_CLOSED, Decision, decide
from hotr_field.verdict.detection import FALSE_ALARM
from hotr_field.verdict.evidence import Comparison, Evidence
from hotr_field.verdict.explanations import Explanation, Interval, explanations, probability_map
from hotr_field.verdict.result import Identification
from hotr_field.verdict.wired import turned_table, wiring_of, with_wiring, withheld

END_STEPS = 2.5
"""A crack within this many of the table's steps from an end of the part is placed only roughly."""
LOCATED, MOSTLY = 0.25, 0.9
"""A crack is located if this share of the part's length holds it with this probability."""
LAST_DEPTHS = 1.25
"""A best crack within this many of the table's depths from their end may really be deeper."""
NEAR_DEEPEST = 0.97
"""So may one whose interval reaches this share of the last depth, since the posterior is cut off there."""


def verdict_on(
    table: CrackTable, evidence: Evidence, false_alarm: float = FALSE_ALARM, floor_ppm: float | None = None
) -> Identification:
    """Is there a crack, where, and how sure is that? For a trip, ``table`` holds the static cracks."""
    comparison = evidence.compare(turned_table(table, evidence.wiring), false_alarm, floor_ppm)
    decision = decide(comparison.scores, comparison.search.weigh, 2 + table.is_round, false_alarm)
    result = _placed(table, comparison, withheld(decision, evidence.wiring))
    return with_wiring(result, wiring_of(evidence), decision.inverted)


def _placed(table: CrackTable, comparison: Comparison, decision: Decision) -> Identification:
    """The verdict that a decision makes: with the crack's place and intervals, if it can be placed."""
    (_, search, result, sense, glued_deg), (scores, posterior, misfit, doubts, _) = comparison, decision
    if posterior is None:
        return replace(result, misfit=misfit)
    opening = {} if misfit else scores.opening(lambda: search.typical(posterior))
    preload = np.cos(np.pi * opening.get("open_share", 0.5))
    (main, *rivals), interval = explanations(search, posterior, sense, glued_deg, float(preload))
    result = replace(result, cracked=True, crack=main.crack, **scores.fitted(posterior.best))
    deepest = bool(posterior.best.points[0, 1] > table.shape[1] - LAST_DEPTHS)
    if misfit:
        deepest &= bool(scores.fit(posterior.best).breathing > HALF_CLOSED)  # else any signal makes it deep
        deeper = (
            f". It may also be a crack deeper than the {1e3 * table.depth.max():.3g} mm that were searched"
        )
        return unexplained(result, misfit + deeper * (deepest and table.resolved), table)
    interval, edges = at_the_edges(table, main.crack, interval, deepest)
    return replace(
        result,
        interval=interval,
        located=_is_located(table, interval, [main, *rivals]),
        **opening,
        probability=main.probability,
        rivals=tuple(rivals),
        probability_map=probability_map(search, posterior)[:, sense * np.arange(search.shape[2])],
        warnings=(*result.warnings, *doubts, *edges),
    )


def unexplained(alarm: Identification, misfit: str, table: CrackTable) -> Identification:
    """An alarm that no single crack explains. It keeps its best crack, and claims nothing of it."""
    unknown: dict[str, Any] = dict.fromkeys(
        (
            "probability",
            "probability_map",
            "open_share",
            "open_share_interval",
            "stress_intensity_mpa_sqrt_m",
            "relative_load",
        )
    )
    return replace(alarm, misfit=misfit, located=False, interval=anywhere(table), rivals=(), **unknown)


def _is_located(table: CrackTable, interval: Interval, found: list[Explanation]) -> bool:
    """Whether the interval of x is short, or else those of the few explanations that matter are together."""
    matter = 1 + np.searchsorted(np.cumsum([one.probability for one in found]), MOSTLY)
    apart = sum(np.ptp(one.interval["x_mm"]) for one in found[:matter]) if matter <= len(found) else np.inf
    return bool(min(np.ptp(interval["x_mm"]), apart) <= LOCATED * 1e3 * np.ptp(table.span))


def at_the_edges(
    table: CrackTable, crack: Crack, interval: Interval, deepest: bool
) -> tuple[Interval, list[str]]:
    """The posterior stops at the edges of the table, but a real crack need not: widen, and say why."""
    widened, doubts = dict(interval), []
    if deepest:
        doubts.append("this is the deepest crack searched for; the real one may be deeper, and elsewhere")
    if not table.resolved:
        return interval, doubts
    last_mm = 1e3 * table.depth.max()
    cut_off = interval["depth_mm"][1] > NEAR_DEEPEST * last_mm
    if cut_off and not deepest:
        doubts.append(f"the crack may be deeper than the {last_mm:.3g} mm that were searched")
    if cut_off or deepest:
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
