"""What the lines above a table say of its columns: names, units, rates and start times.

A header may give them in a row for each property, in a row for each channel, or once for all.
"""

import itertools
import math
import re
from dataclasses import dataclass

from hotr_core.base.errors import InputError
from hotr_field.files.cells import CLOCK_TIME, clock_seconds, is_comment, is_value, split, time_mark
from hotr_field.files.settings import PAIR, agreed_rate, amount, is_unsure, rate_in, setting, settings_in
from hotr_field.files.units import (
    TIME_NAME,
    is_unit,
    is_unstated,
    name_and_unit,
    quantity,
    strain_scale,
    time_scale,
)

SPARE = re.compile(r"|comments?|notes?|remarks?", re.IGNORECASE)  # headings that rows need not fill
_FLAG = re.compile(r"yes|no|true|false|on|off|ja|nein|ein|aus|oui|non|(en|dis)abled|", re.IGNORECASE)
_NAMING = ("name", "perhaps name")


@dataclass(frozen=True)
class Header:
    """For each cell of a row: its name, other names, unit, stated rate and stated start in seconds."""

    names: list[str]
    aliases: list[tuple[str, ...]]
    units: list[str]
    rates: list[float | None]
    starts: list[float]


@dataclass(frozen=True)
class _Row:
    """A line with a cell for each column, and what its label says that they are, if it has one."""

    cells: list[str]
    key: str

    @property
    def kind(self) -> str | None:
        return setting(self.key)[0]


def read_header(
    lines: list[str],
    separator: str,
    width: int,
    used: list[int],
    mark: str,
    numbered: bool,
    lone: bool = False,
) -> Header:
    """The header in the lines above a table.

    ``used`` lists the columns with values, and ``mark`` is their decimal mark. If the rows are
    ``numbered``, the header may skip that column. If the last column is the ``lone`` channel, a name or unit
    that is stated once is its own.
    """
    table, lines = _channel_table(lines, separator)
    rows, pairs = _sort_lines(lines, separator, width, used, numbered)
    if lone:
        rows = [row for row in rows if not _is_setting(row)]
    once = {
        kind: [text for key, text in pairs if setting(key)[0] == kind]
        for kind in ("name", "unit", "time unit")
    }
    time_unit = next(filter(time_scale, once["time unit"]), "")
    unit_rows = [row for row in rows if _holds_units(row, used)]
    if lone and not unit_rows and len(rows) > 1 and is_unit(rows[-1].cells[used[-1]]):
        unit_rows = rows[-1:]
    name_rows = _name_rows([row for row in rows if row not in unit_rows], used)
    listed = list(map(_name_in, table)) or [name for name in once["name"] if not is_value(name)]
    name_rows = name_rows or _in_order(listed, width, used)
    if not name_rows and separator == ",":
        _refuse_decimal_commas(lines, width, len(used))
    headings = [name_and_unit(cell) for cell in (name_rows[0] if name_rows else [""] * width)]
    header = Header(
        names=[name for name, _ in headings],
        aliases=[tuple(name_and_unit(row[c])[0] for row in name_rows[1:5] if row[c]) for c in range(width)],
        units=[unit for _, unit in headings],
        rates=_rates(rows, pairs, width, mark, time_unit),
        starts=_relative(stated_starts(rows, width, mark, time_unit), used),
    )
    if unit_rows:
        cells = [text for _, text in _by_column(max(unit_rows[::-1], key=lambda row: row.kind == "unit"))]
        _fill(header.units, [cell if c or is_unit(cell) else "" for c, cell in enumerate(cells)])
    _read_channel_lines(table, lines, separator, header, mark)
    if lone:
        headed = bool(name_rows) and _is_heading(name_rows[0], used, lines)
        _name_lone(header, used[-1], pairs, headed)
    elif not unit_rows and len(set(once["unit"])) > 1:
        _fill(header.units, next(iter(_in_order(once["unit"], width, used)), []))
    shared = once["unit"][0] if len(set(once["unit"])) == 1 and quantity(once["unit"][0]) else ""
    timing = used[:-1] if lone else [0]  # the columns that hold time if they have no name
    times = [TIME_NAME.fullmatch(name) or (c in timing and not name) for c, name in enumerate(header.names)]
    _fill(header.units, [time_unit if is_time else shared for is_time in times])
    return header


