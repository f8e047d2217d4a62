"""``hotr monitor``, and the fleet's report."""

import json
from html import escape

import pytest

from hotr_field import write_fleet_report, write_recording
from hotr_field.cli.main import main
from tests.field.season.days import SOUND_DAYS, add, date, measured, recorded


@pytest.fixture
def hotr(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(["monitor", *line.split()])
        out, err = capsys.readouterr()
        return status, [json.loads(row) for row in out.splitlines()] if "--json" in line else out, err

    return run


def test_a_wheelset_from_its_first_trip_to_a_restart(hotr, tmp_path):
    write_recording(recorded(0), "one.csv")
    write_recording(recorded(SOUND_DAYS, 10), "two.csv")
    for line in ("status new.db", "add new.db W one.csv", "add new.db W one.csv --model wheelset24 --date x"):
        assert hotr(line)[0] == 2 and not (tmp_path / "new.db").exists()
    status, out, _ = hotr("add new.db W one.csv --model wheelset24 --date 2026-03-01 --km 412")
    assert status == 0 and "added as trip 1" in out and "learning" in out

    status, receipts, err = hotr("add new.db W one.csv missing.csv two.csv --date 2026-03-02 --km 400 --json")
    assert status == 2 and "missing.csv" in err and [one["new"] for one in receipts] == [False, False, True]
    (line,) = hotr("status new.db --json --alarms-per-year 0.001 --limit 20")[1]
    assert [line[key] for key in ("wheelset", "trips", "state", "since", "km")] == [
        "W",
        2,
        "alarm",
        "2026-03-02",
        812,
    ]
    assert line["interval"]["depth_mm"][0] < 10 < line["interval"]["depth_mm"][1]
    assert set(line["crack"]) == set(line["interval"]) == {"x_mm", "depth_mm", "angle_deg"}

    assert "learning" in hotr("clear new.db W --note inspected")[1]
    assert hotr("take-back new.db W 2")[0] == hotr("restart new.db W")[0] == 0
    assert [entry["kind"] for entry in hotr("history new.db W --json")[1]] == ["trip", "clear", "restart"]
    assert "inspected" in hotr("history new.db W")[1]
    assert hotr("status new.db W --report new.db --force")[0] == hotr("status new.db V")[0] == 2
    assert hotr("status new.db --alarms-per-year 5")[0] == 2
    assert hotr("status new.db --report new.html")[0] == 0


def test_a_cluster_summarises_as_this_process_does(fleet, cluster):
    settings = {"model": "wheelset24", "date": date(0)}
    fleet.add_all("B", [recorded(0), recorded(1)], scheduler=cluster.address, **settings)
    fleet.add_all("C", [recorded(0), recorded(1)], workers=1, **settings)
    assert fleet.status("B").trips == 2 and fleet.status("B").evidence == fleet.status("C").evidence


def test_the_report_has_the_worst_first_and_names_stay_text(fleet, tmp_path):
    name = "<img src=x onerror=alert(1)> {{ 7 * 7 }} $x$"
    add(fleet, [0], name="0 young")
    add(fleet, [SOUND_DAYS], lambda day: measured(day, 10), name=name)
    write_fleet_report(tmp_path / "fleet.html", fleet)
    page = (tmp_path / "fleet.html").read_text("utf-8")
    assert name not in page and page.index(escape(name)) < page.index("0 young") < page.index("<h2>A</h2>")
    assert "left wheel seat" in page and "not a permit to run" in page and "not yet known" in page
