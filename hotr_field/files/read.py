"""Read a recording from its files, whatever their format."""

import itertools
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.base.files import check_readable
from hotr_core.harmonics.recording import Recording, require_positive
from hotr_field.files.align import on_one_clock
from hotr_field.files.channels import MAX_FILE_BYTES, Contents, NotARecording, told_apart
from hotr_field.files.matlab import is_mat, read_mat
from hotr_field.files.mdf import read_mdf
from hotr_field.files.placeholders import without_placeholders
from hotr_field.files.sources import Source, files_of, name_of, side_by_side
from hotr_field.files.stated import LayoutOption, Stated, stated_layout
from hotr_field.files.tdms import read_tdms
from hotr_field.files.text import read_delimited
from hotr_field.files.times import with_times
from hotr_field.files.uff import read_uff
from hotr_field.files.units import check_unit, speed_scale
from hotr_field.files.workbook import read_workbook

Result = TypeVar("Result")

_LONGEST_NAME = 300
_LARGEST_GLANCE_BYTES = 2**25  # a larger file is not read just to count its channels
_EXPORT = "which is not read. Export it as CSV, TDMS, MDF, UFF or .mat."
_FOREIGN = {
    rb"TDSh": "the index of a TDMS file. Give the .tdms file itself.",
    rb"\xd0\xcf\x11\xe0": "a workbook that is old or has a password. Save it as .xlsx.",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "a compressed archive. Unpack it.",
    rb"(RIFF|RIFX|RF64)....WAVE": f"a WAV file, {_EXPORT}",
    rb"\x89HDF\r\n": f"an HDF5 file, {_EXPORT}",
    rb"PAR1[\x00-\x1f]": f"a Parquet file, {_EXPORT}",
    rb"ARROW1\0": f"an Arrow or Feather file, {_EXPORT}",
    rb"SQLite format 3\0": f"an SQLite database, {_EXPORT}",
    rb"\x93NUMPY|PK\x03\x04.{26}[^\0]{1,200}?\.npy": (
        "a NumPy file (.npy or .npz), which is not read. Save its arrays with scipy.io.savemat, or in "
        "Python pass them as a Recording."
    ),
}
"""How files begin that are not read, and what they are."""


def read_recording(
    path: Source, *, rate_hz: float | None = None, unit: str | None = None, layout: LayoutOption = None
) -> Recording:
    """The channels of a text, UFF, TDMS, MDF, MATLAB or Excel file. The content decides the format.

    Channels on other clocks are interpolated onto that of the longest channel of strain. Whichever of
    them are later taken as gauges are taken as they were sampled.

    Args:
        path: the file, of 4 GiB at most. Channels in files of their own are given as a list of the files,
            their folder, or a pattern such as ``"run/ch*.csv"``.
        rate_hz: the sampling rate, for a file that does not give it.
        unit: the gauges' unit, such as ``"um/m"`` or ``"g"``, in place of what the file says.
        layout: what cannot be guessed of a text table, as a dict or a TOML file, with any of the keys
            ``separator``, ``decimal``, ``encoding``, ``first_row`` (a line's number, from 1), ``columns``
            (a heading for each cell, such as ``"a1 [um/m]"``), ``pattern`` (a regular expression with
            a group for each cell) and ``missing`` (numbers that stand for no value).
    """
    return next(from_contents(partial(on_one_clock, rate_hz=rate_hz), path, rate_hz, unit, layout))


def from_contents(
    use: Callable[[Contents], Result],
    source: Source,
    rate_hz: float | None = None,
    unit: str | None = None,
    layout: LayoutOption = None,
    in_parts: bool = False,
) -> Iterator[Result]:
    """What ``use`` makes of a source's channels: of all at once, or of each part of a long file in turn.

    An error on the way names the file. The other arguments are those of :func:`read_recording`.
    """
    if rate_hz is not None:
        require_positive(rate_hz, "The sampling rate")
    if unit is not None:
        check_unit(unit)
    stated, paths = stated_layout(layout), files_of(source)
    for path in paths:
        check_readable(path, sys.maxsize if in_parts else MAX_FILE_BYTES)
    if len(paths) == 1:
        parts = _file(Path(paths[0]), stated, in_parts)
    else:
        parts = (_joined(list(map(Path, paths)), stated) for _ in range(1))
    results = map(use, map(partial(_completed, stated=stated, unit=unit), parts))
    for number in itertools.count(1):
        with _naming(name_of(source) + f", in its part {number}" * (number > 1)):
            held = list(itertools.islice(results, 1))
        if not held:
            return
        yield held.pop()  # and so no part is kept here while the next one is read


