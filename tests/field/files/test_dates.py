"""A recording knows when it started, if its file says so beyond doubt."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from scipy.io import savemat

from hotr_field.files.dates import stated_start
from hotr_field.files.gauges import read_signals
from hotr_field.files.read import read_recording
from tests.field.files.exports import GAUGES, LAYOUTS, NAMES, RATE, START, VALUES, dataset, rows, write_tdms

WHEN = datetime(2024, 3, 1, 14, 5, 9)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Date,2024/03/01\nTime,14:05:09", WHEN),
        ("01.03.2024\n14:05:09", WHEN),
        ("T0 =01.03.24 14:05:09", WHEN),
        ("01-Mar-24 14:05:09", WHEN),
        ("Recorded: March 1, 2024 2:05:09 PM", WHEN),
        ("Fri Mar  1 14:05:09 2024", WHEN),
        ("# 2024-03-01T14:05:09+01:00", WHEN.replace(tzinfo=timezone(timedelta(hours=1)))),
        ("Calibrated 2023-01-05\nCreated 2024-04-02\nStart_time: 2024-03-01 14:05:09", WHEN),
        ("Date: 3/14/2024", datetime(2024, 3, 14)),
        ("Date: 14/3/2024", datetime(2024, 3, 14)),
        ("Date: 3/1/2024", None),
        ("Date: 2024-13-45", None),
        ("Last calibration: 2023-01-05\nFirmware 10.11.12\nHost 10.10.10.10\nLogger 1.2.24", None),
    ],
)
def test_dates_in_a_header(text, expected):
    assert stated_start(text.split("\n")) == expected


def files(path):
    for layout, zone in {"Campbell": None, "LabVIEW": None, "Keyence": None, "Unix time in ms": UTC}.items():
        path.write_text(LAYOUTS[layout], "utf-8")
        yield zone
    days = (START - datetime(1899, 12, 30)) / timedelta(days=1)
    lines = rows("{a},{b},{c}").split()
    path.write_text(
        f"Time,{NAMES}" + "".join(f"{days + n / RATE / 86400!r},{x}\n" for n, x in enumerate(lines))
    )
    yield None
    timing = {"wf_increment": 1 / RATE, "wf_start_time": np.datetime64(START)}
    write_tdms(path, *(("Run", g, x, timing) for g, x in zip(GAUGES, VALUES.T, strict=True)))
    yield UTC
    sets = b"".join(map(dataset, GAUGES, VALUES.T))
    path.write_bytes(sets.replace(b"NONE\n" * 5, b"NONE\nNONE\n01-Mar-24 14:05:09\nNONE\nNONE\n"))
    yield None
    savemat(
        path, dict(zip(GAUGES, VALUES.T, strict=True), fs=RATE, info={"date": str(START)}), appendmat=False
    )
    yield None


def test_each_format_gives_its_start(tmp_path):
    for zone in files(path := tmp_path / "run"):
        for recording in (read_recording(path), read_signals(path, GAUGES).recording):
            assert abs(recording.started - WHEN.replace(tzinfo=zone)) < timedelta(seconds=1)


def test_a_plain_file_has_no_start(tmp_path):
    (tmp_path / "run.csv").write_text(LAYOUTS["pandas, seconds"])
    assert read_recording(tmp_path / "run.csv").started is None
