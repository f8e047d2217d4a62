"""The columns of a stretch's regression, as spectra, without the samples that do not fit.

Every column is formed sample by sample, and only then weighted, smoothed and transformed. The same is done
to both sides of the regression, so a gap takes data away but adds no error, even if it returns in every turn.
"""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from math import factorial

import numpy as np

from hotr_field.signals import hum, quality
from hotr_field.signals.faults import Fault
from hotr_field.signals.misfits import find_misfits
from hotr_field.signals.regression import GAUGE_LEAK, TERMS
from hotr_field.signals.stretches import BLOCK_ROWS, Stretch
from hotr_field.signals.windows import Band, Windows

HIGHEST_ORDER = 4.5
"""The spectra reach this many times the rotation frequency."""
SLOPE_ERROR, WIDEST_STENCIL = 1e-3, 8
"""Slopes are exact to this share at the second harmonic, if this many samples on either side suffice."""
FADE_TURNS = 1 / 12
"""Beside a gap the weight rises over this share of a turn. A sharp edge would cut a wheel's blow in two."""
LEAST_KEPT = 0.6
"""The stencil and the fading are narrowed until they leave this share of the usable samples."""
MOST_FITTED = 1e-3
"""A fit is not asked to be better than this share of the load."""
WHOLE = 0.999
"""A window with this mean square weight has no gap to speak of."""
LEAST_JUMP = 0.2
"""In radians. Where the axle seems to skip this much across a misfit, rows were lost."""
_SPECTRA_AT_ONCE = 256  # so that they fit the processor's cache
_CENTRE_ROWS = 32  # over which the moment's centre is taken as constant


@dataclass(frozen=True, eq=False)
class Columns:
    """The spectra of a stretch's windows, each (rows, windows, bins).

    Attributes:
        blind: of the blind combinations, which have unit noise.
        terms: of the factors of z₂, z₄ and z₀.
        loads: of the loads, then of their first and their second derivatives by the angle.
        moment: of the real and the imaginary part of m.
        squares: of each gauge's strain squared.
        weights: the mean square of the samples' weights in each window, (windows,).
        misfits: how many samples were left out because they did not fit, by their cause.
    """

    band: Band
    windows: Windows
    spectra: np.ndarray
    counts: tuple[int, int]
    weights: np.ndarray
    misfits: dict[Fault, int]

    def _part(self, number: int) -> np.ndarray:
        return _parts(self.spectra, *self.counts)[number]

    blind = property(lambda self: self._part(0))
    terms = property(lambda self: self._part(1))
    loads = property(lambda self: self._part(2))
    moment = property(lambda self: self._part(3))
    squares = property(lambda self: self._part(4))

    def combined(self, mixes: np.ndarray) -> "Columns":
        """The columns with these mixes of the blind combinations, (mixes, combinations), in their place."""
        spectra = np.concatenate(
            [np.tensordot(mixes.astype(np.float32), self.blind, 1), self.spectra[len(self.blind) :]]
        )
        return replace(self, spectra=spectra, counts=(len(mixes), self.counts[1]))

    def only(self, kept: np.ndarray) -> "Columns":
        """The columns of those windows for which ``kept`` is true."""
        windows = self.windows.only(kept)
        return replace(
            self, windows=windows, spectra=self.spectra.compress(kept, axis=1), weights=self.weights[kept]
        )

    def remove(self, lines: np.ndarray) -> None:
        """Take out of every spectrum what lies along the orthonormal ``lines``, (bins, vectors)."""
        flat, lines = self.spectra.reshape(-1, len(lines)), lines.astype(self.spectra.dtype)
        for start in range(0, len(flat), _SPECTRA_AT_ONCE):
            block = flat[start : start + _SPECTRA_AT_ONCE]
            block -= block @ lines.conj() @ lines.T


def _parts(rows: np.ndarray, blind: int, loads: int) -> list[np.ndarray]:
    """The rows of the blind combinations, the terms, the loads, the moment, and the rest."""
    ends = accumulate([0, blind, TERMS, 3 * loads, 2, len(rows)])
    return [rows[start:stop] for start, stop in pairwise(ends)]


