"""Where a wheelset stands after its last trip, in the plain form that a store keeps.

It holds the peaks of the evidence and not a state, so any rate of false alarms can be applied afterwards.
"""

import datetime
from typing import Any

import numpy as np

from hotr_field.season.finding import find_crack
from hotr_field.season.health import PROBLEMS
from hotr_field.season.odds import crack_scores
from hotr_field.season.watch import ALARM, Watch

DETECTED = 6.7
"""The standard deviations at which a crack raises the alarm nine times in ten: about 5.4, and 1.28 more."""
WITHIN_DAYS = 30


def standing_of(watch: Watch, before: dict[str, Any] | None) -> dict[str, Any]:
    """From a watch, and its standing before the latest trips. book/reference/monitor.md lists the keys."""
    peaks = [[_date(day), round(evidence, 6)] for day, evidence in watch.peaks]
    finding = before["finding"] if before and peaks else None
    # Below the default threshold, the search is run only at a new peak. A sound wheelset so costs nothing.
    if peaks and watch.periods and (watch.peak >= ALARM or before is None or peaks != before["peaks"]):
        finding = find_crack(watch)
    names = watch.layout.patterns.names
    return {
        "trips": watch.trips,
        "days": watch.days,
        "km": round(watch.km, 3),
        "first_date": _date(watch.first_day),
        "date": _date(watch.last_day),
        "quiet_date": _date(watch.quiet_day),
        "learning": watch.learning,
        "evidence": round(watch.evidence, 6) if np.isfinite(watch.evidence) else None,
        "peaks": peaks,
        "gauges": [
            {"name": names[g], "problem": PROBLEMS[watch.problems[g]], "since": _date(watch.problem_days[g])}
            for g in np.flatnonzero(watch.problems)
        ],
        "detectable_depth_mm": _detectable(watch),
        "finding": finding,
    }


def _detectable(watch: Watch) -> float | None:
    """The depth of a crack at the median place that would have shown, had it begun in the last month."""
    if not watch.periods:
        return None
    information = crack_scores(watch.layout, watch.changes())[1]
    recent = [b == 0 or watch.last_day - p.first_day <= WITHIN_DAYS for b, p in enumerate(watch.periods)]
    depths = np.cbrt(DETECTED / np.sqrt(information[recent].max(axis=0)))[watch.layout.on_the_body]
    depth = float(np.median(depths)) if len(depths) else np.inf
    return round(depth, 1) if depth < 1e3 * watch.layout.table.depth.max() else None


def _date(day: int) -> str | None:
    return datetime.date.fromordinal(day).isoformat() if day else None
