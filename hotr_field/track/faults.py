"""What telemetry and amplifiers do to a recording: lost packets, clipping and wild values."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from hotr_field.track.disturbances import Track

OVERFLOW = 9.9e37
"""What many instruments write for a reading that is out of range."""


def spoil(strain: np.ndarray, track: "Track", rate_hz: float, seed: int) -> np.ndarray:
    """Give a recording the faults that a track asks for.

    Args:
        strain: the readings in m/m, (samples, gauges). They are changed in place.
        track: the levels of the faults. With the defaults there are none.
        rate_hz: samples a second.
        seed: of the faults' places.

    Returns:
        The spoilt readings. They have fewer rows if packets were lost.
    """
    rng, (count, gauges) = np.random.default_rng([seed, 2]), strain.shape
    length = int(np.clip(round(track.packet_ms / 1000 * rate_hz), 1, count - 1))

    def packets(number: float) -> list[slice]:
        starts = np.sort(rng.integers(1, count - length + 1, round(number)))
        return [slice(start, start + length) for start in starts]

    if track.clip_strain:
        np.clip(strain, -1e-6 * track.clip_strain, 1e-6 * track.clip_strain, out=strain)
    if track.blank_strain:
        strain[np.abs(strain) > 1e-6 * track.blank_strain] = np.nan
    for rows in packets(track.held_packets):
        strain[rows] = strain[rows.start - 1]
    for rows in packets(track.zeroed_packets):
        strain[rows] = 0
    for rows in packets(track.blank_packets):
        strain[rows] = np.nan
    strain[tuple(rng.integers((count, gauges), size=(round(track.wild_values), 2)).T)] = OVERFLOW
    if lost := packets(track.lost_packets):
        return np.delete(strain, np.r_[tuple(lost)], axis=0)
    return strain
