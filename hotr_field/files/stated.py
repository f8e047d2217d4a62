"""What a user states of a file's layout, where it cannot be guessed."""

import codecs
import math
import os
import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hotr_core.base.errors import InputError
from hotr_core.base.files import PathLike, read_text
from hotr_field.files.cells import split

LayoutOption = Mapping[str, Any] | PathLike | Sequence[str] | None
"""A layout's keys and values, or a TOML file of them, or texts that are each ``KEY=VALUE`` or such a file."""
_LARGEST_FILE_BYTES = 2**20
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True)
class Stated:
    """A file's layout as far as the user states it. The rest is guessed.

    Attributes:
        separator: between cells; a space stands for any run of blanks.
        decimal: the decimal mark.
        encoding: of the text.
        first_row: the number of the line that holds the first row of data, from 1.
        columns: a heading for each cell of a row, such as ``a1 [um/m]``; a blank one leaves the cell out.
        pattern: a regular expression whose groups pick the cells out of a line.
        missing: numbers that stand for a missing value.
    """

    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    first_row: int | None = None
    columns: tuple[str, ...] = ()
    pattern: re.Pattern[str] | None = None
    missing: tuple[float, ...] = ()


def stated_layout(layout: LayoutOption) -> Stated:
    """The layout that the option states, checked."""
    fields = {}
    for written, given in _pairs(layout).items():
        if (key := str(written).strip().lower().replace("-", "_")) not in _KEYS:
            raise InputError(f"A layout has no key {written!r}. Its keys are {', '.join(_KEYS)}.")
        convert, expected = _KEYS[key]
        try:
            fields[key] = convert(given)
        except (ValueError, TypeError, LookupError, re.error):
            raise InputError(f"The layout's {key} must be {expected}, not {given!r}.") from None
    stated = Stated(**fields)
    if stated.separator and stated.separator == stated.decimal == ".":
        raise InputError("The layout's separator cannot be its decimal point too.")
    return stated


def _pairs(layout: LayoutOption) -> dict[str, Any]:
    if layout is None or isinstance(layout, Mapping):
        return dict(layout or {})
    pairs: dict[str, Any] = {}
    for entry in [layout] if isinstance(layout, str | os.PathLike) else layout:
        key, equals, text = str(entry).partition("=")
        try:
            pairs |= {key: text} if equals else tomllib.loads(read_text(entry, _LARGEST_FILE_BYTES))
        except (InputError, tomllib.TOMLDecodeError) as error:
            raise InputError(
                f"A layout is KEY=VALUE or a TOML file, and {entry} is neither ({error})"
            ) from None
    return pairs


def _checked(value: Any, valid: Any) -> Any:
    if not valid:
        raise ValueError
    return value


def _listed(given: Any) -> list[Any]:
    """A list, from a list, a single value, or a text with commas."""
    return (
        split(given, ",")
        if isinstance(given, str)
        else list(given)
        if isinstance(given, Sequence)
        else [given]
    )


def _separator(given: str) -> str:
    return _checked(_SEPARATORS.get(given, given), re.fullmatch(r'[^\d\r\n"]+', given))


def _pattern(given: str) -> re.Pattern[str]:
    pattern = re.compile(given)
    return _checked(pattern, pattern.groups)


def _encoding(given: str) -> str:
    "".encode(given)  # refuses codecs that are not of text
    return codecs.lookup(given).name


_KEYS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "separator": (_separator, "tab, space, or the characters between two cells"),
    "decimal": (lambda given: _checked(given, given in (".", ",")), "a point or a comma"),
    "encoding": (_encoding, "the name of an encoding, such as cp1251"),
    "first_row": (lambda given: _checked(int(str(given)), int(given) >= 1), "a line's number, from 1"),
    "columns": (lambda given: tuple(map(str.strip, _listed(given))), "a list of headings"),
    "pattern": (_pattern, "a regular expression with a group in brackets for each cell"),
    "missing": (
        lambda given: tuple(_checked(x, math.isfinite(x)) for x in map(float, _listed(given))),
        "numbers",
    ),
}
