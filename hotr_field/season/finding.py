"""The crack behind an alarm: its place, today's depth, and its growth.

A plain crack is sought in the last day's change alone. For a faint one the periods are averaged with the
weights of the likeliest growth, and today's depth is the average's, times what the curves say of today.
Either goes through the same search as a single trip does.
"""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from hotr_field.season.growth import DRAWS, Curves, fit_curves
from hotr_field.season.health import NONLINEAR
from hotr_field.season.layout import as_real
from hotr_field.season.odds import crack_odds
from hotr_field.season.seats import from_nearest_seat
from hotr_field.season.summary import PPM
from hotr_field.season.watch import Watch
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.blind import Blind, blind_fit
from hotr_field.verdict.decision import Scores, decide
from hotr_field.verdict.explanations import explanations
from hotr_field.verdict.likelihood import Candidates, Fit, predict
from hotr_field.verdict.location import LAST_DEPTHS, anywhere, at_the_edges
from hotr_field.verdict.search import search_of

TAILS = np.array([1 - ASSUMED.credible, 1 + ASSUMED.credible]) / 2
STANDARD_ERRORS = 1.96
"""Half the width of a normal distribution's 95 % interval."""
AVERAGING_ERRORS = (0.02, 0.1)
"""In each combination, as a share of the whole change: trips leak a crack differently, and it grows.

The second is tried if no crack fits within the first, as happens close to a ring.
"""
PLAIN = 400.0
"""The signal's energy, over the noise's, from which one day places a crack better than an average does."""
SLIGHT = 0.01
"""A period counts as sound while its signal is under this share of today's."""
FAINT = 3.0
"""A crack that would stand out by fewer standard deviations than this can hardly have raised the alarm."""
NEAR_SHALLOWEST = 1.15
"""An interval of depth that comes within this factor of the table's shallowest crack is opened to zero."""


@dataclass(frozen=True, eq=False)
class SeasonScores(Scores):
    """How well cracks explain the change in a wheelset's load-blind second harmonic."""

    change: Blind
    p_value = 0.0
    suspects = "a nonlinear channel or a fretting joint"

    def __post_init__(self) -> None:
        object.__setattr__(self, "freedom", 2 * len(self.change.values))

    def fit(self, candidates: Candidates) -> Fit:
        """Each candidate's log-likelihood and χ². The fourth harmonic is not kept, and plays no part."""
        unknown = Blind(self.change.rows[:0], self.change.values[:0])
        return blind_fit(candidates, (self.change, unknown))

    def log_likelihood(self, candidates: Candidates) -> np.ndarray:
        """The log-likelihood of each candidate, given that it is what raised the alarm: (cracks,)."""
        visible = 2 * self.change.energy(candidates.ratios[0]) / FAINT**2
        return super().log_likelihood(candidates) + 2 * np.log(np.clip(visible, 1e-30, 1))

    def inverted(self) -> "SeasonScores":
        """The scores if the change had the other sign."""
        return SeasonScores(replace(self.change, values=-self.change.values))

    def objection(self, best: Candidates | None) -> None:
        """None: faulty gauges were left out trip by trip."""

    def fitted(self, best: Candidates) -> dict[str, Any]:
        """Nothing more is kept."""
        return {}


class _Equations(NamedTuple):
    """The normal equations of a change in z, and the ``rows`` through which the trips saw it."""

    information: np.ndarray
    score: np.ndarray
    rows: np.ndarray


