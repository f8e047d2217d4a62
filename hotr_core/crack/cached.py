"""The table of a model's cracks, from the cache where it can be."""

from collections.abc import Sequence

import numpy as np

from hotr_core.base.cache import cached, remembered
from hotr_core.base.checks import choice, frequency, items, whole
from hotr_core.base.threads import Progress, silent
from hotr_core.crack.face import crack_kind
from hotr_core.crack.slow import SLOW, StaticCracks, slow_table, static_cracks
from hotr_core.crack.static import check_method
from hotr_core.crack.tables import RESOLVED_HARMONICS, compute_table
from hotr_core.model.parts import Closure, Model
from hotr_core.response.harmonic_balance import HARMONICS, MAX_HARMONICS, harmonic_balance_or_nan
from hotr_core.response.linear import linear_approximation
from hotr_core.response.problem import Solver
from hotr_core.response.table import CrackTable, amplification
from hotr_core.structure.build import build_structure
from hotr_core.structure.modes import resonances

SOLVERS: dict[str, Solver] = {"exact": harmonic_balance_or_nan, "linear": linear_approximation}
Recipe = tuple[Solver, int, Closure, tuple[int, ...]]
"""How a table is computed: the solver, the harmonics balanced, the cracks' closure and the harmonics held."""
SAME_RESPONSE = 0.002
"""The share by which the second harmonics of a nearby table may differ."""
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
    nearby: bool = False,
    preload_mpa: float = 0.0,
    gap_um: float = 0.0,
    orders: Sequence[int] = RESOLVED_HARMONICS,
) -> CrackTable:
    """The response of every crack of a model, from the cache if it is there. Its arrays are read-only.

    Args:
        model: from :func:`load_model`.
        frequency_hz: of the rotation or the load. 0 stands for a load too slow for inertia to count, which
            gives what is common to all railway speeds: the strain near a crack.
        method: ``"exact"`` for harmonic balance, ``"linear"`` for the paper's approximation.
        harmonics: how many harmonics are balanced.
        progress: wraps each long loop, as ``progress(items, total, label)``.
        nearby: take the cheapest table whose second harmonic is within 0.2 % of this one's. It is that of
            the roundest frequency so near, so recordings can share it. Far below the first resonance,
            resolved cracks are solved once, and each further frequency or preload costs little. The bound
            holds for each crack, over all the gauges together, unless its signal all but vanishes: at a
            node of the bending moment, at an angle that the gauges barely see, or below 10⁻⁷ of the first
            harmonic.
        preload_mpa, gap_um: of every crack, as for :class:`Crack`. With either, or with gravity, the table
            holds only for the model's own size of load.
        orders: the harmonics that a table of resolved cracks holds. On the mesh it holds them all.
    """
    frequency_hz = 0.0 if frequency_hz == 0 else frequency(frequency_hz)
    method, harmonics = (
        choice("method", method, tuple(SOLVERS)),
        whole("harmonics", harmonics, 4, MAX_HARMONICS),
    )
    held = {whole("each of orders", order, 1, harmonics) for order in items("orders", orders, "harmonics")}
    closure = Closure.of(preload_mpa, gap_um)
    recipe = SOLVERS[method], harmonics, closure, tuple(sorted({1, *held}))
    check_method(method, closure)
    if frequency_hz and not nearby:
        return _in_full(model, frequency_hz, recipe, progress)
    rounded = frequency_hz and _roundest(model, frequency_hz)
    slow = model.cracks == "resolved" and rounded <= SLOW * build_structure(model).bending_hz[0]
    if not (slow and method == "exact" and harmonics == HARMONICS):
        return remembered(_in_full, model, rounded, recipe, progress=progress)
    return remembered(_when_slow if rounded else _at_rest, model, rounded, recipe, progress=progress)


def static_table(model: Model, progress: Progress = silent) -> CrackTable:
    """Short for ``crack_table(model, 0)``."""
    return crack_table(model, 0, progress=progress)


def table_near(
    model: Model, frequency_hz: float, method: str = "exact", progress: Progress = silent
) -> CrackTable:
    """A table of every crack to within 0.2 %, by the cheapest route: :func:`crack_table` with ``nearby``."""
    return crack_table(model, frequency_hz, method, nearby=True, progress=progress)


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


def _in_full(model: Model, frequency_hz: float, recipe: Recipe, progress: Progress) -> CrackTable:
    return cached(CrackTable, compute_table, model, frequency_hz, *recipe, progress=progress)


def _at_rest(model: Model, frequency_hz: float, recipe: Recipe, progress: Progress) -> CrackTable:
    """The one slow table that is kept on disk, since every trip of a wheelset needs it."""
    return cached(CrackTable, _when_slow, model, frequency_hz, recipe, progress=progress)


def _when_slow(model: Model, frequency_hz: float, recipe: Recipe, progress: Progress) -> CrackTable:
    static, (*_, closure, orders) = cached(StaticCracks, static_cracks, model, progress=progress), recipe
    return slow_table(model, static, frequency_hz, closure, np.array(orders))
