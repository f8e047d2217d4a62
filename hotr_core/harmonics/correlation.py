"""Harmonics at a known, steady frequency: the paper's method, and plain least squares."""

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics, Recording, require_positive

FITTED = 6
"""A recording is fitted with at least this many harmonics, if it is sampled fast enough."""
DRAWS = 64
"""The noise of a harmonic is taken at this many frequencies beside it."""


def recursive_correlation(
    signal: np.ndarray, rate_hz: float, frequency_hz: float, highest: int = 2
) -> np.ndarray:
    """The harmonics of a signal by the paper's recursive correlation.

    X_p = (2/T) ∫ (x − Σ_{j<p} Re X_j e^{ijωt}) e^{−ipωt} dt, for p = 1, 2, … in turn.

    The paper prints 1/T, which gives half of the amplitude that its next equation subtracts; 2/T is
    the one-sided convention used here. The mean X_0 is removed first. The result is exact only for
    a whole number of periods: otherwise part of the first harmonic leaks into the second.

    Args:
        signal: (samples,) or (samples, gauges), from t = 0.
        rate_hz: the sampling rate.
        frequency_hz: ω / 2π.
        highest: the last harmonic to find.

    Returns:
        X_0 to X_highest, (highest + 1,) or (highest + 1, gauges).
    """
    rest = np.array(signal, float)
    values = []
    for p, wave in enumerate(_waves(np.arange(len(rest)), rate_hz, frequency_hz, highest)):
        values.append((2 if p else 1) * (wave.conj() @ rest) / len(rest))
        rest -= np.multiply.outer(wave, values[-1]).real
    return np.array(values)


def least_squares(signal: np.ndarray, rate_hz: float, frequency_hz: float, highest: int = 2) -> np.ndarray:
    """The harmonics X_p that minimise ‖x − Re Σ X_p e^{ipωt}‖, exact for any length of record.

    Args:
        signal: (samples,) or (samples, gauges), from t = 0.
        rate_hz: the sampling rate.
        frequency_hz: ω / 2π.
        highest: the last harmonic to find.

    Returns:
        X_0 to X_highest, (highest + 1,) or (highest + 1, gauges).
    """
    return _fit(_waves(np.arange(len(signal)), rate_hz, frequency_hz, highest), signal)


def steady_harmonics(recording: Recording, frequency_hz: float, highest: int) -> Harmonics:
    """Least squares on a recording's complete rows, with the noise that the fit leaves beside each harmonic.

    The values are in the channels' own units, and go at least to harmonic ``highest``.
    """
    rows, rate_hz = np.isfinite(recording.samples).all(axis=1), recording.rate_hz
    ticks, samples = recording.ticks[rows], recording.samples[rows]
    step = require_positive(frequency_hz, "The frequency") / rate_hz
    waves = _waves(ticks, rate_hz, frequency_hz, max(highest, min(FITTED, int(0.499 / step))))
    values = _fit(waves, samples)
    left = np.zeros((ticks[-1] + 1, samples.shape[1]))
    left[ticks] = samples - (waves.T @ values).real
    # The fit has emptied the line of the spectrum at each harmonic, so those lines are passed over.
    distance = np.abs(np.arange(len(left) // 2 + 1) - step * len(left) * np.arange(len(waves))[:, None])
    lines = np.flatnonzero(distance.min(axis=0) > 0.5)
    if not len(lines):
        raise InputError("The signal is too short to show its noise: record more periods.")
    noise = 2 / len(ticks) * np.fft.rfft(left, axis=0)[lines[np.argsort(distance[:, lines])[:, :DRAWS]]]
    noise[0] = noise[0].real / np.sqrt(2)
    return Harmonics(recording.names, frequency_hz, values, noise, len(ticks), len(left) / rate_hz)


def _fit(waves: np.ndarray, signal: np.ndarray) -> np.ndarray:
    solution = np.linalg.lstsq(np.vstack([waves.real, -waves[1:].imag]).T, signal, rcond=None)[0]
    values = solution[: len(waves)].astype(complex)
    values[1:] += 1j * solution[len(waves) :]
    return values


def _waves(ticks: np.ndarray, rate_hz: float, frequency_hz: float, highest: int) -> np.ndarray:
    """e^{ipωt} at these counts of sampling steps, (highest + 1, samples)."""
    step = require_positive(frequency_hz, "The frequency") / require_positive(rate_hz, "The sampling rate")
    if highest * step >= 0.5:
        raise InputError(f"Harmonic {highest} is at or above the Nyquist frequency, {rate_hz / 2:g} Hz.")
    if len(ticks) * step < 1 - 1e-9:
        raise InputError("The signal is too short: it holds less than one period.")
    return np.exp(2j * np.pi * step * np.outer(np.arange(highest + 1), ticks))
