"""What each channel shows of the load, measured without the model, since the model may be what is wrong.

In a few excerpts, the channels' own strongest common signal near the rotation frequency is the reference
m(t). Each channel is fitted as Re(y₁ m + y₂ m²/|m|). That holds at any speed and under any load.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from scipy import fft

from hotr_field.signals import quality
from hotr_field.signals.gauges import Signals
from hotr_field.signals.speed import find_rotation
from hotr_field.signals.stretches import gauge_noise

EXCERPTS = 8
EXCERPT_ROWS = (2**12, 2**14, 2**16, 2**18)
"""Tried in turn, until an excerpt holds enough turns."""
ENOUGH_TURNS = 12
BAND = 0.4
"""The reference is taken within this share of the rotation frequency of it."""
LEAST_SHARE = 0.25
"""The share of a typical channel's power that the rotation must have, or a longer excerpt is tried."""
IDLE = 0.3
"""An excerpt is left out if its load is below this share of the largest."""
HEARD = 4.0
"""A channel is alive if its first harmonic is this many times its error: noise is so once in 10⁷."""
LOADED_FLOOR = 1.1
"""The floor of the spectrum holds load if it is this many times the noise that the channels do not share."""
CLEAR_TILT = 3.0
"""The load's tilt along the axle is used if it has this many times the power of any other pattern."""


@dataclass(frozen=True, eq=False)
class Heard:
    """What the channels show. Each array is (channels,), in SI units.

    Attributes:
        frequency_hz: the mean rotation frequency in the excerpts.
        first, second: y₁ and y₂, up to a phase and a direction of travel that all channels share.
        error: the RMS error of either, from the noise beside them.
        noise: the standard deviation of the channel's white noise; NaN unless it was asked for.
        dead: the share of the excerpts in which the channel did not follow the load.
        clipped: the share of its samples that lie on a rail.
        tilt: how the channel answers when one end of the axle is loaded more than the other. That is a
            straight line in its position, whatever its gain. None if the load shows no such change.
    """

    frequency_hz: float
    first: np.ndarray
    second: np.ndarray
    error: np.ndarray
    noise: np.ndarray
    dead: np.ndarray
    clipped: np.ndarray
    tilt: np.ndarray | None = None

    def mirrored(self) -> "Heard":
        """The same for the other direction of travel."""
        return replace(self, first=self.first.conj(), second=self.second.conj())


def listen(signals: Signals, frequency_hz: float | None = None, noise: bool = False) -> Heard | None:
    """Measure the channels in up to eight excerpts. None if no rotation shows.

    Args:
        frequency_hz: the nominal rotation frequency, if it is known.
        noise: whether to measure each channel's white noise too, which takes longer than the rest.
    """
    rate, rows = signals.recording.rate_hz, len(signals.recording.ticks)
    near = frequency_hz / rate if frequency_hz else None
    for length in EXCERPT_ROWS:
        last = length >= rows or length == EXCERPT_ROWS[-1]
        fits = [
            (_swing(raw), _fit(raw, near, rate, noise, last)) for raw in _excerpts(signals, min(length, rows))
        ]
        # At a halt the axle only shakes. That must not pass for a rotation that is too slow to show.
        least = IDLE * max(swing for swing, _ in fits)
        if found := [fit for swing, fit in fits if fit is not None and swing >= least]:
            return _joined(found)
        if last:
            break
    return None


