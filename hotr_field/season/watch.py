"""One wheelset's monitor: it takes the trips in the order of their dates, and keeps a state of fixed size."""

from dataclasses import dataclass, field, replace

import numpy as np

from hotr_field.season import assumptions as assumed
from hotr_field.season.changes import Changes, smooth
from hotr_field.season.health import NONLINEAR, RELIEVED, Health, is_left_out
from hotr_field.season.layout import Layout
from hotr_field.season.odds import crack_odds, gauge_odds, lost_to_the_grid
from hotr_field.season.periods import MOST_PERIODS, Period, closest_pair, loosened
from hotr_field.season.scatter import Scatter
from hotr_field.season.summary import PPM, Summary

YEAR_DAYS = 365.25
ALARM = -np.log(assumed.ALARMS_PER_YEAR)
"""The evidence that raises the alarm at the default rate."""
USUAL_MISFIT, MOST_DISCOUNT = 1.3, 3.0
"""A trip whose mean squared misfit is k times the first has its variance multiplied by k, up to the second.

So one odd day cannot raise the alarm unless it stands 10 standard deviations out, as a large crack does.
"""
PLAIN = 5.0
"""A second harmonic excuses a change of gain only if it is this many times its noise."""
FREE = 1e6
"""A gauge that starts anew this many times between two periods is not compared across them at all."""
BY_NOISE = 1.0
"""The log-likelihood that two more unknowns gain from noise alone, on average."""
MOST_RIVALS = 2
"""The most gauges whose change of nonlinearity is weighed against a crack at one time."""


