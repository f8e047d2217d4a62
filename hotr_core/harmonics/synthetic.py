"""Simulated recordings, and their harmonics drawn without a time signal."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Harmonics, Recording, require_positive

MAX_SIMULATED_VALUES = 100_000_000
SAMPLES_A_TURN = 64
"""The sampling rate of a simulated recording, unless it is given."""
_BLOCK_ROWS = 2**16

Profile = float | Callable[[np.ndarray], np.ndarray]


def synthesize(
    names: Sequence[str],
    values: np.ndarray,
    frequency_hz: float,
    *,
    seconds: float,
    rate_hz: float,
    noise_percent: float = 0.0,
    seed: int = 0,
    speed_drift: Profile = 0.0,
    load_change: Profile = 0.0,
    units: str | Sequence[str] = "m/m",
) -> Recording:
    """A recording of x(t) = a(t) Re Σ X_p e^{ipθ(t)} plus white noise, with θ(0) = 0.

    Harmonics above the Nyquist frequency are left out, as an anti-aliasing filter would.

    Args:
        names: of the gauges.
        values: X_p in ``units``, (orders, gauges), from order 0.
        frequency_hz: the mean frequency of the rotation or the load.
        seconds, rate_hz: the recording's length and its sampling rate.
        noise_percent: the noise's RMS as a percentage of each gauge's own.
        seed: of the noise.
        speed_drift: the speed's relative deviation. A number d is a ramp from −d to +d over the
            recording; a function takes the times in seconds.
        load_change: the same for the load a(t), about 1.
        units: of all gauges or of each, such as ``"m/m"``, ``"m"``, ``"m/s"`` or ``"m/s^2"``.
    """
    values = _checked(names, values, frequency_hz, noise_percent)
    count = require_positive(seconds, "The duration") * require_positive(rate_hz, "The sampling rate")
    if count * len(names) > MAX_SIMULATED_VALUES:
        raise InputError(
            f"{seconds:g} s of {len(names)} gauges at {rate_hz:g} Hz is too large to simulate: "
            f"the limit is {MAX_SIMULATED_VALUES:,} values."
        )
    if round(count) < 2:
        raise InputError(f"{seconds:g} s at {rate_hz:g} Hz is too short: it holds fewer than two samples.")
    if seed < 0:
        raise InputError(f"The seed must not be negative, but it is {seed}.")
    time = np.arange(round(count)) / rate_hz
    speed, size = frequency_hz * _factor(speed_drift, time), _factor(load_change, time)
    if 4 * speed.max() >= rate_hz:
        raise InputError(
            f"The second harmonic, {2 * speed.max():g} Hz, is at or above the Nyquist frequency, "
            f"{rate_hz / 2:g} Hz. Sample at well over {4 * speed.max():g} Hz."
        )
    excess = speed - frequency_hz
    angle = 2 * np.pi * (frequency_hz * time + (np.cumsum(excess) - (excess + excess[0]) / 2) / rate_hz)
    values = values[: math.ceil(rate_hz / 2 / speed.max())]
    sigma, rng = noise_percent / 100 * _rms(values), np.random.default_rng(seed)
    samples = np.empty((len(time), len(names)))
    for start in range(0, len(time), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        waves = np.vander(np.exp(1j * angle[rows]), len(values), increasing=True)
        samples[rows] = size[rows, None] * (waves @ values).real
        if noise_percent:
            samples[rows] += sigma * rng.standard_normal(samples[rows].shape)
    samples.flags.writeable = False
    return Recording(names, samples, rate_hz, units)


def draw_harmonics(
    names: Sequence[str],
    values: np.ndarray,
    frequency_hz: float,
    *,
    samples: int,
    noise_percent: float,
    rng: np.random.Generator,
    draws: int = 64,
) -> Harmonics:
    """What a fit to ``samples`` noisy samples would give, without making them.

    The error of each harmonic is complex Gaussian with a mean square of 4σ²/N; that of the mean is real with
    σ²/N. The result's ``seconds`` assumes 64 samples a turn.

    Args:
        names: of the gauges.
        values: the true X_p, (orders, gauges), from order 0.
        frequency_hz: of the rotation or the load.
        samples: N, of each gauge.
        noise_percent: σ, as a percentage of each gauge's RMS reading.
        rng: the source of the noise.
        draws: how many further errors are drawn, from which a verdict learns the noise.
    """
    values = _checked(names, values, frequency_hz, noise_percent)
    require_positive(samples, "The number of samples")
    require_positive(draws, "The number of draws")
    normal = rng.standard_normal((len(values), draws + 1, 2 * len(names))).view(complex)
    errors = normal * (noise_percent / 100 * _rms(values) * np.sqrt(2 / samples))
    errors[0] = errors[0].real / np.sqrt(2)
    seconds = samples / (SAMPLES_A_TURN * frequency_hz)
    return Harmonics(tuple(names), frequency_hz, values + errors[:, 0], errors[:, 1:], samples, seconds)


def _checked(
    names: Sequence[str], values: np.ndarray, frequency_hz: float, noise_percent: float
) -> np.ndarray:
    require_positive(frequency_hz, "The rotation frequency")
    if not 0 <= noise_percent < math.inf:
        raise InputError(f"The noise must be a percentage from 0, not {noise_percent:g}.")
    values = np.asarray(values, complex)
    if values.ndim != 2 or values.shape[1] != len(names) or len(values) < 2:
        raise InputError(f"The harmonics must have the shape (orders, {len(names)}), not {values.shape}.")
    return values


def _rms(values: np.ndarray) -> np.ndarray:
    return np.sqrt(values[0].real ** 2 + np.sum(np.abs(values[1:]) ** 2, axis=0) / 2)


def _factor(profile: Profile, time: np.ndarray) -> np.ndarray:
    factor = np.ones_like(time) + (
        profile(time) if callable(profile) else profile * (2 * time / time[-1] - 1)
    )
    if not np.all(np.isfinite(factor) & (factor > 0)):
        raise InputError("The speed and the load must stay positive throughout the recording.")
    return factor