class _Levels:
    """The evidence for a second harmonic of any size and pattern in each period, if ``free`` gauges change.

    Attributes:
        shape: each period's signal over today's, by the likeliest growth.
    """

    def __init__(self, watch: Watch, free: np.ndarray) -> None:
        layout, periods = watch.layout, watch.periods
        changes = watch.changes(np.r_[free, False])
        _, self.onset, place = crack_odds(layout, changes, watch.years())
        self.guess = predict(layout.table, layout.points[[place]])
        jumps = np.eye(len(periods)) - np.eye(len(periods), k=-1)  # from the levels
        self.score = jumps.T @ changes.score[:, layout.z]
        self.information = np.einsum(
            "ia,ijkl,jb->abkl", jumps, changes.between(layout.z), jumps, optimize=True
        )
        self.seen = np.array([period.seen / period.weight for period in periods]) / PPM
        self.km_ago = watch.km - np.array([(period.first_km, period.last_km) for period in periods])
        growth = self.curves(self.guess)
        self.shape = growth.weights @ growth.shapes

    def along(self, crack: Candidates) -> tuple[np.ndarray, np.ndarray]:
        """Each period's signal as a multiple of this crack's, and their covariance."""
        z = as_real((self.seen @ crack.ratios[0, 0]).T).T
        information = np.einsum("ak,abkl,bl->ab", z, self.information, z)
        covariance = _inverse(information)
        return covariance @ np.vecdot(z, self.score), covariance

    def curves(self, crack: Candidates) -> Curves:
        """The curves of growth, if the signal has this crack's pattern."""
        levels, covariance = self.along(crack)
        return fit_curves(levels, covariance, self.km_ago, levels - levels[0] * (self.onset > 0))

    def averaged(self) -> _Equations:
        """Today's second harmonic, if each period's is ``shape`` times that."""
        information = np.einsum("a,abkl,b->kl", self.shape, self.information, self.shape)
        weights = self.shape**2 * np.einsum("aakk->a", self.information) + 1e-300
        rows = np.average(self.seen, axis=0, weights=weights)
        return _Equations(information, self.shape @ self.score, rows)

    def last(self) -> _Equations:
        """The same from the last period alone, whatever the others since the crack began may hold."""
        since = np.flatnonzero(np.r_[self.shape[:-1] > SLIGHT, True])
        score, size = self.score[since].ravel(), self.score.shape[1]
        information = self.information[np.ix_(since, since)].swapaxes(1, 2).reshape(len(score), -1)
        covariance = _inverse(information)
        own = np.linalg.inv(covariance[-size:, -size:])
        return _Equations(own, own @ covariance[-size:] @ score, self.seen[-1])


def _inverse(information: np.ndarray) -> np.ndarray:
    """The covariance. What was not measured at all gets a huge variance, even if rounding left it below 0."""
    precision, directions = np.linalg.eigh((information + information.T) / 2)
    precision = precision.clip(0)
    return directions / (precision + 1e-9 * precision.sum() + 1e-100) @ directions.T