@dataclass(eq=False)
class Watch:
    """All that the alarm needs of a wheelset's past. Days are ordinals of dates.

    Evidence is the log of the statistic in :mod:`hotr_field.season.odds`, less what a failing gauge explains.

    Attributes:
        floor_ppm: the constant second harmonic that a sound axle may have at each gauge.
        trips, days, km: how much it has seen. ``days`` counts those with a trip.
        first_day, last_day: of those trips.
        quiet_day: since when there has been neither learning nor a faulty gauge nor a cleared alarm.
        evidence: after the last trip.
        peaks: each (day, evidence) above 0 that passed all before it, since the last clearing.
        onset: the day on which the crack most likely began, as of the alarm or the last peak; 0 without one.
        problems, problem_days: each gauge's index in ``PROBLEMS``, and since when it has had one.
        renewed: how often each gauge has started anew since the last period.
        expected, uncertainty: the mean and the covariance of today's x on a sound wheelset.
        previous: the last trip's equations, as [A, b].
    """

    layout: Layout
    floor_ppm: float
    health: Health
    scatter: Scatter
    problems: np.ndarray
    problem_days: np.ndarray
    renewed: np.ndarray
    expected: np.ndarray
    uncertainty: np.ndarray
    previous: np.ndarray
    periods: list[Period] = field(default_factory=list)
    peaks: list[tuple[int, float]] = field(default_factory=list)
    trips: int = 0
    days: int = 0
    km: float = 0.0
    first_day: int = 0
    last_day: int = 0
    quiet_day: int = 0
    evidence: float = -np.inf
    onset: int = 0

    @classmethod
    def new(cls, layout: Layout, floor_ppm: float) -> "Watch":
        """Before the first trip."""
        (combinations, gauges), size = layout.basis.shape, layout.c.stop
        return cls(
            layout,
            floor_ppm,
            Health.unknown(gauges),
            Scatter(*np.zeros((2, combinations, combinations))),
            problems=np.zeros(gauges, int),
            problem_days=np.zeros(gauges, int),
            renewed=np.zeros(gauges),
            expected=np.zeros(size),
            uncertainty=np.zeros((size, size)),
            previous=np.zeros((0, size + 1)),
        )

    @property
    def learning(self) -> bool:
        """Whether too few days have trips for the wheelset to be its own baseline."""
        return self.days < assumed.LEARNING_DAYS

    @property
    def peak(self) -> float:
        """The last of the ``peaks``, or 0."""
        return self.peaks[-1][1] if self.peaks else 0.0

    def add(self, summary: Summary, day: int, km: float) -> None:
        """Take in a trip of ``km`` kilometres. Its day must not be before the last one's."""
        if self.learning:
            self.quiet_day = day
        self.trips, self.days, self.km = self.trips + 1, self.days + (day > self.last_day), self.km + km
        self.first_day, self.last_day = self.first_day or day, day
        summary = self._check_gauges(summary).widened(self._left_by_delays(summary))
        matrix, values = self.layout.design(summary)
        misfit = self._misfit(matrix, values)
        self._append(summary, matrix, values, 1 / np.clip(misfit / USUAL_MISFIT, 1, MOST_DISCOUNT))
        self._weigh()
        self._learn_scatter(np.column_stack([matrix, values]))

    def clear(self, day: int) -> None:
        """End an alarm, and accept the gauges as they now read.

        The trips that raised the alarm count no more, but the baseline before them does. So a crack that is
        still there raises the alarm again.
        """
        faulty, nonlinear = self.problems > 0, self.problems == NONLINEAR
        # Accepting a new gauge must not throw away the faint evidence of a crack that has not alarmed yet.
        dismissed = self.onset and (self.peak >= ALARM or not faulty.any())
        dropped = [period for period in self.periods if dismissed and period.first_day >= self.onset]
        kept = self.periods[: len(self.periods) - len(dropped)]
        self.periods = [replace(period, renewed=period.renewed + FREE * nonlinear) for period in kept]
        self.renewed = self.renewed + sum(period.renewed for period in dropped) + faulty + FREE * nonlinear
        self.health, self.problems = self.health.forgetting(faulty), 0 * self.problems
        self.peaks, self.onset, self.evidence, self.quiet_day = [], 0, -np.inf, max(day, self.quiet_day)
        if self.periods:
            changes = self.changes()
            self.expected, self.uncertainty = changes.mean, changes.covariance
        else:
            self.expected, self.uncertainty = 0 * self.expected, 0 * self.uncertainty

    def changes(self, free: np.ndarray | None = None) -> Changes:
        """The evidence for a jump before each period. ``free`` marks gauges that may change at will.

        One mark past the last gauge frees the square coefficient that all of them share.
        """
        factor, error = self._errors()
        normal, right = (
            np.array([vars(p)[key] for p in self.periods]) / factor for key in ("normal", "right")
        )
        middles = [(period.first_day + period.last_day) / 2 for period in self.periods]
        days = np.diff(middles, prepend=middles[0])
        steps = self._step(np.array([period.renewed for period in self.periods]), days[:, None])
        steps[0] += self._prior()
        if free is not None and free.any():
            steps += self._step(FREE * free[:-1], 0)
            steps[:, self.layout.c, self.layout.c] += free[-1] * assumed.BRIDGE**2
        return smooth(*loosened(normal, right, error[self.layout.z, self.layout.z]), steps)

    def years(self) -> np.ndarray:
        """The time within which a crack would first show in each period."""
        return np.r_[
            assumed.FIRST_DAY_YEARS, np.diff([period.first_day for period in self.periods]) / YEAR_DAYS
        ]

    def _prior(self) -> np.ndarray:
        covariance = self._step(np.ones(len(self.problems)), 0)
        covariance[self.layout.c, self.layout.c] += assumed.BRIDGE**2
        return covariance

    def _step(self, renewed: np.ndarray, days: np.ndarray | float) -> np.ndarray:
        """The covariance of the change in x, as some days pass and some gauges start anew."""
        ageing = renewed * assumed.OWN_SQUARE**2 + assumed.AGEING_PER_DAY * days
        return self.layout.covariance(renewed * self.floor_ppm**2, ageing)

    def _errors(self) -> tuple[float, np.ndarray]:
        """The factor on every trip's variance, and the covariance of an error that a period's trips share."""
        factor, lasting = self.scatter.errors
        shared = np.full(len(self.problems), self.floor_ppm if self.learning else assumed.WANDER_PPM)
        error = self.layout.covariance(shared**2, 0 * shared)
        for part in (slice(len(lasting)), slice(len(lasting), 2 * len(lasting))):
            error[part, part] += lasting
        return factor, error

    def _check_gauges(self, summary: Summary) -> Summary:
        """Note what is wrong with each gauge, and return the trip without the faulty ones."""
        second = PPM * summary.plainest(PLAIN)
        self.health, found, renewed = self.health.after(summary, self.layout.ring, second)
        self._note(np.where((found == 0) & (self.problems == NONLINEAR), NONLINEAR, found))
        self.renewed = self.renewed + renewed
        return summary.without(is_left_out(found))

    def _left_by_delays(self, summary: Summary) -> np.ndarray:
        """The error in ppm that each channel's delay may leave in a trip.

        A trip's leaks allow for a delay of δ radians up to δ². So δ³ of the wheels' second harmonic remains.
        """
        working = summary.share > 0
        phase = np.angle(summary.first) * working
        delay = np.abs(phase - phase.sum() / working.sum())
        return assumed.WHEELS_SECOND * delay**3 * self.layout.strength / PPM

    def _note(self, problems: np.ndarray) -> None:
        if self.problems.any():
            self.quiet_day = self.last_day
        self.problem_days = np.where(self.problems > 0, self.problem_days, self.last_day)
        self.problems = problems

    def _misfit(self, matrix: np.ndarray, values: np.ndarray) -> float:
        """The mean square of a trip's misfit to the sound wheelset, over what is expected."""
        if not (self.periods and len(values)):
            return 0.0
        factor, error = self._errors()
        unknown = (
            self.uncertainty + error + self._step(self.renewed, self.last_day - self.periods[-1].last_day)
        )
        miss = values - matrix @ self.expected
        return float(
            miss @ np.linalg.solve(factor * np.eye(len(miss)) + matrix @ unknown @ matrix.T, miss)
        ) / len(miss)

    def _append(self, summary: Summary, matrix: np.ndarray, values: np.ndarray, weight: float) -> None:
        """Add the trip to today's period, and keep the number of periods down."""
        normal, right = weight * matrix.T @ matrix, weight * matrix.T @ values
        worth = float(np.trace(normal[self.layout.z, self.layout.z])) + 1e-300
        when = self.last_day, self.last_day, self.km, self.km
        self.periods.append(
            Period(normal, right, worth * self.layout.seen(summary), worth, self.renewed, *when)
        )
        self.renewed = 0 * self.renewed
        if len(self.periods) > 1 and self.periods[-2].last_day == self.last_day:
            self._join(len(self.periods) - 2)
        elif len(self.periods) > MOST_PERIODS:
            self._join(closest_pair(self.periods, self.onset))

    def _join(self, index: int) -> None:
        early, late = self.periods[index : index + 2]
        self.periods[index : index + 2] = [early.joined(late, self._step(late.renewed, 0))]

    def _learn_scatter(self, equations: np.ndarray) -> None:
        """From this trip and the one before, unless a crack or a gauge's change would pass for scatter."""
        z, c, expected = self.layout.z, self.layout.c, self.expected
        changed = (
            self.evidence >= ALARM or (self.problems == NONLINEAR).any() or self.periods[-1].renewed.any()
        )
        if len(self.previous) and len(equations) and not changed:
            pair = ((one[:, z], one[:, -1] - one[:, c] @ expected[c]) for one in (equations, self.previous))
            self.scatter = self.scatter.after(*pair)
        self.previous = equations

    def _weigh(self) -> None:
        """Today's evidence for a crack, against a sound wheelset or one whose gauges have changed."""
        changes = self.changes()
        self.expected, self.uncertainty = changes.mean, changes.covariance
        self.evidence, period, named = self._evidence(changes, np.zeros(len(self.problems) + 1, bool))
        if self.evidence >= ALARM:
            self.problems = np.where(self.problems == RELIEVED, 0, self.problems)
        elif named.any():
            self._note(np.where((named[:-1] | named[-1]) & (self.problems == 0), NONLINEAR, self.problems))
        if self.peak < min(self.evidence, -np.log(assumed.FEWEST_ALARMS_PER_YEAR)):
            self.onset = self.periods[period].first_day if self.peak < ALARM else self.onset
            self.peaks.append((self.last_day, self.evidence))

    def _evidence(self, changes: Changes, free: np.ndarray) -> tuple[float, int, np.ndarray]:
        """The evidence if ``free`` gauges have changed, the crack's first period, and the gauges to name."""
        years = self.years()
        crack, period, place = crack_odds(self.layout, changes, years)
        gauge, which = gauge_odds(self.layout, changes, years)
        odds = gauge + np.log(assumed.GAUGE_FAULTS_PER_YEAR)
        if odds < -ALARM / 2 or free[which] or free.sum() == MOST_RIVALS:
            return crack, period, free
        odds -= max(lost_to_the_grid(self.layout, changes, period, place) - BY_NOISE, 0)
        more = free | (np.arange(len(free)) == which)
        besides, its_period, named = self._evidence(self.changes(more), more)
        evidence = float(np.logaddexp(crack, odds + besides) - np.logaddexp(0, odds))
        return evidence, period if crack > odds + besides else its_period, named if gauge > ALARM else free
