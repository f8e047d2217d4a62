"""What the test under a steady load can reveal, with a shaker's distortion allowed for."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hotr_core.response.table import CrackTable
from hotr_field.verdict.search import Search
from hotr_field.verdict.sensitivity import Sensitivity
from hotr_field.verdict.sensors import Sensors
from hotr_field.verdict.shaker import Shaker

DISTORTION = 0.01
"""The second harmonic of a planned test's load, over its first, unless another is stated."""


def steady_sensitivity(
    search: Search,
    variance: np.ndarray,
    draws: int,
    false_alarm: float,
    sense: int = 1,
    distortion: float = 0.0,
) -> Sensitivity:
    """From the variance of each gauge's second harmonic, relative to the square of its first.

    Under a shaker, the leak of this much ``distortion`` is added to it.
    """
    if search.table.forced is None:
        return Sensitivity.of(search, variance, draws, false_alarm, sense)
    shaker = Shaker.of(Sensors.of(search.table))[0]
    energy = shaker.energy(search.candidates.ratios[0], variance + distortion**2 * shaker.leak)
    return Sensitivity.of_energy(search, energy, (max(len(variance) - 1, 1), draws, false_alarm), sense)


def cost_under_shaker(table: CrackTable, ratios: np.ndarray) -> Callable[[list[int]], float]:
    """How badly a set of a table's gauges sees some cracks, whose second harmonics are (cracks, gauges).

    Leak from the distortion is taken to be the only noise. Cracks that even all the gauges together hardly
    see, as at a free end, count for little.
    """
    shaker = Shaker.of(Sensors.of(table))[0]

    def energy(gauges: list[int]) -> np.ndarray:
        some = replace(shaker, pattern=shaker.pattern[gauges], leak=shaker.leak[gauges])
        return some.energy(ratios[:, gauges], DISTORTION**2 * some.leak)

    hardly = 0.01 * np.median(energy(list(range(len(table.names))))) + 1e-300
    return lambda gauges: float(np.log(np.mean(1 / (energy(gauges) + hardly))))
