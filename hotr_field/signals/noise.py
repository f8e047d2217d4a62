"""The error of each harmonic, sampled at the frequencies beside it."""

import numpy as np

from hotr_field.signals.order_tracking import HarmonicFit
from hotr_field.signals.quality import resolution, spread

_MAX_DRAWS = 128
_BAND_ORDERS = 0.4  # the draws lie within this share of the rotation frequency of the harmonic
_BLOCKS_A_CYCLE = 12  # of the furthest draw
_PICKS = 256  # samples that are enough to show a step of rounding
_FINEST = 5e-7  # of the largest first harmonic: above what tracking leaves in a record without noise


def draw_noise(fit: HarmonicFit, rows: np.ndarray, period: float) -> np.ndarray:
    """The fit repeated on its residual r(t) e^{∓2πiks}, k = 1, 2, …: (orders, draws, gauges).

    s runs from 0 to 1 over the samples in use, ``rows``. So the draws are independent of each other
    and of the harmonic itself, even across gaps. They come in order of distance from the harmonic.
    """
    basis, residual = (fit.basis, fit.residual) if rows.all() else (fit.basis[:, rows], fit.residual[:, rows])
    gauges, count = residual.shape
    reach = int(np.clip(_BAND_ORDERS * count / period, 2, _MAX_DRAWS // 2))
    # e^{2πiks} is slow, so it is held constant over short blocks, which leaves white noise white.
    length = max(1, count // (_BLOCKS_A_CYCLE * (reach + 2)))
    sums = np.concatenate(
        [_block_sums(residual, basis, length), _block_sums(residual, np.ones((1, count)), length)], 2
    )
    middles = (np.arange(len(sums)) + 0.5) * length / count
    waves = np.cumprod(np.broadcast_to(np.exp(-2j * np.pi * middles), (reach, len(sums))), axis=0)
    real, imag = np.split(np.vstack([waves.real, waves.imag]) @ sums.reshape(len(sums), -1), 2)
    above = (real + 1j * imag).reshape(reach, gauges, -1)
    both = np.stack([above, above.conj()], axis=1).reshape(2 * reach, gauges, -1).transpose(1, 2, 0)
    coefficients = fit.covariance @ both[:, :-1]
    harmonics = (coefficients[:, 0::2] + 1j * coefficients[:, 1::2]) * _ovality(fit.covariance)[:, :, None]
    return np.concatenate([both[:, -1:] / count, harmonics], axis=1).transpose(1, 2, 0)


def _block_sums(left: np.ndarray, right: np.ndarray, length: int) -> np.ndarray:
    """left @ rightᵀ over each block of samples, (blocks, left rows, right rows). The last may be short."""
    blocks = (left.shape[1] - 1) // length
    one, other = (rows[:, : blocks * length].reshape(len(rows), blocks, length) for rows in (left, right))
    sums = np.empty((blocks + 1, len(left), len(right)))
    np.matmul(one.transpose(1, 0, 2), other.transpose(1, 2, 0), out=sums[:-1])
    sums[-1] = left[:, blocks * length :] @ right[:, blocks * length :].T
    return sums


def _ovality(covariance: np.ndarray) -> np.ndarray:
    """The error along its worst phase over its RMS, (gauges, orders − 1).

    It is 1 unless the same part of every turn is missing. Then the error favours one phase, and the
    draws are widened to cover it.
    """
    variances = np.diagonal(covariance, axis1=1, axis2=2)
    real, imag = variances[:, 0::2], variances[:, 1::2]
    cross = np.diagonal(covariance, offset=1, axis1=1, axis2=2)[:, 0::2]
    return np.sqrt(1 + np.hypot(real - imag, 2 * cross) / (real + imag))


def rounding_error(strain: np.ndarray, noise: np.ndarray, period: float) -> np.ndarray:
    """The RMS error of a harmonic from rounding that repeats in each turn, (gauges,).

    Rounding to steps q normally acts as noise of variance q²/12, which the draws hold. If they hold
    much less, it has fallen on the harmonics instead, and more turns do not average it out.
    """
    steps = np.diff(np.sort(strain[:, spread(strain.shape[1], _PICKS)], axis=1), axis=1)
    step = np.where(steps > 0, steps, np.inf).min(axis=1)
    variance = np.mean(np.abs(noise[2]) ** 2, axis=0)
    error = np.zeros(len(strain))
    for g in np.flatnonzero(np.isfinite(step) & (variance < 0.5 * step**2 / 3 / strain.shape[1])):
        error[g] = resolution(strain[g]) / np.sqrt(3 * period)
    return error


def with_floor(noise: np.ndarray, first: np.ndarray, rounding: np.ndarray) -> np.ndarray:
    """The draws, topped up where they are smaller than the precision of the data or of the fit."""
    floor = np.maximum(rounding, _FINEST * np.abs(first).max())
    lacking = np.maximum(floor**2 - np.mean(np.abs(noise) ** 2, axis=1, keepdims=True), 0)
    if not lacking.any():
        return noise
    return noise + np.sqrt(lacking) * np.exp(2j * np.pi * np.random.default_rng(0).random(noise.shape))
