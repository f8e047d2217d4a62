"""The table of a model's cracks, from the cache where it can be."""

from collections.abc import Sequence

from hotr_core.base.cache import cached
from hotr_core.base.checks import choice, frequency, items, whole
from hotr_core.base.threads import Progress, silent
from hotr_core.crack.static import check_method
from hotr_core.crack.tables import RESOLVED_HARMONICS, compute_table
from hotr_core.model.parts import Closure, Model
from hotr_core.response.harmonic_balance import HARMONICS, MAX_HARMONICS, harmonic_balance_or_nan
from hotr_core.response.linear import linear_approximation
from hotr_core.response.problem import Solver
from hotr_core.response.table import CrackTable

SOLVERS: dict[str, Solver] = {"exact": harmonic_balance_or_nan, "linear": linear_approximation}


def crack_table(
    model: Model,
    frequency_hz: float,
    method: str = "exact",
    *,
    harmonics: int = HARMONICS,
    progress: Progress = silent,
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
    check_method(method, closure)
    recipe = SOLVERS[method], harmonics, closure, tuple(sorted({1, *held}))
    return cached(CrackTable, compute_table, model, frequency_hz, *recipe, progress=progress)
