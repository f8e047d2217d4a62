"""What the test under a steady load can reveal, with a shaker's distortion allowed for."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hotr_core.response.table import CrackTable
from hotr_field.verdict.closure import preload_factors
from hotr_field.verdict.search import Search
from hotr_field.verdict.sensitivity import Sensitivity
from hotr_field.verdict.sensors import Sensors
from hotr_field.verdict.shaker import Shaker
from hotr_field.verdict.tables import nearest, weight_preload

DISTORTION = 0.01
"""The second harmonic of a planned test's load, over its first, unless another is stated."""


def steady_sensitivity(
    search: Search,
    variance: np.ndarray,
    draws: int,
    false_alarm: float,
    sense: int = 1,
    distortion: float = 0.0,
    load: float = 1.0,
) -> Sensitivity:
    """From the variance of each gauge's second harmonic, relative to the square of its first.

    Under a shaker, the leak of this much ``distortion`` is added to it. The model's own weight preloads each
    crack, and the more so the smaller the ``load`` is, which is a multiple of the model's.
    """
    breathing, ratios = preload_factors(weight_preload(search.table, load))[2], search.candidates.ratios[0]
    if breathing.min() < 1:
        ratios = ratios * breathing[nearest(search.table, search.candidates.points)][:, None]
    if search.table.forced is None:
        energy, signals = (ratios.real**2 + ratios.imag**2) @ (1 / variance), len(variance)
    else:
        shaker = Shaker.of(Sensors.of(search.table))[0]
        energy, signals = (
            shaker.energy(ratios, variance + distortion**2 * shaker.leak),
            max(len(variance) - 1, 1),
        )
    return Sensitivity.of_energy(search, energy, (signals, draws, false_alarm), sense)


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
