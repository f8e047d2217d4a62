"""One stretch of a trip, from its screened samples to the normal equations of its harmonics."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hotr_field.signals import hum, quality, unbiased
from hotr_field.signals.columns import Columns, columns_of
from hotr_field.signals.faults import Fault, Faults
from hotr_field.signals.loads import LoadPatterns
from hotr_field.signals.regression import ORDERS, flat, noise_whitener, products, regress
from hotr_field.signals.stretches import Stretch
from hotr_field.signals.survey import BESIDE, Survey
from hotr_field.signals.windows import Windows, turning_windows

LOWEST_ORDER = 0.4
"""The regression starts at this share of the rotation frequency. Below it are drift and torque."""
HIGHEST_FREQUENCY = 0.45
"""In cycles a sample. A harmonic above it is not used."""
ERRATIC = 0.3
"""A gauge whose gain changes by more than this share within a stretch is left out of it."""
SURE_DRIFT = 2.5e-3
"""The RMS change from which a gain is corrected. A delay under a changing speed can pass for less."""
GAIN_ROUNDS = 3
"""How often the columns may be formed, each time with better gains."""
HUM_SPILT = 0.1
"""Lost rows make the hum's phase jump. That spills up to this share of its power where torque is sought."""


@dataclass(frozen=True, eq=False)
class StretchFit:
    """What one stretch adds to a :class:`Trip`, for the gauges that worked in it.

    Attributes:
        information, score, transfer, unbiased: as in a trip.
        deviations: by how much each window's share of the score differs from its due, (2, windows, gauges).
        shares: each window's share of the information, (2, windows).
        first: each gauge's first harmonic for unit moment, (gauges,).
        power: Σ |m|² over the samples.
        freedom: the degrees of freedom from which the noise is known.
        samples: how many were used.
        gains: each gauge's gain over its mean, at the start, in each window and at the end, (gauges, times).
        torque: the RMS strain that torque gives each gauge, as far as it is no load, (gauges,).
        slow: the same, however small it is.
        hum_hz: the lines that were heard.
    """

    stretch: Stretch
    windows: Windows
    information: np.ndarray
    score: np.ndarray
    transfer: np.ndarray
    unbiased: np.ndarray
    deviations: np.ndarray
    shares: np.ndarray
    first: np.ndarray
    power: float
    freedom: float
    samples: int
    gains: np.ndarray
    torque: np.ndarray
    slow: np.ndarray
    hum_hz: tuple[float, ...]


