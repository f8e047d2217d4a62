"""Time histories in universal files: dataset 58, and its binary form 58b.

pyuff, which the tests compare with, reads the four-byte abscissa of 58b as eight bytes and loses
units in Windows-1252, so the dataset is read here.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.base.files import detect_encoding
from hotr_field.files.channels import CUT_SHORT, Channel, Contents, check_size, rate_of, refusing_damage
from hotr_field.files.dates import stated_start
from hotr_field.files.units import is_unstated, name_and_unit, time_scale

_END_OF_LINE = rb"(?:\r*\n|\r)"
_START = re.compile(rb"    -1 *" + _END_OF_LINE + rb" *(\d+)([bB]?)([^\r\n]*)" + _END_OF_LINE)
_END = re.compile(rb"    -1 *(?=[\r\n\0\x1a]|\Z)")
_END_OF_BINARY = re.compile(rb"[\r\n]{0,3}" + _END.pattern)
_LINE = re.compile(rb"([^\r\n]*)" + _END_OF_LINE)
_RECORDS = 11  # lines between the dataset's number and its values
_VALUES_IN_A_LINE = 6  # at most
_TIME_FUNCTIONS = (0, 1)  # function types: general, time response
_FREQUENCY_AXES = (18, 19, 20)  # axis types: frequency, rpm, order
_SINGLE, _DOUBLE = 2, 4  # the real ordinate types


@dataclass(frozen=True)
class _Header:
    """What the eleven records say. ``labels`` may name the channel, the likeliest first."""

    labels: tuple[str, ...]
    date: str
    unit: str
    is_history: bool
    double: bool
    count: int
    even: bool
    start: float
    step: float
    seconds_per_unit: float


def read_uff(path: Path) -> Contents:
    """The time histories among a universal file's datasets."""
    warnings: list[str] = []
    with refusing_damage(path, "UFF file"):
        sets = list(_histories(path.read_bytes(), warnings))
    if not sets:
        why = "is damaged or cut short, and " if warnings else ""
        raise InputError(f"this UFF file {why}holds no complete time history (dataset 58, function type 1).")
    channels = []
    names = _names([header.labels for header, _, _ in sets])
    for n, (header, abscissa, values) in enumerate(sets):
        name, named_unit = name_and_unit(names[0][n])
        unit, scale = named_unit if is_unstated(header.unit) else header.unit, header.seconds_per_unit
        aliases = tuple(other[n] for other in names[1:])
        if abscissa is None:
            rate, start = rate_of(header.step * scale), header.start * scale
            channels.append(Channel(name, unit, values, rate_hz=rate, start_s=start, aliases=aliases))
        else:
            time = Channel("time", "s", abscissa.astype(float) * scale)
            channels.append(Channel(name, unit, values, aliases=aliases, times=(time,)))
    return Contents(channels, warnings, stated_start([sets[0][0].date]))


def _histories(data: bytes, warnings: list[str]) -> Iterator[tuple[_Header, np.ndarray | None, np.ndarray]]:
    """Each complete time history: its header, its abscissa if that is uneven, and its values."""
    position, total = 0, 0
    while start := _START.search(data, position):
        header, body = _header(data, start.end()) if start[1] == b"58" else (None, start.end())
        wanted = header is not None and header.is_history
        if header and wanted:
            check_size(total := total + header.count)
        if header and wanted and start[2] and (found := _binary(data, body, header, start[3].split())):
            table, position = found
            yield header, None if header.even else table["x"], table["y"]
            continue
        skip = int(start[3].split()[3]) if start[2] and not wanted else 0
        if (end := _END.search(data, body + max(skip, 0))) is None:
            warnings.append(CUT_SHORT)
            return
        position = end.end()
        if header and wanted:
            if start[2]:
                raise ValueError(f"{header.labels[1]} does not hold its {header.count:,} values")
            table = _text(data[body : end.start()], header)
            yield header, None if header.even else table[:, 0], table[:, -1]
    if data[position : position + 400].strip(b" \r\n\0\x1a"):
        warnings.append(CUT_SHORT)


