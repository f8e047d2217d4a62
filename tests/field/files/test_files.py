"""Text is read in any common encoding, and no file is replaced unasked."""

import signal
import subprocess
import sys

import pytest

from hotr_core.base.errors import InputError
from hotr_core.base.files import read_text
from hotr_field.files.output import write_new


@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("content", ["a = 1 # µm °\r\nb\rc\n", "a\r\n# caf\xe9"])
def test_encodings_and_line_ends(tmp_path, codec, content):
    (tmp_path / "f").write_bytes(content.encode(codec))
    assert read_text(tmp_path / "f", 1000) == content.replace("\r\n", "\n").replace("\r", "\n")


@pytest.mark.parametrize(
    ("name", "message"),
    [("none", "no such file"), (".", "folder"), ("big", "too large"), ("raw", "not a text")],
)
def test_unreadable_files(tmp_path, name, message):
    (tmp_path / "big").write_text("x" * 101)
    (tmp_path / "raw").write_bytes(b"\x89PNG\0\0\0\rIHDR")
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / name, 100)


def test_writing_keeps_what_exists_unless_forced(tmp_path):
    path = tmp_path / "out"
    write_new(path, "µ")
    with pytest.raises(InputError, match="--force"):
        write_new(path, "other")
    assert path.read_bytes() == "µ".encode()
    write_new(path, b"new", overwrite=True)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"new", [path])
    with pytest.raises(InputError, match="no folder"):
        write_new(tmp_path / "missing" / "out", "")
    with pytest.raises(InputError, match="is a folder"):
        write_new(tmp_path, "", overwrite=True)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_a_write_that_is_terminated_leaves_nothing(tmp_path):
    script = f"""
import pathlib, signal
from hotr_field.files.output import write_new
write = pathlib.Path.write_bytes
pathlib.Path.write_bytes = lambda path, data: (write(path, data), signal.raise_signal(signal.SIGTERM))
write_new({str(tmp_path / "out")!r}, "text")
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == -signal.SIGTERM
    assert not list(tmp_path.iterdir())
