"""Run a grid of notebooks and gather their figures and numbers.

    OUTPUT/results.csv         one row a run
    OUTPUT/NAME-FINGERPRINT/   a finished run: figures, tables, numbers and the executed notebook
    OUTPUT/sweep.json          marks the folder as a sweep's, and tells whether results.csv was edited

A run's folder appears whole or not at all, and is never changed afterwards.
"""

import json
import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import nbformat

from hotr_book.sweeps.execute import execute
from hotr_book.sweeps.fingerprint import Sources, file_digest, fingerprints
from hotr_book.sweeps.plan import Plan, Run
from hotr_book.sweeps.results import FORMAT, MARKER, read_numbers, write_table
from hotr_core.base.errors import InputError
from hotr_field.batch.parallel import run_all

EXECUTED = "notebook.ipynb"


@dataclass(frozen=True)
class Summary:
    """How a sweep ended. ``failures`` holds a message for each run that failed, by its folder's name."""

    table: Path
    finished: int
    reused: int
    failures: dict[str, str]


def sweep(
    grid: Plan,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Summary:
    """Do the runs that ``grid.output`` does not hold yet, and write the table of all of them."""
    planned = fingerprints(grid.runs)
    runs = {name: run for name, (run, _) in planned.items()}
    pending = [name for name in runs if not _finished(grid.output / name)]
    jobs = [planned[name] for name in pending]
    outcomes = run_all(_run, jobs, workers=workers, scheduler=scheduler if jobs else None)
    _claim(grid.output)
    failures = {}
    reused = len(runs) - len(pending)
    try:
        progress(reused, len(runs))
        with closing(outcomes):
            for done, outcome in enumerate(outcomes, reused + 1):
                name = pending[outcome.index]
                if outcome.error is None:
                    _store(outcome.value, grid.output / name)
                else:
                    failures[name] = " ".join(str(outcome.error).split()) or type(outcome.error).__name__
                progress(done, len(runs))
    finally:
        table = _write_results(grid.output, runs, failures)
    return Summary(table, len(runs) - len(failures), reused, failures)


def _run(job: tuple[Run, Sources]) -> dict[str, bytes]:
    """Execute one run and return its files, so that a worker needs no disk in common with the caller."""
    run, sources = job
    sources.check_library()
    sources.check_files(run.path.parent)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        home = run.path.parent if run.path.parent.is_dir() else folder
        nbformat.write(
            execute(run.notebook, home, run.parameters | {"output_dir": scratch}), folder / EXECUTED
        )
        sources.check_library()  # a kernel imports from the disk, at any time in its run
        files = (path for path in folder.rglob("*") if path.is_file())
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def _finished(folder: Path) -> bool:
    try:
        read_numbers(folder)
    except (ValueError, KeyError, TypeError):
        return False
    return (folder / EXECUTED).is_file()


def _claim(output: Path) -> None:
    try:
        output.mkdir(parents=True, exist_ok=True)
        if not (output / MARKER).exists():
            if any(not path.name.startswith(".") for path in output.iterdir()):
                raise InputError(f"{output} holds files that no sweep wrote: choose an empty or a new folder")
            _mark(output)
    except OSError as error:
        raise InputError(f"cannot use the folder {output}: {error.strerror}") from None


def _mark(output: Path) -> None:
    marker = {"format": FORMAT, "results_sha256": file_digest(output / "results.csv")}
    (output / MARKER).write_text(json.dumps(marker) + "\n", encoding="utf-8")


def _set_aside(path: Path) -> None:
    names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
    path.rename(next(name for name in names if not name.exists()))


def _store(files: dict[str, bytes], folder: Path) -> None:
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder.parent) as scratch:
        staged = Path(scratch) / "run"
        for name, data in files.items():
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            (staged / name).write_bytes(data)
        if _finished(folder):  # another sweep got there first
            return
        if folder.exists():
            _set_aside(folder)
        staged.rename(folder)


def _write_results(output: Path, runs: dict[str, Run], failures: dict[str, str]) -> Path:
    rows: list[dict[str, Any]] = []
    for name, run in runs.items():
        finished = _finished(output / name)
        status = "ok" if finished else "failed" if name in failures else "not run"
        row = {"notebook": run.path.stem, "folder": name, "status": status, "error": failures.get(name, "")}
        for source, values in (
            ("parameter", run.parameters),
            ("result", read_numbers(output / name) if finished else {}),
        ):
            row |= {f"{key} ({source})" if key in row else key: value for key, value in values.items()}
        rows.append(row)
    header = list(dict.fromkeys(key for row in rows for key in row))
    table = output / "results.csv"
    try:
        if table.exists() and str(file_digest(table)) not in (output / MARKER).read_text(encoding="utf-8"):
            _set_aside(table)  # someone has edited it
        write_table(table, header, ([row.get(key, "") for key in header] for row in rows))
    except OSError as error:
        raise InputError(
            f"cannot write {table} ({error.strerror}); the runs are kept, so try again"
        ) from None
    _mark(output)
    return table