def _header(data: bytes, position: int) -> tuple[_Header | None, int]:
    """The records of a dataset 58, or None if the file ends in them, and where they end."""
    raw = []
    for _ in range(_RECORDS):
        if (line := _LINE.match(data, position)) is None:
            return None, len(data)
        raw.append(line[1][:200])
        position = line.end()
    encoding = detect_encoding(b"\n".join(raw).replace(b"\0", b" "))
    lines = [line.decode(encoding, "replace").replace("\0", " ") for line in raw]
    function, form, abscissa, ordinate = lines[5:9]
    kind, count, even = (int(form[at : at + 10]) for at in (0, 10, 20))
    start, step = (float(form[at : at + 13].lower().replace("d", "e")) for at in (30, 43))
    if count < 0:
        raise ValueError(f"a dataset has {count} values")
    in_time = int(function[:5]) in _TIME_FUNCTIONS and int(abscissa[:10]) not in _FREQUENCY_AXES
    labels = (function[30:41], lines[0], ordinate[25:46], lines[1], f"node {function[41:51].strip()}")
    header = _Header(
        labels=tuple(re.sub(r"\s+:\s.*", "", label).strip() for label in labels),
        date=lines[2],
        unit=_unit(ordinate),
        is_history=in_time and kind in (_SINGLE, _DOUBLE),
        double=kind == _DOUBLE,
        count=count,
        even=bool(even),
        start=start,
        step=step,
        seconds_per_unit=time_scale(_unit(abscissa)) or 1.0,
    )
    return header, position


def _unit(axis: str) -> str:
    """An axis record's units label. Writers count its columns in characters or in bytes."""
    wide = len(axis[:46].encode()) - len(axis[:46])
    return axis[46 - wide if wide and " " in axis[46 - wide : 47] else 46 :].strip()


def _binary(data: bytes, body: int, header: _Header, fields: list[bytes]) -> tuple[np.ndarray, int] | None:
    """The values, as a view of the data, and the dataset's end; None if it does not end where it should."""
    if int(fields[1]) != 2:
        raise InputError("this UFF file's numbers are not in IEEE 754 form. Export it as text.")
    order = "<" if int(fields[0]) == 1 else ">"
    y = f"{order}f{8 if header.double else 4}"
    # An uneven abscissa has single precision, but some programs write it like the ordinate.
    for form in [[("y", y)]] if header.even else [[("x", x), ("y", y)] for x in (f"{order}f4", y)]:
        stop = body + header.count * np.dtype(form).itemsize
        if stop < len(data) and (end := _END_OF_BINARY.match(data, stop)):
            return np.frombuffer(data, form, header.count, body), end.end()
    return None


def _text(body: bytes, header: _Header) -> np.ndarray:
    """The values, (count, 1), or with their abscissa, (count, 2)."""
    body = body.translate(bytes.maketrans(b"Dd", b"EE"))
    try:
        values = np.array(body.split(), float)
    except ValueError:  # a negative number may fill its field, and touch the one before it
        values = np.array(re.sub(rb"(?<=\d)-", b" -", body).split(), float)
    width = 1 if header.even else 2
    if not 0 <= len(values) - header.count * width < _VALUES_IN_A_LINE:  # the last line may be filled up
        raise ValueError(f"{header.labels[1]} has {len(values) // width:,} values, not {header.count:,}")
    return values[: header.count * width].reshape(-1, width)


def _names(labels: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Each label that tells the channels apart; then each that at least is there; else their numbers."""
    fields = [tuple("" if x.upper() == "NONE" else x for x in field) for field in zip(*labels, strict=True)]
    distinct = [names for names in fields if len(set(names)) == len(names) and all(names)]
    numbers = tuple(f"channel {n + 1}" for n in range(len(labels)))
    return [*(distinct or [numbers]), *(names for names in fields if names not in distinct)]
