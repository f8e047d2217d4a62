"""The table that a verdict under a steady load searches, and what the part's own weight does to it."""

from dataclasses import replace
from typing import Any

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.base.threads import Progress, silent
from hotr_core.crack.static import crack_stresses
from hotr_core.model.parts import Model
from hotr_core.response.table import CrackTable
from hotr_core.structure.build import build_structure
from hotr_field.tables.nearby import table_near


def steady_table(
    model: Model, frequency_hz: float, method: str = "exact", progress: Progress = silent
) -> CrackTable:
    """The response of every crack with no static load, but with the ``static_stress`` of the model's weight.

    What a static load does depends on the size of the dynamic one, which only the recording tells. So it is
    left out of the responses, and a verdict allows for it in closed form.
    """
    weighed: Any = model
    if not getattr(model, "gravity", False):
        return table_near(model, frequency_hz, method, progress)
    return _with_weight(table_near(replace(weighed, gravity=False), frequency_hz, method, progress), model)


def weight_preload(table: CrackTable, load: float = 1.0) -> np.ndarray:
    """The static stress across each crack over the dynamic one, at ``load`` times the model's load.

    It is (positions, depths). Beyond ±1 the crack stays open or shut.
    """
    assert table.static_stress is not None and table.dynamic_stress is not None
    return table.static_stress / (load * np.abs(table.dynamic_stress) + 1e-300)


def nearest(table: CrackTable, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The table's nearest position and depth to each of some indices, (cracks, 3)."""
    along, down = np.rint(points[:, :2]).astype(int).clip(0, np.subtract(table.shape[:2], 1)).T
    return along, down


@memoized(2)
def _with_weight(table: CrackTable, model: Model) -> CrackTable:
    static, _ = crack_stresses(build_structure(model), 2 * np.pi * table.frequency_hz, table.x, table.depth)
    return replace(table, static_stress=static)
