"""Text tables, read a block of rows at a time."""

import codecs
import io
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.base.files import detect_encoding
from hotr_field.files.bulk import parse_rows
from hotr_field.files.cells import (
    TIME_UNITS,
    is_comment,
    is_missing,
    is_number,
    is_value,
    share_of_values,
    split,
    value,
)
from hotr_field.files.channels import PART_VALUES, Channel, Contents, NotARecording, check_size, count_parts
from hotr_field.files.dates import stated_start
from hotr_field.files.header import SPARE
from hotr_field.files.layout import HEAD_LINES, TableLayout, find_layout
from hotr_field.files.lines import as_rows, is_simple
from hotr_field.files.segments import join_segments, unstacked
from hotr_field.files.settings import PAIR
from hotr_field.files.stated import Stated

_BLOCK_BYTES = 2**20
_SPARE_ROOM = 1.1  # for rows, over the number that the first block promises
_USUAL = 3  # so many rows of one length in a block are not cut short: they leave off blank cells


@dataclass
class _Rows:
    """What has been read of a table.

    Attributes:
        table: the values in its first ``count`` rows, (rows, columns). The others take no memory until used.
        words: the lines of words among the data, by the number of rows before them.
        headers: those of them that are like the first header. That of the first row may lie before row 0.
        broken: the lines that are cut short.
        strange: the first cell that cannot be read, and how many there are.
    """

    table: np.ndarray
    count: int = 0
    words: dict[int, list[str]] = field(default_factory=dict)
    headers: dict[int, list[str]] = field(default_factory=dict)
    broken: list[int] = field(default_factory=list)
    strange: tuple[str, int] = ("", 0)

    def add(self, part: np.ndarray) -> None:
        before, self.count = self.count, self.count + len(part)
        check_size(self.count * part.shape[1])
        if self.count > len(self.table):
            known, self.table = self.table, np.empty((before + self.count, part.shape[1]), order="F")
            self.table[:before] = known[:before]
        self.table[before : self.count] = part

    def warnings(self) -> list[str]:
        found = []
        if self.broken:
            others = f", and so were {len(self.broken) - 1} more" if len(self.broken) > 1 else ""
            found.append(f"Line {self.broken[0]} is cut short and was left out{others}.")
        if self.strange[1]:
            others = f", as were {self.strange[1] - 1:,} more cells" if self.strange[1] > 1 else ""
            found.append(f"{self.strange[0]} is not a number and was left out{others}.")
        return found


def read_delimited(path: Path, stated: Stated, in_parts: bool = False) -> Iterator[Contents]:
    """The numeric columns of a text file: at once, or part by part."""
    blocks = as_rows(_blocks(path, stated.encoding), stated)
    if stated.pattern or not is_simple(stated.separator or " "):
        stated = replace(stated, separator="\t")
    return read_table(blocks, stated, math.ceil(path.stat().st_size / _BLOCK_BYTES) if in_parts else 1)


