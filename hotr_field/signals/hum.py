"""The hum of the traction supply and of the mains, and its overtones."""

from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hotr_field.signals.windows import Band

SUPPLIES_HZ = (16.7, 50.0, 60.0)
HIGHEST_OVERTONE = 7
RANGE = 0.01
"""Hum is sought within this share of its nominal frequency."""
PROMINENT = 8
"""The power at which a line is heard, over that of the spectrum round it."""
PIECE_HZ = 1.0
"""Removing a line in pieces takes the noise within about this distance of it."""
_AROUND_BINS = 16
_FAINTEST = 3e-3  # where gaps leave less than this share of a wave, its amplitude is not known
_STEADY_SECONDS, _BLOCKS = 1.0, 8  # hum is followed over this time, in this many steps
_PIECE_SECONDS, _PIECE_TERMS = 2.0, 3  # over so long a piece, its amplitude and phase follow a parabola


class Line(NamedTuple):
    """A line of hum.

    Attributes:
        hertz: its nominal frequency.
        frequency: where it is in the spectrum, or would be, in cycles a sample.
        heard: whether it stands out.
    """

    hertz: float
    frequency: float
    heard: bool


def find_line(band: Band, power: np.ndarray, hertz: float, rate_hz: float) -> Line:
    """Look for hum near ``hertz`` in the spectrum ``power``, (bins,)."""
    nominal = abs((hertz / rate_hz + 0.5) % 1 - 0.5)  # above the Nyquist frequency it may have folded
    apart = np.abs(band.frequency - nominal)
    near = apart <= RANGE * hertz / rate_hz + band.width
    around = apart < RANGE * hertz / rate_hz + _AROUND_BINS * band.width
    if near.any() and power[near].max() > PROMINENT * np.median(power[around]):
        return Line(hertz, float(np.average(band.frequency[near], weights=power[near] ** 2)), True)
    return Line(hertz, nominal, False)


def find_overtones(
    band: Band, supplies: list[Line], whole: np.ndarray, unexplained: np.ndarray, speed: float, rate_hz: float
) -> list[Line]:
    """The overtones that stand out.

    Removing a line costs whatever a crack has at that frequency, and a deep crack makes a line itself. So an
    overtone is sought in what a crack leaves unexplained. The exception is an overtone of a supply that is
    heard, on the second harmonic: if it kept step with the axle, it would pass for a crack.

    Args:
        supplies: the fundamental of each supply.
        whole, unexplained: the blind combinations' spectrum, and that of their residual: each (bins,).
        speed: the mean turns a sample.
    """
    lines = []
    for supply in supplies:
        for hertz in (round(order * supply.hertz, 1) for order in range(2, HIGHEST_OVERTONE + 1)):
            on_second = supply.heard and abs(hertz / rate_hz / speed - 2) < 0.5
            if (line := find_line(band, whole if on_second else unexplained, hertz, rate_hz)).heard:
                lines.append(line)
    return [
        line for line in lines if all(abs(line.frequency - one.frequency) > band.width for one in supplies)
    ]


def fill_gaps(thinned: np.ndarray, waves: np.ndarray, gapped: np.ndarray, rate_hz: float) -> None:
    """Continue each signal's hum through its gaps, in place.

    Hum with gaps in it has side bands, and gaps that return in every turn can put one on a harmonic. With the
    gaps filled it is one line again. All signals are treated alike, so the regression between them holds.

    Args:
        thinned: the signals, (rows, samples).
        waves, gapped: a cosine and a sine of each supply, without the gaps and with them: (waves, samples).
        rate_hz: of these samples.
    """
    length = max(1, round(_STEADY_SECONDS * rate_hz / _BLOCKS))

    def in_blocks(rows: np.ndarray) -> np.ndarray:
        whole = rows[:, : rows.shape[1] // length * length]
        return whole.reshape(len(rows), -1, length).transpose(1, 0, 2)

    signals, known, window = in_blocks(thinned), in_blocks(gapped), np.hanning(_BLOCKS + 1)[1:-1]
    gram, crossed = (ndimage.convolve1d(one @ known.mT, window, axis=0) for one in (known, signals))
    floor = _FAINTEST * length * window.sum() * np.mean(waves**2, axis=1).clip(_FAINTEST)
    amplitudes = crossed @ np.linalg.inv(gram + np.diag(floor.astype(np.float32)))
    signals += amplitudes @ in_blocks(waves - gapped)


def remove_in_pieces(thinned: np.ndarray, waves: np.ndarray, jumps: np.ndarray, rate_hz: float) -> None:
    """Take hum out of each signal in short pieces, none of which spans a jump. This is done in place.

    Hum whose phase jumps is no line any more, so removing a line leaves much of it. That rest is in the loads
    and in the blind combinations alike, and would bend the fitted leaks.

    Args:
        thinned: the signals, (rows, samples).
        waves: a cosine and a sine of each line, with the signals' gaps: (waves, samples).
        jumps: the samples at which the phase may jump.
        rate_hz: of these samples.
    """
    longest = _PIECE_SECONDS * rate_hz
    for first, last in pairwise([0, *jumps, thinned.shape[1]]):
        for start, stop in pairwise(np.linspace(first, last, 1 + ceil((last - first) / longest)).astype(int)):
            degree = ceil(_PIECE_TERMS * (stop - start) / longest) - 1
            slow = np.polynomial.legendre.legvander(np.linspace(-1, 1, stop - start), degree).T
            basis, piece = (
                (slow[:, None] * waves[:, start:stop]).reshape(-1, stop - start),
                thinned[:, start:stop],
            )
            piece -= piece @ np.linalg.pinv(basis, _FAINTEST) @ basis
