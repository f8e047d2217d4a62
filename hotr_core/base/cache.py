"""Tables kept on disk. An entry that is stale, damaged or half written is never used."""

import contextlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import platformdirs

from hotr_core import __version__
from hotr_core.base.fingerprint import Fingerprint
from hotr_core.base.shared import read_only
from hotr_core.base.threads import Progress

Table = TypeVar("Table")

MAX_BYTES = 2 * 2**30
"""Beyond this the entries that were used longest ago are removed."""
PREFIX = "hotr-table-"

_computed_by: dict[str, str] = {}
"""The fingerprint that each function had when it last computed a table."""


def cache_folder() -> Path:
    """``HOTR_CACHE_DIR``, or the user's cache folder."""
    return Path(os.environ.get("HOTR_CACHE_DIR") or platformdirs.user_cache_path("hotr")).expanduser()


def cached(kind: type[Table], compute: Callable[..., Table], *arguments: Any, progress: Progress) -> Table:
    """``compute(*arguments, progress)``, a dataclass of arrays, from disk if it is there.

    The key holds the arguments, the code that would run, and the versions of the libraries under it.
    """
    key = Fingerprint(__version__, compute, arguments).digest
    path = cache_folder() / f"{PREFIX}{key[:32]}.npz"
    table = _read(kind, path, key)
    if table is None:
        _forget_other_code(compute, arguments)
        table = compute(*arguments, progress)
        with contextlib.suppress(OSError):  # a cache that cannot be written only costs time
            _write(path, key, table)
            _prune(path.parent)
    return read_only(table)


def _forget_other_code(compute: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    """Results that are remembered in memory may stem from before an edit, and must not reach the disk."""
    code = Fingerprint(compute)
    if _computed_by.get(compute.__name__) != code.digest:
        for forget in Fingerprint(compute, arguments).memos:
            forget()
        _computed_by[compute.__name__] = code.digest


def _read(kind: type[Table], path: Path, key: str) -> Table | None:
    try:
        with path.open("rb") as file, np.load(file) as archive:
            if archive.zip.testzip() is not None:
                return None
            fields = {name: _restored(value) for name, value in archive.items()}
        if fields.pop("key") != key:
            return None
        table = kind(**fields)
    except Exception:  # damage can surface as almost any error of zipfile or NumPy
        return None
    with contextlib.suppress(OSError):
        path.touch()
    return table


def _restored(value: np.ndarray) -> Any:
    if not value.ndim:
        return value.item()
    return tuple(value.tolist()) if value.dtype.kind == "U" else value


def _write(path: Path, key: str, table: Any) -> None:
    """Write beside the entry and rename, so that a second run sees all of it or none."""
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, scratch = tempfile.mkstemp(prefix=PREFIX, suffix=".part", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            np.savez(
                file, key=key, **{name: value for name, value in vars(table).items() if value is not None}
            )
        Path(scratch).replace(path)
    finally:
        Path(scratch).unlink(missing_ok=True)


def _prune(folder: Path) -> None:
    total = 0
    for age, entry in enumerate(sorted(folder.glob(f"{PREFIX}*"), key=lambda entry: -entry.stat().st_mtime)):
        total += entry.stat().st_size
        if age and total > MAX_BYTES:
            entry.unlink()
