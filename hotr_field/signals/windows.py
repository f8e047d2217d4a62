"""The short windows of a stretch in which the axle turns, and their spectra.

The windows are half sines that overlap by half. Their squares add up to one, so a sum of products over all
windows and frequencies is the same sum over time.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from hotr_field.signals import thinning
from hotr_field.signals.quality import spread

FEWEST_TURNS = 4
"""In a window. With fewer, the gauges' offsets cannot be told from the load."""
FASTEST = 0.22
"""In turns a sample. It keeps the second harmonic below the Nyquist frequency."""
LEAST_USED = 0.3
"""The share of a window's samples that must be usable."""
LEAST_RADIUS = 0.55
"""While the axle turns, the moment is over this share of its median for nine tenths of the time."""
LINE_TERMS = 4
"""A line's amplitude and phase may follow a cubic in each window, which covers a drift of 0.1 Hz."""
_PICKS = 128  # in each quarter of a window
_FAINT_LINE = 1e-3  # a line with under this share of its amplitude in the band is outside it
_ROWS_AT_ONCE = 4  # so that their windows fit the processor's cache


@dataclass(frozen=True, eq=False)
class Windows:
    """The windows of a stretch in which the axle turns.

    Attributes:
        starts: each one's first sample, (windows,).
        length: the samples in each.
        speeds: the turns a sample in each quarter of each, negative in reverse, (windows, 4).
        centres: what the gauges' offsets add to the complex moment in each, (windows,).
        sizes: the mean modulus of the moment about that centre, (windows,).
    """

    starts: np.ndarray
    length: int
    speeds: np.ndarray
    centres: np.ndarray
    sizes: np.ndarray

    def only(self, kept: np.ndarray) -> "Windows":
        """Those of the windows for which ``kept`` is true."""
        return Windows(
            self.starts[kept], self.length, self.speeds[kept], self.centres[kept], self.sizes[kept]
        )

    @property
    def middles(self) -> np.ndarray:
        """The sample in the middle of each, (windows,)."""
        return self.starts + self.length / 2

    @property
    def reversals(self) -> list[int]:
        """The samples midway between windows that turn in opposite directions."""
        before = np.flatnonzero(np.diff(self.speeds.mean(axis=1) > 0))
        return ((self.middles[before] + self.middles[before + 1]) // 2).astype(int).tolist()

    @property
    def rotation(self) -> np.ndarray:
        """The mean turns a sample in each, in either direction, (windows, 1)."""
        return np.abs(self.speeds).mean(axis=1, keepdims=True)


def turning_windows(moment: np.ndarray, used: np.ndarray, longest: int) -> Windows:
    """The windows of up to ``longest`` samples in which the complex ``moment``, (samples,), goes round."""
    hops = max(2, -(-2 * len(moment) // longest))
    hop = len(moment) // hops
    starts, quarter = hop * np.arange(hops - 1), (2 * hop - 1) // 4
    picks = starts[:, None] + (quarter * np.arange(4)[:, None] + spread(quarter, _PICKS)).ravel()
    enough = used[picks].mean(axis=1) >= LEAST_USED
    starts, picks = starts[enough], picks[enough]
    points, good = moment[picks].astype(complex), used[picks]
    centres = _centres(points, good)
    points -= centres[:, None]

    pairs = (good & used[picks + 1]).reshape(len(starts), 4, picks.shape[1] // 4)
    steps = ((moment[picks + 1] - centres[:, None]) * points.conj()).reshape(pairs.shape)
    speeds = _mean_step(steps, pairs) / (2 * np.pi)

    radii, counts = np.sort(np.where(good, np.abs(points), np.inf), axis=1), good.sum(axis=1, keepdims=True)
    least, middle = np.take_along_axis(radii, (counts * [0.1, 0.5]).astype(int), axis=1).T
    # At a halt the moment only shakes about its centre, and often comes close to it.
    turning = (least > LEAST_RADIUS * middle) & (2 * hop * np.abs(speeds).min(axis=1) >= FEWEST_TURNS)
    sizes = np.sum(np.abs(points) * good, axis=1) / counts[:, 0]
    return Windows(starts, 2 * hop, speeds, centres, sizes).only(
        turning & (np.abs(speeds).max(axis=1) < FASTEST)
    )


def _mean_step(steps: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The mean of each quarter's known steps of angle, or of its window's if it has none: (windows, 4).

    The steps are complex. Their directions are added, so that a jump where rows were lost weighs little.
    """
    sums = np.sum(steps * (known / np.maximum(np.abs(steps), 1e-300)), axis=2)
    return np.angle(np.where(known.any(axis=2), sums, sums.sum(axis=1, keepdims=True)))


def _centres(points: np.ndarray, good: np.ndarray) -> np.ndarray:
    """The centre c of the circle through each row's good points: |p|² = 2 Re(p c̄) + constant."""
    mean = np.sum(points * good, axis=1) / good.sum(axis=1)
    about = (points - mean[:, None]) * good
    plane = np.stack([about.real, about.imag], axis=1)
    shift = np.matvec(np.linalg.pinv(plane @ plane.mT), np.matvec(plane, np.abs(about) ** 2 / 2))
    return mean + shift @ [1, 1j]


class Band:
    """Spectra of windows of ``length`` samples, from 0 up to ``highest`` cycles a sample.

    The signals are first smoothed and thinned to every few samples, which is all that this band needs and
    keeps a line at ``hum`` cycles a sample. The spectra are corrected for the smoothing. White noise of unit
    variance gives their real and imaginary parts a unit variance.

    Attributes:
        step: how many samples make one thinned sample.
        frequency: of each bin, in cycles a sample, (bins,).
        width: of a bin, likewise.
        redundancy: how many times the overlapping, padded windows count each sample.
    """

    _FULLEST = 0.36  # cycles in a thinned sample. What folds onto the band's top has 1 % of its power left
    _FAINTEST = 0.4  # likewise for hum, which only has to stay in view

    def __init__(self, length: int, highest: float, hum: float) -> None:
        self.step = max(1, int(min(self._FULLEST / highest, self._FAINTEST / hum)))
        self._length = length // self.step
        self._size = fft.next_fast_len(self._length, real=True)
        self.width = 1 / (self._size * self.step)
        self.frequency = self.width * np.arange(min(int(highest / self.width) + 2, self._size // 2))
        self.redundancy = 2 * self._size / self._length
        self._time = np.arange(self._length) - (self._length - 1) / 2
        self._taper = np.cos(np.pi * self._time / self._length) * np.sqrt(4 * self.step / self._length)
        self._gain = thinning.gain(self.frequency, self.step)

    def cut(self, thinned: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """The tapered windows that begin at these samples: (..., thinned) to (..., windows, length)."""
        views = np.lib.stride_tricks.sliding_window_view(thinned, self._length, axis=-1)
        windows = views[..., starts // self.step + 1, :]
        windows *= self._taper.astype(windows.dtype)
        return windows

    def spectra(self, thinned: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """The spectra of those windows, (rows, windows, bins)."""
        spectra = np.empty((len(thinned), len(starts), len(self.frequency)), np.complex64)
        correction = (1 / self._gain).astype(np.float32)
        for first in range(0, len(thinned), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            whole = fft.rfft(self.cut(thinned[rows], starts), self._size)
            np.multiply(whole[..., : len(correction)], correction, out=spectra[rows])
        return spectra

    def lines(self, frequencies: list[float]) -> np.ndarray:
        """An orthonormal basis, (bins, vectors), of slowly changing lines at these cycles a sample."""
        slow = np.polynomial.legendre.legvander(self._time / self._time[-1], LINE_TERMS - 1).T * self._taper
        waves = np.concatenate([slow * np.exp(2j * np.pi * f * self.step * self._time) for f in frequencies])
        spectra = fft.fft(waves, self._size)[:, : len(self.frequency)] / self._gain
        directions, sizes, _ = np.linalg.svd(spectra.T, full_matrices=False)
        return directions[:, sizes > _FAINT_LINE * np.sqrt(self._size * self.step)]