def fit_stretch(
    stretch: Stretch, patterns: LoadPatterns, longest: int, rate_hz: float, faults: Faults
) -> list[StretchFit]:
    """Fit a stretch in windows of up to ``longest`` samples. There is no fit with too few turns or gauges.

    Each run in one direction gets a fit of its own. One set of leaks would have to match the huge first
    harmonic in both directions, and what that forces on them shows as a false second harmonic.

    Args:
        patterns: of all the gauges.
        faults: where what is left out is counted.
    """
    own = patterns.only(stretch.gauges)
    moment = _moment(stretch.strain, own)
    windows = turning_windows(moment, stretch.used, longest)
    if reversals := windows.reversals:
        runs = map(stretch.during, [0, *reversals], [*reversals, len(moment)])
        return [fit for run in runs for fit in fit_stretch(run, patterns, longest, rate_hz, faults)]
    idle = int(np.sum(stretch.used & ~_covered(windows, len(moment))))
    if not len(windows.starts):
        faults.add(Fault.IDLE, idle, stretch.gauges)
        return []

    loads, blind = own.split(stretch.noise)
    to_strain, corrected = (loads * stretch.noise**2).T, stretch
    gains = np.ones((len(stretch.gauges), len(windows.starts)))
    for attempt in range(GAIN_ROUNDS):
        columns = columns_of(corrected, windows, moment, loads, blind, rate_hz)
        first, power = _first_harmonics(columns, to_strain, (blind * stretch.noise**2).T)
        survey, humming = _less_hum(columns, own, to_strain, rate_hz)
        drift = survey.gains(blind, first)
        if drift.std(axis=1).max() < SURE_DRIFT or attempt == GAIN_ROUNDS - 1:
            break
        if (changes := np.ptp(gains := gains * drift, axis=1)).max() > ERRATIC:
            return _without(int(changes.argmax()), stretch, patterns, longest, rate_hz, faults)
        corrected = _at_steady_gain(stretch, windows, gains)

    kept = 1 - np.sum(np.abs(humming.lines) ** 2, axis=1)
    if columns.misfits[Fault.JUMP].any():
        jumping = sorted({*hum.SUPPLIES_HZ, *humming.heard_hz})  # beside the rotation, hum may go unheard
        kept *= (
            np.abs(np.subtract.outer(jumping, rate_hz * columns.band.frequency)).min(axis=0) > hum.PIECE_HZ
        )
        columns = columns_of(corrected, windows, moment, loads, blind, rate_hz, jumping)
        columns.remove(humming.lines)
        survey = Survey.of(columns, own, to_strain)

    size = np.median(np.abs(first) / stretch.noise) * max(windows.sizes.mean(), 1)
    if not (good := survey.good_windows(size)).any():
        return []
    if not good.all():
        columns = columns.only(good)
        survey = Survey.of(columns, own, to_strain)
    samples = int(np.sum(stretch.used & _covered(columns.windows, len(moment))))
    faults.add(Fault.IDLE, idle * (idle > longest / 8), stretch.gauges)
    faults.add(Fault.MISFIT, windows.length // 2 * int(np.sum(~good)), stretch.gauges)
    for fault, count in columns.misfits.items():
        faults.add(fault, count, stretch.gauges)

    torque = survey.torque(size, HUM_SPILT * humming.power * columns.misfits[Fault.JUMP].any())
    by_torque = torque @ blind * stretch.noise**2
    slow = survey.torque(0, 0, unbiased.SLOW_STANDS_OUT) @ blind * stretch.noise**2
    if torque.any() and len(blind) > 1:  # it would bend the fitted leaks, and so reach the other combinations
        beside = np.linalg.svd(torque[None]).Vh[1:]
        columns, blind = columns.combined(beside), beside @ blind
    if np.any(gains * drift != 1):  # what is left of a drift would pass for a delay at a changing speed
        columns = columns.beside_moment()
    equations = _normal_equations(columns, kept, loads, blind, own.leaks() @ to_strain)
    if not equations["information"].any():
        return []
    fit = StretchFit(
        stretch,
        columns.windows,
        **equations,
        first=first,
        power=power,
        samples=samples,
        gains=_to_the_ends(gains),
        torque=by_torque,
        slow=slow,
        hum_hz=humming.heard_hz,
    )
    return [fit]


class _Hum(NamedTuple):
    """The basis of what was removed, (bins, vectors); the lines heard; and their blind power."""

    lines: np.ndarray
    heard_hz: tuple[float, ...]
    power: float


def _moment(strain: np.ndarray, patterns: LoadPatterns) -> np.ndarray:
    """The complex moment at each sample."""
    weights, moment = patterns.moment(), np.empty(strain.shape[1], np.complex64)
    moment.real, moment.imag = np.array([weights.real, weights.imag], np.float32) @ strain
    return moment


def _less_hum(
    columns: Columns, patterns: LoadPatterns, to_strain: np.ndarray, rate_hz: float
) -> tuple[Survey, _Hum]:
    """Remove drift, hum and its overtones from the columns, in place, and survey what is left."""
    band, whole = columns.band, _mean_power(columns.blind)
    found = [hum.find_line(band, whole, hertz, rate_hz) for hertz in hum.SUPPLIES_HZ]
    columns.remove(lines := band.lines([0.0, *(line.frequency for line in found)]))
    survey, speed = Survey.of(columns, patterns, to_strain), columns.windows.rotation.mean()
    if overtones := hum.find_overtones(band, found, whole, _mean_power(survey.residual), speed, rate_hz):
        found += overtones
        columns.remove(lines := band.lines([0.0, *(line.frequency for line in found)]))
        survey = Survey.of(columns, patterns, to_strain)
    power = np.sum(whole - _mean_power(columns.blind)) * band.width * len(columns.blind)
    return survey, _Hum(lines, tuple(line.hertz for line in found if line.heard), float(power))


def _mean_power(spectra: np.ndarray) -> np.ndarray:
    return np.mean(np.abs(spectra) ** 2, axis=(0, 1))


def _covered(windows: Windows, samples: int) -> np.ndarray:
    return quality.within(windows.starts, windows.starts + windows.length, samples)


def _without(
    gauge: int, stretch: Stretch, patterns: LoadPatterns, longest: int, rate_hz: float, faults: Faults
) -> list[StretchFit]:
    """The fit without an erratic gauge."""
    faults.add(Fault.ERRATIC, len(stretch.used), stretch.gauges[[gauge]])
    rest = stretch.only(np.arange(len(stretch.gauges)) != gauge)
    return (
        fit_stretch(rest, patterns, longest, rate_hz, faults)
        if patterns.only(rest.gauges).blind_count
        else []
    )


def _at_steady_gain(stretch: Stretch, windows: Windows, gains: np.ndarray) -> Stretch:
    """The stretch with each gauge divided by its gain, which is linear between the windows' middles."""
    strain, samples = stretch.strain.copy(), np.arange(len(stretch.used))
    times = np.r_[windows.starts[0], windows.middles, windows.starts[-1] + windows.length]
    for gauge in np.flatnonzero(np.ptp(gains, axis=1)):
        strain[gauge] /= np.interp(samples, times, _to_the_ends(gains)[gauge])
    return replace(stretch, strain=strain)


def _to_the_ends(gains: np.ndarray) -> np.ndarray:
    """The gains in each window, (gauges, windows), carried on in a straight line to the two ends."""
    return np.pad(gains, ((0, 0), (1, 1)), "reflect", reflect_type="odd")


def _first_harmonics(
    columns: Columns, of_loads: np.ndarray, of_blind: np.ndarray
) -> tuple[np.ndarray, float]:
    """Each gauge's u in strain = Re(m u), and Σ |m|². The matrices turn the columns into strains."""
    moment = flat(columns.moment)
    gram = (moment @ moment.T).astype(float)
    crossed = of_loads @ (flat(columns.loads[: of_loads.shape[1]]) @ moment.T) + of_blind @ (
        flat(columns.blind) @ moment.T
    )
    return crossed @ np.linalg.pinv(gram) @ [1, -1j], np.trace(gram) / columns.band.redundancy


def _normal_equations(
    columns: Columns, kept: np.ndarray, loads: np.ndarray, blind: np.ndarray, leaks: np.ndarray
) -> dict:
    """The fields of a :class:`StretchFit` that come from the regression, weighted by its own residual.

    ``kept`` is the share of each bin's noise that the removal of hum has left, (bins,).
    """
    band, windows, gauges = columns.band, columns.windows, blind.shape[1]
    lowest = int(LOWEST_ORDER * np.abs(windows.speeds).min() / band.width)
    fitted = len(blind) + len(columns.terms) + len(columns.loads)
    whole = np.ascontiguousarray(columns.spectra[..., lowest:])
    spectra, squares = whole[:fitted], whole[-gauges:]
    gram, crossed = products(spectra, squares, band.redundancy)
    fit = regress(gram, crossed, blind, leaks)
    residual = (fit.to_residual.astype(np.float32) @ flat(spectra)).astype(float).view(complex)
    residual = residual.reshape(len(blind), *spectra.shape[1:])
    orders = band.frequency[lowest:] / windows.rotation.mean()
    cleaned = unbiased.less_noise(gram, residual, orders, band.redundancy)
    second_fit = regress(cleaned, crossed, blind, leaks, unbiased.slack(blind), fit.ridge)
    for one in (fit, second_fit):  # in reverse, a delay turns the other way
        one.leak.imag *= windows.speeds.mean() / windows.rotation.mean()

    information, transfer = np.zeros((2, gauges, gauges)), np.zeros((2, gauges, gauges), complex)
    score, second = np.zeros((2, gauges), complex), np.zeros((gauges, 3 * gauges + 1), complex)
    deviations = np.zeros((2, len(windows.starts), gauges), complex)
    shares, counts = np.zeros((2, len(windows.starts))), []
    kept = kept[lowest:]
    reach = BESIDE * windows.rotation + np.ptp(np.abs(windows.speeds), axis=1)[:, None]
    for k, order in enumerate(ORDERS):
        beside = np.abs(band.frequency[lowest:] - order * windows.rotation) <= reach
        counts.append(count := float(np.sum(beside * kept)))
        if count <= 2 or order * np.abs(windows.speeds).max() >= HIGHEST_FREQUENCY:
            continue
        present = float(columns.noisy @ (beside @ kept))
        root = noise_whitener(residual[:, beside].T, present, 2 * present / band.redundancy)
        precision, directions = np.linalg.eigh(np.linalg.inv(fit.covariance[k]))
        whiten = directions * np.sqrt(precision) @ directions.T @ root
        weighted = whiten @ blind
        information[k] = weighted.T @ weighted
        transfer[k] = weighted.T @ whiten @ (blind - fit.leak[k] @ loads)
        score[k] = weighted.T @ whiten @ fit.harmonics[k]
        if order == 2:
            second = unbiased.equations_of(second_fit, root, blind, loads)

        terms = spectra[len(blind) + 2 * k :][:2].astype(complex).view(float).transpose(1, 2, 0)
        power = np.sum(terms**2, axis=(1, 2))
        pulls = (residual.view(float).transpose(1, 0, 2) @ terms) @ [1, 1j]
        deviations[k] = pulls @ root.T @ weighted / np.sqrt(power.sum() * band.redundancy)
        shares[k] = power / power.sum()
    return {
        "information": information,
        "score": score,
        "transfer": transfer,
        "unbiased": second,
        "deviations": deviations,
        "shares": shares,
        "freedom": 2 * max(counts) * columns.noisy.mean() / band.redundancy,
    }
