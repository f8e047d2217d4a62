"""The store: order, duplicates, taking back, restarts, and all that can go wrong with a file."""

import datetime
import multiprocessing
import os
import shutil
import signal
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from hotr_core import InputError, Recording, load_model
from hotr_field import Monitor
from hotr_field.season import ledger
from hotr_field.season.store import model_from_json, model_json
from tests.field.season.days import MODEL, SOUND_DAYS, add, date, measured, recorded

SAMPLE = Path(__file__).parents[2] / "data" / "fleet-format-1.db"
forks = pytest.mark.skipif(sys.platform != "linux", reason="needs fork")


def sql(path, statement):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(statement).fetchall()


def started(function, *arguments):
    process = multiprocessing.get_context("fork").Process(target=function, args=arguments)
    process.start()
    return process


def ended(process):
    process.join(300)
    return process.exitcode


def test_the_order_of_arrival_does_not_matter(fleet):
    assert add(fleet, [4, 0, 3, 1, 2], name="B") == replace(add(fleet, range(5), name="C"), wheelset="B")


def test_the_same_samples_count_once_under_any_date(fleet):
    before, first = fleet.status("A"), fleet.history("A")[3]
    receipt = fleet.add("A", recorded(3), date="2027-01-01")
    assert (receipt.new, receipt.number, receipt.date) == (False, first.number, date(3))
    assert fleet.status("A") == before


def test_a_trip_taken_back_leaves_no_trace(fleet):
    before = fleet.status("A")
    assert add(fleet, [SOUND_DAYS], lambda day: measured(day, 10)).state == "alarm"
    assert [entry.date for entry in fleet.take_back("A", str(date(SOUND_DAYS)))] == [date(SOUND_DAYS)]
    assert fleet.status("A") == before
    with pytest.raises(InputError, match="no trip 999"):
        fleet.take_back("A", 1, 999)
    fleet.take_back("A", *(entry.number for entry in fleet.history("A")))
    assert fleet.status() == []


def test_a_late_trip_does_not_end_an_alarm(fleet, monkeypatch):
    raised = add(fleet, [SOUND_DAYS + 1], lambda day: measured(day, 10))
    monkeypatch.setattr(
        "hotr_field.season.watch.Watch._evidence", lambda self, changes, free: (-9.0, 0, free)
    )
    late = add(fleet, [SOUND_DAYS])
    assert (late.state, late.since) == ("alarm", raised.since) and "no longer show" in late.warnings[-1]


def test_a_restart_begins_anew_and_may_change_the_model(fleet):
    add(fleet, [SOUND_DAYS], lambda day: measured(day, 10))
    fleet.restart("A", note="new axle")
    assert (fleet.status("A").state, fleet.status("A").trips) == ("learning", 0)
    assert add(fleet, [SOUND_DAYS + 1]).trips == 1
    assert [entry.kind for entry in fleet.history("A")[-3:]] == ["trip", "restart", "trip"]
    other = replace(MODEL, gauges=MODEL.gauges[:12], elements=(24, 2, 12))
    with pytest.raises(InputError, match="another model"):
        fleet.add("A", recorded(0), model=other, date=date(40))
    with pytest.raises(InputError, match="entries after"):
        fleet.restart("A", model=other, date=date(2))
    fleet.restart("A", model=other)
    assert fleet.model("A") == other


def test_the_date_comes_from_the_recording_unless_it_is_given(fleet):
    plain = Recording(MODEL.names, recorded(SOUND_DAYS).samples, 1000, "m/m")
    with pytest.raises(InputError, match="holds no date"):
        fleet.add("A", plain)
    dated = Recording(plain.names, plain.samples, 1000, "m/m", started=datetime.datetime(2026, 5, 4, 23, 59))
    assert fleet.add("A", dated).date == datetime.date(2026, 5, 4)
    assert fleet.add("B", dated, model=MODEL, date="2026-06-01").date == datetime.date(2026, 6, 1)
    assert fleet.status("B").km == pytest.approx(12 / 3600 * 100, rel=0.6)  # 12 s at 60 to 140 km/h


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("A", {"date": "1.3.2026"}, "like 2026-03-01"),
        ("A", {"km": -1}, "distance"),
        ("A", {"km": float("nan")}, "distance"),
        ("a\nb", {}, "one line"),
        ("Aa", {}, "did you mean A.*needs its model"),
        ("B", {"model": "beam"}, "needs an axle"),
    ],
)
def test_bad_input_changes_nothing(fleet, tmp_path, name, keys, message):
    before = (tmp_path / "fleet.db").read_bytes()
    with pytest.raises(InputError, match=message):
        fleet.add(name, measured(SOUND_DAYS), **{"date": "2026-06-01"} | keys)
    assert (tmp_path / "fleet.db").read_bytes() == before


