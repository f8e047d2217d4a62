"""``hotr sweep`` on a small notebook, as a user runs it."""

import csv
import shutil
import signal
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import pytest

from hotr_book.sweeps.results import read_numbers
from hotr_field.cli.main import main
from tests.field.batch.jobs import wait_until

NOTEBOOK = """# %% tags=["parameters"]
side = 1.0
data = "data.txt"
output_dir = None

# %%
import time
from pathlib import Path

from hotr_book.sweeps.results import write_numbers

with open("started.log", "a") as log:
    print(side, file=log)
while Path(f"hold-{side}").exists():
    time.sleep(0.05)
write_numbers(Path(output_dir), {"inverse": {"value": 1 / side, "unit": "1/m"}})
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("square.py").write_text(NOTEBOOK)


def grid(sides):
    Path("grid.yml").write_text(f"notebook: square.py\ngrid: {{side: {sides}}}\nfixed: {{data: data.txt}}")
    return "grid.yml"


def rows(folder="output/grid"):
    with Path(folder, "results.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def started():
    log = Path("started.log")
    return sorted(map(int, log.read_text().split())) if log.exists() else []


def launch(*arguments):
    """A shell's background job ignores Ctrl-C, and its children would inherit that. A handler they do not."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen([shutil.which("hotr", path=Path(sys.executable).parent), "sweep", *arguments])
    finally:
        signal.signal(signal.SIGINT, before)


def test_it_survives_a_failure_resumes_and_keeps_an_edited_table(capsys):
    assert main(["sweep", grid([2, 0])]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert [(r["side"], r["status"], r["inverse [1/m]"]) for r in rows()] == [
        ("2", "ok", "0.5"),
        ("0", "failed", ""),
    ]

    Path("output/grid/results.csv").write_text("my notes")
    assert main(["sweep", grid([2, 4])]) == 0
    assert started() == [0, 2, 4]
    assert [row["inverse [1/m]"] for row in rows()] == ["0.5", "0.25"]
    assert [path.read_text() for path in Path("output/grid").glob("results.kept*")] == ["my notes"]


def test_a_folder_of_format_1_keeps_all_that_it_holds():
    """These are the files of a sweep by version 1.0."""
    old, table = Path("output/grid/square-0123456789ab"), b"notebook,folder\r\nsquare,square-0123456789ab\r\n"
    old.mkdir(parents=True)
    (old / "numbers.json").write_text('{"format": 1, "numbers": {"inverse": {"value": 0.25, "unit": "1/m"}}}')
    (old / "notebook.ipynb").write_text("{}")
    (old.parent / "results.csv").write_bytes(table)
    (old.parent / "sweep.json").write_text(
        f'{{"format": 1, "results_sha256": "{sha256(table).hexdigest()}"}}'
    )
    assert main(["sweep", grid([2])]) == 0
    assert read_numbers(old) == {"inverse [1/m]": 0.25} and (old / "notebook.ipynb").read_text() == "{}"
    assert [row["inverse [1/m]"] for row in rows()] == ["0.5"]


def test_a_long_temporary_folder_works(tmp_path, monkeypatch):
    (long := tmp_path / ("long" * 40)).mkdir()
    monkeypatch.setenv("TMPDIR", str(long))
    monkeypatch.setattr("tempfile.tempdir", None)
    assert main(["sweep", grid([2])]) == 0
    assert [row["inverse [1/m]"] for row in rows()] == ["0.5"]


def test_a_run_during_which_the_library_changed_is_not_kept(monkeypatch, capsys):
    Path("library").mkdir()
    monkeypatch.setattr("hotr_book.sweeps.fingerprint.LIBRARY", [Path("library").resolve()])
    Path("square.py").write_text(NOTEBOOK + 'Path("library/solver.py").write_text("edited")\n')
    assert main(["sweep", grid([2])]) == 1
    assert "library has changed since the sweep began" in capsys.readouterr().err
    assert not list(Path("output/grid").glob("square-*"))


def test_a_folder_of_the_user_is_refused(capsys):
    assert main(["sweep", grid([2]), "--output", "."]) == 2
    assert "holds files that no sweep wrote" in capsys.readouterr().err
    assert sorted(path.name for path in Path().iterdir()) == ["grid.yml", "square.py"]


def interrupt_and_resume(*options):
    Path("hold-4").touch()
    process = launch(grid([2, 4]), *options)
    try:
        wait_until(lambda: list(Path("output/grid").glob("square-*")) and 4 in started())
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 130
    finally:
        process.kill()
        Path("hold-4").unlink()
    assert [row["status"] for row in rows()] == ["ok", "not run"]
    assert main(["sweep", "grid.yml", *options]) == 0
    assert started() == [2, 4, 4]
    assert [row["inverse [1/m]"] for row in rows()] == ["0.5", "0.25"]


posix = pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")


@posix
@pytest.mark.parametrize("workers", ["1", "2"])
def test_an_interrupt_loses_no_finished_run(workers):
    interrupt_and_resume("--workers", workers)


@posix
def test_an_interrupt_on_a_cluster_loses_no_finished_run(cluster):
    interrupt_and_resume("--scheduler", cluster.address)


def test_a_cluster_that_loses_a_worker_gives_the_local_results(cluster):
    holds = [Path("hold-4"), Path("hold-5")]
    for hold in holds:
        hold.touch()
    process = launch(grid([2, 4, 5]), "--scheduler", cluster.address)
    try:
        wait_until(lambda: list(Path("output/grid").glob("square-*")) and started() == [2, 4, 5])
        cluster.workers.popitem()[1].kill()
    finally:
        for hold in holds:
            hold.unlink()
        assert process.wait(180) == 0
    assert main(["sweep", "grid.yml", "--output", "local"]) == 0
    assert rows() == rows("local") and len(rows()) == 3


def test_a_real_chapter_gives_its_figures_and_numbers():
    chapter = Path(__file__).parents[3] / "notebooks" / "01_oscillator.ipynb"
    Path("grid.yml").write_text(f"notebook: {chapter}\ngrid: {{epsilon: 0.02}}")
    assert main(["sweep", "grid.yml"]) == 0
    (row,) = rows()
    # To first order the second harmonic is proportional to ε, and shooting gives 7.49705e-3 at ε = 0.01.
    assert float(row["second_harmonic"]) == pytest.approx(2 * 7.49705e-3, rel=0.01)
    assert {"spectrum.pdf", "spectrum.png"} <= {
        path.name for path in Path("output/grid", row["folder"]).iterdir()
    }
