"""Reading text as people save it."""

import codecs
import os
import re
import stat
from pathlib import Path

from hotr_core.base.errors import InputError

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_readable(path: PathLike, max_bytes: int) -> int:
    """The size of a file in bytes, once it is known to be a readable file within the limit."""
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder, not a file.")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path} is not an ordinary file. Save its content to one first.")
        Path(path).open("rb").close()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if status.st_size > max_bytes:
        size, limit = status.st_size / 2**20, max_bytes / 2**20
        raise InputError(f"{path} is too large: {size:,.1f} MiB, and the limit is {limit:,.1f}.")
    return status.st_size


def detect_encoding(data: bytes, whole: bool = True) -> str:
    """The codec of a file, or of its start if not ``whole``: by its mark, its zero bytes, or by trial."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, final=whole)
    except UnicodeDecodeError:
        return "cp932" if _is_shift_jis(data, whole) else "cp1252"
    return "utf-8"


def _is_shift_jis(data: bytes, whole: bool) -> bool:
    """Whether the bytes make Japanese words or signs. Western letters make lone rare characters at most."""
    try:
        text = codecs.getincrementaldecoder("cp932")().decode(data, final=whole)
    except UnicodeDecodeError:
        return False
    for word in set(re.findall("[^\x00-\xaf\uff61-\uff9f]+", text[:100_000])):
        lead = min(letter.encode("cp932", "replace")[0] for letter in word)
        if lead <= 0x83 or (lead <= 0x9F and len(word) > 1):
            return True
    return False


def read_text(path: PathLike, max_bytes: int) -> str:
    """The text of a file in UTF-8, UTF-16, Shift-JIS or Windows-1252, with every line end as a line feed."""
    check_readable(path, max_bytes)
    data = Path(path).read_bytes()
    text = data.decode(detect_encoding(data), errors="replace").rstrip("\0")
    if "\0" in text:
        raise InputError(f"{path} is not a text file.")
    return text.replace("\r\n", "\n").replace("\r", "\n")