def _is_setting(row: _Row) -> bool:
    """Whether a row is a key and one value, perhaps with its unit, and not something of each column."""
    given = [cell for cell in row.cells if cell and cell != row.key]
    keyed = row.key.endswith(":") or (
        row.kind is not None and len(row.cells) > 1 and not _heads_time(row.cells)
    )
    return keyed and len(given) - any(map(is_value, given[:1])) * any(map(is_unit, given[1:])) < 2


def _is_heading(cells: list[str], used: list[int], lines: list[str]) -> bool:
    """Whether a row heads a lone channel, and is no setting with an unknown key."""
    own, last = cells[used[-1]], [line for line in lines if line.strip(" \t,;")][-2:]
    stands_last = any(own in line for line in last) and (0 in used or not cells[0])
    return not is_value(own) and (_heads_time(cells) or stands_last or bool(name_and_unit(own)[1]))


def _name_lone(header: Header, c: int, pairs: list[tuple[str, str]], headed: bool) -> None:
    """Give the lone channel in column ``c`` the names and the unit that its settings state.

    A heading with a unit comes first; then a name, any other heading, a source, and a title.
    """
    kinds = [(setting(key)[0], "title" in key.casefold(), text) for key, text in pairs]
    ranked = sorted((title, kind, n, text) for n, (kind, title, text) in enumerate(kinds) if kind in _NAMING)
    ranked = [entry for entry in ranked if not is_value(entry[-1])]  # not "Channels: 1"
    stated = [name_and_unit(text) for *_, text in ranked]
    names = [name for name, _ in stated]
    if headed or not stated:
        surer = sum(kind == "name" and not title for title, kind, *_ in ranked)
        names.insert(0 if header.units[c] else surer, header.names[c])
    else:
        header.names[:] = [""] * len(header.names)
    header.names[c], *others = list(filter(None, dict.fromkeys(names))) or [""]
    header.aliases[c] = (*others, *header.aliases[c])
    units = [text for kind, _, text in kinds if kind == "unit"] + [unit for _, unit in stated]
    _fill(header.units, [""] * c + [next(filter(is_unit, units), "")])


def read_beside(entries: list[list[str]], served: list[int], header: Header, mark: str) -> None:
    """Complete the header of some columns from the settings beside them: each a key, a value and a unit."""
    lines = ["\t".join([f"{key.rstrip(':')}:", *rest]) for key, *rest in entries]
    count = len(served)
    own = (
        read_header(lines, "\t", count, list(range(count)), mark, False, lone=count <= 2) if count else header
    )
    for n, c in enumerate(served):
        header.aliases[c] += (own.names[n], *own.aliases[n]) if header.names[c] else own.aliases[n]
        header.names[c] = header.names[c] or own.names[n] or "time" * (n == 0 and count == 2)
        header.units[c], header.rates[c] = header.units[c] or own.units[n], header.rates[c] or own.rates[n]


def _in_order(listed: list[str], width: int, used: list[int]) -> list[list[str]]:
    """A row from a list with an entry for each column, or each but the first; none if it has not."""
    if len(listed) < 2 or len(used) - len(listed) not in (0, 1):
        return []
    cells = dict(zip(used[-len(listed) :], listed, strict=True))
    return [[cells.get(c, "") for c in range(width)]]


def _fill(units: list[str], others: list[str]) -> None:
    """Give the columns that have no unit yet the one in ``others``."""
    for c, other in enumerate(others):
        if is_unstated(units[c]) and other.strip("[]() "):
            units[c] = other.strip("[]() ")