def read_table(blocks: Iterator[str], stated: Stated, expected: int = 1) -> Iterator[Contents]:
    """The numeric columns of a table that comes in pieces of whole lines.

    If so many pieces are ``expected`` that they would fill the memory, the columns come part by part.
    """
    head, most = next(blocks, ""), HEAD_LINES + (stated.first_row or 0)
    top = head.split("\n", most)[:most]
    layout = find_layout(top, stated)
    above, line = top[: layout.first_line], layout.first_line
    started = stated_start(top[line : line + 1]) or stated_start(above)
    length = expected * head.count("\n") if expected > 1 else 0  # as far as it is known
    width = len(layout.columns)
    parts = 1 if layout.lone else count_parts(length * width)  # a lone channel may be followed by others
    room = partial(
        np.empty, (min(round(_SPARE_ROOM * length / parts), 2 * PART_VALUES // width), width), order="F"
    )
    ends, rows = {n * expected // parts for n in range(1, parts)}, _Rows(room(), headers={0: above})
    for n, text in enumerate(itertools.chain([head.split("\n", line)[-1]], blocks)):
        if n in ends and rows.count:
            last = max(rows.headers)
            following = _Rows(room(), headers={last - rows.count: rows.headers[last]})
            yield _contents(rows, layout, above, started)
            rows, started = following, None
        if (part := parse_rows(text, layout)) is not None:
            rows.add(part)
        else:
            _parse_segments(text.split("\n"), layout, above, line, rows)
        line += text.count("\n")
    if rows.count or parts == 1:
        yield _contents(rows, layout, above, started)


def _contents(rows: _Rows, layout: TableLayout, above: list[str], started: datetime | None) -> Contents:
    """The channels in what has been read."""
    header, channels = layout.header, []
    for values, c, mark in zip(rows.table[: rows.count].T, layout.columns, layout.marks, strict=True):
        name, unit = header.names[c], TIME_UNITS.get(mark, header.units[c])
        channels.append(Channel(name, unit, values, "", header.rates[c], header.starts[c], header.aliases[c]))
    stacked = unstacked(channels, layout, above, rows.words)
    channels = [c for c in stacked or channels if not SPARE.fullmatch(c.name) or not np.isnan(c.values).all()]
    return Contents(
        channels if stacked else join_segments(channels, layout, above, rows.headers),
        rows.warnings(),
        started,
    )


def _blocks(path: Path, encoding: str | None) -> Iterator[str]:
    """The file's text in pieces of whole lines."""
    with path.open("rb") as file:
        data = file.read(_BLOCK_BYTES)
        codec = codecs.getincrementaldecoder(encoding or detect_encoding(data, whole=False))(errors="replace")
        decoder = io.IncrementalNewlineDecoder(codec, translate=True)
        rest, first = "", True
        while data:
            following = file.read(_BLOCK_BYTES)
            text = rest + decoder.decode(data, final=not following)
            if first and "\0" in text.rstrip("\0"):
                raise NotARecording("this is not a CSV, UFF or TDMS file, nor an MDF, .mat or .xlsx file.")
            end = text.rfind("\n") + 1 if following else len(text)
            if following and not end:
                raise InputError("a line is over a million characters long. Each channel must be a column.")
            yield text[:end].rstrip("\0\x1a")
            data, rest, first = following, text[end:], False


def _parse_segments(
    lines: list[str], layout: TableLayout, above: list[str], before: int, rows: _Rows
) -> None:
    """Rows among which stand lines of words, such as the header again as it stands ``above`` the data."""
    mark = layout.separator
    labels = {line.lstrip(" ").partition(mark)[0] for line in above}
    labels = {label for label in labels if label.strip(' "') and not is_number(label.strip(' "'))}
    labels -= {label for label in labels if 0 in layout.full and is_value(label.strip(' "'))}
    known = {line for line in above if line.strip()}

    def is_header(line: str) -> bool:
        label = line.lstrip(" ").partition(mark)[0]
        return line in known or label in labels or (layout.opens_blank and label[:1].isalpha())

    def is_words(line: str) -> bool:
        if is_header(line) or is_comment(line):
            return True
        if line[:1].isdigit() or all(map(is_missing, cells := split(line, mark))):
            return False
        return (
            0 in layout.full and bool(PAIR.fullmatch(cells[0])) and not is_value(cells[0])
        ) or not share_of_values(cells)

    for in_words, group in itertools.groupby(lines, is_words):
        run = list(group)
        if in_words:
            rows.words.setdefault(rows.count, []).extend(run)
            if header := list(filter(is_header, run)):
                rows.headers[rows.count] = rows.headers.get(rows.count, []) + header
        else:
            part = parse_rows("\n".join(run), layout) if len(run) < len(lines) else None
            rows.add(_parse_by_cell(run, layout, before, rows) if part is None else part)
        before += len(run)


def _parse_by_cell(lines: list[str], layout: TableLayout, before: int, rows: _Rows) -> np.ndarray:
    """Rows with blanks and words among their cells. What is wrong with them is noted in ``rows``."""
    columns = list(zip(layout.columns, layout.marks, strict=True))
    table = [(n, split(line, layout.separator)) for n, line in enumerate(lines, before + 1)]
    lengths, found = Counter(len(cells) for _, cells in table), []
    check_size((rows.count + len(table)) * len(columns))
    for number, cells in table:
        row = [value(cells[c], mark) for c, mark in columns if c < len(cells)]
        if all(map(math.isnan, row)) and not any(cell.lower() == "nan" for cell in cells):
            continue
        if any(
            is_number(cell)
            for c, cell in enumerate(cells[layout.width :], layout.width)
            if c not in layout.beside
        ):
            raise InputError(f"line {number} has {len(cells)} cells, but the others have {layout.width}.")
        if len(row) < len(columns) and math.isnan(row[0] if row else math.nan):
            continue  # a footer, such as "Samples: 6400"
        if len(row) < len(columns) and (lengths[len(cells)] < _USUAL or layout.separator == " "):
            rows.broken.append(number)
            row = []
        elif math.isnan(sum(row)):
            unread = [cells[c] for (c, _), x in zip(columns, row, strict=False) if math.isnan(x)]
            if words := [cell for cell in unread if not is_missing(cell)]:
                first = rows.strange[0] or f"{words[0][:30]!r} in line {number}"
                rows.strange = (first, rows.strange[1] + len(words))
        found.append(row + [math.nan] * (len(columns) - len(row)))
    return np.array(found).reshape(-1, len(columns))
