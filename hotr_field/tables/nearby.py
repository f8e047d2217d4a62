"""The cheapest table that will do for a recording."""

import numpy as np

from hotr_core.base.cache import cached
from hotr_core.base.checks import choice, frequency
from hotr_core.base.threads import Progress, silent
from hotr_core.crack.cached import SOLVERS, crack_table
from hotr_core.crack.face import crack_kind
from hotr_core.model.parts import Closure, Model
from hotr_core.response.table import CrackTable
from hotr_core.structure.build import build_structure
from hotr_core.structure.modes import resonances
from hotr_field.tables.recent import remembered
from hotr_field.tables.slow import SLOW, StaticCracks, slow_table, static_cracks

LEAST_DETUNING = 0.01
"""At a resonance, 1 − (f / f_n)² counts as this large: it stands for the damping."""
SAME_RESPONSE = 0.002
"""The share by which the second harmonics of a nearby table may differ."""
MARGIN = 3
"""Where the static and the inertial signal cancel in part, what is left changes faster than either: on the
built-in models up to twice as fast."""


def table_near(
    model: Model,
    frequency_hz: float,
    method: str = "exact",
    progress: Progress = silent,
    *,
    preload_mpa: float = 0.0,
    gap_um: float = 0.0,
) -> CrackTable:
    """``crack_table`` to within 0.2 % of the second harmonic, by the cheapest route.

    It is the table at the roundest frequency that near, so that recordings can share one. Far below the
    first resonance, resolved cracks are solved once, and each further frequency or preload costs little.

    The bound holds for each crack, over all the gauges together. It leaves out only a crack whose signal
    all but vanishes: one at a node of the bending moment, at an angle that the gauges barely see, below
    10⁻⁷ of the first harmonic, or one that a static load keeps almost open or almost shut.

    Args:
        model: from ``load_model``.
        frequency_hz: of the rotation or the load. 0 stands for a load too slow for inertia to count, which
            gives what is common to all railway speeds: the strain near a crack.
        method: ``"exact"`` for harmonic balance, ``"linear"`` for the paper's approximation.
        progress: wraps each long loop, as ``progress(items, total, label)``.
        preload_mpa, gap_um: of every crack, as for ``Crack``.
    """
    method, closure = choice("method", method, tuple(SOLVERS)), Closure.of(preload_mpa, gap_um)
    rounded = 0.0 if frequency_hz == 0 else _roundest(model, frequency(frequency_hz))
    slow = model.cracks == "resolved" and rounded <= SLOW * build_structure(model).bending_hz[0]
    if slow and method == "exact":
        return remembered(_when_slow if rounded else _at_rest, model, rounded, closure, progress=progress)
    return remembered(_in_full, model, rounded, method, preload_mpa, gap_um, progress=progress)


def static_table(model: Model, progress: Progress = silent) -> CrackTable:
    """The table under a load too slow for inertia to count: short for ``table_near(model, 0)``."""
    return table_near(model, 0, progress=progress)


def amplification(frequency_hz: float, bending_hz: np.ndarray) -> float:
    """By what share the response changes, for each share by which the frequency does."""
    squared = (frequency_hz / np.asarray(bending_hz)) ** 2
    return float(np.max(2 * squared / np.maximum(np.abs(1 - squared), LEAST_DETUNING)))


def _roundest(model: Model, frequency_hz: float) -> float:
    """The frequency with the fewest digits that gives the same second harmonics, to ``SAME_RESPONSE``."""
    tolerance = SAME_RESPONSE / _steepness(model, frequency_hz)
    nearby = (float(f"{frequency_hz:.{digits}g}") for digits in range(1, 18))
    return next(near for near in nearby if abs(near / frequency_hz - 1) <= tolerance)


def _steepness(model: Model, frequency_hz: float) -> float:
    """The largest share by which a second harmonic may change, for each share by which the frequency does.

    Far from a crack the signal is purely inertial and grows as the frequency squared, which gives 2.
    Resonances add to that, and a deep crack lowers them: a beam's by up to a fifth, an axle's by far less.
    """
    structure = build_structure(model)
    modes_hz = resonances(structure, 4 * frequency_hz)
    lowest_hz = crack_kind(structure.grid).softening * modes_hz
    resonant = sum(
        weight * amplification(p * frequency_hz, np.clip(p * frequency_hz, lowest_hz, modes_hz))
        for p, weight in ((1, 1), (2, 1), (4, 1 / 4))
    )
    return MARGIN * (2 + resonant)


def _in_full(
    model: Model, frequency_hz: float, method: str, preload_mpa: float, gap_um: float, progress: Progress
) -> CrackTable:
    return crack_table(model, frequency_hz, method, progress=progress, preload_mpa=preload_mpa, gap_um=gap_um)


def _at_rest(model: Model, frequency_hz: float, closure: Closure, progress: Progress) -> CrackTable:
    """The one slow table that is kept on disk, since every trip of a wheelset needs it."""
    return cached(CrackTable, _when_slow, model, frequency_hz, closure, progress=progress)


def _when_slow(model: Model, frequency_hz: float, closure: Closure, progress: Progress) -> CrackTable:
    return slow_table(
        model, cached(StaticCracks, static_cracks, model, progress=progress), frequency_hz, closure
    )
