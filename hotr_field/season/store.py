"""The SQLite file that holds a fleet. book/reference/monitor.md describes its format."""

import json
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

from hotr_core.base.errors import InputError
from hotr_core.model.file import model_from_keys
from hotr_core.model.parts import Model

FORMAT = 1
APPLICATION_ID = b"HOTr"
SQLITE_MAGIC, ID_OFFSET = b"SQLite format 3\0", 68
PATIENCE_SECONDS = 600
"""How long one writer waits for another."""
PAGE_BYTES = 1024
SCHEMA = """
CREATE TABLE models (id INTEGER PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE wheelsets (
    name TEXT PRIMARY KEY, model INTEGER NOT NULL REFERENCES models, floor_ppm REAL NOT NULL, standing TEXT);
CREATE TABLE entries (
    id INTEGER PRIMARY KEY AUTOINCREMENT, wheelset TEXT NOT NULL REFERENCES wheelsets, date TEXT NOT NULL,
    kind TEXT NOT NULL, note TEXT NOT NULL, model INTEGER NOT NULL REFERENCES models,
    km REAL, digest TEXT, evidence REAL, summary BLOB, UNIQUE (wheelset, digest));
CREATE INDEX entries_in_order ON entries (wheelset, date);
CREATE TABLE states (wheelset TEXT PRIMARY KEY REFERENCES wheelsets, state BLOB NOT NULL)
"""

# Closing any handle to a file drops all of a process's locks on it, so its threads take turns.
_ONE_AT_A_TIME = threading.RLock()


class Store:
    """A store's file. It is open only during a transaction."""

    def __init__(self, path: str | os.PathLike[str], create: bool = True) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"a store is named by the path of its file, not by {path!r}")
        self.name, self.path = os.fspath(path), Path(path).absolute()
        empty = self._is_empty()
        if empty and not create:
            raise InputError(f"there is no store at {self.name}; adding a trip makes one")
        with self._connected("rwc" if empty else "rw") as db:
            if not db.execute("PRAGMA user_version").fetchone()[0]:
                self._create(db)
        with self.transaction():
            pass

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """All that is written within happens, or none of it. Other writers wait."""
        with self._connected("rw") as db:
            db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            if (version := db.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
                raise InputError(
                    f"{self.name} has format {version}, and this version of hotr reads format {FORMAT}"
                )
            yield db
            db.execute("COMMIT")

    def _is_empty(self) -> bool:
        """Refuse a foreign file by its first bytes, before SQLite can touch it."""
        try:
            if not os.path.lexists(self.path):
                if not self.path.parent.is_dir():
                    raise InputError(f"{self.name} cannot be made: there is no folder {self.path.parent}")
                return True
            if not self.path.is_file():
                raise InputError(f"{self.name} is not an ordinary file, so it cannot be a store")
            with _ONE_AT_A_TIME, self.path.open("rb") as file:
                header = file.read(ID_OFFSET + len(APPLICATION_ID))
        except (OSError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{self.name} cannot be read: {getattr(error, 'strerror', error)}") from None
        if header and not (header.startswith(SQLITE_MAGIC) and header[ID_OFFSET:] == APPLICATION_ID):
            raise InputError(f"{self.name} is not a store of hotr monitor. It was left as it is.")
        return not header

    @staticmethod
    def _create(db: sqlite3.Connection) -> None:
        db.execute(f"PRAGMA page_size = {PAGE_BYTES}")
        db.execute("BEGIN IMMEDIATE")
        if not db.execute("SELECT 1 FROM sqlite_master").fetchone():  # or another writer was quicker
            db.execute(f"PRAGMA application_id = {int.from_bytes(APPLICATION_ID)}")
            db.execute(f"PRAGMA user_version = {FORMAT}")
            for statement in SCHEMA.split(";"):
                db.execute(statement)
        db.execute("COMMIT")

    @contextmanager
    def _connected(self, mode: str) -> Iterator[sqlite3.Connection]:
        """Closing rolls back whatever was not committed."""
        address = f"{self.path.as_uri()}?mode={mode}"
        try:
            with (
                _ONE_AT_A_TIME,
                closing(sqlite3.connect(address, PATIENCE_SECONDS, isolation_level=None, uri=True)) as db,
            ):
                db.row_factory = sqlite3.Row
                yield db
        except sqlite3.Error as error:
            full = getattr(error, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR"))
            hint = " Is the disk full? Nothing that was stored before is lost." * full
            raise InputError(f"the store {self.name} cannot be used: {error}.{hint}") from None


def model_json(model: Model) -> str:
    """A model as JSON, with the keys of a model file."""
    keys = asdict(model, dict_factory=lambda pairs: {key: value for key, value in pairs if value is not None})
    return json.dumps({"kind": model.kind} | keys, sort_keys=True)


@lru_cache(maxsize=32)
def model_from_json(text: str) -> Model:
    """The inverse of :func:`model_json`."""
    return model_from_keys(json_object(text, "a model"))


def model_id(db: sqlite3.Connection, model: Model) -> int:
    """The model's row, which is made if there is none. Wheelsets of one type share it."""
    text = model_json(model)
    found = db.execute("SELECT id FROM models WHERE json = ?", (text,)).fetchone()
    return int(
        (found or db.execute("INSERT INTO models (json) VALUES (?) RETURNING id", (text,)).fetchall()[0])[0]
    )


def json_object(text: str, what: str) -> dict[str, Any]:
    """A JSON object from the store."""
    try:
        if isinstance(keys := json.loads(text), dict):
            return keys
    except (ValueError, TypeError):
        pass
    raise InputError(f"the store is damaged: {what} in it cannot be read")
