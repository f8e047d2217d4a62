"""The monitor's interface: add trips to a store, and ask how each wheelset stands."""

import datetime
import math
import os
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, overload

from hotr_core.base.checks import number, whole
from hotr_core.base.errors import InputError
from hotr_core.base.threads import Progress, silent
from hotr_core.harmonics.recording import Recording
from hotr_core.model.parts import Model
from hotr_field.batch.parallel import run_all
from hotr_field.files.sources import name_of
from hotr_field.season.assumptions import ALARMS_PER_YEAR, FEWEST_ALARMS_PER_YEAR
from hotr_field.season.intake import (
    Arrival,
    calendar_date,
    monitored_model,
    storable,
    summarise,
    wheelset_name,
)
from hotr_field.season.ledger import CLEAR, RESTART, TRIP, Ledger, is_known, unknown_wheelset
from hotr_field.season.status import Status, status_of
from hotr_field.season.store import Store, json_object
from hotr_field.tables.nearby import static_table
from hotr_field.verdict.assumptions import ASSUMED

Date = datetime.date | str
ModelSource = Model | str | os.PathLike[str]
LONGEST_TRIP_KM = 1e6


@dataclass(frozen=True)
class Receipt:
    """What became of a recording that was given to :meth:`Monitor.add`.

    Attributes:
        source: its path, or an empty string if it had none.
        number, date: those of its trip in the store. None after an error.
        new: false if the same samples were in the store already, which is then unchanged.
        warnings: what was wrong with the data.
        error: why it was not added, or None.
    """

    source: str
    number: int | None = None
    date: datetime.date | None = None
    new: bool = False
    warnings: tuple[str, ...] = ()
    error: BaseException | None = None


@dataclass(frozen=True)
class Entry:
    """One line of a wheelset's history, from :meth:`Monitor.history`.

    Attributes:
        number: by which a trip can be taken back.
        date: when it was.
        kind: ``"trip"``, ``"clear"`` or ``"restart"``.
        note: a trip's file, or the reason that was given.
        km: a trip's distance.
        evidence: log₁₀ of the test's statistic after a trip.
    """

    number: int
    date: datetime.date
    kind: str
    note: str
    km: float | None
    evidence: float | None


