"""What the check of the wiring changes in a verdict: the gauges' angles, the warnings, and how sure it is."""

from dataclasses import replace

import numpy as np

from hotr_core.response.table import CrackTable
from hotr_field.verdict.decision import Decision
from hotr_field.verdict.evidence import Evidence
from hotr_field.verdict.result import Identification
from hotr_field.wiring.inspection import with_quality, with_signs_changed
from hotr_field.wiring.result import CORRECTED, WiringCheck

ASKEW_DEG = 2.0
"""Gauges that together seem further than this from their angles widen a crack's. It is twice what the delays
and the gluing of one ring's gauges give."""
BY_CRACK = (
    "The second harmonic is that of a crack with the opposite sign. A baseline that is newer than the "
    "recording, or a crack in a beam's other face, would look the same."
)
BY_BRIDGES = "The bridges' own distortion has the opposite sign to that of a quarter bridge."


def wiring_of(evidence: Evidence) -> WiringCheck | None:
    """The evidence's check of the wiring, with what the screening of all its samples adds to that."""
    quality = getattr(evidence, "quality", None)
    return with_quality(evidence.wiring, quality) if evidence.wiring and quality else evidence.wiring


def turned_table(table: CrackTable, wiring: WiringCheck | None) -> CrackTable:
    """The table with its gauges at the angles that the check has found. No crack is solved again."""
    if wiring is None or not wiring.correction.turn_deg:
        return table
    turns = np.radians(wiring.correction.turns_deg(table.names))
    return replace(table, angle=table.angle + turns, turn=table.turn * np.exp(-1j * turns))


def withheld(decision: Decision, wiring: WiringCheck | None) -> Decision:
    """The decision without a place, if the wiring is unclear. If nothing fits, it clears nothing."""
    if wiring is None or not wiring.unclear or decision.misfit:
        return decision
    if decision.posterior is None and not any(fault.kind == "mismatch" for fault in wiring.faults):
        return decision
    return decision._replace(misfit=f"{wiring.unclear}: check the wiring")


def with_wiring(result: Identification, wiring: WiringCheck | None, inverted: bool) -> Identification:
    """The verdict with the wiring's faults. ``inverted`` says that the second harmonic has the wrong sign."""
    if wiring is None:
        return result
    mended = [f"{fault} The verdict allows for that." for fault in wiring.faults if fault.kind in CORRECTED]
    if inverted:
        wiring, mended = with_signs_changed(wiring, BY_CRACK if result.cracked else BY_BRIDGES), []
        mended += [] if result.cracked else [str(wiring)]
    result = replace(result, wiring=wiring, warnings=(*mended, *result.warnings))
    if result.verdict != "crack" or not result.interval or "angle_deg" not in result.interval:
        return result
    # The gauges that feel the crack most set its angle. A ring may be askew by too little to be a fault.
    errors = [wiring.angle_errors_deg.get(name, 0.0) for name in result.names]
    askew = float(np.average(errors, weights=np.abs(result.predicted) ** 2 + 1e-300))
    if abs(askew) <= ASKEW_DEG:
        return result
    low, high = result.interval["angle_deg"]
    angles = round(low + min(askew, 0), 6), round(high + max(askew, 0), 6)
    return replace(result, interval=result.interval | {"angle_deg": angles})
