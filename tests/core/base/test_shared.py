"""No caller can change an array that a later caller will get."""

import gc

import numpy as np
import pytest

from hotr_core import Crack, crack_table, simulate
from hotr_core.crack.modal import low_modes
from hotr_core.crack.sites import resolved_cracks
from hotr_core.paper import sub_core
from hotr_core.response.aft import period
from hotr_core.structure import build_structure
from hotr_core.structure.sections import recent_sections
from hotr_field import table_near
from hotr_field.tables.nearby import static_table
from tests.cases import ROOT, small_beam


def arrays(value):
    """Every array that can be reached from a result, found by the garbage collector."""
    if isinstance(value, np.ndarray):
        return [value]
    if callable(value):
        return []
    return [array for part in gc.get_referents(value) for array in arrays(part)]


def test_scaling_a_table_in_place_is_refused():
    with pytest.raises(ValueError, match="read-only"):
        table_near(small_beam(), 128).depth[:] *= 1000
    assert table_near(small_beam(), 128).depth.max() < 0.15


@pytest.mark.parametrize("cracks", ["mesh", "resolved"])
def test_every_remembered_array_is_read_only(cracks):
    model = small_beam(cracks=cracks)
    assert simulate(model, 128, Crack(x_mm=400, depth_mm=25)).stable
    structure = build_structure(model)
    tables = [crack_table(model, 128), crack_table(model, 128), table_near(model, 20), static_table(model)]
    steps = [recent_sections(structure, 800.0, 2, (0,)), low_modes(structure, 4), resolved_cracks(model)]
    found = arrays([structure, tables, steps, period(10, 64), sub_core(structure)])
    assert len(found) > 80 and not any(array.flags.writeable for array in found)


def test_nothing_in_the_core_is_remembered_unlocked():
    files = [file for file in (ROOT / "hotr_core").rglob("*.py") if file.parent.name != "base"]
    assert [file.name for file in files if "lru_cache" in file.read_text("utf-8")] == []
