"""Text tables as people save them give the clean file's numbers, or a message."""

import csv
from datetime import datetime, timedelta

import numpy as np
import pytest

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Recording
from hotr_field.files import channels as table
from hotr_field.files import read
from hotr_field.files import text as delimited
from hotr_field.files.read import read_recording
from hotr_field.files.units import strain_scale
from hotr_field.files.write import write_recording

TIME = np.arange(400) / 6250
VALUES = np.round(np.random.default_rng(0).normal(0, 900, (400, 3)), 1)
HEADER = "time [s],a1 [um/m],a2 [um/m],a3 [um/m]"
GAUGES = HEADER.split(",", 1)[1]
START = datetime(2024, 3, 1, 23, 59, 59, 970000)  # the record passes midnight


def text(header=HEADER, stamp="{:.7f},".format, cell="{:.1f}".format, end=""):
    rows = [stamp(t) + ",".join(map(cell, row)) + end for t, row in zip(TIME, VALUES, strict=True)]
    return "\n".join([header, *rows]) + "\n"


def german(content):
    return content.replace(",", ";").replace(".", ",")


def clock(pattern):
    return lambda t: (START + timedelta(seconds=t)).strftime(pattern) + ","


def inserted(line, at=200, content=None):
    lines = (content or text()).split("\n")
    return "\n".join([*lines[:at], line, *lines[at:]])


@pytest.fixture
def load(tmp_path):
    def load(content, **options):
        path = tmp_path / "run.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_recording(path, **options)

    return load


