"""The fast parser gives what Python's float gives, or nothing."""

import itertools

import numpy as np
import pytest

from hotr_field.files import text
from hotr_field.files.bulk import parse_rows
from hotr_field.files.layout import find_layout
from hotr_field.files.read import read_recording
from hotr_field.files.stated import Stated
from tests.field.files.exports import NAMES, TIMED, VALUES


def parse_numbers(lines, separator, mark, width):
    return parse_rows(lines, find_layout([separator.join([f"0{mark}5"] * width)] * 9, Stated()))


@pytest.mark.parametrize("form", ["{!r}", "{:.3f}", "{:+.6E}", "{:.0f}", "{:.9g}"])
@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", ","), (" ", ".")])
def test_numbers_are_read_to_the_last_bit(form, separator, mark):
    rng = np.random.default_rng(0)
    cells = [
        list(map(form.format, row))
        for row in (rng.normal(size=(300, 4)) * 10.0 ** rng.integers(-20, 20, (300, 4))).tolist()
    ]
    lines = "\n".join(separator.join(cell.replace(".", mark) for cell in row) for row in cells)
    np.testing.assert_array_equal(
        parse_numbers(lines, separator, mark, 4), [list(map(float, row)) for row in cells]
    )


def test_no_cell_is_read_in_part():
    for cell in ("".join(letters) for n in range(4) for letters in itertools.product("1.e-+ ,", repeat=n)):
        for lines in (f"{cell},2\n3,4\n", f"2,3\n4,{cell}\n"):
            if (found := parse_numbers(lines, ",", ".", 2)) is not None:
                cells = [[float(x or "nan") for x in line.split(",")] for line in lines.splitlines()]
                np.testing.assert_array_equal(found, cells)


def test_a_quote_that_is_never_closed_swallows_no_row(tmp_path):
    lines = [f"{line},ok" for line in TIMED.split()]
    lines[300] = lines[300].replace("ok", '"ok')
    (tmp_path / "run.csv").write_text(f"time [s],{NAMES[:-1]},note\n" + "\n".join(lines))
    np.testing.assert_array_equal(read_recording(tmp_path / "run.csv").samples, VALUES)


def test_lines_are_still_counted(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK_BYTES", 2000)
    (tmp_path / "run.csv").write_text(f"time [s],{NAMES}{TIMED}0.075,1")
    recording = read_recording(tmp_path / "run.csv")
    np.testing.assert_array_equal(recording.samples, VALUES)
    assert recording.warnings == ("Line 602 is cut short and was left out.",)
