"""A stretch of strain as the spectra of short windows, with its bending moment and without hum.

The windows are half sines that overlap by half. Their squares add up to one, so a sum of products over all
windows and frequencies is the same sum over time.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

FEWEST_TURNS = 4
"""In a window. With fewer, the gauges' offsets cannot be told from the load."""
HUM_HZ = (16.7, 50.0, 60.0)
HUM_RANGE = 0.01
"""Hum is sought within this share of its nominal frequency."""
HUM_TERMS = 4
"""Its amplitude and phase may follow a cubic in each window, which covers a drift of 0.1 Hz."""
PROMINENT = 8
"""The power of hum that is reported, over that of the spectrum round it."""


@dataclass(frozen=True, eq=False)
class Window:
    """Samples in which the axle turns.

    Attributes:
        moment: m, (samples,).
        speeds: the turns a sample in each quarter, negative in reverse, (4,).
    """

    rows: slice
    moment: np.ndarray
    speeds: np.ndarray


def turning_windows(moment: np.ndarray, used: np.ndarray, longest: int) -> list[Window]:
    """The windows of up to ``longest`` samples in which the moment goes round, each with its offset gone."""
    hops = max(2, -(-2 * len(moment) // longest))
    hop = len(moment) // hops
    windows = []
    for start in range(0, (hops - 1) * hop, hop):
        rows = slice(start, start + 2 * hop)
        m, good = moment[rows], used[rows]
        if good.mean() < 0.5:
            continue
        m = (m - _centre(m[good])) * good
        steps = np.array_split(m[1:] * m[:-1].conj(), 4)
        speeds = np.array([np.angle(part[part != 0]).mean() if part.any() else 0 for part in steps]) / (
            2 * np.pi
        )
        least, middle = np.quantile(np.abs(m[good]), [0.1, 0.5])
        # At a halt the moment only shakes about its centre, and often comes close to it.
        if least > 0.55 * middle and np.abs(speeds).min() * len(m) >= FEWEST_TURNS:
            windows.append(Window(rows, m, speeds))
    return windows


def _centre(points: np.ndarray) -> complex:
    """The centre of the circle through complex points: |p|² = 2 Re(p c̄) + constant, by least squares."""
    about = points - points.mean()
    plane = about.view(float).reshape(-1, 2)
    shift = np.linalg.lstsq(plane.T @ plane, plane.T @ np.abs(about) ** 2 / 2)[0]
    return complex(points.mean() + shift[0] + 1j * shift[1])


class Band:
    """The spectra of windows of ``length`` samples, from ``low`` to ``high`` cycles a sample.

    White noise of unit variance gives them a real and an imaginary part of unit variance.
    """

    def __init__(self, length: int, low: float, high: float) -> None:
        self._size = fft.next_fast_len(length, real=True)
        self._time = np.arange(length) - (length - 1) / 2
        self._taper = np.cos(np.pi * self._time / length) * np.sqrt(4 / length)
        self._bins = slice(int(low * self._size), min(int(high * self._size) + 2, self._size // 2))
        self.frequency = np.arange(self._bins.start, self._bins.stop) / self._size
        """In cycles a sample, (bins,)."""
        self.redundancy = 2 * self._size / length
        """How many times the overlapping, padded windows count each sample."""

    def spectra(self, signals: np.ndarray, used: np.ndarray, slope: bool = False) -> np.ndarray:
        """(bins, signals), from (signals, samples) about their means; under the window, or its ``slope``."""
        centred = signals - (signals @ used / used.sum())[:, None]
        centred *= np.gradient(self._taper * used) if slope else self._taper * used
        return fft.rfft(centred, self._size)[:, self._bins].T

    def lines(self, frequencies: list[float]) -> np.ndarray:
        """An orthonormal basis, (bins, vectors), of lines at these frequencies that change slowly."""
        slow = np.polynomial.legendre.legvander(self._time / self._time[-1], HUM_TERMS - 1).T * self._taper
        waves = np.concatenate([slow * np.exp(2j * np.pi * f * self._time) for f in frequencies])
        directions, sizes, _ = np.linalg.svd(fft.fft(waves, self._size)[:, self._bins].T, full_matrices=False)
        return directions[:, sizes > 1e-3 * np.sqrt(self._size)]


def find_hum(band: Band, power: np.ndarray, rate_hz: float) -> tuple[list[float], list[float]]:
    """Where each supply's hum is, or would be, in cycles a sample; and the supplies that were heard, in Hz.

    ``power`` is the mean spectrum of the blind combinations, (bins,).
    """
    lines, heard, step = [], [], band.frequency[1] - band.frequency[0]
    for hertz in HUM_HZ:
        line = abs((hertz / rate_hz + 0.5) % 1 - 0.5)  # above the Nyquist frequency it may have folded
        apart = np.abs(band.frequency - line)
        near = apart <= HUM_RANGE * hertz / rate_hz + step
        if near.any() and power[near].max() > PROMINENT * np.median(power[apart < 16 * step]):
            line = float(np.average(band.frequency[near], weights=power[near] ** 2))
            heard.append(hertz)
        lines.append(line)
    return lines, heard
