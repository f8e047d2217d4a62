"""What a run's result depends on, so that a resumed sweep reuses only what would come out the same."""

import glob
import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

import hotr_core
import hotr_field
from hotr_book.sweeps.execute import cell_contents
from hotr_book.sweeps.plan import Run
from hotr_book.sweeps.results import MARKER
from hotr_core.base.errors import InputError

LIBRARY = Path(hotr_core.__file__).parent, Path(hotr_field.__file__).parent, Path(__file__).parents[1]
SUFFIXES = (".py", ".pyi", ".toml", ".mplstyle", ".html", ".css", ".js", ".json", ".csv")
PACKAGES = ("numpy", "scipy", "scikit-fem", "matplotlib", "pandas", "npTDMS", "python-calamine")
"""Those that compute, draw or read what a chapter gives."""


@dataclass(frozen=True)
class Sources:
    """What a run reads, as it was when the sweep began.

    Attributes:
        library: the version of each package, and a digest of each of our own.
        files: a digest of each file that a parameter names, by its path from the notebook's folder.
    """

    library: dict[str, str]
    files: dict[str, str | None]

    def check_library(self) -> None:
        """Refuse to put another library's result under this fingerprint."""
        now = _library()
        _refuse([name for name, state in self.library.items() if now.get(name) != state])

    def check_files(self, home: Path) -> None:
        """Refuse to reuse results if the chapter's files have changed."""
        _refuse([name for name, digest in self.files.items() if file_digest(home / name) != digest])


def fingerprints(runs: Iterable[Run]) -> dict[str, tuple[Run, Sources]]:
    """Each run with its sources, by the name of its folder."""

    @cache  # runs share their files, which may be large
    def named(home: Path, text: str) -> dict[str, str | None]:
        return {name: file_digest(home / name) for name in _files_named(home, text)}

    library, planned = _library(), {}
    for run in runs:
        files = {
            name: digest for text in run.texts() for name, digest in named(run.path.parent, text).items()
        }
        identity = [cell_contents(run.notebook), repr(sorted(run.parameters.items())), files, library]
        digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
        planned[f"{run.path.stem}-{digest[:12]}"] = run, Sources(library, files)
    return planned


def file_digest(path: Path) -> str | None:
    """SHA-256 of a file, or None if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _library() -> dict[str, str]:
    state = {name: version(name) for name in PACKAGES}
    for root in LIBRARY:
        digest = hashlib.sha256()
        for name in sorted(name for name in _files_below(root) if name.endswith(SUFFIXES)):
            digest.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
        state[root.name] = digest.hexdigest()
    return state


def _files_named(home: Path, text: str) -> Iterator[str]:
    """The files that a text stands for, as a file's name, a folder's or a pattern. Most texts name none."""
    with suppress(OSError, ValueError, RuntimeError):  # it is too long for a path, or cannot be one
        text = str(Path(text).expanduser())
        for name in {text, *glob.glob(text, root_dir=home, recursive=True)}:  # noqa: PTH207 (may be absolute)
            path = (home / name).resolve()
            if path.is_file():
                yield name
            elif path.is_dir() and not home.resolve().is_relative_to(path):  # "." and "/" are mere text
                yield from (f"{name}/{below}" for below in _files_below(path))


def _files_below(top: Path) -> Iterator[str]:
    """The paths from a folder to its files, but for hidden ones and the results of sweeps."""
    for folder, folders, names in os.walk(top):
        if MARKER in names:
            folders.clear()
            continue
        folders[:] = [name for name in folders if not name.startswith((".", "__pycache__"))]
        paths = (Path(folder, name) for name in names if not name.startswith("."))
        yield from (path.relative_to(top).as_posix() for path in paths if path.is_file())


def _refuse(changed: list[str]) -> None:
    if changed:
        raise InputError(f"{changed[0]} has changed since the sweep began, or differs on this worker")
