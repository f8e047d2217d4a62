"""Workbooks, written by XlsxWriter."""

import zipfile
from datetime import timedelta

import pytest
import xlsxwriter

from hotr_core.base.errors import InputError
from hotr_field.files import channels
from hotr_field.files.read import read_recording
from tests.field.files.exports import GAUGES, START, TIME, VALUES, check

HEADINGS = ["time [s]", *(f"{gauge} [µm/m]" for gauge in GAUGES)]
ROWS = [[t, *row] for t, row in zip(TIME, VALUES, strict=True)]
PLAIN = [HEADINGS, *ROWS]


def save(path, sheets, corner=(0, 0)):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm:ss.000"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for n, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(corner[0] + n, corner[1], row)
    return path


BOOKS = {
    "plain": {"Data": PLAIN},
    "titles and a row of units": {
        "Data": [["Rig 4, run 2"], [], ["Date", START], ["Time", *GAUGES], ["s", "ue", "ue", "ue"], *ROWS]
    },
    "numbers kept as text": {"Data": [HEADINGS, *([f"{x}".replace(".", ",") for x in row] for row in ROWS)]},
    "a heading on two lines": {"Data": [[heading.replace(" ", "\n") for heading in HEADINGS], *ROWS]},
    "other sheets": {
        "Empty": [],
        "Notes": [GAUGES, [2.1, 2.0, 2.1], [120, 120, 350]],
        "Slow": [["time [s]", "oil [°C]"], *([n, 20.5] for n in range(900))],
        "Data": PLAIN,
    },
    "the rate on another sheet": {"Info": [["Sample rate", 8000]], "Data": [row[1:] for row in PLAIN]},
    "a sheet for each gauge": {g: [[row[0], row[n]] for row in PLAIN] for n, g in enumerate(GAUGES, 1)},
    "timestamps": {
        "Data": [
            ["Rate", "8 kHz"],
            ["When", *HEADINGS[1:]],
            *([START + timedelta(seconds=r[0]), *r[1:]] for r in ROWS),
        ]
    },
    "notes beside the table": {"Data": [HEADINGS, ROWS[0] + ["", "checked"], *ROWS[1:]]},
}


@pytest.mark.parametrize("corner", [(0, 0), (3, 2)])
@pytest.mark.parametrize("form", BOOKS)
def test_a_sheet_reads_like_a_text_table(tmp_path, form, corner):
    check(save(tmp_path / "run.xlsx", BOOKS[form], corner))


def test_a_stray_cell_far_away_is_refused_before_it_fills_memory(tmp_path):
    path = save(tmp_path / "run.xlsx", {"Data": dict(enumerate(PLAIN)) | {10**6: [None] * 16000 + [1]}})
    with pytest.raises(InputError, match="reaches row 1,000,001 and column 16,001"):
        read_recording(path)


@pytest.mark.parametrize(("limit", "size"), [("MAX_FILE_BYTES", 50_000), ("MAX_VALUES", 2000)])
def test_limits_hold_after_unpacking(tmp_path, monkeypatch, limit, size):
    path = save(tmp_path / "run.xlsx", {"Data": PLAIN})
    assert path.stat().st_size < 50_000
    monkeypatch.setattr(channels, limit, size)
    with pytest.raises(InputError, match="too large"):
        read_recording(path)


def test_other_archives_and_empty_or_damaged_workbooks_are_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "archive", "w") as archive:
        archive.writestr("run.csv", "1,2\n")
    save(tmp_path / "empty", {"Notes": [["nothing yet"]]})
    (tmp_path / "damaged").write_bytes(save(tmp_path / "run", {"Data": PLAIN}).read_bytes()[:-900])
    for cause in ("archive", "empty", "damaged"):
        with pytest.raises(InputError, match=f": .*{cause}"):
            read_recording(tmp_path / cause)