def _excerpts(signals: Signals, length: int) -> Iterator[np.ndarray]:
    """Evenly spread parts of the recording, each (channels, samples), with NaN where a row was lost."""
    recording = signals.recording
    count = min(EXCERPTS, len(recording.ticks) // length)
    for start in np.linspace(0, len(recording.ticks) - length, count).astype(int):
        ticks = recording.ticks[start : start + length] - recording.ticks[start]
        ticks = ticks[ticks < 2 * length]
        raw = np.full((len(signals.columns), ticks[-1] + 1), np.nan)
        at = ticks if len(ticks) < raw.shape[1] else slice(None)
        raw[:, at] = recording.samples[start : start + len(ticks), signals.columns].T
        yield raw * signals.scales[:, None]


def _swing(raw: np.ndarray) -> float:
    """How far a typical channel moves in an excerpt."""
    return float(np.median(quality.middle_and_span(raw)[1]))


def _fit(
    raw: np.ndarray, near: float | None, rate_hz: float, noise: bool, last: bool
) -> tuple[Heard, np.ndarray] | None:
    """What one excerpt shows, and the spectrum of each channel's own load, (channels, bins)."""
    strain, _, used = quality.centre(raw)
    samples = strain.shape[1]
    speed = find_rotation(strain[:: 1 + len(strain) // 7], near, BAND) if samples > 16 else None
    if speed is None or (speed * samples < ENOUGH_TURNS and not last):
        return None
    used &= ~quality.find_stuck(raw, 1 / speed)
    taper = np.hanning(samples)
    weights = taper * used
    strain = strain - (np.vecdot(strain, weights) / np.maximum(weights.sum(axis=1), 1e-300))[:, None]
    tapered, size = strain * weights, fft.next_fast_len(samples, real=True)
    spectra = fft.rfft(tapered, size)
    band = slice(int(np.ceil((1 - BAND) * speed * size)), int((1 + BAND) * speed * size) + 1)
    # Each channel has one vote, so that neither its unit nor a loose wire can lead.
    votes = spectra[:, band] / np.maximum(np.linalg.norm(spectra, axis=1, keepdims=True), 1e-300)
    if np.median(np.vecdot(votes, votes).real) < LEAST_SHARE and not last:
        return None
    line = np.zeros(size, complex)
    line[: spectra.shape[1]][band] = np.linalg.eigh(votes @ votes.conj().T)[1][:, -1].conj() @ votes
    moment = fft.ifft(line)[:samples]
    moment *= np.linalg.norm(taper) / np.linalg.norm(moment)
    waves = np.array([moment, moment**2 / np.maximum(np.abs(moment), 1e-300)])
    power = np.maximum(used @ np.abs(moment) ** 2, 1e-300)
    first, second = 2 * (waves.real @ tapered.T - 1j * (waves.imag @ tapered.T)) / power

    beside = np.abs(spectra[:, band.start : 5 * band.stop]) ** 2
    error = 2 * np.sqrt(np.median(beside, axis=1) / np.log(2) * np.mean(taper**4) / np.mean(taper**2)) / power
    low, high = quality.find_rails(raw, used, 1 / speed)[..., None]
    heard = Heard(
        speed * rate_hz,
        first,
        second * (speed < 1 / 4),
        error,
        _white_noise(strain, used, spectra, weights) if noise else np.nan * error,
        dead=1.0 * ((np.abs(first) <= HEARD * error) | (used.mean(axis=1) < 0.5)),
        clipped=np.mean(used & ((raw <= low) | (raw >= high)), axis=1),
    )
    return heard, spectra[:, band] / np.where(first == 0, np.inf, first)[:, None]


def _white_noise(
    strain: np.ndarray, used: np.ndarray, spectra: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """Each channel's noise: the floor of its spectrum, or what it does not share if the load fills that."""
    floor = np.median(np.abs(spectra) ** 2, axis=1) / np.log(2) / np.maximum(np.vecdot(weights, weights), 1)
    own = gauge_noise(strain * used, used[used.mean(axis=1) > 0.5].all(axis=0))
    return own if np.median(np.sqrt(floor) / own) > LOADED_FLOOR else np.sqrt(floor)


def _joined(found: list[tuple[Heard, np.ndarray]]) -> Heard:
    """The median of the excerpts, once they are brought to one load, phase and direction."""
    if len(found) == 1:
        return replace(found[0][0], tilt=_tilt(found[0][1], found[0][0].dead == 0))
    sizes = np.array([np.median(np.abs(part.first)) for part, _ in found])
    parts, spectra = zip(*compress(found, sizes >= IDLE * sizes.max()), strict=True)
    alive = np.array([part.dead == 0 for part in parts])
    phases = np.exp(1j * np.angle([part.first for part in parts])) * alive
    leader = int(np.argmax(alive.sum(axis=1)))
    harmonics = np.zeros((3, *alive.shape), complex)
    for k, part in enumerate(parts):
        along, against = np.vdot(phases[k], phases[leader]), phases[k] @ phases[leader]
        part, turn = (part.mirrored(), against) if abs(against) > 1.02 * abs(along) else (part, along)
        both, turn = alive[k] & alive[leader], np.exp(1j * np.angle(turn))
        load = np.median(np.abs(part.first[both] / parts[leader].first[both])) if both.any() else 1.0
        harmonics[:, k] = np.array([part.first * turn, part.second * turn**2, part.error]) / load
    counted = alive | ~alive.any(axis=0)
    first, second, error = (
        _median(each.real, counted) + 1j * _median(each.imag, counted) for each in harmonics
    )
    clipped = np.mean([part.clipped for part in parts], axis=0)
    return Heard(
        float(np.mean([part.frequency_hz for part in parts])),
        first,
        second,
        error.real * np.minimum(1, np.sqrt(np.pi / 2 / counted.sum(axis=0))),  # the error of a median
        np.median([part.noise for part in parts], axis=0),
        1 - alive.mean(axis=0),
        clipped,
        _tilt(np.hstack(spectra), np.asarray(alive.all(axis=0))),
    )


def _median(values: np.ndarray, counted: np.ndarray) -> np.ndarray:
    """The median of each column's ``counted`` values."""
    ordered, count = np.sort(np.where(counted, values, np.inf), axis=0), counted.sum(axis=0)
    return np.take_along_axis(ordered, np.array([(count - 1) // 2, count // 2]), axis=0).mean(axis=0)


def _tilt(spectra: np.ndarray, alive: np.ndarray) -> np.ndarray | None:
    """The strongest pattern in which the channels' loads differ from each other; NaN where one is dead."""
    if alive.sum() < 4:
        return None
    apart = spectra[alive] - spectra[alive].mean(axis=0)
    powers, patterns = np.linalg.eigh((apart @ apart.conj().T).real)
    if powers[-1] <= CLEAR_TILT * powers[-2]:
        return None
    tilt = np.full(len(alive), np.nan)
    tilt[alive] = patterns[:, -1] / patterns[:, -1].std()
    return tilt
