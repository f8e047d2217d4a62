"""The cells of a text table: numbers, clock times and durations as people and programs write them."""

import csv
import math
import re
from functools import lru_cache

from hotr_field.files.channels import CLOCK
from hotr_field.files.units import time_scale

CLOCK_TIME, DURATION = ":", "s"  # in place of a decimal mark, for a column of 14:05:09.5 or of 125 µs
TIME_UNITS = {CLOCK_TIME: CLOCK, DURATION: "s"}  # of the values that such columns give

_LONGEST_TIME = 50  # characters
_COMMENT_STARTS = ("#", "%", "//", "!")
_SHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])")
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d?))?(?:[.,:](\d+(?:[.:]\d{3}\b)*))?\s*([ap]m)?", re.IGNORECASE)
_TIDY = str.maketrans(
    {"−": "-", "–": "-", "－": "-", "．": ".", "D": "e", "d": "e"} | dict.fromkeys("'’\"\xa0\u202f\u2009")
)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, group in (".,", ",.")
}
_DURATION = re.compile(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*([^\W\d]+)")


def split(line: str, separator: str) -> list[str]:
    """The cells of one line, without their quotes and padding."""
    if '"' not in line:
        return line.split() if separator == " " else [cell.strip() for cell in line.split(separator)]
    try:
        text = line.strip() if separator == " " else line
        return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def is_comment(line: str) -> bool:
    """Whether a line is a remark. A spreadsheet's error, such as #N/A, is a missing value instead."""
    text = line.lstrip(' "')
    return text.startswith(_COMMENT_STARTS) and not _SHEET_ERROR.match(text)


def number(cell: str, mark: str = ".") -> float:
    """The cell's value, or NaN. ``mark`` is the decimal mark; the other one may group thousands."""
    try:
        if mark == ".":
            return float(cell)
        if "." not in cell:
            return float(cell.replace(",", "."))
    except ValueError:
        pass
    text = cell.translate(_TIDY).strip()
    if negative := re.fullmatch(r"\(([\d.,]+)\)|([\d.,]+)-", text):  # as spreadsheets may format them
        text = "-" + (negative[1] or negative[2])
    if _GROUPED[mark].fullmatch(text):
        text = text.replace("," if mark == "." else ".", "").replace(" ", "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def is_number(cell: str) -> bool:
    """Whether the cell holds a number, with either decimal mark."""
    return not math.isnan(number(cell)) or ("," in cell and not math.isnan(number(cell, ",")))


def decimal_mark(cells: list[str]) -> str | None:
    """The decimal mark that these numbers prove, if any: 0,5 and 1.234,5 do, but 1,234 does not."""
    for cell in cells:
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        if mark in cell and not _GROUPED["." if mark == "," else ","].fullmatch(cell.translate(_TIDY)):
            return mark
    return None


def clock_seconds(cell: str) -> float:
    """Seconds since midnight in a timestamp or a clock time, or NaN. The date is not needed."""
    match = _CLOCK.search(cell)
    if match is None:
        return math.nan
    hours, minutes, seconds, fraction, half = match.groups()
    if seconds is None and fraction:  # mm:ss.000, as spreadsheets show short times
        hours, minutes, seconds = 0, hours, minutes
    hour = int(hours) if half is None else int(hours) % 12 + 12 * (half.lower() == "pm")
    digits = (fraction or "0").replace(".", "").replace(":", "")  # they may stand in threes: .000.125
    return 3600 * hour + 60 * int(minutes) + float(f"{seconds or 0}.{digits}")


def duration_seconds(cell: str) -> float:
    """The seconds in a cell such as ``125 us``, or NaN. Zero needs no unit."""
    match = _DURATION.fullmatch(cell.strip().removeprefix("PT"))  # PT0.5S is ISO 8601
    if match and (scale := time_scale(match[2])):
        return number(match[1].replace(",", ".")) * scale
    return 0.0 if number(cell) == 0 else math.nan


def value(cell: str, mark: str) -> float:
    """What a cell holds, or NaN, in a column with this decimal mark or kind of time."""
    if mark == CLOCK_TIME:
        return clock_seconds(cell)
    return duration_seconds(cell) if mark == DURATION else number(cell, mark)


def time_mark(cell: str) -> str | None:
    """The kind of time that a cell holds, if it is no plain number."""
    if len(cell) > _LONGEST_TIME or is_number(cell):
        return None
    if not math.isnan(clock_seconds(cell)):
        return CLOCK_TIME
    return None if math.isnan(duration_seconds(cell)) else DURATION


@lru_cache(maxsize=64)  # each heading is asked about many times
def is_value(cell: str) -> bool:
    """Whether the cell holds a number or a time."""
    return is_number(cell) or time_mark(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether a cell is blank or one of the usual marks for no value."""
    return cell.casefold().strip("-+") in ("", "nan", "na", "n/a", "null") or bool(_SHEET_ERROR.match(cell))


def share_of_values(row: list[str]) -> float:
    """How much of a row is numbers and clock times, its missing values apart."""
    cells = [cell for cell in row if not is_missing(cell)]
    return sum(map(is_value, cells)) / max(len(cells), 1)
