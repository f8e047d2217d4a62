"""What the monitor says of a wheelset today, and what to do about it."""

import datetime
import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hotr_core.model.parts import Crack
from hotr_field.season.assumptions import LEARNING_DAYS
from hotr_field.season.growth import LOWER_BOUND, POWERS, km_to_reach

STATES = ("alarm", "check gauges", "learning", "quiet")
"""The worst is first."""
NO_PERMIT = "This is an estimate from a model, and no permit to run."
FARTHEST_KM = 1e7
"""No distance left is stated as longer than this."""


@dataclass(frozen=True)
class Growth:
    """How fast the crack behind an alarm grows.

    Attributes:
        mm_per_1000_km: today's rate.
        interval: its 95 % interval.
        limit_mm: the depth that was asked about, or None.
        km_left: the median distance until the crack is that deep; None without a limit.
        km_left_at_least: it is shorter than this one time in twenty, if growth speeds up as under Paris' law
            with an exponent of 4. A heavier load than so far would shorten it.
    """

    mm_per_1000_km: float
    interval: tuple[float, float]
    limit_mm: float | None = None
    km_left: float | None = None
    km_left_at_least: float | None = None

    def __str__(self) -> str:
        low, high = self.interval
        rate = f"It grows by {self.mm_per_1000_km:.2g} mm in 1,000 km ({low:.2g} to {high:.2g})."
        if self.limit_mm is None:
            return rate
        if not self.km_left:
            return f"{rate} It is probably {self.limit_mm:g} mm deep already."
        if not self.km_left_at_least:
            return f"{rate} It may be {self.limit_mm:g} mm deep already."
        return (
            f"{rate} It would be {self.limit_mm:g} mm deep after about {self.km_left:,.0f} km, with a 95 % "
            f"lower bound of {self.km_left_at_least:,.0f} km. {NO_PERMIT}"
        )


@dataclass(frozen=True, kw_only=True)
class Status:
    """One wheelset after its last trip, from :meth:`Monitor.status`. ``str`` gives it in a few sentences.

    Attributes:
        wheelset: its name.
        trips, km: how many trips count, and their distance. Both begin again at a restart.
        state: ``"learning"``, ``"quiet"``, ``"alarm"`` or ``"check gauges"``.
        since: the date from which that has held.
        date: that of the last trip; None if there is none.
        days: how many days have a trip.
        crack: in an alarm, the most likely crack; otherwise None.
        interval: 95 % intervals for its ``x_mm``, ``depth_mm`` and ``angle_deg``.
        crack_date: the day that they are for. It is ``date``, except in an alarm that only a higher rate of
            false alarms than the default raises. It is then the day of the strongest evidence.
        places: where to inspect, in words, the likeliest place first. Empty if no single crack fits.
        growth: None outside an alarm, and while the trend is not yet known.
        history: in an alarm, each period's ``date``, ``km``, ``depth_mm``, ``low_mm`` and ``high_mm``.
        gauges: each faulty gauge's ``name``, its ``problem``, and ``since`` when.
        warnings: reasons to doubt the crack.
        evidence: log₁₀ of the test's statistic after the last trip; None without one.
        alarms_per_year: the rate of false alarms. The alarm is raised once the statistic is 1 over this.
        detectable_depth_mm: the depth of a crack, a month old, that would have shown nine times in ten at the
            median place between the wheels. None if there is none.
    """

    wheelset: str
    trips: int
    state: str
    since: datetime.date
    date: datetime.date | None
    days: int
    km: float
    crack: Crack | None = None
    interval: dict[str, tuple[float, float]] | None = None
    crack_date: datetime.date | None = None
    places: tuple[str, ...] = ()
    growth: Growth | None = None
    history: tuple[dict[str, Any], ...] = ()
    gauges: tuple[dict[str, str], ...]
    warnings: tuple[str, ...] = ()
    evidence: float | None
    alarms_per_year: float
    detectable_depth_mm: float | None

    @property
    def urgency(self) -> tuple[int, float, str]:
        """A key that sorts the worst first: by state, then the deepest crack or the most faulty gauges."""
        size = self.crack.depth_mm if self.crack else len(self.gauges)
        return STATES.index(self.state), -size, self.wheelset

    @property
    def finding(self) -> str:
        """What was found, in a sentence."""
        if self.state == "alarm":
            if not (self.places and self.crack and self.interval):
                return "The second harmonic has changed, but no single crack explains it."
            low, high = self.interval["depth_mm"]
            return f"A crack about {self.crack.depth_mm:.1f} mm deep ({low:.1f} to {high:.1f} mm)."
        if self.gauges:
            return " ".join(f"Gauge {gauge['name']} {gauge['problem']}." for gauge in self.gauges)
        if self.learning_left:
            days = f"{self.learning_left} more day{'s' * (self.learning_left > 1)}"
            return f"No large crack found. The baseline needs trips on {days}."
        return "No new or growing crack found."

    @property
    def learning_left(self) -> int:
        """On how many more days the baseline needs a trip."""
        return max(LEARNING_DAYS - self.days, 0)

    @property
    def action(self) -> str:
        """What to do, in a sentence or two."""
        if self.state == "alarm":
            if not self.places:
                return "Inspect the whole axle, and check the gauges."
            return f"Inspect the axle {self.places[0]}." + "".join(
                f" Failing that, look {place}." for place in self.places[1:]
            )
        if self.gauges:
            names = ", ".join(gauge["name"] for gauge in self.gauges)
            return f"Check {names}, and the axle close by. Until then a crack there is harder to see."
        return "Keep to the usual inspections."

    @property
    def trend(self) -> str:
        """The growth in words; empty outside an alarm."""
        return str(self.growth or "The trend is not yet known.") if self.state == "alarm" else ""

    def __str__(self) -> str:
        count = f"{self.trips} trip{'s' * (self.trips != 1)}, {self.km:,.0f} km"
        lines = [self.finding, self.trend, self.action] if self.trips else ["It has no trips."]
        if self.state == "alarm":
            lines += [f"Gauge {gauge['name']} {gauge['problem']}." for gauge in self.gauges]
            lines += [f"Note: {warning}." for warning in self.warnings]
        return "\n  ".join(
            [f"{self.wheelset}: {self.state} since {self.since} ({count})", *filter(None, lines)]
        )

    def as_dict(self) -> dict[str, Any]:
        """The status as ``hotr monitor status --json`` gives it."""
        plain = {
            key: str(value) if isinstance(value, datetime.date) else value
            for key, value in vars(self).items()
        }
        return plain | {
            "crack": self.crack and self.crack.as_dict(),
            "growth": self.growth and asdict(self.growth),
            "summary": " ".join(filter(None, (self.finding, self.trend))),
            "action": self.action,
        }


