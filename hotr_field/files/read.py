"""Read a recording from a file, whatever its format."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from hotr_core.base.errors import InputError
from hotr_core.base.files import PathLike, check_readable
from hotr_core.harmonics.recording import Recording, require_positive
from hotr_field.files.align import on_one_clock
from hotr_field.files.channels import MAX_FILE_BYTES, Contents, told_apart
from hotr_field.files.matlab import is_mat, read_mat
from hotr_field.files.tdms import read_tdms
from hotr_field.files.text import read_delimited
from hotr_field.files.times import with_times
from hotr_field.files.uff import read_uff
from hotr_field.files.units import check_unit, speed_scale
from hotr_field.files.workbook import read_workbook

_LONGEST_NAME = 300


def read_recording(path: PathLike, *, rate_hz: float | None = None, unit: str | None = None) -> Recording:
    """The channels of a text, UFF, TDMS, MATLAB or Excel file. The content decides the format, not the name.

    Channels on other clocks are interpolated onto that of the longest channel of strain. Whichever of
    them are later taken as gauges are taken as they were sampled.

    Args:
        path: the file, of 4 GiB at most.
        rate_hz: the sampling rate, for a file that does not give it.
        unit: the gauges' unit, such as ``"um/m"`` or ``"g"``, in place of what the file says.
    """
    with opened(path, rate_hz, unit) as contents:
        return on_one_clock(contents, rate_hz)


@contextmanager
def opened(path: PathLike, rate_hz: float | None = None, unit: str | None = None) -> Iterator[Contents]:
    """A file's channels, each on its own clock. An error while they are used names the file."""
    if rate_hz is not None:
        require_positive(rate_hz, "The sampling rate")
    if unit is not None:
        check_unit(unit)
    check_readable(path, MAX_FILE_BYTES)
    try:
        with np.errstate(all="ignore"):  # a damaged file may hold any number
            yield _contents(Path(path), unit)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except MemoryError:
        raise InputError(f"{path} is too large for this computer's memory. Split it.") from None


def _contents(path: Path, unit: str | None) -> Contents:
    contents = _reader(path)(path)
    filled = [replace(c, name=_tidy(c.name), unit=_tidy(c.unit)) for c in contents.channels if len(c.values)]
    if not filled:
        raise InputError("the recording is empty: it has no channel with numbers in it.")
    channels = told_apart(with_times(filled))
    if not channels:
        raise InputError("the recording is empty: it has no channel besides time.")
    if unit:
        channels = [c if speed_scale(c.unit) else replace(c, unit=unit) for c in channels]
    return replace(contents, channels=channels)


def _tidy(text: str) -> str:
    """A name or a unit that can be printed on one line."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text[:_LONGEST_NAME])


def _reader(path: Path) -> Callable[[Path], Contents]:
    with path.open("rb") as file:
        start = file.read(400)
    if start.startswith(b"TDSh"):
        raise InputError("this is the index of a TDMS file. Give the .tdms file itself.")
    if start.startswith((b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(
            "this is an archive, or a workbook that is old or has a password. Unpack it, or save it as .xlsx."
        )
    if start.startswith(b"PK\x03\x04"):
        return read_workbook
    if start.startswith(b"TDSm"):
        return read_tdms
    if is_mat(start):
        return read_mat
    if re.match(rb"(\xef\xbb\xbf)?\s*    -1 *[\r\n]+ +\d+[bB]?\s", start):
        return read_uff
    return read_delimited