def test_a_trip_takes_far_less_than_50_kb(sound_store):
    assert sql(sound_store, "SELECT max(length(summary)) FROM entries")[0][0] < 6000
    assert sound_store.stat().st_size < 20_000 * SOUND_DAYS


@pytest.mark.parametrize("name", ["axle", "wheelset", "wheelset24"])
def test_a_model_survives_as_json(name):
    assert model_from_json(model_json(load_model(name))) == load_model(name)


@pytest.mark.parametrize("kind", ["text", "another database", "newer", "cut short"])
def test_a_file_that_cannot_be_used_is_left_as_it_is(sound_store, tmp_path, kind):
    path = tmp_path / "other.db"
    if kind == "another database":
        sql(path, "PRAGMA journal_mode = WAL"), sql(path, "CREATE TABLE trips (x)")
    elif kind == "newer":
        sql(shutil.copy(sound_store, path), "PRAGMA user_version = 2")
    else:
        path.write_bytes(b"time,a1\n0,1\n" if kind == "text" else sound_store.read_bytes()[:9000])
    before = path.read_bytes()
    with pytest.raises(
        InputError, match={"newer": "format 2", "cut short": "malformed"}.get(kind, "not a store")
    ):
        add(Monitor(path), [0])
    assert path.read_bytes() == before and [*tmp_path.iterdir()] == [path]


def test_a_lost_state_is_made_again_and_a_damaged_trip_is_named(fleet, tmp_path):
    expected = add(Monitor(shutil.copy(tmp_path / "fleet.db", tmp_path / "copy.db")), [SOUND_DAYS])
    sql(tmp_path / "fleet.db", "UPDATE states SET state = x'00'")
    assert add(fleet, [SOUND_DAYS]) == expected
    sql(tmp_path / "fleet.db", "UPDATE entries SET summary = substr(summary, 1, 900) WHERE id = 5")
    with pytest.raises(InputError, match="trip 5 of A"):
        fleet.take_back("A", 2)
    assert len(fleet.take_back("A", 5)) == 1


@forks
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
class TestOtherProcesses:
    def test_a_kill_while_writing_loses_no_earlier_trip(self, fleet, tmp_path):
        def die_before_the_commit():
            def settle(self, keep_alarm, settle=ledger.Ledger.settle):
                self.db.execute("PRAGMA cache_size = 1")  # so that the changes reach the file
                settle(self, keep_alarm)
                os.kill(os.getpid(), signal.SIGKILL)

            ledger.Ledger.settle = settle
            add(fleet, [SOUND_DAYS])

        before, content = fleet.status("A"), (tmp_path / "fleet.db").read_bytes()
        assert ended(started(die_before_the_commit)) == -signal.SIGKILL
        assert (tmp_path / "fleet.db").read_bytes() != content
        assert Monitor(tmp_path / "fleet.db").status("A") == before
        assert add(fleet, [SOUND_DAYS]).trips == SOUND_DAYS + 1

    def test_a_full_disk_loses_no_earlier_trip(self, fleet, tmp_path):
        def fill():
            import resource

            size = (tmp_path / "fleet.db").stat().st_size
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
            with pytest.raises(InputError, match="disk full"):
                add(fleet, range(3), name="B")

        before = fleet.status()
        assert ended(started(fill)) == 0
        assert fleet.status() == before and sql(tmp_path / "fleet.db", "PRAGMA integrity_check") == [("ok",)]

    def test_two_writers_at_once_both_succeed(self, fleet, tmp_path):
        def write(days):
            add(Monitor(tmp_path / "new.db"), days)

        writers = [started(write, range(first, 8, 2)) for first in (0, 1)]
        assert [ended(writer) for writer in writers] == [0, 0]
        assert Monitor(tmp_path / "new.db").status("A") == replace(
            add(fleet, range(8), name="B"), wheelset="A"
        )


def test_the_sample_store_of_format_1_opens_and_goes_on(tmp_path):
    """A has this season's first three days, and B day 24 with a 10 mm crack. Never write it anew."""
    fleet = Monitor(shutil.copy(SAMPLE, tmp_path / "old.db"))
    assert [(one.wheelset, one.state, one.trips) for one in fleet.status()] == [
        ("B", "alarm", 1),
        ("A", "learning", 3),
    ]
    assert fleet.model("A").names == MODEL.names
    fleet.add("A", measured(3), date=date(3))
    fleet.add("B", measured(0), date=date(0))
    fleet.take_back("A", date(1))
    assert [(one.state, one.trips) for one in fleet.status()] == [("alarm", 2), ("learning", 3)]
    assert fleet.status("B").crack.depth_mm == pytest.approx(10, rel=0.25)
