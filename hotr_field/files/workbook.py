"""Excel workbooks, through python-calamine. Each sheet is read as a text table would be."""

import itertools
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any

from hotr_core.base.errors import InputError
from hotr_field.files.channels import Contents, check_size, library, refusing_damage
from hotr_field.files.dates import stated_start
from hotr_field.files.settings import settings_in, stated_rate
from hotr_field.files.stated import Stated
from hotr_field.files.text import read_table

MAX_CELLS = 50_000_000  # a cell takes about ten times the memory of a value
_BLOCK_ROWS, _BLOCK_BYTES = 10_000, 2**22
_FEWEST_ROWS = 32  # beside a longer sheet, one with fewer rows holds notes
_REFERENCE = re.compile(rb" r=[\"']([A-Za-z]+)(\d+)")


def read_workbook(path: Path, stated: Stated) -> Contents:
    """The numeric columns of all sheets. A sheet of notes may state the rate."""
    calamine = library("python_calamine")
    tables, failures, note_lines = {}, [], []
    with refusing_damage(path, "workbook or archive"):
        _check_unpacked(path)
        with path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        for name in [s.name for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]:
            sheet = book.get_sheet_by_name(name)
            if not sheet.height:
                continue
            try:
                tables[name] = next(read_table(_blocks(sheet), replace(stated, separator="\t", decimal=None)))
            except InputError as error:
                failures.append((sheet.height, f"sheet {name}: {error}"))
            if name not in tables or _rows(tables[name]) < _FEWEST_ROWS:
                note_lines += next(_blocks(sheet)).split("\n")
    notes = {key: text for line in note_lines for key, text in settings_in(line, "\t")}
    longest = max(map(_rows, tables.values()), default=0)
    if not longest or (failures and max(failures)[0] > longest):
        raise InputError(
            max(failures)[1] if failures else "the recording is empty: the workbook has no numbers."
        )
    tables = {name: table for name, table in tables.items() if _rows(table) >= min(longest, _FEWEST_ROWS)}
    channels = [
        replace(channel, group=name, rate_hz=channel.rate_hz or stated_rate(notes))
        for name, table in tables.items()
        for channel in table.channels
    ]
    started = next((table.started for table in tables.values() if table.started), stated_start(note_lines))
    return Contents(channels, [warning for table in tables.values() for warning in table.warnings], started)


def _rows(table: Contents) -> int:
    return len(table.channels[0].values) if table.channels else 0


def _check_unpacked(path: Path) -> None:
    """Refuse what would be too large in memory: calamine holds every cell out to a sheet's far corner."""
    with zipfile.ZipFile(path) as archive:
        if not any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
            raise InputError(
                "this is an archive, or a workbook that is not .xlsx. Unpack it, or save it as .xlsx."
            )
        check_size(unpacked_bytes=sum(member.file_size for member in archive.infolist()))
        cells = texts = longest_text = 0
        for member in archive.infolist():
            if not member.filename.lower().endswith(".xml"):
                continue
            rows, columns, rest = 0, 0, b""
            with archive.open(member) as part:
                while block := part.read(_BLOCK_BYTES):
                    block, _, rest = (rest[-100:] + block).rpartition(b">")
                    if "sharedstrings" in member.filename.lower():
                        longest_text = max(longest_text, *map(len, block.split(b"<si")))
                    elif b"row" in block and (found := _REFERENCE.findall(block)):
                        letters, numbers = map(set, zip(*found, strict=True))
                        rows, columns = max(rows, *map(int, numbers)), max(columns, *map(_column, letters))
                        texts += block.count(b't="s"')
                    if cells + rows * columns > MAX_CELLS:
                        raise InputError(
                            f"the workbook is too large: a sheet reaches row {rows:,} and column "
                            f"{columns:,}, and the limit is {MAX_CELLS:,} cells in all. Clear stray cells, "
                            "or save it as CSV."
                        )
            cells += rows * columns
        check_size(cells, unpacked_bytes=texts * longest_text)


def _column(letters: bytes) -> int:
    """The number of a column such as AB, from 1."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:8])))


def _blocks(sheet: Any) -> Iterator[str]:
    """A sheet as lines of cells between tabs, from its first column that holds anything."""
    rows = sheet.iter_rows()
    while block := list(itertools.islice(rows, _BLOCK_ROWS)):
        yield "".join(
            "\t".join([repr(x) if type(x) is float else _text(x) for x in row]) + "\n" for row in block
        )


def _text(cell: Any) -> str:
    if isinstance(cell, timedelta):
        return f"{cell.total_seconds()!r} s"
    if isinstance(cell, bool):
        return str(int(cell))
    return " ".join(str(cell).replace('"', "'").split())
