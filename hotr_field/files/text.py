"""Text tables, read a block of rows at a time."""

import codecs
import io
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.base.files import detect_encoding
from hotr_field.files.bulk import parse_rows
from hotr_field.files.cells import TIME_UNITS, is_comment, is_missing, is_number, is_value, split, value
from hotr_field.files.channels import Channel, Contents, check_size
from hotr_field.files.dates import stated_start
from hotr_field.files.header import SPARE
from hotr_field.files.layout import HEAD_LINES, Layout, find_layout
from hotr_field.files.segments import join_segments

_BLOCK_BYTES = 2**20
_USUAL = 3  # so many rows of one length in a block are not cut short: they leave off blank cells


@dataclass
class _Rows:
    """What has been read of a table.

    Attributes:
        parts: the values, each (rows, columns).
        headers: the lines of each header among the data, by the number of rows before it.
        broken: the lines that are cut short.
        strange: the first cell that cannot be read, and how many there are.
    """

    parts: list[np.ndarray] = field(default_factory=list)
    count: int = 0
    headers: dict[int, list[str]] = field(default_factory=dict)
    broken: list[int] = field(default_factory=list)
    strange: tuple[str, int] = ("", 0)

    def add(self, part: np.ndarray) -> None:
        self.count += len(part)
        check_size(self.count * part.shape[1])
        self.parts.append(np.asfortranarray(part))

    def warnings(self) -> list[str]:
        found = []
        if self.broken:
            others = f", and so were {len(self.broken) - 1} more" if len(self.broken) > 1 else ""
            found.append(f"Line {self.broken[0]} is cut short and was left out{others}.")
        if self.strange[1]:
            others = f", as were {self.strange[1] - 1:,} more cells" if self.strange[1] > 1 else ""
            found.append(f"{self.strange[0]} is not a number and was left out{others}.")
        return found


def read_delimited(path: Path) -> Contents:
    """The numeric columns of a text file."""
    return read_table(_blocks(path))


def read_table(blocks: Iterator[str], separator: str | None = None) -> Contents:
    """The numeric columns of a table that comes in pieces of whole lines."""
    head = next(blocks, "")
    top = head.split("\n", HEAD_LINES)[:HEAD_LINES]
    layout = find_layout(top, separator)
    above, rows, line = top[: layout.first_line], _Rows(), layout.first_line
    for text in itertools.chain([head.split("\n", line)[-1]], blocks):
        if (part := parse_rows(text, layout)) is not None:
            rows.add(part)
        else:
            _parse_segments(text.split("\n"), layout, above, line, rows)
        line += text.count("\n")
    header, channels = layout.header, []
    table = np.empty((rows.count, len(layout.columns)), order="F")
    np.concatenate(rows.parts or [table], out=table)
    for values, c, mark in zip(table.T, layout.columns, layout.marks, strict=True):
        if not SPARE.fullmatch(header.names[c]) or not np.isnan(values).all():
            name, unit = header.names[c], TIME_UNITS.get(mark, header.units[c])
            rate, start = header.rates[c], header.starts[c]
            channels.append(Channel(name, unit, values, "", rate, start, header.aliases[c]))
    started = stated_start(top[layout.first_line :][:1]) or stated_start(above)
    return Contents(join_segments(channels, layout, above, rows.headers), rows.warnings(), started)


def _blocks(path: Path) -> Iterator[str]:
    """The file's text in pieces of whole lines."""
    with path.open("rb") as file:
        data = file.read(_BLOCK_BYTES)
        codec = codecs.getincrementaldecoder(detect_encoding(data, whole=False))(errors="replace")
        decoder = io.IncrementalNewlineDecoder(codec, translate=True)
        rest, first = "", True
        while data:
            following = file.read(_BLOCK_BYTES)
            text = rest + decoder.decode(data, final=not following)
            if first and "\0" in text.rstrip("\0"):
                raise InputError("this is not a CSV, UFF or TDMS file, nor a .mat or .xlsx file.")
            end = text.rfind("\n") + 1 if following else len(text)
            if following and not end:
                raise InputError("a line is over a million characters long. Each channel must be a column.")
            yield text[:end].rstrip("\0\x1a")
            data, rest, first = following, text[end:], False


def _parse_segments(lines: list[str], layout: Layout, above: list[str], before: int, rows: _Rows) -> None:
    """Rows among which the header, as it stands ``above`` the data, may come again."""
    mark = layout.separator
    labels = {line.lstrip(" ").partition(mark)[0] for line in above}
    labels = {label for label in labels if label.strip(' "') and not is_number(label.strip(' "'))}
    labels -= {label for label in labels if 0 in layout.full and is_value(label.strip(' "'))}
    known = {line for line in above if line.strip()}

    def is_header(line: str) -> bool:
        label = line.lstrip(" ").partition(mark)[0]
        return line in known or label in labels or (layout.opens_blank and label[:1].isalpha())

    for in_header, group in itertools.groupby(lines, is_header):
        run = list(group)
        if in_header:
            rows.headers.setdefault(rows.count, []).extend(run)
        else:
            part = parse_rows("\n".join(run), layout) if len(run) < len(lines) else None
            rows.add(_parse_by_cell(run, layout, before, rows) if part is None else part)
        before += len(run)


def _parse_by_cell(lines: list[str], layout: Layout, before: int, rows: _Rows) -> np.ndarray:
    """Rows among comments, blanks and words. What is wrong with them is noted in ``rows``."""
    columns = list(zip(layout.columns, layout.marks, strict=True))
    table = [
        (n, split(line, layout.separator)) for n, line in enumerate(lines, before + 1) if not is_comment(line)
    ]
    lengths, found = Counter(len(cells) for _, cells in table), []
    check_size((rows.count + len(table)) * len(columns))
    for number, cells in table:
        row = [value(cells[c], mark) for c, mark in columns if c < len(cells)]
        if all(map(math.isnan, row)) and not any(cell.lower() == "nan" for cell in cells):
            continue
        if any(map(is_number, cells[layout.width :])):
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
