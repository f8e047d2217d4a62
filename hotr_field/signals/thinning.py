"""Smooth signals with a cubic B-spline, and keep every few samples of them."""

from functools import cache

import numpy as np

EXTRA = 3
"""A thinned copy has this many samples more than fit in, since the spline reaches beyond the ends."""


def thin(signals: np.ndarray, step: int) -> np.ndarray:
    """The thinned copy of signals, (rows, samples). Its column k stands for sample (k − 1) × ``step``."""
    signals = np.pad(signals, ((0, 0), (0, -signals.shape[1] % step)))
    thinned = np.zeros((len(signals), signals.shape[1] // step + EXTRA), np.float32)
    add_thinned(signals, step, thinned, 0)
    return thinned


def add_thinned(block: np.ndarray, step: int, thinned: np.ndarray, start: int) -> None:
    """Add a block of long signals to their thinned copy. ``step`` must divide its length and start."""
    parts = (_kernel(step) @ block.reshape(-1, step).T).reshape(EXTRA + 1, len(block), -1)
    for tap, part in enumerate(parts):
        first = start // step + EXTRA - tap
        thinned[:, first : first + part.shape[1]] += part


def gain(frequency: np.ndarray, step: int) -> np.ndarray:
    """The factor by which the smoothing scales a wave of ``frequency`` cycles a sample."""
    return (np.sinc(frequency * step) / np.sinc(frequency)) ** 4


@cache
def _kernel(step: int) -> np.ndarray:
    """Four means over ``step`` samples, one after the other, cut into its four pieces: (4, step)."""
    twice = np.convolve(np.ones(step), np.ones(step)) / step**2
    return np.pad(np.convolve(twice, twice), (2, 1)).reshape(4, step).astype(np.float32)
