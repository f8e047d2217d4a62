"""A trip under a varying load, boiled down to sums that add up over any number of trips."""

from dataclasses import dataclass, replace
from functools import reduce
from operator import add

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Signals
from hotr_field.signals.faults import Fault, Faults
from hotr_field.signals.loads import LoadPatterns
from hotr_field.signals.regression import ORDERS, noise_whitener, regress, with_derivatives
from hotr_field.signals.stretches import Stretch, stretches
from hotr_field.signals.windows import FEWEST_TURNS, Band, Window, find_hum, turning_windows

WINDOW_SECONDS = (4.0, 24.0)
"""Tried in turn. The first serves from one turn a second, which is 10 km/h."""
BESIDE = 0.3
"""The noise of a harmonic is taken within this share of the rotation frequency of it."""
MOST_WARNINGS = 20
MOST_GAUGES = 96


@dataclass(frozen=True, eq=False)
class Trip:
    """The normal equations of z₂ and z₄ at each gauge, J z = s, with the loads eliminated. Trips add up.

    Attributes:
        information: J, (2, gauges, gauges). It is singular: it says nothing of what a load could do.
        score: s, (2, gauges).
        transfer: T, like J. True harmonics z give s = T z. It differs from J because a crack moves the
            measured loads too, and L takes that share of its signal away with them.
        squares: Q, (gauges, gauges). Gauges that each read cε² beside their strain ε add Q c to the score of
            z₂. So s = T z + Q c, and trips under different loads tell z from c.
        noise, zero: Σ of each gauge's noise variance, and of its reading at no strain, weighted as ``power``.
        following, power: Σ strain × 2m̄ and Σ |m|² for each gauge, (gauges,).
        moment: Σ |m| over the samples.
        freedom: the degrees of freedom from which the noise is known.
        turns: how many were made forward, and in reverse, (2,).
        samples, seconds: how much was used.
        warnings: what was wrong with the data, and what was left out.
    """

    patterns: LoadPatterns
    information: np.ndarray
    score: np.ndarray
    transfer: np.ndarray
    squares: np.ndarray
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
        """Their names."""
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
        """The expected squared modulus of the even harmonics' errors, likewise."""
        variance = np.zeros((5, len(self.gauges)))
        variance[list(ORDERS)] = np.diagonal(self._covariance(), axis1=1, axis2=2)
        return self.load**2 * variance

    def _covariance(self) -> np.ndarray:
        return np.linalg.pinv(self.information[:, self.gauges][..., self.gauges], 1e-9, hermitian=True)