def columns_of(
    stretch: Stretch,
    windows: Windows,
    moment: np.ndarray,
    loads: np.ndarray,
    blind: np.ndarray,
    rate_hz: float,
) -> Columns:
    """Form the columns, leave out the samples that do not fit them, and take their spectra.

    Args:
        moment: the complex moment with the gauges' offsets in it, (samples,).
        loads, blind: the weights on the gauges that give the loads and the blind combinations.
    """
    band = Band(windows.length, HIGHEST_ORDER * np.abs(windows.speeds).max(), max(hum.SUPPLIES_HZ) / rate_hz)
    reach, fading = _weights(stretch.used, windows)
    thinned = _thinned(stretch, windows, band, moment, loads, blind, reach, fading)
    (seen, terms, leaking, turned, _), weight = _parts(thinned[:-1], len(blind), len(loads)), thinned[-1]

    first = windows.starts // band.step
    turning = quality.within(first, first + windows.length // band.step + 2, len(weight))
    finest = MOST_FITTED * np.abs(stretch.strain[:, :: len(stretch.used) // 64 + 1]).max()
    starts, stops = find_misfits(
        seen,
        terms,
        leaking,
        weight * turning,
        finest / np.median(stretch.noise),
        windows.length // band.step // 4,
    )
    jumps = _are_jumps(turned, starts, stops, windows, band.step)
    lengths = np.array([band.step * weight[a:b].sum() for a, b in zip(starts, stops, strict=True)])
    misfits = {Fault.JUMP: round(lengths[jumps].sum()), Fault.IMPACT: round(lengths[~jumps].sum())}
    unfit = quality.within(starts, stops, len(weight))
    thinned[:, unfit] = 0

    weights = np.sum(band.cut(weight, windows.starts) ** 2, axis=1) / (2 * band.step)
    if weights.min() < WHOLE:
        for hertz in hum.SUPPLIES_HZ:
            waves, gapped = np.split(_thinned_wave(band, hertz / rate_hz, fading, len(weight)), 2)
            hum.fill_gaps(thinned, waves, gapped * ~unfit, rate_hz / band.step)
    spectra = band.spectra(thinned, windows.starts)
    means = spectra[:-1, :, :1].real / np.maximum(spectra[-1, :, :1].real, 1e-9)
    for spectrum, mean in zip(spectra[:-1].view(np.float32), means, strict=True):
        spectrum -= mean * spectra[-1].view(np.float32)  # gaps would turn a constant into harmonics
    return Columns(band, windows, spectra[:-1], (len(blind), len(loads)), weights, misfits)


def _thinned(
    stretch: Stretch,
    windows: Windows,
    band: Band,
    moment: np.ndarray,
    loads: np.ndarray,
    blind: np.ndarray,
    reach: int,
    weight: np.ndarray,
) -> np.ndarray:
    """The weighted columns in the order of :func:`_parts`, and last the weights: (rows, thinned samples)."""
    strain, count = stretch.strain, len(stretch.used)
    angle = 2 * np.pi * windows.rotation.mean()
    stencil = (_slope_stencil(reach) / angle).astype(np.float32)
    loads, blind = loads.astype(np.float32), blind.astype(np.float32)
    knots = np.arange(0, count, _CENTRE_ROWS)
    centres = np.interp(knots, windows.middles, windows.centres).astype(moment.dtype)
    moment = moment - centres.repeat(_CENTRE_ROWS)[:count]

    block = BLOCK_ROWS // band.step * band.step or band.step
    height = len(blind) + TERMS + 3 * len(loads) + 2 + len(strain) + 1
    rows = np.zeros((height, block), np.float32)
    thinned = np.zeros((height, -(-count // block) * block // band.step + 3), np.float32)
    for start in range(0, count, block):
        first, last = max(start, reach), min(start + block, count - reach)
        if last <= first:
            break
        if last - first < block:
            rows[:] = 0
        inside = rows[:, first - start : last - start]
        seen, terms, leaking, turning, squares = _parts(inside[:-1], len(blind), len(loads))
        np.matmul(blind, strain[:, first:last], out=seen)
        np.square(strain[:, first:last], out=squares)
        turning[:] = moment[first:last].real, moment[first:last].imag
        _crack_terms(turning[0], turning[1], out=terms)
        _with_derivatives(loads @ strain[:, first - reach : last + reach], stencil, angle, out=leaking)
        inside[-1] = 1
        if weight[first:last].min() < 1:
            inside *= weight[first:last]
        band.thin(rows, thinned, start)
    return thinned


def _thinned_wave(band: Band, frequency: float, weight: np.ndarray, length: int) -> np.ndarray:
    """A cosine and a sine of ``frequency`` cycles a sample, and both times the weight: (4, length)."""
    phase = (2 * np.pi * np.modf(frequency * np.arange(len(weight)))[0]).astype(np.float32)
    waves = np.array([np.cos(phase), np.sin(phase)])
    thinned = np.zeros((4, length), np.float32)
    band.thin(np.pad(np.vstack([waves, waves * weight]), ((0, 0), (0, -len(weight) % band.step))), thinned, 0)
    return thinned


def _crack_terms(real: np.ndarray, imag: np.ndarray, out: np.ndarray) -> None:
    """The factors of Re z₂, Im z₂, Re z₄, Im z₄ and z₀, from the parts of the moment m."""
    size = np.sqrt(real**2 + imag**2, out=out[4])
    inverse = 1 / np.maximum(size, np.finfo(np.float32).eps)
    out[0], out[1] = (real**2 - imag**2) * inverse, -2 * real * imag * inverse
    out[2], out[3] = (out[0] ** 2 - out[1] ** 2) * inverse, 2 * out[0] * out[1] * inverse


def _with_derivatives(loads: np.ndarray, stencil: np.ndarray, angle: float, out: np.ndarray) -> None:
    """The loads and their first two derivatives by the angle, of which a sample spans ``angle``.

    A delay that turns the first harmonic by δ adds δ times the first derivative and δ²/2 times the second.
    So the second is scaled down by the usual size of δ. ``loads`` is longer by the stencil's reach at
    each end.
    """
    (value, slope, curve), reach = (out[k * len(loads) :][: len(loads)] for k in range(3)), len(stencil)

    def shifted(by: int) -> np.ndarray:
        return loads[:, reach + by : loads.shape[1] - reach + by]

    value[:] = shifted(0)
    np.subtract(shifted(1), shifted(-1), out=slope)
    slope *= stencil[0]
    for by, factor in enumerate(stencil[1:], 2):
        np.subtract(shifted(by), shifted(-by), out=curve)
        curve *= factor
        slope += curve
    np.subtract(shifted(1), value, out=curve)
    curve -= value
    curve += shifted(-1)
    curve *= np.float32(GAUGE_LEAK / angle**2)


def _slope_stencil(reach: int) -> np.ndarray:
    """The factors of x[n + k] − x[n − k] in the central difference over k = 1 to ``reach``."""
    odd = np.arange(1.0, reach + 1) ** np.arange(1, 2 * reach, 2)[:, None]
    return np.linalg.solve(2 * odd, np.eye(reach)[0])


def _weights(used: np.ndarray, windows: Windows) -> tuple[int, np.ndarray]:
    """The stencil's reach, and each sample's weight: 0 where its stencil meets a gap, then rising to 1."""
    second = 4 * np.pi * np.abs(windows.speeds).max()  # radians a sample
    errors = [second ** (2 * r) * factorial(r) ** 2 / factorial(2 * r + 1) for r in range(1, WIDEST_STENCIL)]
    reach = 1 + int(np.sum(np.array(errors) > SLOPE_ERROR))
    if used.all():
        return reach, np.ones(len(used), np.float32)
    index = np.arange(len(used))
    before = np.maximum.accumulate(np.where(used, -len(used), index))
    after = np.minimum.accumulate(np.where(used, 2 * len(used), index)[::-1])[::-1]
    distance, fade = np.minimum(index - before, after - index), int(FADE_TURNS / windows.rotation.mean())
    while True:
        rising = np.sin(np.pi / 2 * np.clip((np.arange(reach + fade + 2) - reach) / (fade + 1), 0, 1)) ** 2
        weight = rising.astype(np.float32).take(distance, mode="clip")
        if weight @ weight >= LEAST_KEPT * used.sum() or (reach, fade) == (1, 0):
            return reach, weight
        reach, fade = (reach, fade // 2) if fade else (reach - 1, 0)


def _are_jumps(
    moment: np.ndarray, starts: np.ndarray, stops: np.ndarray, windows: Windows, step: int
) -> np.ndarray:
    """Whether the axle seems to skip across each misfit. ``moment`` holds its thinned parts, (2, samples)."""
    before, after = ([1, 1j] @ moment.take(at, axis=1, mode="clip") for at in (starts - 1, stops))
    speeds = np.interp(step * starts, windows.middles, windows.speeds.mean(axis=1))
    expected = np.exp(2j * np.pi * speeds * step * (stops - starts + 1))
    return np.abs(np.angle(after * (before * expected).conj())) > LEAST_JUMP
