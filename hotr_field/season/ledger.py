"""One wheelset's entries in a store, and the state that follows from them.

The entries are its trips, clearings and restarts, in the order of their dates and then of their arrival.
An entry at the end moves the saved state on. Any other change makes the state again from the last restart.
"""

import datetime
import difflib
import json
import sqlite3
from typing import Any

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.base.threads import serial_blas
from hotr_core.model.parts import Model
from hotr_field.season import state
from hotr_field.season.layout import Layout, layout_of
from hotr_field.season.standing import standing_of
from hotr_field.season.store import json_object, model_from_json, model_id
from hotr_field.season.summary import Summary
from hotr_field.season.watch import ALARM, Watch

TRIP, CLEAR, RESTART = "trip", "clear", "restart"


class Ledger:
    """A wheelset within one transaction.

    Attributes:
        model, floor_ppm: as they have been since its last restart.
        standing: as :func:`standing_of` gave it last; None before its first trip.
    """

    def __init__(self, db: sqlite3.Connection, name: str) -> None:
        self.db, self.name = db, name
        query = "SELECT * FROM wheelsets JOIN models ON models.id = wheelsets.model WHERE name = ?"
        if (row := db.execute(query, (name,)).fetchone()) is None:
            raise unknown_wheelset(db, name)
        self.model, self.floor_ppm = model_from_json(row["json"]), row["floor_ppm"]
        self.standing = row["standing"] and json_object(row["standing"], f"the standing of {name}")
        self._appended: list[int] | None = []
        """The entries that are new at the end; None once anything else has changed."""

    @classmethod
    def opened(cls, db: sqlite3.Connection, name: str, model: Model, floor_ppm: float) -> "Ledger":
        """The wheelset, which is made with this model and floor if it is new."""
        if not is_known(db, name):
            db.execute("INSERT INTO wheelsets VALUES (?, ?, ?, NULL)", (name, model_id(db, model), floor_ppm))
        return cls(db, name)

    @property
    def last_date(self) -> str:
        """That of its last entry; empty without one."""
        return (
            self.db.execute("SELECT max(date) FROM entries WHERE wheelset = ?", (self.name,)).fetchone()[0]
            or ""
        )

    def with_digest(self, digest: str) -> sqlite3.Row | None:
        """The ``id`` and ``date`` of the trip that was made of the same samples, if there is one."""
        query = "SELECT id, date FROM entries WHERE wheelset = ? AND digest = ?"
        return self.db.execute(query, (self.name, digest)).fetchone()

    def enter(self, kind: str, date: datetime.date, note: str, **trip: Any) -> int:
        """Make an entry, and return its number. A trip also has its ``km``, ``digest`` and ``summary``."""
        in_order = kind != RESTART and str(date) >= self.last_date
        columns = {"wheelset": self.name, "date": str(date), "kind": kind, "note": note, **trip}
        columns["model"] = model_id(self.db, self.model)
        query = f"INSERT INTO entries ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
        number = self.db.execute(query, [*columns.values()]).lastrowid or 0
        self._appended = [*self._appended, number] if in_order and self._appended is not None else None
        return number

    def remove(self, numbers: list[int]) -> None:
        """Delete some entries."""
        self.db.executemany("DELETE FROM entries WHERE id = ?", [(number,) for number in numbers])
        self._appended = None

    def change(self, model: Model, floor_ppm: float) -> None:
        """Give the wheelset another model or floor."""
        query = "UPDATE wheelsets SET model = ?, floor_ppm = ? WHERE name = ?"
        self.db.execute(query, (model_id(self.db, model), floor_ppm, self.name))
        self.model, self.floor_ppm, self._appended = model, floor_ppm, None

    def settle(self, keep_alarm: bool) -> None:
        """Bring the state and the standing up to date. With ``keep_alarm``, no late trip ends an alarm."""
        if self._appended == []:
            return
        if not self.last_date:
            self.db.execute("DELETE FROM states WHERE wheelset = ?", (self.name,))
            self.db.execute("DELETE FROM wheelsets WHERE name = ?", (self.name,))
            return
        with serial_blas():
            layout = layout_of(self.model)
            if (watch := self._moved_on(layout)) is not None:
                self.standing = standing_of(watch, self.standing)
            else:
                watch = self._from_the_start(layout)
                if keep_alarm and self.standing and watch.peak < ALARM:
                    old = [(_day(date), evidence) for date, evidence in self.standing["peaks"]]
                    watch.peaks += [peak for peak in old if peak[1] >= ALARM]
                self.standing = standing_of(watch, None)
        self.db.execute(
            "UPDATE wheelsets SET standing = ? WHERE name = ?", (json.dumps(self.standing), self.name)
        )
        self.db.execute(
            "DELETE FROM states WHERE wheelset = ?", (self.name,)
        )  # first, so that its room is reused
        self.db.execute("INSERT INTO states VALUES (?, ?)", (self.name, state.to_bytes(watch)))

    def _moved_on(self, layout: Layout) -> Watch | None:
        saved = self.db.execute("SELECT state FROM states WHERE wheelset = ?", (self.name,)).fetchone()
        if self._appended is None or saved is None or (watch := state.from_bytes(layout, saved[0])) is None:
            return None
        return self._after(watch, self._appended)

    def _from_the_start(self, layout: Layout) -> Watch:
        query = "SELECT id, kind, date FROM entries WHERE wheelset = ? ORDER BY date, id"
        entries = self.db.execute(query, (self.name,)).fetchall()
        start = max((index for index, entry in enumerate(entries) if entry["kind"] == RESTART), default=0)
        watch = Watch.new(layout, self.floor_ppm)
        watch.quiet_day = _day(entries[start]["date"])
        return self._after(watch, [entry["id"] for entry in entries[start:]])

    def _after(self, watch: Watch, numbers: list[int]) -> Watch:
        for number in numbers:
            entry = self.db.execute("SELECT * FROM entries WHERE id = ?", (number,)).fetchone()
            if entry["kind"] == CLEAR:
                watch.clear(_day(entry["date"]))
            elif entry["kind"] == TRIP:
                watch.add(self._summary(entry, watch.layout), _day(entry["date"]), entry["km"])
                self.db.execute("UPDATE entries SET evidence = ? WHERE id = ?", (watch.evidence, number))
        return watch

    def _summary(self, entry: sqlite3.Row, layout: Layout) -> Summary:
        try:
            summary = Summary.from_bytes(entry["summary"])
            finite = all(np.isfinite(values).all() for values in vars(summary).values())
            if finite and summary.rows.shape[1] == len(layout.patterns.names):
                return summary
        except (ValueError, TypeError, AttributeError, IndexError):
            pass
        raise InputError(
            f"the store is damaged: trip {entry['id']} of {self.name} cannot be read. Take it back."
        )


def is_known(db: sqlite3.Connection, name: str) -> bool:
    """Whether the store has a wheelset of this name."""
    return db.execute("SELECT 1 FROM wheelsets WHERE name = ?", (name,)).fetchone() is not None


def unknown_wheelset(db: sqlite3.Connection, name: str, advice: str = "") -> InputError:
    """The error for a name that the store lacks, with the closest that it has."""
    close = difflib.get_close_matches(name, [row[0] for row in db.execute("SELECT name FROM wheelsets")], n=1)
    hint = f" (did you mean {close[0]}?)" if close else ""
    return InputError(f"the store has no wheelset {name}{hint}{advice}")


def _day(date: str) -> int:
    return datetime.date.fromisoformat(date).toordinal()
