"""How a model's gauges answer to any load."""

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.crack.readings import readings
from hotr_core.model.parts import Model
from hotr_core.response.harmonic_balance import harmonic_balance
from hotr_core.structure.build import build_structure
from hotr_field.signals.loads import LoadPatterns

WEAKEST = 0.02
"""A gauge must see this share of the strongest gauge's bending to be used; on a rig, a tenth of that."""


@memoized(8)
def load_patterns(model: Model) -> LoadPatterns:
    """What static loads do to an axle's gauges."""
    grid, x = build_structure(model).grid, np.array([gauge.x_mm for gauge in model.gauges]) / 1e3
    outer, inner = (np.interp(x, grid.x, grid.r[:, layer]) for layer in (0, -1))
    return LoadPatterns(model.names, sound_reading(model, 0.0), 1 / (outer**2 - inner**2), x, 2 * outer)


def loaded_patterns(model: Model) -> LoadPatterns:
    """What static loads do to those gauges of an axle that the model's load bends."""
    patterns = load_patterns(model)
    return patterns.only(np.flatnonzero(np.abs(patterns.bending) >= WEAKEST * np.abs(patterns.bending).max()))


@memoized(16)
def sound_reading(model: Model, frequency_hz: float) -> np.ndarray:
    """The first harmonic at each gauge of the uncracked part, in SI units."""
    return readings(model, None, 2 * np.pi * frequency_hz, 1, harmonic_balance)[1]
