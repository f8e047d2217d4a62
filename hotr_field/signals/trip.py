"""A trip under a varying load, boiled down to sums that add up over any number of trips."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from hotr_core.base.errors import InputError
from hotr_field.signals import scatter, unbiased
from hotr_field.signals.faults import Faults, Quality, gain_change
from hotr_field.signals.gauges import Signals
from hotr_field.signals.loads import LoadPatterns
from hotr_field.signals.regression import ORDERS
from hotr_field.signals.stretch_fit import StretchFit, fit_stretch
from hotr_field.signals.stretches import stretches
from hotr_field.signals.windows import FEWEST_TURNS

WINDOW_SECONDS = (4.0, 24.0)
"""Tried in turn. The first serves from one turn a second, which is 10 km/h."""
MOST_WARNINGS = 20
MOST_GAUGES = 96
_SHORTEST_WINDOW = 16  # samples
_UNKNOWN = 1e-9  # a direction with this share of the largest information has none
_OVERLAP = 0.25  # the share of a window's variance that is in its covariance with its neighbours


@dataclass(frozen=True, eq=False)
class Trip:
    """The normal equations of z₂ and z₄ at each gauge, J z = s, with the loads eliminated. Trips add up.

    Attributes:
        information: J, (2, gauges, gauges). It is singular: it says nothing of what a load could do.
        score: s, (2, gauges).
        transfer: T, like J. True harmonics z give s = T z. It differs from J because a crack moves the
            measured loads too, and L takes that share of its signal away with them.
        unbiased: the equations that a season needs; see :mod:`hotr_field.signals.unbiased`.
        noise, zero: Σ of each gauge's noise variance, and of its reading at no strain, weighted as ``power``.
        following, power: Σ strain × 2m̄ and Σ |m|² for each gauge, (gauges,).
        moment: Σ |m| over the samples.
        freedom: the degrees of freedom from which the noise is known.
        turns: how many were made forward, and in reverse, (2,).
        samples, seconds: how much was used.
        warnings: what was wrong with the data, and what was left out.
        quality: the same as numbers, with each gauge's noise.
    """

    patterns: LoadPatterns
    information: np.ndarray
    score: np.ndarray
    transfer: np.ndarray
    unbiased: np.ndarray
    noise: np.ndarray
    zero: np.ndarray
    following: np.ndarray
    power: np.ndarray
    moment: float
    freedom: float
    turns: np.ndarray
    samples: int
    seconds: float
    warnings: tuple[str, ...] = ()
    quality: Quality = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if self.quality is None:
            vars(self)["quality"] = Quality.clean(self.patterns.names)

    def __add__(self, other: "Trip") -> "Trip":
        if self.patterns.names != other.patterns.names:
            raise InputError("trips can be pooled only if they were measured with one model")
        sums = {key: value + vars(other)[key] for key, value in vars(self).items() if key != "patterns"}
        sums["warnings"] = tuple(dict.fromkeys(sums["warnings"]))[:MOST_WARNINGS]
        return Trip(self.patterns, **sums)

    @property
    def gauges(self) -> np.ndarray:
        """The indices of the gauges that gave usable data."""
        return np.flatnonzero(self.power)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the gauges that gave usable data."""
        return self.patterns.only(self.gauges).names

    @property
    def frequency_hz(self) -> float:
        """The mean rotation frequency, in either direction."""
        return float(self.turns.sum() / self.seconds)

    @property
    def load(self) -> float:
        """The mean moment over the model's."""
        return self.moment / self.samples

    @property
    def values(self) -> np.ndarray:
        """Harmonics 0 to 4 at the mean load, (5, gauges). Of the even ones, only the blind part is known."""
        values = np.zeros((5, len(self.gauges)), complex)
        values[1] = self.following[self.gauges] / self.power[self.gauges]
        values[list(ORDERS)] = np.matvec(self._covariance(), self.score[:, self.gauges])
        return self.load * values

    @property
    def variance(self) -> np.ndarray:
        """The expected squared modulus of the even harmonics' errors at the mean load, (5, gauges)."""
        variance = np.zeros((5, len(self.gauges)))
        variance[list(ORDERS)] = np.diagonal(self._covariance(), axis1=1, axis2=2)
        return self.load**2 * variance

    def widened(self, order: int, errors: np.ndarray) -> "Trip":
        """The trip with further errors allowed in one harmonic.

        Args:
            order: 2 or 4.
            errors: independent patterns, each as long as its RMS for unit moment, (gauges, patterns).
        """
        k = ORDERS.index(order)
        kept = unbiased.share_kept(self.information[k], errors)
        information, score, transfer = self.information.copy(), self.score.copy(), self.transfer.copy()
        information[k], score[k], transfer[k] = kept @ information[k], kept @ score[k], kept @ transfer[k]
        information[k] = (information[k] + information[k].T) / 2
        second = unbiased.widened(self.unbiased, errors) if order == 2 else self.unbiased
        return replace(self, information=information, score=score, transfer=transfer, unbiased=second)

    def _covariance(self) -> np.ndarray:
        return np.linalg.pinv(self.information[:, self.gauges][..., self.gauges], _UNKNOWN, hermitian=True)


