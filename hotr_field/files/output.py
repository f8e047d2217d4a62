"""Writing files without losing any."""

import os
import uuid
from pathlib import Path

from hotr_core.base.errors import InputError
from hotr_core.base.files import PathLike


def check_writable(path: PathLike, overwrite: bool = False) -> None:
    """Refuse an output path that ``write_new`` would refuse, before the work is done."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if not target.parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {target.parent}.")
        if os.path.lexists(target) and not overwrite:
            raise InputError(f"{path} exists already. Choose another name, or use --force.")
        if target.exists() and not target.is_file():
            raise InputError(f"{path} is not an ordinary file, so it is not replaced.")
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


def write_new(path: PathLike, data: str | bytes, overwrite: bool = False) -> None:
    """Write a whole file or nothing: text as UTF-8. An existing file is kept unless overwritten."""
    check_writable(path, overwrite)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        try:
            draft.write_bytes(data.encode(errors="replace") if isinstance(data, str) else data)
            check_writable(path, overwrite)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