def hold_few_channels(paths: Sequence[str], gauges: int, layout: LayoutOption = None) -> bool:
    """Whether files seem to share out one recording's gauges: the first two hold half of them at most."""

    def holds_few(path: str) -> bool:
        small = Path(path).is_file() and Path(path).stat().st_size < _LARGEST_GLANCE_BYTES
        return (
            small
            and next(from_contents(lambda found: len(found.channels), path, layout=layout)) <= gauges / 2
        )

    with suppress(InputError, OSError):
        return len(paths) > 1 and all(map(holds_few, paths[:2]))
    return False


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):  # a damaged file may hold any number
            yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from None
    except MemoryError:
        raise InputError(f"{name} is too large for this computer's memory. Split it.") from None


def _joined(paths: list[Path], stated: Stated) -> Contents:
    """The channels of several files. Those that hold no recording, such as a screenshot, are left out."""
    files, others = {}, []
    for path in dict.fromkeys(paths):
        try:
            files[path] = next(_file(path, stated, in_parts=False))
        except NotARecording:
            others.append(path.name)
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from None
    if not files:
        raise InputError("none of its files holds a recording.")
    contents = side_by_side(files)
    left_out = [f"These files hold no recording and were left out: {', '.join(others[:20])}."] * bool(others)
    return replace(contents, warnings=[*contents.warnings, *left_out])


def _file(path: Path, stated: Stated, in_parts: bool) -> Iterator[Contents]:
    """A file's channels but for those of time, which the others then carry."""
    return map(_timed, _read(path, stated, in_parts))


def _timed(contents: Contents) -> Contents:
    filled = [replace(c, name=_tidy(c.name), unit=_tidy(c.unit)) for c in contents.channels if len(c.values)]
    if not filled:
        raise NotARecording("the recording is empty: it has no channel with numbers in it.")
    if not (channels := with_times(filled)):
        raise NotARecording("the recording is empty: it has no channel besides time.")
    return replace(contents, channels=channels)


def _completed(contents: Contents, stated: Stated, unit: str | None) -> Contents:
    contents = without_placeholders(contents, stated.missing)
    channels = told_apart(contents.channels)
    if unit:
        channels = [c if speed_scale(c.unit) else replace(c, unit=unit) for c in channels]
    return replace(contents, channels=channels)


def _tidy(text: str) -> str:
    """A name or a unit that can be printed on one line."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text[:_LONGEST_NAME])


def _read(path: Path, stated: Stated, in_parts: bool) -> Iterator[Contents]:
    """A file's contents, by the reader that its first bytes call for."""
    with path.open("rb") as file:
        start = file.read(400)
    for signature, what in _FOREIGN.items():
        if re.match(signature, start, re.DOTALL):
            raise NotARecording(f"this is {what}")
    is_uff = re.match(rb"(\xef\xbb\xbf)?\s*    -1 *[\r\n]+ +\d+[bB]?\s", start)
    is_workbook, is_mdf = start.startswith(b"PK\x03\x04"), start.startswith((b"MDF     ", b"UnFinMF "))
    if not (start.startswith(b"TDSm") or is_mdf or is_uff or is_mat(start) or is_workbook):
        yield from read_delimited(path, stated, in_parts)
    elif not is_workbook and stated != Stated(missing=stated.missing):
        raise InputError("it is no text table, so its layout can state nothing but missing values.")
    elif start.startswith(b"TDSm") or is_mdf:
        yield from (read_mdf if is_mdf else read_tdms)(path, in_parts)
    else:  # these formats are read whole
        check_readable(path, MAX_FILE_BYTES)
        yield read_workbook(path, stated) if is_workbook else read_uff(path) if is_uff else read_mat(path)