class _Part(NamedTuple):
    """A stretch as a trip, with what a :class:`StretchFit` says of its windows, for all the gauges."""

    trip: Trip
    deviations: np.ndarray
    shares: np.ndarray
    gains: np.ndarray
    torque: np.ndarray
    slow: np.ndarray


def extract_trip(signals: Signals, patterns: LoadPatterns) -> Trip:
    """The load-blind harmonics of a recording under a varying load.

    Each stretch of a few minutes is screened and fitted with leaks of its own, and the stretches are
    added up. Halts and faulty samples are left out, and named in the warnings. The uncertainty is widened by
    any scatter within the recording that noise cannot explain, and by what torque could add.

    Args:
        signals: the gauges of a recording, in the order of ``patterns``.
        patterns: how those gauges answer to a load.
    """
    if len(signals.names) > MOST_GAUGES:
        raise InputError(
            f"A varying load is fitted for up to {MOST_GAUGES} gauges, not {len(signals.names)}."
        )
    rate, ticks = signals.recording.rate_hz, signals.recording.ticks
    for seconds in WINDOW_SECONDS:
        faults = Faults(len(signals.names))
        window = max(_SHORTEST_WINDOW, min(round(seconds * rate), len(ticks) // 2))
        fits = (
            fit
            for stretch in stretches(signals, patterns, window, faults)
            for fit in fit_stretch(stretch, patterns, window, rate, faults)
        )
        if parts := [_part(fit, patterns, rate) for fit in fits]:
            trip = _joined(parts)
            quality = replace(trip.quality, samples=int(ticks[-1]) + 1, left_out=faults.left_out)
            warnings = (*signals.warnings, *quality.warnings(trip.power > 0), *trip.warnings)
            return replace(trip, warnings=warnings, quality=quality)
    cause = (
        f"The recording has no {2 * FEWEST_TURNS} turns in a row with more than four samples in each, and "
        "with enough working gauges for a combination that is blind to the load."
    )
    quality = replace(Quality.clean(signals.names), left_out=faults.left_out)
    raise InputError(" ".join([cause, *quality.warnings(np.ones(len(signals.names), bool))]))


def join_parts(trips: Sequence[Trip]) -> Trip:
    """The trip of a long recording, from those of its consecutive parts.

    This is their sum, but for two things. The scatter between the parts counts, as it does within each. And
    each fault is named once, with its total.
    """
    parts, others = [], dict[str, None]()
    for trip in trips:
        gains = np.where(trip.power > 0, np.abs(trip.following) / np.maximum(trip.power, 1e-300), np.nan)
        nothing = np.zeros(len(gains))
        parts.append(
            _Part(trip, np.zeros((2, 1, len(gains))), np.ones((2, 1)), gains[None], nothing, nothing)
        )
        faults = trip.quality.warnings(trip.power > 0)
        others |= dict.fromkeys(warning for warning in trip.warnings if warning not in faults)
    whole = _joined([part._replace(trip=replace(part.trip, warnings=())) for part in parts])
    warnings = dict.fromkeys([*whole.quality.warnings(whole.power > 0), *others, *whole.warnings])
    return replace(whole, warnings=tuple(warnings)[:MOST_WARNINGS])


def _part(fit: StretchFit, patterns: LoadPatterns, rate_hz: float) -> _Part:
    stretch, speeds = fit.stretch, fit.windows.speeds
    spread = np.eye(len(patterns.names))[stretch.gauges]  # from the stretch's gauges to all
    power = fit.power * spread.sum(axis=0)
    quality = replace(
        Quality.clean(patterns.names),
        samples=fit.samples,
        noise=np.where(power > 0, stretch.noise @ spread, np.nan),
        torque=float(np.sqrt(np.mean(fit.torque**2))),
        hum_hz=tuple(sorted(set(fit.hum_hz))),
    )
    trip = Trip(
        patterns,
        information=spread.T @ fit.information @ spread,
        score=fit.score @ spread,
        transfer=spread.T @ fit.transfer @ spread,
        unbiased=spread.T @ fit.unbiased @ block_diag(spread, spread, spread, 1),
        noise=power * (stretch.noise**2 @ spread),
        zero=power * (stretch.zero @ spread),
        following=power * (fit.first @ spread),
        power=power,
        moment=fit.samples * float(fit.windows.sizes.mean()),
        freedom=fit.freedom,
        turns=fit.samples * np.array([speeds.clip(0).mean(), -speeds.clip(None, 0).mean()]),
        samples=fit.samples,
        seconds=fit.samples / rate_hz,
        quality=quality,
    )
    gains = np.where(power > 0, fit.gains.T * np.abs(fit.first) @ spread, np.nan)
    return _Part(trip, fit.deviations @ spread, fit.shares, gains, fit.torque @ spread, fit.slow @ spread)


def _joined(parts: list[_Part]) -> Trip:
    """The sum of the stretches, with the errors that show only in the recording as a whole."""
    trip = reduce(add, (part.trip for part in parts))
    changes = gain_change(np.vstack([part.gains for part in parts]), trip.patterns.ring)
    changes = np.where(np.abs(changes) > np.abs(trip.quality.gain_change), changes, trip.quality.gain_change)
    trip = replace(trip, quality=replace(trip.quality, gain_change=changes))
    weights = np.sqrt([[part.trip.samples / trip.samples] for part in parts]) / trip.load
    ripple = scatter.TORQUE_RIPPLE * _main_pattern(weights * [part.torque for part in parts])
    faster = [[scatter.ripple_past_the_floor(part.trip.frequency_hz)] for part in parts]
    ripple = np.hstack([ripple, _main_pattern(weights * faster * [part.slow for part in parts])])
    doubt = unbiased.TORQUE_DOUBT * _main_pattern(weights * [part.slow for part in parts])
    trip = replace(trip, unbiased=unbiased.widened(trip.unbiased, doubt))

    for k, order in enumerate(ORDERS):
        if trip.information[k].any():
            errors, passing = _scatter(parts, trip.information[k], trip.score[k], k)
            trip = trip.widened(order, np.hstack([errors, ripple]))
            if passing and order == 2:
                trip = replace(trip, warnings=(scatter.PASSING,))
    return trip


def _main_pattern(strains: np.ndarray) -> np.ndarray:
    """The pattern that some rows share most, as long as their root sum of squares: (gauges, 1)."""
    _, sizes, patterns = np.linalg.svd(strains, full_matrices=False)
    return sizes[0] * patterns[:1].T


def _scatter(
    parts: list[_Part], information: np.ndarray, score: np.ndarray, k: int
) -> tuple[np.ndarray, bool]:
    """The errors that harmonic ``ORDERS[k]`` shows by its scatter, (gauges, patterns); do they hide it?"""
    precision, directions = np.linalg.eigh(information)
    known = precision > _UNKNOWN * precision[-1]
    root = directions[:, known] / np.sqrt(precision[known])  # of the covariance
    mean = root @ (root.T @ score)
    deviations, shares = [], []
    for trip, own, share, *_ in parts:
        deviations.append((own[k] + np.outer(share[k], trip.score[k] - trip.information[k] @ mean)) @ root)
        shares.append(share[k] * np.trace(root.T @ trip.information[k] @ root) / known.sum())
    windows = sum(map(len, shares))
    starts = np.linspace(0, windows, min(windows, scatter.STRETCHES), endpoint=False).astype(int)
    summed = np.add.reduceat(np.vstack(deviations), starts)
    weights = np.add.reduceat(np.hstack(shares), starts)
    effective = 1 / np.sum(weights**2)
    if effective < scatter.FEWEST_STRETCHES:
        return root[:, :0], False
    summed /= np.sqrt((1 - 1 / effective) * (1 - _OVERLAP * len(starts) / windows))
    excess = scatter.excess_scatter(np.vstack([summed.real, summed.imag]), 2 * (effective - 1))
    return root @ excess, scatter.is_passing(excess, root.T @ score)
