"""The columns of a stretch's regression, as spectra, without the samples that do not fit.

Every column is formed sample by sample, and only then weighted, smoothed and transformed. The same is done
to both sides of the regression, so a gap takes data away but adds no error, even if it returns in every turn.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from math import factorial

import numpy as np

from hotr_field.signals import hum, quality, thinning
from hotr_field.signals.faults import Fault
from hotr_field.signals.misfits import WHOLE, Thinned, find_misfits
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
_SPECTRA_AT_ONCE = 256  # so that they fit the processor's cache
_EMPTY = 1e-3  # a window with less weight holds little but rounding errors
_SPARSE = 0.05  # a window with under this share of the fullest one's weight has no mean to speak of
_CENTRE_ROWS = 32  # over which the moment's centre is taken as constant


@dataclass(frozen=True, eq=False)
class Columns:
    """The spectra of a stretch's windows, each (rows, windows, bins).

    Attributes:
        spectra: of all the rows. The next five attributes are views of its parts.
        blind: of the blind combinations, which have unit noise.
        terms: of the factors of z₂, z₄ and z₀.
        loads: of the loads, then of their first and their second derivatives by the angle.
        moment: of the real and the imaginary part of m.
        squares: of each gauge's strain squared.
        counts: how many blind combinations there are, and how many loads.
        weights: the mean of the samples' weights in each window, (windows,).
        noisy: the share of each window that has noise where it has signal, (windows,). A long gap has
            neither, and must not count as quiet. Many short ones weaken both alike, and leave this at 1.
        misfits: how many samples were left out because they did not fit, by cause: each (gauges,).
    """

    band: Band
    windows: Windows
    spectra: np.ndarray
    counts: tuple[int, int]
    weights: np.ndarray
    noisy: np.ndarray
    misfits: dict[Fault, np.ndarray]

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

    def beside_moment(self) -> "Columns":
        """The columns less what follows the moment in each window, as if each had leaks of its own."""
        rows, moment = (part.view(np.float32).transpose(1, 0, 2) for part in (self.spectra, self.moment))
        rest = rows - rows @ moment.mT @ np.linalg.pinv(moment @ moment.mT, hermitian=True) @ moment
        return replace(self, spectra=np.ascontiguousarray(rest.transpose(1, 0, 2)).view(np.complex64))

    def only(self, kept: np.ndarray) -> "Columns":
        """The columns of those windows for which ``kept`` is true."""
        windows = self.windows.only(kept)
        return replace(
            self,
            windows=windows,
            spectra=self.spectra.compress(kept, axis=1),
            weights=self.weights[kept],
            noisy=self.noisy[kept],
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
    jumping_hz: Sequence[float] = (),
) -> Columns:
    """Form the columns, leave out the samples that do not fit them, and take their spectra.

    Args:
        moment: the complex moment with the gauges' offsets in it, (samples,).
        loads, blind: the weights on the gauges that give the loads and the blind combinations.
        jumping_hz: lines of hum to take out piece by piece, since lost rows make their phase jump.
    """
    band = Band(windows.length, HIGHEST_ORDER * np.abs(windows.speeds).max(), max(hum.SUPPLIES_HZ) / rate_hz)
    reach, fading = _weights(stretch.used, windows)
    thinned = _thinned(stretch, windows, band, moment, loads, blind, reach, fading)
    seen, terms, leaking, turning, _ = _parts(thinned[:-1], len(blind), len(loads))
    unfit, misfits = find_misfits(
        Thinned(seen, terms, leaking, turning, thinned[-1], band.step), stretch, windows
    )
    thinned[:, np.flatnonzero(unfit)] = 0

    weight, taper = thinned[-1], band.cut(np.ones(thinned.shape[1]), windows.starts) / (2 * band.step)
    weights, squared, cubed = (np.vecdot(band.cut(weight**p, windows.starts), taper) for p in (1, 2, 3))
    noisy = weights * squared / np.maximum(cubed, 1e-9)
    if jumping_hz:
        gapped = _thinned_hum(jumping_hz, band, rate_hz, fading)[1]
        hum.remove_in_pieces(thinned, gapped * ~unfit, quality.runs(unfit)[0], rate_hz / band.step)
    if weights.min() < WHOLE:
        waves, gapped = _thinned_hum(hum.SUPPLIES_HZ, band, rate_hz, fading)
        hum.fill_gaps(thinned, waves, gapped * ~unfit, rate_hz / band.step)
    spectra = band.spectra(thinned, windows.starts)
    spectra[:, weights < _EMPTY] = 0
    totals = spectra[-1, :, :1].real
    means = spectra[:-1, :, :1].real / np.maximum(totals, _SPARSE * totals.max() + 1e-9)
    for spectrum, mean in zip(spectra[:-1].view(np.float32), means, strict=True):
        spectrum -= mean * spectra[-1].view(np.float32)  # gaps would turn a constant into harmonics
    return Columns(band, windows, spectra[:-1], (len(blind), len(loads)), weights, noisy, misfits)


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
    thinned = np.zeros((height, -(-count // block) * block // band.step + thinning.EXTRA), np.float32)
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
        thinning.add_thinned(rows, band.step, thinned, start)
    return thinned[:, : -(-count // band.step) + thinning.EXTRA]


def _thinned_hum(
    lines_hz: Sequence[float], band: Band, rate_hz: float, weight: np.ndarray
) -> list[np.ndarray]:
    """A cosine and a sine of each line, thinned; and the same times the weight: each (waves, samples)."""
    cycles = np.outer(lines_hz, np.arange(len(weight)) / rate_hz)
    phase = (2 * np.pi * np.modf(cycles)[0]).astype(np.float32)
    waves = np.vstack([np.cos(phase), np.sin(phase)])
    return np.split(thinning.thin(np.vstack([waves, waves * weight]), band.step), 2)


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