MICRO = text().replace("um/m", "µm/m")
FORMS = {
    "plain": text(),
    **{f"separator {s!r}": text().replace(",", s) for s in ("\t", ";", "|", " ", "   ", ", ")},
    **{codec: MICRO.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    **{f"line end {end!r}": text().replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n")},
    "no last line end": text().rstrip(),
    "decimal comma": german(text()),
    "decimal comma and tabs": german(text()).replace(";", "\t"),
    "decimal comma and spaces": german(text()).replace(";", " "),
    "quoted decimal comma": "\n".join(
        '"' + line.replace(";", '","') + '"' for line in german(text()).split("\n")
    ),
    "thousands": text(cell='"{:,.1f}"'.format),
    "german thousands": german(text(cell="{:_.1f}".format)).replace("_", "."),
    "exponents": text(cell="{:+.5E}".format),
    "negatives in brackets": text(cell=lambda v: f"({-v:.1f})" if v < 0 else f"{v:.1f}"),
    "typographic minus": text().replace("-", "−"),
    "sep line": "sep=;\n" + german(text()),
    "trailing separator": text(HEADER + ",", end=","),
    "trailing separator in rows": text(end=","),
    "titles": "Rig 4, run 2\n\nDate,01/02/2024\nStart,12:30:01\nChannels,3,,\n,,,\n" + text(),
    "long preamble": "".join(f"key {n},{n}\n" for n in range(300)) + text(),
    "rows below the header": text(HEADER + "\nGain,1,1,1\nSensor,S1,S2,S3\nType,foil,foil,foil"),
    "commented header": "# made by a script\n# " + text(),
    "comment among rows": inserted("# marker, 1, 2, 3"),
    "empty cells row": inserted(",,,"),
    "repeated header": inserted(HEADER),
    "row written twice": inserted(text().split("\n")[200]),
    "footer": text() + "\nSamples,400\nEnd of data\n",
    "units row": text("Time,a1,a2,a3\ns,µε,microstrain,um/m"),
    "bracketed units row": text("Time,a1,a2,a3\n[s],[um/m],(um/m),[um/m]"),
    "labelled units row": text("Time,a1,a2,a3\nUnit,um/m,um/m,um/m"),
    "parentheses": text("Zeit (s),a1 (µm/m),a2(ue),a3 ( um/m )"),
    "suffixes": text("time_s,a1_ustrain,a2 / µm/m,a3 in um/m"),
    "text column": text(HEADER + ",note", end=',"ok, fine"'),
    "milliseconds": text("t [ms]," + GAUGES, lambda t: f"{1000 * t:.2f},"),
    "time without a unit": text("Time," + GAUGES),
    "time from an epoch": text(stamp=lambda t: f"{1.7e9 + t:.6f},"),
    "rounded time": text(stamp="{:.4f},".format),
    "time coarser than the samples": text(stamp="{:.3f},".format),
    "ISO timestamps": text("timestamp," + GAUGES, clock("%Y-%m-%dT%H:%M:%S.%f+01:00")),
    "date and clock": text("Date,Time," + GAUGES, clock("%d.%m.%Y,%H:%M:%S.%f")),
    "twelve-hour clock": text("When," + GAUGES, clock("%m/%d/%Y %I:%M:%S.%f %p")),
    "german timestamps": german(text("Zeit," + GAUGES, clock("%d-%m-%Y %H:%M:%S.%f"))).replace(
        "-03-", ".03."
    ),
    "row numbers": text("," + HEADER, lambda t: f"{round(t * 6250)},{t:.5f},"),
    "row numbers without a heading": text(HEADER, lambda t: f"{round(t * 6250)},{t:.5f},"),
    "comment column without cells": "Time,10:00:01.5,10:00:01.5,10:00:01.5\n" + text(HEADER + ",Comment"),
    "rate above the table": "Sample rate: 6.25 kHz\n" + text(GAUGES, lambda t: ""),
    "newest first": "\n".join([HEADER, *text().split("\n")[:0:-1]]),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_untidy_file_reads_like_the_clean_one(load, form):
    recording = load(FORMS[form])
    assert (recording.names, recording.warnings) == (("a1", "a2", "a3"), ())
    assert [strain_scale(unit) for unit in recording.units] == [1e-6] * 3
    assert recording.rate_hz == pytest.approx(6250, rel=1e-3 if "coarser" in form else 1e-4)
    np.testing.assert_array_equal(recording.samples, VALUES)
    np.testing.assert_array_equal(recording.ticks, np.arange(400))


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
def test_blocks_may_end_anywhere(load, monkeypatch, codec):
    monkeypatch.setattr(delimited, "_BLOCK_BYTES", 1001)
    content = inserted("# µµµ", content=MICRO).replace("\n", "\r\n")
    np.testing.assert_array_equal(load(content.encode(codec)).samples, VALUES)


@pytest.mark.parametrize(
    "content",
    [
        text(GAUGES, lambda t: ""),
        text("Sample," + GAUGES, lambda t: f"{round(t * 6250) + 1},"),
        text("Time," + GAUGES, lambda t: f"{1000 * t:.2f},"),
        text("Time," + GAUGES, clock("%H:%M:%S")),
    ],
    ids=["no time", "sample numbers", "s or ms", "whole seconds"],
)
def test_a_rate_is_asked_for_and_then_used(load, content):
    with pytest.raises(InputError, match="--rate HZ"):
        load(content)
    recording = load(content, rate_hz=6250, unit="strain")
    assert (recording.rate_hz, recording.units) == (6250, ("strain",) * 3)
    np.testing.assert_array_equal(recording.samples, VALUES)


@pytest.mark.parametrize("digits", [7, 4])
def test_lost_rows_become_jumps_in_the_ticks(load, digits):
    lines = np.array(text(stamp=lambda t: f"{t:.{digits}f},").split("\n")[1:-1])
    kept = np.delete(np.arange(400), [*range(100, 137), 250, 251, 252] + [300] * (digits == 7))
    recording = load("\n".join([HEADER, *lines[kept]]))
    np.testing.assert_array_equal(recording.ticks, kept)
    assert recording.rate_hz == pytest.approx(6250, rel=1e-4)


@pytest.mark.parametrize("blank", ["", "NaN", "#N/A", "OVER"])
@pytest.mark.parametrize("row", [0, 1, 300])
def test_a_cell_without_a_number_is_missing(load, blank, row):
    lines = text().split("\n")
    lines[row + 1] = f"{TIME[row]},{VALUES[row, 0]},{blank},{VALUES[row, 2]}"
    expected = VALUES.copy()
    expected[row, 1] = np.nan
    np.testing.assert_array_equal(load("\n".join(lines)).samples, expected)


def test_a_spreadsheets_serial_days_give_the_rate(load):
    found = load(text(header="Time," + GAUGES, stamp=lambda t: f"{45000.5 + t / 86400:.12f},"))
    assert found.rate_hz == pytest.approx(6250, rel=1e-4)
    assert "read as days" in found.warnings[0]


def test_a_last_line_that_is_cut_off_is_left_out(load):
    recording = load(text()[:-10])
    np.testing.assert_array_equal(recording.samples, VALUES[:-1])
    assert recording.warnings == ("Line 401 is cut short and was left out.",)


def test_a_row_of_totals_is_left_out_and_reported(load):
    recording = load(text() + "Mean,1.0,2.0,3.0\n")
    np.testing.assert_array_equal(recording.samples, VALUES)
    assert recording.warnings[0] == "'Mean' in line 402 is not a number and was left out."


def test_columns_without_a_header_are_numbered(load):
    assert load(text("")).names == ("column 2", "column 3", "column 4")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        (HEADER + "\n", {}, "empty"),
        ("Dear reader,\nthis is a letter.\n", {}, "empty"),
        (HEADER + "\n0,1,2,3\n", {}, "too short"),
        (bytes(range(256)) * 4, {}, "not a CSV, UFF or TDMS"),
        (b"PK\x03\x04", {}, "workbook"),
        (text().replace(".", ","), {}, "both the separator and the decimal mark"),
        (text(cell=lambda v: f'"{v:,.0f}"', stamp=lambda t: "", header=GAUGES), {}, "thousands separator"),
        (text(cell=lambda v: f"{v:.3f} µm/m"), {}, "cells carry a unit"),
        (inserted("0.03,1,2,3,4"), {}, "line 201 has 5 cells"),
        (text() + "1e300,1,2,3\n", {}, "leaps ahead at row 401"),
        (text() + text(), {}, "backwards at row 401"),
        (text(stamp=lambda t: f"{t + 3 * t * t:.7f},"), {}, "not evenly spaced"),
        (text(), {"rate_hz": 5000}, "6250 Hz, but --rate says 5000"),
        (text(), {"rate_hz": 0}, "positive"),
        (text(), {"unit": "volt"}, "not a unit of strain"),
    ],
    ids=lambda value: value if isinstance(value, str) and 0 < len(value) < 30 else "",
)
def test_bad_files_name_their_cause(load, content, options, message):
    with pytest.raises(InputError, match=message):
        load(content, **options)


@pytest.mark.parametrize(("module", "limit"), [(read, "MAX_FILE_BYTES"), (table, "MAX_VALUES")])
def test_files_past_a_limit_are_refused(load, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1000)
    with pytest.raises(InputError, match="too large"):
        load(text())


def test_a_written_recording_reads_back_and_holds_no_formula(tmp_path):
    names = ("=cmd|x", 'a, "b"', "-1", "'@µ", "rpm [raw]", "7")
    samples = np.random.default_rng(1).normal(0, 1e-4, (50, 6))
    samples[7, 2] = np.nan
    ticks = np.r_[0:20, 30:60]
    path = tmp_path / "out.csv"
    write_recording(Recording(names, samples, 5120.5, ["m/m"] * 4 + ["", "V"], ticks=ticks), path)
    assert not any(cell[0] in "=+-@" for cell in next(csv.reader(path.read_text("utf-8").split("\n"))))
    found = read_recording(path)
    assert (found.names, found.units) == (names, ("um/m",) * 4 + ("", "V"))
    assert found.rate_hz == pytest.approx(5120.5, rel=1e-7)
    np.testing.assert_array_equal(found.ticks, ticks)
    np.testing.assert_allclose(found.samples, samples * np.repeat([1e6, 1], [4, 2]), rtol=1e-8)
    with pytest.raises(InputError, match="--force"):
        write_recording(found, path)
