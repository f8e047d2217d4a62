"""A simulated trip of an axle on the track."""

import numpy as np

from hotr_core.base.checks import number, whole
from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Recording
from hotr_core.jobs.simulated import Response
from hotr_core.structure.build import build_structure
from hotr_field.track.disturbances import Track, track_strain
from hotr_field.wiring.patterns import load_patterns, sound_reading

MAX_SIMULATED_VALUES = 100_000_000
SECONDS, RATE_HZ = 60.0, 1000.0
"""A simulated trip's length and sampling rate, unless others are given."""
_SAMPLES_A_TURN = 32  # the least by default
_FEWEST_SAMPLES = 16
_WORKING_ROWS = 24  # the simulation's own arrays take as much memory as this many gauges


def record_on_track(
    response: Response,
    track: Track,
    seconds: float | None,
    rate_hz: float | None,
    noise_percent: float,
    seed: int,
) -> Recording:
    """A simulated trip of the axle of a response. ``Response.record`` describes the other arguments."""
    model, crack, strain, frequency_hz = (
        response.model,
        response.crack,
        response.readings,
        response.frequency_hz,
    )
    if response.others:
        raise InputError("the track is simulated with one crack, not with several")
    if model is None or not model.is_round:
        raise InputError("the track is simulated for an axle, and this model is none")
    if not isinstance(track, Track):
        raise InputError(f"track must be a Track, such as Track() or Track(flat_percent=0), not {track!r}")
    seconds = number("the duration in s", SECONDS if seconds is None else seconds, 1e-3)
    fastest = frequency_hz * (1 + track.speed_change_percent / 100)
    rate_hz = number(
        "the sampling rate in Hz",
        max(RATE_HZ, _SAMPLES_A_TURN * frequency_hz) if rate_hz is None else rate_hz,
        1e-3,
    )
    if rate_hz <= 4 * fastest:
        raise InputError(
            f"The second harmonic may pass the Nyquist frequency. Sample at well over {4 * fastest:g} Hz."
        )
    most = MAX_SIMULATED_VALUES // max(len(model.names), _WORKING_ROWS)
    if not _FEWEST_SAMPLES <= seconds * rate_hz <= most:
        raise InputError(
            f"{seconds:g} s at {rate_hz:g} Hz cannot be simulated: a trip holds {_FEWEST_SAMPLES} to "
            f"{most:,} samples of each gauge."
        )
    seed, noise = whole("the seed", seed, 0, 2**53), number("the noise in percent", noise_percent, 0) / 100
    structure, added = build_structure(model), strain.copy()
    added[1] -= sound_reading(model, frequency_hz)
    left, right = np.divide(model.wheel_seats_mm, 1e3) if model.wheel_seats_mm else structure.grid.x[[0, -1]]
    samples = track_strain(
        track,
        load_patterns(model),
        None if crack is None else (crack.x_mm / 1e3, added),
        (left, right),
        frequency_hz,
        structure.bending_hz[0],
        round(seconds * rate_hz),
        rate_hz,
        seed,
    )
    if noise:
        samples += (
            noise
            * np.abs(strain[1])
            / np.sqrt(2)
            * np.random.default_rng(seed).standard_normal(samples.shape)
        )
    samples.flags.writeable = False
    return Recording(model.names, samples, rate_hz, "m/m")
