"""Find where rows were lost from a steady recording although its time runs on: the rotation skips there."""

from typing import NamedTuple

import numpy as np

from hotr_field.signals import quality

LEAST_JUMP = 0.03
"""In radians. A smaller skip is left to the spline that follows the angle."""
JUMP_QUARTILES = 20
"""A skip is over this many lower quartiles of the change from turn to turn. That is about nine sigma."""
FEWEST_TURNS = 8
_NEIGHBOURS = 6  # on either side of a turn, from which its usual advance is taken


class Jumps(NamedTuple):
    """The skips of the rotation.

    Attributes:
        starts, stops: the samples between which each lies, (jumps,).
        sizes: in radians, (jumps,).
        advance: by how many radians a sample the rotation usually gains on its first estimate.
    """

    starts: np.ndarray
    stops: np.ndarray
    sizes: np.ndarray
    advance: float

    def skipped(self, samples: np.ndarray) -> np.ndarray:
        """The angle that has been skipped by each of these samples."""
        return np.r_[0, np.cumsum(self.sizes)][np.searchsorted(self.stops, samples, "right")]


def find_jumps(middles: np.ndarray, amplitudes: np.ndarray, period: float) -> Jumps:
    """The places where the first harmonic's phase changes in a step, which no change of speed can do.

    Args:
        middles, amplitudes: each turn's middle sample and complex first harmonic, (turns,).
        period: samples in a turn, roughly.
    """
    none = Jumps(np.zeros(0, int), np.zeros(0, int), np.zeros(0), 0.0)
    if len(middles) < FEWEST_TURNS:
        return none
    spans = np.diff(middles) / period
    advances = np.angle(amplitudes[1:] * amplitudes[:-1].conj()) / spans
    changes = np.abs(np.diff(advances))
    limit = max(LEAST_JUMP, JUMP_QUARTILES * np.sort(changes)[len(changes) // 4])
    if changes.max() < limit:
        return none

    # A turn that advances as a neighbour does shows the true speed.
    regular = np.flatnonzero(np.minimum(np.r_[np.inf, changes], np.r_[changes, np.inf]) < limit / 4)
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(advances[regular], _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1
    )
    usual = np.interp(np.arange(len(advances)), regular, np.median(around, axis=1))
    excess = (advances - usual) * spans
    first, last = quality.runs(np.abs(excess) > limit / 2)
    total = np.r_[0, np.cumsum(excess)]
    sizes = np.angle(np.exp(1j * (total[last] - total[first])))
    lasting = np.abs(sizes) > limit  # a spike or a gap upsets one turn, and then the phase is back
    starts, stops = (middles[turns[lasting]].astype(int) for turns in (first, last))
    return Jumps(starts + 1, stops, sizes[lasting], float(np.median(usual)) / period)
