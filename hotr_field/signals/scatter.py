"""The uncertainty of a harmonic from its scatter between the stretches of a recording.

A crack is there in every turn, and a glitch is not. If one stretch in K holds a harmonic a, the mean is a/K,
and so is the standard error that the scatter gives. However strong it is, it then stands only one standard
error out. So the scatter is measured in each pattern of the gauges, and counts if noise cannot explain it.
"""

import numpy as np

STRETCHES = 16
"""A recording is cut into this many stretches for their scatter."""
FEWEST_STRETCHES = 2.5
"""Fewer, counted by their weight, have no scatter to speak of."""
STRADDLING = 2
"""The scatter counts this many times, because a glitch may lie across two stretches."""
RARELY = 0.98
"""The point that Tracy and Widom's law for real matrices passes once in 20 times. A test simulates it."""
TORQUE_RIPPLE = 0.05
"""The share of a torque's RMS that may repeat with the wheels' turn: five times the simulated track's."""
FLOOR_RIPPLE, FLOOR_HZ = 0.01, 9.66
"""The share that the floor covers for a slight torque, and the rotation at which the floor was fitted."""
NOTABLE_EXCESS, CLEAR_MEAN = 10, 25
"""In variances: the scatter that earns a warning, and the mean that stands out of it all the same."""
PASSING = (
    "A second harmonic comes and goes within the recording, as from a fretting joint, a loose lead or hum. "
    "A crack's would be there in every turn, so this one counts as uncertainty."
)


def ripple_past_the_floor(frequency_hz: float) -> float:
    """The share of a slight torque that repeats with the turn, beyond what the floor covers.

    The wheels' forces grow as the square of the speed, and the floor does not.
    """
    return min(FLOOR_RIPPLE * max((frequency_hz / FLOOR_HZ) ** 4 - 1, 0) ** 0.5, TORQUE_RIPPLE)


def excess_scatter(deviations: np.ndarray, freedom: float) -> np.ndarray:
    """The patterns in which the scatter is more than noise, each as long as its excess: (size, patterns).

    Args:
        deviations: of each stretch, (stretches, size). They are scaled so that, under noise alone, the sum
            of their outer products is the identity on average.
        freedom: the number of independent real numbers behind each element of that sum.
    """
    powers, patterns = np.linalg.eigh(deviations.T @ deviations)
    excess = powers > largest_by_chance(freedom, len(powers))
    return patterns[:, excess] * np.sqrt(STRADDLING * (powers[excess] - 1))


def is_passing(excess: np.ndarray, mean: np.ndarray) -> bool:
    """Whether a strong pattern of :func:`excess_scatter` hides the ``mean``, (size,), scaled alike."""
    variances = np.sum(np.abs(excess) ** 2, axis=0)
    squares = np.abs(mean @ excess) ** 2 / variances
    return bool(np.any((variances > NOTABLE_EXCESS) & (squares < CLEAR_MEAN * variances)))


def largest_by_chance(freedom: float, size: int) -> float:
    """What the top eigenvalue of an estimated identity matrix of order ``size`` passes once in 20 times.

    The centre and the width are those of the Tracy–Widom law for a Wishart matrix.
    """
    roots = np.sqrt([freedom - 0.5, size - 0.5])
    return float(roots.sum() * (roots.sum() + RARELY * np.sum(1 / roots) ** (1 / 3)) / freedom)
