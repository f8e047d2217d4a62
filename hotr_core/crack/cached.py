"""The table of a model's cracks, from the cache where it can be."""

import numpy as np

from hotr_core.base.cache import cached, remembered
from hotr_core.base.checks import choice, number, whole
from hotr_core.base.threads import Progress, silent
from hotr_core.crack.face import crack_kind
from hotr_core.crack.resolved import Solver
from hotr_core.crack.slow import SLOW, StaticCracks, slow_table, static_cracks
from hotr_core.crack.tables import compute_table
from hotr_core.model.parts import Model
from hotr_core.response.harmonic_balance import HARMONICS, MAX_HARMONICS, harmonic_balance_or_nan
from hotr_core.response.linear import linear_approximation
from hotr_core.response.table import CrackTable, amplification
from hotr_core.structure.build import build_structure
from hotr_core.structure.modes import resonances

SOLVERS: dict[str, Solver] = {"exact": harmonic_balance_or_nan, "linear": linear_approximation}
SAME_RESPONSE = 0.002
MARGIN = 3
"""Where the static and the inertial signal cancel in part, what is left changes faster than either: on the
built-in models up to twice as fast."""


def crack_table(
    model: Model,
    frequency_hz: float,
    method: str = "exact",
    *,
    harmonics: int = HARMONICS,
    progress: Progress = silent,
) -> CrackTable:
    """The response of every crack, from the cache if it is there.

    Args:
        method: ``"exact"`` for harmonic balance, ``"linear"`` for the paper's approximation.
        harmonics: how many harmonics are balanced.
    """
    frequency_hz = number("the frequency in Hz", frequency_hz, 1e-3, 1e6)
    solver = SOLVERS[choice("method", method, tuple(SOLVERS))]
    harmonics = whole("harmonics", harmonics, 4, MAX_HARMONICS)
    return cached(CrackTable, compute_table, model, frequency_hz, solver, harmonics, progress=progress)


def static_table(model: Model, progress: Progress = silent) -> CrackTable:
    """The response of every crack to a load that turns too slowly for inertia to count.

    Its ``frequency_hz`` is 0. It holds what is common to all railway speeds: the strain near a crack.
    """
    return remembered(_at_rest, model, progress=progress)


def table_near(
    model: Model, frequency_hz: float, method: str = "exact", progress: Progress = silent
) -> CrackTable:
    """:func:`crack_table` to within 0.2 % of the second harmonic, by the cheapest route.

    It is the table at the roundest frequency that near, so that recordings can share one. Far below the
    first resonance, resolved cracks are solved once, and each further frequency costs little.

    The bound holds for each crack, over all the gauges together. It leaves out only a crack whose signal
    all but vanishes: one at a node of the bending moment, at an angle that the gauges barely see, or below
    10⁻⁷ of the first harmonic.
    """
    frequency_hz = number("the frequency in Hz", frequency_hz, 1e-3, 1e6)
    method = choice("method", method, tuple(SOLVERS))
    tolerance = SAME_RESPONSE / _steepness(model, frequency_hz)
    nearby = (float(f"{frequency_hz:.{digits}g}") for digits in range(1, 18))
    rounded = next(near for near in nearby if abs(near / frequency_hz - 1) <= tolerance)
    slow = rounded <= SLOW * build_structure(model).bending_hz[0]
    if slow and model.cracks == "resolved" and method == "exact":
        return remembered(_when_slow, model, rounded, progress=progress)
    return remembered(_in_full, model, rounded, method, progress=progress)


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


def _in_full(model: Model, frequency_hz: float, method: str, progress: Progress) -> CrackTable:
    return crack_table(model, frequency_hz, method, progress=progress)


def _at_rest(model: Model, progress: Progress) -> CrackTable:
    if model.cracks == "mesh":
        return cached(CrackTable, compute_table, model, 0.0, SOLVERS["exact"], HARMONICS, progress=progress)
    return cached(CrackTable, _when_slow, model, 0.0, progress=progress)


def _when_slow(model: Model, frequency_hz: float, progress: Progress) -> CrackTable:
    return slow_table(model, cached(StaticCracks, static_cracks, model, progress=progress), frequency_hz)