def _as_blind(equations: _Equations, doubt: float) -> Blind:
    """The change, with a further error that is a share ``doubt`` of it."""
    information, score, rows = equations
    error = _inverse(information)
    to_complex = np.kron([1, 1j], np.eye(len(error) // 2))
    change, error = to_complex @ error @ score, to_complex @ error @ to_complex.conj().T
    # A combination that is hardly measured must not count towards the size of the change.
    power = (score @ score) ** 3 / (score @ information @ score + 1e-100) ** 2
    root = np.linalg.cholesky(error + doubt**2 * power * np.eye(len(error)))
    return Blind(np.linalg.solve(root, rows), np.linalg.solve(root, change))


def _changes_to_try(watch: Watch) -> Iterator[tuple[_Levels, Blind, bool, float]]:
    """Each with its levels, whether it is an average, and its doubt. Those that assume least come first.

    A crack may have had the gauge beside it named as nonlinear, so that gauge is trusted at first.
    """
    named = watch.problems == NONLINEAR
    choices = []
    for free in [named & False, named] if named.any() else [named]:
        levels = _Levels(watch, free)
        last = levels.last()
        plain = np.linalg.norm(_as_blind(last, 0).values) ** 2 > PLAIN
        choices.append((levels, last if plain else levels.averaged(), not plain))
    for doubt, (levels, equations, averaged) in product(AVERAGING_ERRORS, choices):
        yield levels, _as_blind(equations, doubt), averaged, doubt


def find_crack(watch: Watch) -> dict[str, Any]:
    """The likeliest crack, in the plain form in which a store keeps it; see book/reference/monitor.md."""
    table, model = watch.layout.table, watch.layout.model
    search = search_of(table, table.names)
    for tried in _changes_to_try(watch):
        levels, change, averaged, doubt = tried
        if not (decision := decide(SeasonScores(change), search.weigh, 3, 1.0)).misfit:
            break
    posterior, misfit = decision.posterior, decision.misfit
    assert posterior is not None
    (main, *rivals), interval = explanations(search, posterior, 1, ASSUMED.glued_deg)

    # The search has allowed for the noise of the average. What the curves add is their doubt about today.
    rng, curves = np.random.default_rng(0), levels.curves(posterior.best)
    signal, covariance = levels.along(posterior.best)
    weighted = np.linalg.solve(covariance, levels.shape)
    variance = 1 / (weighted @ levels.shape)
    average = max(weighted @ signal * variance, np.sqrt(variance))
    drawn = rng.choice(len(curves.weights), DRAWS, p=curves.weights)
    today = rng.normal(curves.today[drawn], np.sqrt(np.maximum(curves.variance[drawn] - variance, 0)))
    scale = np.cbrt(np.maximum(today / average, 1e-3)) if averaged else np.ones(DRAWS)
    searched = 1e3 * table.describe(posterior.points)[:, 1]
    depths = scale * rng.choice(searched, DRAWS, p=posterior.weights)

    crack = replace(main.crack, depth_mm=round(main.crack.depth_mm * float(np.median(scale)), 3))
    low, high = np.quantile(depths, TAILS).round(3).tolist()
    shallowest = interval["depth_mm"][0] < NEAR_SHALLOWEST * 1e3 * table.depth.min()
    interval["depth_mm"] = (0.0 if shallowest else min(low, crack.depth_mm), max(high, crack.depth_mm))
    deepest = bool(posterior.best.points[0, 1] > table.shape[1] - LAST_DEPTHS)
    interval, doubts = (
        (anywhere(table), [misfit]) if misfit else at_the_edges(table, crack, interval, deepest)
    )
    if not misfit and doubt > min(AVERAGING_ERRORS):
        doubts.append("one crack fits only roughly, so there may be a second")
    return {
        "date": _date(watch.last_day),
        "crack": crack.as_dict(),
        "interval": interval,
        "fits": not misfit,
        "doubts": doubts,
        "places": [
            from_nearest_seat(model, one.crack.x_mm, *one.interval["x_mm"])
            + f", at {one.crack.angle_deg:.0f}°"
            for one in ([] if misfit else [main, *rivals])
        ],
        "draws": [
            [float(f"{v:.3g}") for v in values]
            for values in (depths, curves.rate[drawn], curves.power[drawn])
        ],
        "history": _history(watch, signal, covariance, curves, main.crack.depth_mm**3 / average),
    }


def _history(
    watch: Watch, signal: np.ndarray, covariance: np.ndarray, curves: Curves, cubed: float
) -> list[dict[str, Any]]:
    """Each period's depth and its noise. ``cubed`` is the cube of the depth whose signal is 1."""
    at_first = curves.weights @ (curves.today * curves.shapes[:, 0])
    at_first *= at_first > STANDARD_ERRORS * np.sqrt(covariance[0, 0])  # or the first period counts as sound
    errors = np.sqrt(np.maximum(np.diag(covariance) - 2 * covariance[0] + covariance[0, 0], 0))
    spans = (signal - signal[0] + at_first)[:, None] + STANDARD_ERRORS * np.outer(errors, [0, -1, 1])
    return [
        {
            "date": _date(period.last_day),
            "km": round((period.first_km + period.last_km) / 2, 1),
            **dict(zip(("depth_mm", "low_mm", "high_mm"), depths.round(2).tolist(), strict=True)),
        }
        for period, depths in zip(watch.periods, np.cbrt(cubed * np.maximum(spans, 0)), strict=True)
    ]


def _date(day: int) -> str:
    return datetime.date.fromordinal(day).isoformat()