def timing_of(
    lines: list[str], separator: str, width: int, used: list[int], mark: str
) -> tuple[float | None, list[float]]:
    """The rate that a header states for its last column, and its start as an offset and as a clock time."""
    rows, pairs = _sort_lines(lines, separator, width, used, numbered=False)
    once = [_Row([text] * width, key) for key, text in pairs]
    starts = [each[used[-1]] for each in stated_starts(once + rows, width, mark, "")]
    return _rates(rows, pairs, width, mark, "")[used[-1]], starts


def _sort_lines(
    lines: list[str], separator: str, width: int, used: list[int], numbered: bool
) -> tuple[list[_Row], list[tuple[str, str]]]:
    """The lines that have a cell for each column, and the keys and values of settings for all columns."""
    rows, pairs = [], list[tuple[str, str]]()
    for line in (lines := _with_values_below(lines, separator)):
        cells, key = _cells(line, separator, width), ""
        pair = PAIR.fullmatch(cells[0]) if cells else None
        # The label may share its cell with the first column, as in "Units: s, um/m, um/m".
        if pair and setting(pair[1])[0] in ("name", "unit") and not is_value(pair[2]):
            key, cells = pair[1], [pair[2], *cells[1:]] if pair[2] else cells[1:]
        elif len(cells) == width + 1 and setting(cells[0])[0] and cells[-1] and not _heads_time(cells):
            key, cells = cells[0], cells[1:]  # the labels have a column of their own, which the data lack
        elif cells and setting(cells[0])[0] in ("name", "unit"):
            key, cells = cells[0], ["", *cells[1:]]
        if separator == " " and len(cells) == len(used):  # a date, or a unit, has no heading of its own
            cells = [cells[used.index(c)] if c in used else "" for c in range(width)]
        if (numbered or key) and len(cells) == width - 1 and cells[0]:
            cells = ["", *cells]
        given = sum(c < len(cells) and bool(cells[c]) for c in used)
        enough = given >= max(len(used) // 2, min(len(used), 2) - bool(key and len(cells) == width))
        if enough and len(cells) >= used[-1] + (len(used) < 4) and _spare_beyond(cells, width):
            rows.append(_Row((cells + [""] * width)[:width], key or cells[0]))
        pairs += settings_in(line, separator)
    # A value may also stand below its key.
    for above, below in itertools.pairwise(split(line, separator) for line in lines):
        pairs += [pair for pair in zip(above[1:], below[1:], strict=False) if rate_in(*pair)]
    return rows, pairs


def _with_values_below(lines: list[str], separator: str) -> list[str]:
    """The lines, with a key that stands alone in one joined to its values in the next."""
    joined: list[str] = []
    key = ""
    for line in lines:
        cells = [line.strip()] if separator == " " else [cell for cell in split(line, separator) if cell]
        if key and not any(cells):
            continue
        if key and not cells[0].endswith(":") and not PAIR.fullmatch(cells[0]):
            joined[-1] = f"{key}{separator}{line}"
        else:
            joined.append(line)
        kind = (setting(cells[0])[0] if len(cells) == 1 else None) or ""
        alone = kind and (cells[0].endswith((":", "=")) or kind in ("rate", "step"))
        key = re.sub(r"\s+", "_" if separator == " " else " ", cells[0].rstrip(":= ")) + ":" if alone else ""
    return joined


def _heads_time(cells: list[str]) -> bool:
    """Whether these are headings that begin with that of time, and so with the data's first column."""
    return bool(TIME_NAME.fullmatch(name_and_unit(cells[0])[0])) and not any(map(is_value, cells))


def _spare_beyond(cells: list[str], width: int) -> bool:
    """Whether the cells past the data's last are only headings of empty columns, or settings."""
    worded = not any(map(is_value, cells[: width - 1]))
    return _heads_time(cells) or all(
        SPARE.fullmatch(cell)
        or (worded and (is_value(cell) or setting(cell)[0] in ("offset", "step", "perhaps step")))
        for cell in cells[width:]
    )


def _cells(line: str, separator: str, width: int) -> list[str]:
    """The cells of a line that may be a header, even one written as a comment."""
    if is_comment(line):
        bare = line.lstrip("#%/! ")
        line = line if bare.startswith(separator) and len(split(line, separator)) == width else bare
    if separator != " " or '"' in line:
        return split(line, separator)
    return re.findall(r"\S+(?: [\[(][^\])]{0,40}[\])])?" if line.strip()[:1] not in "[(" else r"\S+", line)


def _holds_units(row: _Row, used: list[int]) -> bool:
    given = [row.cells[c] for c in used if row.cells[c]]
    if row.kind in ("unit", "time unit") or (len(given) > 2 and all(map(time_scale, given[1:]))):
        return row.kind == "unit"
    units = sum(is_unit(cell) or cell[0] + cell[-1] in ("[]", "()", "--") for cell in given)
    distinct = len(set(given)) == len(given) > 2
    many = 2 * units > len(given) or sum(len(cell) > 1 and bool(strain_scale(cell)) for cell in given) > 1
    return many and not (
        distinct and units < len(given) and not any("/" in cell and quantity(cell) for cell in given)
    )


def _name_rows(rows: list[_Row], used: list[int]) -> list[list[str]]:
    """The rows that may name the columns: the likeliest first, then those that tell the columns apart."""

    def merit(row: _Row) -> tuple[bool, ...]:
        names = [name_and_unit(row.cells[c])[0] for c in used if row.cells[c]]
        gauges = [name for name in names if not TIME_NAME.fullmatch(name)]
        varied = 2 * len(set(gauges)) > len(gauges)
        words = 2 * sum(map(is_value, gauges)) <= len(gauges)
        complete = len(names) >= len(used) - 1
        with_units = any(quantity(name_and_unit(row.cells[c])[1]) for c in used)
        return varied, words, with_units, row.kind == "name", len(gauges) < len(names), complete

    candidates = [row for row in reversed(rows) if row.kind in (None, *_NAMING) or all(merit(row)[:2])]
    candidates = [
        row for row in candidates if not all(_FLAG.fullmatch(row.cells[c]) for c in used[1:] or used)
    ]
    ranked = sorted(candidates, key=merit, reverse=True)
    return [row.cells for row in ranked if row is ranked[0] or all(merit(row)[:2])]


def _refuse_decimal_commas(lines: list[str], width: int, used: int) -> None:
    for line in reversed(lines):
        cells = split(line, ",")
        narrow = max(used, 4) <= 2 * len(cells) < 2 * width and all(cells) and not is_comment(line)
        if (
            narrow
            and not any(map(is_value, cells))
            and setting(cells[0])[0] in (None, "offset", "perhaps name")
        ):
            raise InputError(
                f"the rows have {width} cells but the header has {len(cells)}. If commas are both the "
                "separator and the decimal mark, save the file with semicolons or decimal points."
            )


def _by_column(row: _Row) -> list[tuple[str, str]]:
    """The key and value of each cell: its own, as in ``dt = 1 ms``, or else under the row's label."""
    pairs = [PAIR.fullmatch(cell) for cell in row.cells]
    return [(p[1], p[2]) if p else (row.key, cell) for p, cell in zip(pairs, row.cells, strict=True)]


def _rates(
    rows: list[_Row], pairs: list[tuple[str, str]], width: int, mark: str, time_unit: str
) -> list[float | None]:
    """Each column's stated rate: its own, or else the table's. Of two keys, the surer one counts."""
    shared = [(key, rate_in(key, text, mark, time_unit)) for key, text in pairs]
    for row in sorted(rows, key=lambda row: is_unsure(row.key)):
        own = [rate_in(*pair, mark, time_unit) for pair in _by_column(row)]
        outranked = is_unsure(row.key) and any(rate and not is_unsure(key) for key, rate in shared)
        if sum(map(bool, own)) > 1 and not outranked:
            return own
    return [agreed_rate(shared)] * width


def stated_starts(rows: list[_Row], width: int, mark: str, time_unit: str) -> tuple[list[float], list[float]]:
    """Each column's start in seconds, or NaN: as an offset, and as a time of day."""
    offsets, clocks = [math.nan] * width, [math.nan] * width
    for row in rows:
        for c, (key, text) in enumerate(_by_column(row)):
            kind, key_unit = setting(key)
            if kind == "offset" and time_mark(text) == CLOCK_TIME:
                clocks[c] = clock_seconds(text)
            elif kind == "offset" and is_value(text):
                size, unit = amount(text, mark)
                offsets[c] = size * (time_scale(unit or key_unit or time_unit) or 1.0)
    return offsets, clocks


def _relative(starts: tuple[list[float], list[float]], used: list[int]) -> list[float]:
    """The starts from that of the first column, by whichever statement differs between the columns."""
    for each in starts:
        known = [each[c] for c in used if math.isfinite(each[c])]
        if len(set(known)) > 1:
            return [start - known[0] if math.isfinite(start) else 0.0 for start in each]
    return [0.0] * len(starts[0])


def _channel_table(lines: list[str], separator: str) -> tuple[list[list[tuple[str, str]]], list[str]]:
    """A table with a line for each channel, as each line's headings and cells, and the other lines."""
    cells = [split(line.lstrip("#%/! "), separator) for line in lines]
    for top, headings in enumerate(cells):
        kinds = [setting(heading)[0] for heading in headings[:30]]
        if "name" not in kinds or len(set(kinds) - {None, "offset", "perhaps name"}) < 2:
            continue
        column, end, seen = kinds.index("name"), top + 1, set[str]()
        while end < len(cells) and len(cells[end]) >= len(headings) and len(seen & set(cells[end])) < 2:
            seen.add(cells[end][column])
            end += 1
        if end > top + 1 and not all(map(is_value, cells[top + 1])):
            table = [list(zip(headings, row, strict=False)) for row in cells[top + 1 : end]]
            return table, lines[:top] + lines[end:]
    return [], lines


def _read_channel_lines(
    table: list[list[tuple[str, str]]], lines: list[str], separator: str, header: Header, mark: str
) -> None:
    """Complete the header from lines that each describe one channel: in a table, or with no headings."""
    columns = {
        name.casefold(): c for c, name in enumerate(header.names) if name and not TIME_NAME.fullmatch(name)
    }
    headings: list[str] = []
    described = list(table)
    for line in lines:
        cells = split(line.lstrip("#%/! "), separator)
        if cells and cells[0].casefold() not in columns and (pair := PAIR.fullmatch(line.lstrip("#%/! "))):
            cells = [pair[1].strip(), *re.split(r"\s*[,;\t]\s*", pair[2].strip())]
        named = [n for n, cell in enumerate(cells) if cell.casefold() in columns]
        if len(named) == 1 and named[0] < 3 and not TIME_NAME.fullmatch(cells[0]):
            described.append(list(zip(headings + [""] * len(cells), cells, strict=False)))
        else:
            headings = cells
    for entry in described:
        if (
            c := next((columns[cell.casefold()] for _, cell in entry if cell.casefold() in columns), None)
        ) is None:
            continue
        others = [(key, cell) for key, cell in entry if cell and cell.casefold() not in columns]
        units = [cell for key, cell in others if setting(key)[0] == "unit" and is_unit(cell)]
        units = units or [cell for _, cell in others if quantity(cell)]
        if units and is_unstated(header.units[c]):
            header.units[c] = units[-1].strip("[]() ")
        header.rates[c] = next(filter(None, (rate_in(*pair, mark) for pair in others)), header.rates[c])
        if name := _name_in(others):
            header.aliases[c] += (header.names[c],)
            header.names[c] = name


def _name_in(entry: list[tuple[str, str]]) -> str:
    """The name in a channel's line: the last that is not a number."""
    return next((cell for key, cell in entry[::-1] if setting(key)[0] == "name" and not is_value(cell)), "")
