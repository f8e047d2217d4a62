"""A stored run is reused only if nothing that it depends on has changed."""

from pathlib import Path

import pytest

from hotr_book.sweeps import fingerprint
from hotr_book.sweeps.plan import read_grid
from hotr_core.base.errors import InputError

NOTEBOOK = '# %% tags=["parameters"]\ndata = None\nspare = ("by-default.csv",)\noutput_dir = None\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    monkeypatch.setattr(fingerprint, "LIBRARY", [tmp_path / "library"])
    for name in ("library/solver.py", "library/book.mplstyle", "trips/may/a[1].csv", "by-default.csv"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("old")
    Path("chapter.py").write_text(NOTEBOOK)


def planned(value="1"):
    Path("grid.yml").write_text(f"notebook: chapter.py\nfixed:\n  data: {value}")
    return fingerprint.fingerprints(read_grid(Path("grid.yml")).runs)


@pytest.mark.parametrize(
    "value",
    [
        "'trips/may/a[1].csv'",
        "[other.csv, 'trips/may/a[1].csv']",
        "{first: [[1, {file: 'trips/may/a[1].csv'}]], 2: none}",
        "{'trips/may/a[1].csv': 100}",
        "trips",
        "trips/*/*.csv",
        "'~/trips/may/a[1].csv'",
    ],
)
def test_a_changed_file_is_seen_however_it_is_named(value):
    before = planned(value)
    assert planned(value).keys() == before.keys()
    Path("trips/may/a[1].csv").write_text("new")
    assert planned(value).keys() != before.keys()
    ((_, sources),) = before.values()
    with pytest.raises(InputError, match=r"a\[1\].csv has changed"):
        sources.check_files(Path.cwd())


@pytest.mark.parametrize(
    "name", ["chapter.py", "by-default.csv", "library/solver.py", "library/book.mplstyle"]
)
def test_a_changed_notebook_default_file_or_library_is_seen(name):
    before = planned()
    Path(name).write_text(Path(name).read_text() + "more = 1\n")
    assert planned().keys() != before.keys()


@pytest.mark.parametrize("package", ["numpy", "scipy", "scikit-fem"])
def test_another_version_of_a_package_is_seen(package, monkeypatch):
    before, installed = planned(), fingerprint.version
    monkeypatch.setattr(fingerprint, "version", lambda name: "0" if name == package else installed(name))
    assert planned().keys() != before.keys()


def test_plain_text_and_the_results_of_sweeps_do_not_count():
    value = f"""['', ., /, '~nobody-here', "\\0", {"x" * 5000}, trips]"""
    before = planned(value)
    Path("trips/results").mkdir()
    for name in ("notes.txt", "trips/.hidden", "trips/results/sweep.json", "trips/results/results.csv"):
        Path(name).write_text("new")
    assert planned(value).keys() == before.keys()