def extract_trip(signals: Signals, patterns: LoadPatterns) -> Trip:
    """Fit each stretch with an L of its own, and add them up. Halts and faults are left out, and named."""
    if len(signals.names) > MOST_GAUGES:
        raise InputError(
            f"A varying load is fitted for up to {MOST_GAUGES} gauges, not {len(signals.names)}."
        )
    rate, rows = signals.recording.rate_hz, len(signals.recording.ticks)
    for seconds in WINDOW_SECONDS:
        faults, window = Faults(signals.names), max(16, min(round(seconds * rate), rows // 2))
        fits = (
            _fit(part, patterns, window, rate, faults)
            for part in stretches(signals, patterns, window, faults)
        )
        trips = filter(None, fits)
        if (first := next(trips, None)) is not None:
            trip = reduce(add, trips, first)
            return replace(
                trip, warnings=(*signals.warnings, *faults.warnings(trip.power > 0), *trip.warnings)
            )
    raise InputError(
        f"The recording has no {2 * FEWEST_TURNS} turns in a row with more than four samples in each, and "
        "with enough working gauges for a combination that is blind to the load."
    )


def _fit(
    stretch: Stretch, patterns: LoadPatterns, longest: int, rate_hz: float, faults: Faults
) -> Trip | None:
    gauges, own = stretch.gauges, patterns.only(stretch.gauges)
    weights = own.moment()
    moment = weights.real @ stretch.strain + 1j * (weights.imag @ stretch.strain)
    windows = turning_windows(moment, stretch.used, longest)
    windows = [window for window in windows if np.abs(window.speeds).max() < 0.22]  # 2ω below Nyquist
    covered = np.zeros(len(moment), bool)
    for window in windows:
        covered[window.rows] = True
    idle = int(np.sum(stretch.used & ~covered))
    faults.add(Fault.IDLE, idle * (idle > longest / 8), gauges)
    if not windows:
        return None
    loads, blind = own.split(stretch.noise)
    speeds = np.array([window.speeds for window in windows])
    band = Band(len(windows[0].moment), 0.4 * np.abs(speeds).min(), 4.5 * np.abs(speeds).max())
    spectra = np.array([_spectra(window, stretch, band) for window in windows])
    strain, squared, terms = np.split(spectra, [len(gauges), 2 * len(gauges)], axis=-1)

    seen = strain @ blind.T
    lines, heard = find_hum(band, np.mean(np.abs(seen) ** 2, axis=(0, 2)), rate_hz)
    slow = band.lines([0.0, *lines])
    rotation = np.abs(speeds).mean(axis=1, keepdims=True)
    slopes = [
        band.spectra(loads @ stretch.strain[:, w.rows], stretch.used[w.rows], slope=True) for w in windows
    ]
    derivatives = with_derivatives(
        strain @ loads.T, np.array(slopes) / (2 * np.pi * rotation.mean()), band.frequency / rotation.mean()
    )
    columns = np.concatenate([seen, terms[..., 2:], derivatives], axis=-1)
    columns -= slow @ (slow.conj().T @ columns)
    leaks = own.leaks() @ (loads * stretch.noise**2).T
    harmonics, covariance, leak, residual, of_squares, in_squares = regress(
        columns, squared, blind, leaks, band.redundancy
    )

    size = len(patterns.names)
    information, score = np.zeros((2, size, size)), np.zeros((2, size), complex)
    transfer, squares = np.zeros(information.shape, complex), np.zeros((size, size), complex)
    leak.imag *= speeds.mean() / rotation.mean()  # in reverse, a delay turns the harmonics the other way
    kept, counts = 1 - np.sum(np.abs(slow) ** 2, axis=1), []
    for k, order in enumerate(ORDERS):
        beside = (
            np.abs(band.frequency - order * rotation)
            <= BESIDE * rotation + np.ptp(np.abs(speeds), axis=1)[:, None]
        )
        counts.append(count := float(np.sum(beside * kept)))
        if count > 2 and order * np.abs(speeds).max() < 0.45:
            root = noise_whitener(residual[beside], count, 2 * count / band.redundancy)
            weight = root @ np.linalg.solve(covariance[k], root)
            information[k][np.ix_(gauges, gauges)] = blind.T @ weight @ blind
            transfer[k][np.ix_(gauges, gauges)] = blind.T @ weight @ (blind - leak[k] @ loads)
            score[k, gauges] = blind.T @ weight @ harmonics[k]
            if order == 2:  # a square is in the measured loads too, as a crack is
                squares[np.ix_(gauges, gauges)] = (
                    blind.T @ weight @ (of_squares - leak[k] @ loads * in_squares)
                )
    if not information.any():
        return None

    following, power = np.zeros(size, complex), np.zeros(size)
    turning = np.stack([terms[..., 0], -terms[..., 1]], axis=-1).reshape(-1, 2)  # strain = Re(m u)
    gram = (turning.conj().T @ turning).real
    power[gauges] = np.trace(gram) / band.redundancy
    fitted = np.linalg.solve(gram, (turning.conj().T @ strain.reshape(len(turning), -1)).real)
    following[gauges] = power[gauges] * (fitted[0] + 1j * fitted[1])
    noise, zero = np.zeros((2, size))
    noise[gauges], zero[gauges] = power[gauges] * [stretch.noise**2, stretch.zero]
    samples = int(np.sum(stretch.used & covered))
    mean_size = float(np.mean([np.abs(w.moment).sum() / stretch.used[w.rows].sum() for w in windows]))
    return Trip(
        patterns,
        information,
        score,
        transfer,
        squares,
        noise,
        zero,
        following,
        power,
        moment=samples * mean_size,
        freedom=2 * max(counts) / band.redundancy,
        turns=samples * np.array([speeds.clip(0).mean(), -speeds.clip(None, 0).mean()]),
        samples=samples,
        seconds=samples / rate_hz,
        warnings=tuple(f"Hum at {hertz:g} Hz was found and removed." for hertz in heard),
    )


def _spectra(window: Window, stretch: Stretch, band: Band) -> np.ndarray:
    """Of each gauge and its square, Re m, Im m, and the factors of z₂, z₄ and z₀: (bins, 2 gauges + 7)."""
    m, size = window.moment, np.abs(window.moment)
    second = m * m / np.maximum(size, 1e-300)
    fourth = second * second / np.maximum(size, 1e-300)
    terms = [m.real, m.imag, second.real, -second.imag, fourth.real, -fourth.imag, size]
    strain = stretch.strain[:, window.rows]
    return band.spectra(np.vstack([strain, strain**2, *terms]), stretch.used[window.rows] * 1.0)