class Monitor:
    """A fleet of wheelsets in one SQLite file, each watched for a new or growing crack against its own past.

    Every change is atomic, and several processes may use one store at once.

    Args:
        path: the store. A file that is not one is refused, and left as it is.
        create: whether a missing store is made.

    Example:
        >>> fleet = Monitor("fleet.db")
        >>> fleet.add("4711-2", "monday.tdms", model="wheelset24", date="2026-03-01", km=412)
        >>> fleet.status("4711-2").state
        'learning'
    """

    def __init__(self, path: str | os.PathLike[str], *, create: bool = True) -> None:
        self._store = Store(path, create)

    def __repr__(self) -> str:
        return f"Monitor({self._store.name!r})"

    def add(
        self,
        wheelset: str,
        recording: Any,
        *,
        model: ModelSource | None = None,
        date: Date | None = None,
        km: float | None = None,
        floor_ppm: float | None = None,
        **reading: Any,
    ) -> Receipt:
        """Summarise one trip and store it. Trips may come in any order, and the same samples count once.

        Args:
            wheelset: its name. A new name makes a new wheelset.
            recording: a path, a :class:`hotr_core.Recording`, or the result of :func:`measure`.
            model: a model, its name or its file. It is needed for a wheelset's first trip only.
            date: of the trip, such as ``"2026-03-01"``; by default the recording's own.
            km: the distance run since the trip before, this one included; by default that in the recording.
            floor_ppm: the constant second harmonic that this axle may have when sound, in millionths of the
                first. It is 8 at first, and is kept once given.
            reading: keywords of :func:`measure`, such as ``channels``, ``unit`` or ``correction``.
        """
        settings = {"model": model, "date": date, "km": km, "floor_ppm": floor_ppm}
        (receipt,) = self.add_all(wheelset, [recording], **settings, **reading)  # type: ignore[arg-type]
        if receipt.error is not None:
            raise receipt.error
        return receipt

    def add_all(
        self,
        wheelset: str,
        recordings: Iterable[Any],
        *,
        model: ModelSource | None = None,
        date: Date | None = None,
        km: float | None = None,
        floor_ppm: float | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
        **reading: Any,
    ) -> list[Receipt]:
        """Summarise many trips in parallel, and store them. One that fails does not stop the others.

        Args:
            wheelset, model, floor_ppm, reading: as for :meth:`add`.
            recordings: a list of what :meth:`add` takes.
            date, km: as for :meth:`add`. They hold for each of the recordings.
            workers: how many local processes; by default one a core.
            scheduler: the address of a Dask cluster to use in their place. It must see the files.
            progress: ``progress(results, total, label)`` wraps each long loop, to show a progress bar.

        Returns:
            A receipt for each recording, in their order.
        """
        if isinstance(recordings, str | os.PathLike | Recording):
            raise InputError("add_all takes a list of recordings; for a single one, use add")
        name, given = wheelset_name(wheelset), list(recordings)
        day = None if date is None else calendar_date(date)
        km = None if km is None else number("the distance in km", km, 0, LONGEST_TRIP_KM)
        floor_ppm = None if floor_ppm is None else number("the floor in ppm", floor_ppm, 0, 1e5)
        axle = self._model_for(name, model)
        paths = [
            storable(name_of(one)) if isinstance(one, str | os.PathLike | list | tuple) else ""
            for one in given
        ]
        if scheduler is not None:
            given = [
                Path(name_of(one)).absolute() if path else one for one, path in zip(given, paths, strict=True)
            ]

        receipts, arrivals = dict[int, Receipt](), dict[int, Arrival]()
        outcomes = run_all(partial(summarise, axle, reading), given, workers=workers, scheduler=scheduler)
        try:
            with closing(outcomes):
                for outcome in progress(outcomes, len(given), "trips"):
                    path, error = paths[outcome.index], outcome.error
                    if error is None and not (day or outcome.value.date):
                        error = InputError(f"{path or 'the recording'} holds no date: give the trip's date")
                    if error is None:
                        arrivals[outcome.index] = outcome.value
                    else:
                        receipts[outcome.index] = Receipt(path, error=error)
        finally:  # an interruption loses nothing that is finished
            if arrivals:
                static_table(axle, progress)  # before the store is locked, since it may have to be computed
                receipts |= self._enter(name, axle, floor_ppm, paths, arrivals, day, km)
        return [receipts[index] for index in range(len(given))]

    @overload
    def status(
        self, wheelset: str, *, alarms_per_year: float = ..., limit_mm: float | None = ...
    ) -> Status: ...
    @overload
    def status(
        self, wheelset: None = None, *, alarms_per_year: float = ..., limit_mm: float | None = ...
    ) -> list[Status]: ...
    def status(
        self,
        wheelset: str | None = None,
        *,
        alarms_per_year: float = ALARMS_PER_YEAR,
        limit_mm: float | None = None,
    ) -> Status | list[Status]:
        """How a wheelset stands after its last trip; without a name, a list of them all, the worst first.

        Args:
            wheelset: its name.
            alarms_per_year: how often, at the most, a sound wheelset may raise the alarm in a year.
            limit_mm: a depth. An alarm's ``growth`` then has the distance left until the crack reaches it.
        """
        rate = number("the false alarms a year (0.01 is 1 %)", alarms_per_year, FEWEST_ALARMS_PER_YEAR, 1)
        limit_mm = None if limit_mm is None else number("the limit of depth in mm", limit_mm, 0.1, 1e3)
        with self._store.transaction() as db:
            if wheelset is not None:
                ledger = Ledger(db, wheelset_name(wheelset))
                return status_of(ledger.name, ledger.standing, rate, limit_mm)
            rows = db.execute("SELECT name, standing FROM wheelsets").fetchall()
        standings = ((name, json_object(text, f"the standing of {name}")) for name, text in rows)
        return sorted(
            (status_of(*one, rate, limit_mm) for one in standings), key=lambda status: status.urgency
        )

    def history(self, wheelset: str) -> list[Entry]:
        """All of a wheelset's trips, clearings and restarts, the oldest first."""
        query = "SELECT id, date, kind, note, km, evidence FROM entries WHERE wheelset = ? ORDER BY date, id"
        with self._store.transaction() as db:
            rows = db.execute(query, (Ledger(db, wheelset_name(wheelset)).name,)).fetchall()
        return [
            Entry(key, calendar_date(date), kind, note, km, evidence and round(evidence / math.log(10), 2))
            for key, date, kind, note, km, evidence in rows
        ]

    def model(self, wheelset: str) -> Model:
        """The model that the store keeps for a wheelset."""
        with self._store.transaction() as db:
            return Ledger(db, wheelset_name(wheelset)).model

    def take_back(self, wheelset: str, *trips: int | Date) -> list[Entry]:
        """Delete trips, as if they had never been added. An alarm that rested on them goes too.

        Args:
            wheelset: its name. It leaves the store with its last entry.
            trips: their numbers, from :meth:`history` or a receipt; or dates, each for all trips of that day.

        Returns:
            The entries that were deleted.
        """
        entries, chosen = (
            [entry for entry in self.history(wheelset) if entry.kind == TRIP],
            dict[int, Entry](),
        )
        for trip in trips:
            key = (
                calendar_date(trip)
                if isinstance(trip, str | datetime.date)
                else whole("a trip's number", trip, 1, 2**53)
            )
            if not (found := {entry.number: entry for entry in entries if key in (entry.number, entry.date)}):
                raise InputError(f"{wheelset} has no trip {'on ' * isinstance(key, datetime.date)}{key}")
            chosen |= found
        if not chosen:
            raise InputError("name the trips to take back, by number or by date")
        with self._store.transaction(write=True) as db:
            ledger = Ledger(db, wheelset_name(wheelset))
            ledger.remove([*chosen])
            ledger.settle(keep_alarm=False)
        return [*chosen.values()]

    def clear(self, wheelset: str, *, note: str = "") -> None:
        """End an alarm, and accept faulty gauges as they now read.

        The trips that raised the alarm count no more, but the baseline before them does. So a crack that is
        still there raises the alarm again. For a new baseline, use :meth:`restart`.

        Args:
            wheelset: its name.
            note: the reason, for the history.
        """
        with self._store.transaction(write=True) as db:
            ledger = Ledger(db, wheelset_name(wheelset))
            ledger.enter(CLEAR, calendar_date(ledger.last_date), storable(note))
            ledger.settle(keep_alarm=False)

    def restart(
        self, wheelset: str, *, date: Date | None = None, model: ModelSource | None = None, note: str = ""
    ) -> None:
        """Begin a new baseline, as after an inspection or new gauges. Earlier trips no longer count.

        Args:
            wheelset: its name.
            date: the stored trips up to and including this day no longer count; by default, all of them.
            model: in place of the present one, if the gauges have moved.
            note: the reason, for the history.
        """
        axle, day = (
            None if model is None else monitored_model(model),
            None if date is None else calendar_date(date),
        )
        with self._store.transaction(write=True) as db:
            ledger = Ledger(db, wheelset_name(wheelset))
            last = calendar_date(ledger.last_date)
            if axle is not None and axle != ledger.model:
                if day is not None and day < last:
                    raise InputError(
                        f"{ledger.name} has entries after {day} that were made with its present model"
                    )
                ledger.change(axle, ledger.floor_ppm)
            ledger.enter(RESTART, day or last, storable(note))
            ledger.settle(keep_alarm=False)

    def _model_for(self, name: str, given: ModelSource | None) -> Model:
        axle = None if given is None else monitored_model(given)
        with self._store.transaction() as db:
            if is_known(db, name):
                return _same_model(Ledger(db, name), axle)
            if axle is None:
                raise unknown_wheelset(db, name, ". A wheelset's first trip needs its model.")
        return axle

    def _enter(
        self,
        name: str,
        model: Model,
        floor_ppm: float | None,
        paths: Sequence[str],
        arrivals: dict[int, Arrival],
        day: datetime.date | None,
        km: float | None,
    ) -> dict[int, Receipt]:
        """Store measured trips in one transaction, in the order of their dates."""
        receipts = {}
        with self._store.transaction(write=True) as db:
            ledger = Ledger.opened(db, name, model, ASSUMED.floor_ppm if floor_ppm is None else floor_ppm)
            _same_model(ledger, model)
            if floor_ppm is not None and floor_ppm != ledger.floor_ppm:
                ledger.change(model, floor_ppm)
            for date, index in sorted(
                (calendar_date(day or one.date), index) for index, one in arrivals.items()
            ):
                one, path = arrivals[index], paths[index]
                if (earlier := ledger.with_digest(one.digest)) is not None:
                    receipts[index] = Receipt(path, earlier["id"], calendar_date(earlier["date"]))
                    continue
                key = ledger.enter(
                    TRIP, date, path, km=one.km if km is None else km, digest=one.digest, summary=one.summary
                )
                receipts[index] = Receipt(path, key, date, new=True, warnings=one.warnings)
            ledger.settle(keep_alarm=True)
        return receipts


def _same_model(ledger: Ledger, given: Model | None) -> Model:
    if given is not None and given != ledger.model:
        raise InputError(
            f"the store has another model for {ledger.name}. Leave the model out, or restart with it."
        )
    return ledger.model
