"""The evidence for a change in x at the start of each period, from a Kalman filter and its smoother.

On a sound wheelset z is constant and the square coefficients take a slow random walk. If x jumped by δ at the
start of period b, the log-likelihood would gain δ·r_b − δ·N_b δ/2. One pass forward and one back give r and N
for every b. A jump at the start of the first period is a crack that was always there: only the floor, which
is the prior of z, limits it.
"""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Changes:
    """The score and the information of a jump at the start of each period.

    Attributes:
        score: r, (periods, x).
        information: N, (periods, x, x).
        kept: the transposed share of a jump that the filter has not yet absorbed after each period, likewise.
        mean, covariance: of today's x, if nothing has jumped.
    """

    score: np.ndarray
    information: np.ndarray
    kept: np.ndarray
    mean: np.ndarray
    covariance: np.ndarray

    def between(self, part: slice) -> np.ndarray:
        """The information that links the jumps of a part of x at any two periods: (b, b, part, part)."""
        count, size = len(self.score), part.stop - part.start
        linked = np.zeros((count, count, size, size))
        for late in range(count):
            carried = self.information[late][:, part]
            for early in range(late, -1, -1):
                linked[early, late], linked[late, early] = carried[part], carried[part].T
                carried = self.kept[early - 1] @ carried
        return linked


def smooth(normal: np.ndarray, right: np.ndarray, steps: np.ndarray) -> Changes:
    """Filter and smooth.

    Args:
        normal, right: each period's normal equations, (periods, x, x) and (periods, x).
        steps: the covariance of the change in x before each period. The first is its prior, about zero.
    """
    identity = np.eye(right.shape[1])
    mean, covariance = np.zeros(len(identity)), 0 * identity
    score, information, kept = np.empty_like(right), np.empty_like(normal), np.empty_like(normal)
    for b, step in enumerate(steps):
        covariance = covariance + step
        kept[b] = np.linalg.inv(identity + normal[b] @ covariance)
        score[b], information[b] = kept[b] @ (right[b] - normal[b] @ mean), kept[b] @ normal[b]
        mean, covariance = mean + covariance @ score[b], covariance @ kept[b]
    for b in range(len(steps) - 2, -1, -1):
        score[b] += kept[b] @ score[b + 1]
        information[b] += kept[b] @ information[b + 1] @ kept[b].T
    return Changes(score, information, kept, mean, covariance)
