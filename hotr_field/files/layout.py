"""Where a text table's rows of data begin, and how they are written."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from hotr_core.base.errors import InputError
from hotr_field.files.cells import (
    CLOCK_TIME,
    decimal_mark,
    is_comment,
    is_missing,
    is_number,
    is_value,
    share_of_values,
    split,
    time_mark,
    value,
)
from hotr_field.files.channels import NotARecording
from hotr_field.files.header import Header, read_beside, read_header
from hotr_field.files.settings import setting
from hotr_field.files.stated import Stated
from hotr_field.files.units import is_unit, name_and_unit, strain_scale

HEAD_LINES = 2000  # the table must begin in the first three quarters of these
_SEPARATORS = ("\t", ";", "|", ",", " ")
_SAMPLE_ROWS = 13
_FIRST_RUN = 5  # fewer rows of numbers before a line of words, or a blank one, belong to the header
_LONGEST_INSET = 32  # and so do fewer than these, before a new row of headings
_MOST_COLUMNS, _MANY_COLUMNS = 20_000, 200
_SOME_VALUES = 0.25  # the share of a row of data that is numbers, at least
_SETTINGS_ROWS = 40  # settings beside the samples stand in so many rows at most
_SAME_STEP = 0.01  # the share by which two steps of time may differ
_RISING = 0.8  # the share of its steps in which a time rises, where another table may begin among them
_OPENS_WITH_NUMBER = re.compile(r"[\s\",;|]*[-+−(]?\.?\d")
_WITH_UNIT = re.compile(r"(?<![\w.])-?\d[\d.]{0,20}(?:e[-+]?\d+)? ?([^\W\d][^\s,;|\"]+)", re.IGNORECASE)


@dataclass(frozen=True)
class TableLayout:
    """Where the data are in a text table, and how they are written.

    Attributes:
        separator: between cells; a space stands for any run of blanks.
        first_line: the first line of data, from 0.
        width: cells in a row.
        full: the cells that most rows fill.
        columns: the cells that hold numbers or times.
        marks: the decimal mark of each of the ``columns``, or its kind of time.
        opens_blank: whether the first cell is blank in the data, and only labels the rows of a header.
        lone: whether there is one channel, besides any time and row number.
        beside: the cells that hold settings in the first rows, and nothing after those.
        header: what the lines above the data say of each cell.
    """

    separator: str
    first_line: int
    width: int
    full: tuple[int, ...]
    columns: tuple[int, ...]
    marks: tuple[str, ...]
    opens_blank: bool
    lone: bool
    beside: tuple[int, ...]
    header: Header


def find_layout(lines: list[str], stated: Stated) -> TableLayout:
    """The layout of a table that begins with these lines, as far as it is not ``stated``."""
    skipped = (stated.first_row or 1) - 1
    filled = [
        n
        for n, line in enumerate(lines[skipped:], skipped)
        if line[:1].isdigit() or (line.strip(" \t,;|") and not is_comment(line))
    ]
    if not filled:
        raise NotARecording(
            "the recording is empty" + f" from line {stated.first_row} on" * bool(stated.first_row) + "."
        )
    sample = _sample([lines[n] for n in filled])
    _refuse_units_in_cells(sample[-1])
    separator = stated.separator or _find_separator(sample)
    rows = [row for line in sample if share_of_values(row := split(line, separator)) >= _SOME_VALUES]
    if not rows:
        raise NotARecording(
            "the recording is empty: it has no rows of numbers. If it has, state its --layout."
        )
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if width > _MOST_COLUMNS or (width > _MANY_COLUMNS and len(filled) < _LONGEST_INSET):
        raise InputError(f"it has {width:,} columns and few rows. Each channel must be a column.")
    cells = list(zip(*(row for row in rows if len(row) == width), strict=True))
    values = [[cell for cell in column if is_value(cell)] for column in cells]
    full = [c for c in range(width) if 2 * len(values[c]) > len(cells[c])]
    clocks = {c: time_mark(values[c][-1]) == CLOCK_TIME for c in full}
    opens_blank = not any(cells[0]) and full[:1] == [1]
    first = filled[0] if stated.first_row else _first_row(lines, filled, separator, clocks, opens_blank)
    top = [split(line, separator) for line in lines[first : first + _SETTINGS_ROWS]]
    settings = _settings_beside(top, full) if separator != " " else {}
    beside = tuple(c for key in settings for c in (key, key + 1, key + 2) if c not in full)
    # Slow channels may fill only the first rows, and their cells may be left off the others.
    opening = ["" if c in beside else cell for c, cell in enumerate(top[0])]
    if len(opening) > width and is_value(opening[-1]) and separator != " ":
        extra = len(opening) - width
        width, cells, values = width + extra, cells + [()] * extra, values + [[] for _ in range(extra)]
    labelled = 0 if is_value(opening[0]) or is_missing(opening[0]) or not full else full[0]
    for c, cell in list(enumerate(opening[:width]))[labelled:]:
        values[c] += [cell] if is_value(cell) and all(map(is_missing, cells[c])) else []
    used = [c for c in range(width) if values[c] and c not in beside]
    if not used:
        raise NotARecording("the recording is empty: it has no column of numbers.")
    marks = _find_marks(values, stated.decimal)
    numbered = width - 1 in full and all(map(str.isdigit, cells[0]))
    lone = len(used) <= 3 and all(_rises(values[c], marks[c]) for c in used[:-1])
    above = lines[:first] + [separator.join(["x"] * width)] * bool(stated.columns)
    header = read_header(above, separator, width, used, marks[used[-1]], numbered, lone)
    for key, pairs in settings.items():
        read_beside(pairs, _served(key, full, leads=min(settings) < full[0]), header, marks[used[-1]])
    for c in used:
        if c + 1 < width and len(set(cells[c + 1])) == 1 and is_unit(cells[c + 1][0]):
            header.units[c] = header.units[c] or cells[c + 1][0]  # a unit in a cell of its own
    labels = {
        c: cells[c - 1][0].rstrip(":= ")
        for c in used
        if c and c - 1 not in used and len(set(cells[c - 1])) == 1
    }
    if (
        len({label for label in labels.values() if label and not is_unit(label)}) > 1
    ):  # a name in a cell of its own
        header.names[:] = [name or labels.get(c, "") for c, name in enumerate(header.names)]
    # A named column that is blank so far is a channel too; one of words, or under a setting's key, is not.
    named = [
        c
        for c, name in enumerate(header.names)
        if name and c not in beside and setting(name)[0] not in ("offset", "perhaps step")
    ]
    columns = [c for c in range(width) if c in used or (c in named and all(map(is_missing, cells[c])))]
    if stated.columns:
        columns = _as_stated(stated.columns, header, used)
    opens_blank = opens_blank and 0 not in used and 0 not in beside
    columns = columns[1:] if opens_blank and columns[0] == 0 else columns
    marks = tuple(marks[c] for c in columns)
    full = [c for c in full if c in columns] or columns
    return TableLayout(
        separator, first, width, tuple(full), tuple(columns), marks, opens_blank, lone, beside, header
    )


def _rises(cells: list[str], mark: str) -> bool:
    """Whether cells from all over a column rise, as those of time do."""
    steps = np.diff([value(cell, mark) for cell in cells])
    return bool(len(steps) and np.mean(steps >= 0) >= _RISING and steps.max() > 0)


def _settings_beside(top: list[list[str]], full: list[int]) -> dict[int, list[list[str]]]:
    """Settings in the first rows, beside the samples: by the column of their keys, each key and value."""
    found = {}
    for c in sorted(set(range(max(map(len, top)) - 1)) - set(full)):
        if c + 1 not in full:
            entries = [
                row[c : c + 2 + (c + 2 not in full)]
                for row in top
                if len(row) > c + 1 and row[c] and row[c + 1]
            ]
            if any(setting(key)[0] for key, *_ in entries) and full and c - 1 not in found:
                found[c] = entries
    return found


def _served(key: int, full: list[int], leads: bool) -> list[int]:
    """The unbroken run of full columns that settings describe: the next if they lead, else the one before."""
    side = [c for c in full if c > key] if leads else [c for c in reversed(full) if c < key]
    return sorted(c for n, c in enumerate(side) if abs(c - side[0]) == n)


def _as_stated(headings: tuple[str, ...], header: Header, used: list[int]) -> list[int]:
    """The columns that the user gave a heading, which the header then has too."""
    named = [c for c, heading in enumerate(headings) if heading not in ("", "-")]
    if not named or len(headings) <= used[-1] or named[-1] >= len(header.names):
        raise InputError(
            f"its rows have {len(header.names)} cells, but the layout's columns list {len(headings)}. Give a "
            "heading for each cell, and - for one to leave out."
        )
    for c in named:
        header.names[c], unit = name_and_unit(headings[c])
        header.units[c], header.aliases[c] = unit or header.units[c], ()
    return named


def _sample(lines: list[str]) -> list[str]:
    """Lines that are most likely data: some from all over the last quarter, and its last few."""
    numeric = [line for line in lines if line[:1].isdecimal() or _OPENS_WITH_NUMBER.match(line)]
    likely = numeric if len(numeric) >= max(2, len(lines) / 20) else lines
    later = likely[-max(len(likely) // 4, min(-(-len(likely) // 2), _SAMPLE_ROWS)) :]
    return later[:-4][:: max(len(later) // _SAMPLE_ROWS, 1) | 1] + later[-4:]


def _first_row(
    lines: list[str], filled: list[int], separator: str, clocks: dict[int, bool], opens_blank: bool
) -> int:
    """The line at which the data begin. ``clocks`` says of each full column if it holds clock times."""

    def is_data(n: int) -> bool:
        row = split(lines[n], separator)
        cells = [row[c] if c < len(row) else "" for c in clocks]
        found = [
            not clock if is_number(cell) else is_value(cell) and (time_mark(cell) == CLOCK_TIME) == clock
            for cell, clock in zip(cells, clocks.values(), strict=True)
        ]
        if not any(found) or not (found[0] or is_missing(cells[0])):
            return False
        labelled = opens_blank and not is_missing(row[0]) and not is_value(row[0])
        words = sum(not fits and not is_missing(cell) for fits, cell in zip(found, cells, strict=True))
        return not labelled and sum(found) > words and (len(row) > max(clocks) or sum(found) > len(found) / 2)

    def heads_anew(run: list[int]) -> bool:
        later = itertools.takewhile(lambda n: not is_data(n), (n for n in filled if n > run[-1]))
        rows = [split(lines[n], separator) for n in later if lines[n] not in lines[: run[0]]]
        return any(sum(map(bool, row)) >= max(len(clocks), 2) and not share_of_values(row) for row in rows)

    runs = []
    for data, group in itertools.groupby(filled, is_data):
        if data:
            runs.append(run := list(itertools.islice(group, _LONGEST_INSET)))
            if len(run) == _LONGEST_INSET or (len(run) >= _FIRST_RUN and not heads_anew(run)):
                runs = [run]
                break
    run = max(runs, key=len, default=[])
    apart = [k for k in range(1, len(run)) if not lines[run[k] - 1].strip(" \t,;|")]
    if len(apart) == 1 and apart[0] < min(_FIRST_RUN, len(run) / 4) and run[0] != filled[0]:
        # Rows above a blank line belong to the header, unless the time runs on from them.
        steps = np.diff([value(split(lines[n], separator)[0], ".") for n in run[apart[0] - 1 : apart[0] + 2]])
        run = run if steps[0] > 0 and np.isclose(steps[0], steps[-1], _SAME_STEP, 0) else run[apart[0] :]
    if len(run) < 2:
        raise NotARecording("the recording is empty or too short: it has no two rows of numbers.")
    # Columns may be named by their numbers, as pandas does for an array.
    row = [cell for cell in split(lines[run[0]], separator) if cell]
    counts = any(row == [str(n + start) for n in range(len(row))] for start in (0, 1))
    return run[1] if counts and len(row) > 2 and run[0] == filled[0] and len(run) > 2 else run[0]


def _refuse_units_in_cells(line: str) -> None:
    found = [match[0].strip() for match in _WITH_UNIT.finditer(line) if strain_scale(match[1])]
    if len(found) > 1 and any(mark in line for mark in ",;\t|"):
        raise InputError(
            f"its cells carry a unit, as in {found[0]!r}. Leave numbers in the cells, and put the unit in "
            "the headings, as in 'a1 [um/m]', or pick the numbers out with a pattern in --layout."
        )


def _find_separator(sample: list[str]) -> str:
    """The separator that turns the largest share of cells into values."""
    present = [s for s in _SEPARATORS if 2 * sum(s in line.strip(" ") for line in sample) > len(sample)]
    if len(present) < 2:
        return present[0] if present else "\t"
    return max(present, key=lambda s: round(sum(share_of_values(split(line, s)) for line in sample), 6))


def _find_marks(columns: list[list[str]], stated: str | None) -> tuple[str, ...]:
    """Each column's decimal mark: the stated one, its own where it proves one, or else that of the others."""
    proven = [(column and time_mark(column[0])) or stated or decimal_mark(column) for column in columns]
    common = next((mark for mark in reversed(proven) if mark in (".", ",")), None)
    if common is None:
        numbers = [cell for column, mark in zip(columns, proven, strict=True) if not mark for cell in column]
        commas = [cell for cell in numbers if "," in cell]
        if 0 < len(commas) < len(numbers) / 2:
            raise InputError(
                f"the comma in {commas[0]} may be a decimal mark or a thousands separator. "
                "Say which mark is the decimal one, as in --layout decimal=."
            )
        common = "," if commas else "."
    return tuple(mark or common for mark in proven)
