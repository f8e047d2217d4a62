"""The cache saves time and never changes an answer."""

import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy
import skfem

from hotr_core.base import cache
from hotr_core.crack import cached as tables
from hotr_core.crack import nodes
from hotr_field import table_near
from tests.cases import ROOT, small_beam


@pytest.fixture
def computed(monkeypatch, tmp_path):
    """An empty cache, and the list of tables that had to be computed."""
    monkeypatch.setenv("HOTR_CACHE_DIR", str(tmp_path / "cache"))
    calls, compute = [], tables.compute_table
    monkeypatch.setattr(
        tables, "compute_table", lambda *arguments: calls.append(arguments) or compute(*arguments)
    )
    return calls


def same(a, b):
    return all(np.array_equal(value, vars(b)[key]) for key, value in vars(a).items())


def test_a_second_call_reads_the_same_table(computed):
    assert same(tables.crack_table(small_beam(), 100), tables.crack_table(small_beam(), 100))
    assert len(computed) == 1


def test_any_change_gets_its_own_table(computed, monkeypatch):
    tables.crack_table(small_beam(), 100)
    tables.crack_table(small_beam(material={"poisson_ratio": 0.2600001}), 100)
    tables.crack_table(small_beam(gauges=[{"name": "near", "x_mm": 408}]), 100)
    tables.crack_table(small_beam(), 100.001)
    tables.crack_table(small_beam(), 100, "linear")
    tables.crack_table(small_beam(), 100, harmonics=6)
    monkeypatch.setattr(cache, "__version__", "another")
    tables.crack_table(small_beam(), 100)
    for library in (np, scipy, skfem):
        monkeypatch.setattr(library, "__version__", "another")
        tables.crack_table(small_beam(), 100)
    assert len(computed) == 10


NOTEBOOK = """
import importlib, pathlib, sys
from hotr_core import crack_table, load_model
from hotr_field import table_near
from hotr_core.structure import beam, build

def show():
    model = load_model("beam", elements=[12, 4])
    print(*(abs(table(model, 100).sound[0]) for table in (crack_table, table_near)))

if sys.argv[1] == "edit":
    build.build_structure(load_model("beam", elements=[12, 4]))  # remembered from before the edit
    file = pathlib.Path(beam.__file__)
    file.write_text(file.read_text().replace("beam.moment_nm * y", "2 * beam.moment_nm * y"))
    show()
    importlib.reload(beam)
show()
"""


def test_an_edit_in_a_live_session_counts_from_when_it_is_imported(tmp_path, monkeypatch):
    """The edit doubles the load. A later session must find the doubled table, and compute nothing."""
    shutil.copytree(ROOT / "hotr_core", tmp_path / "hotr_core", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setenv("HOTR_CACHE_DIR", str(tmp_path / "cache"))

    def session(argument):
        run = subprocess.run(
            [sys.executable, "-Bc", NOTEBOOK, argument], cwd=tmp_path, stdout=subprocess.PIPE
        )
        return np.array(run.stdout.split(), float)

    found = np.r_[session("edit"), session("later")]
    np.testing.assert_allclose(found / found[0], [1, 1, 2, 2, 2, 2])
    assert len(list((tmp_path / "cache").iterdir())) == 2


def test_code_that_is_patched_in_place_gets_its_own_table(computed, monkeypatch):
    """Autoreload gives a function new code, and a notebook may set a constant."""
    before = table_near(small_beam(), 100)
    monkeypatch.setattr(nodes, "TABLE_DEPTH", 0.7)
    assert table_near(small_beam(), 100).shape[1] == before.shape[1] + 1
    monkeypatch.setattr(nodes.table_layers, "__code__", (lambda grid: 1).__code__)
    assert table_near(small_beam(), 100).shape[1] == 1


def test_a_damaged_entry_is_never_believed(computed):
    good = tables.crack_table(small_beam(), 100)
    (entry,) = cache.cache_folder().iterdir()
    data, rng = entry.read_bytes(), np.random.default_rng(0)
    flips = [data[:at] + bytes([data[at] ^ 16]) + data[at + 1 :] for at in rng.integers(len(data), size=12)]
    for damaged in (b"", data[: len(data) // 2], b"not an archive", *flips):
        entry.write_bytes(damaged)
        assert same(tables.crack_table(small_beam(), 100), good)


def test_an_entry_under_another_name_is_not_believed(computed):
    tables.crack_table(small_beam(), 100)
    (first,) = cache.cache_folder().iterdir()
    good = tables.crack_table(small_beam(), 110)
    (second,) = set(cache.cache_folder().iterdir()) - {first}
    first.replace(second)
    assert same(tables.crack_table(small_beam(), 110), good)


def test_runs_at_once_agree_and_leave_one_entry(computed):
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: tables.crack_table(small_beam(), 100), range(8)))
    assert all(np.allclose(table.field, found[0].field, rtol=1e-9, atol=0) for table in found)
    assert len(list(cache.cache_folder().iterdir())) == 1


def test_a_cache_that_cannot_be_written_only_costs_time(computed):
    cache.cache_folder().write_text("a file is in the way")
    assert tables.crack_table(small_beam(), 100).shape == (17, 3, 1)
    assert cache.cache_folder().read_text() == "a file is in the way"


def test_pruning_keeps_the_newest_entry_and_other_peoples_files(computed, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 1)
    tables.crack_table(small_beam(), 100)
    (cache.cache_folder() / "mine.npz").write_text("keep me")
    tables.crack_table(small_beam(), 110)
    assert len(list(cache.cache_folder().iterdir())) == 2
    assert (cache.cache_folder() / "mine.npz").exists()
