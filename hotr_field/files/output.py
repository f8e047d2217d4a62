"""Writing files without losing any."""

import os
import signal
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hotr_core.base.errors import InputError
from hotr_core.base.files import PathLike

_STOPS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGQUIT") if hasattr(signal, name)]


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
        with _removed_in_the_end(draft):
            draft.write_bytes(data.encode(errors="replace") if isinstance(data, str) else data)
            check_writable(path, overwrite)
            draft.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


@contextmanager
def _removed_in_the_end(draft: Path) -> Iterator[None]:
    """Remove a file however the block ends, even by a signal that would stop the process on the spot."""

    def remove_and_stop(number: int, frame: object) -> None:
        draft.unlink(missing_ok=True)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    may_handle = threading.current_thread() is threading.main_thread()
    stops = [number for number in _STOPS if may_handle and signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in stops:
            signal.signal(number, remove_and_stop)
        yield
    finally:
        draft.unlink(missing_ok=True)
        for number in stops:
            signal.signal(number, signal.SIG_DFL)