def status_of(name: str, standing: dict[str, Any], alarms_per_year: float, limit_mm: float | None) -> Status:
    """A stored standing, judged at a rate of false alarms."""
    raised = [date for date, evidence in standing["peaks"] if evidence >= -math.log(alarms_per_year)]
    alarm = _alarm(standing["finding"], limit_mm) if raised and standing["finding"] else {}
    if raised:
        state, since = "alarm", raised[0]
    elif standing["gauges"]:
        state, since = "check gauges", min(gauge["since"] for gauge in standing["gauges"])
    else:
        state, since = (
            ("learning", standing["first_date"])
            if standing["learning"]
            else ("quiet", standing["quiet_date"])
        )
    evidence = standing["evidence"]
    if alarm and (evidence is None or evidence < 0):
        alarm["warnings"] += (
            "the latest trips no longer show the change, but an alarm stays until it is cleared",
        )
    return Status(
        wheelset=name,
        state=state,
        since=datetime.date.fromisoformat(since or standing["quiet_date"]),
        date=standing["date"] and datetime.date.fromisoformat(standing["date"]),
        gauges=tuple(standing["gauges"]),
        evidence=None if evidence is None else round(evidence / math.log(10), 2),
        alarms_per_year=alarms_per_year,
        **{key: standing[key] for key in ("trips", "days", "km", "detectable_depth_mm")},
        **alarm,
    )


def _alarm(finding: dict[str, Any], limit_mm: float | None) -> dict[str, Any]:
    depth_mm, rate, power = np.array(finding["draws"]) if finding["fits"] else np.empty((3, 0))
    return {
        "crack": Crack(**finding["crack"]),
        "interval": {key: tuple(span) for key, span in finding["interval"].items()},
        "crack_date": datetime.date.fromisoformat(finding["date"]),
        "places": tuple(finding["places"]),
        "growth": _growth(depth_mm, rate, power, limit_mm) if finding["fits"] else None,
        "history": tuple(finding["history"]) if finding["fits"] else (),
        "warnings": tuple(finding["doubts"]),
    }


def _growth(
    depth_mm: np.ndarray, rate: np.ndarray, power: np.ndarray, limit_mm: float | None
) -> Growth | None:
    """From draws of the posterior. The trend is known once its 95 % interval leaves out a crack at rest."""
    low, middle, high = (
        _two_digits(1e3 * value) for value in np.quantile(depth_mm * rate, [0.025, 0.5, 0.975])
    )
    if low <= 0:
        return None
    if limit_mm is None:
        return Growth(middle, (low, high))
    likely, fastest = (
        km_to_reach(limit_mm, depth_mm, rate, k).clip(0, FARTHEST_KM) for k in (power, np.array(max(POWERS)))
    )
    return Growth(
        middle,
        (low, high),
        limit_mm,
        _two_digits(np.median(likely)),
        _two_digits(np.quantile(fastest, LOWER_BOUND), down=True),
    )


def _two_digits(value: float, down: bool = False) -> float:
    if down and value > 0:
        unit = 10 ** (math.floor(math.log10(value)) - 1)
        value = math.floor(value / unit) * unit
    return float(f"{value:.2g}")
