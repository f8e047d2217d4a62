"""Sound files of every format, ways to damage them, and what a reader must still do."""

import io
import re
import zipfile

import numpy as np

from hotr_core.base.errors import InputError
from hotr_field.files.gauges import read_signals
from hotr_field.files.read import read_recording
from tests.field.files import test_matlab, test_workbook
from tests.field.files.exports import GAUGES, LAYOUTS, RATE, TIME, VALUES, dataset, write_tdms
from tests.field.files.test_kinds import KINDS
from tests.field.files.test_sources import write_mdf

TOKENS = [
    *(b"", b"0", b"-1", b"1e308", b"-1e308", b"1e-320", b"inf", b"nan", b"9" * 400, b"99999999", b"0.5"),
    *(b'"', b",", b";", b"\t", b" ", b"\n", b"\r", b"\0", b"#", b":", b"=", b"[", b"(", b"\xff", b"\x83"),
    *(
        b"time",
        b"s",
        b"ms",
        b"us",
        b"Hz",
        b"g1",
        b"Unit",
        b"Name",
        b"X0",
        b"dt=0",
        b"12:00:61",
        "²٣".encode(),
    ),
    *(b"    -1\n", b"\xff\xff\xff\x7f", b"\0\0\0\0", b" " * 3000, b"1," * 3000, b"a " * 3000, b"(" * 3000),
]


def originals(folder):
    """Each sound file's format and bytes."""
    files = [
        ("csv", text if isinstance(text, bytes) else text.encode()) for text in (KINDS | LAYOUTS).values()
    ]
    for form in ("text", "<f4", ">f8"):
        for even in (True, False):
            sets = [dataset(g, x[:90], form, even) for g, x in zip(GAUGES, VALUES.T, strict=True)]
            files.append(("uff", b"".join(sets)))
    path = folder / "original"
    timing = {
        "wf_increment": 1 / RATE,
        "wf_start_offset": 0.5,
        "wf_start_time": np.datetime64("2024-03-01T12", "us"),
    }
    for extra, about in (([], timing), ([("Run", "Time", TIME[:60])], {})):
        gauges = [("Run", g, x[:60], about) for g, x in zip(GAUGES, VALUES.T, strict=True)]
        files.append(("tdms", write_tdms(path, *extra, *gauges).read_bytes()))
    for n, variables in enumerate((test_matlab.FLAT | test_matlab.NESTED).values()):
        for version in ("6", "7", "7.3") + ("4",) * (n < len(test_matlab.FLAT)):
            test_matlab.save(path.with_suffix(".mat"), variables, version)
            files.append((f"mat{version}", path.with_suffix(".mat").read_bytes()))
    files += [("xlsx", test_workbook.save(path, book).read_bytes()) for book in test_workbook.BOOKS.values()]
    return [*files, ("mdf", write_mdf(path, values=VALUES[:90]).read_bytes())]


def damaged(data, rng):
    """The bytes with a few changes, mostly near the start. A workbook is changed within its archive."""
    if data.startswith(b"PK") and rng.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
            target = rng.choice([name for name in old.namelist() if name.startswith("xl/")])
            for name in old.namelist():
                new.writestr(name, damaged(old.read(name), rng) if name == target else old.read(name))
        return out.getvalue()
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(min(len(data), rng.choice([200, 1500, len(data)])) + 1)
        token, lines = rng.choice(TOKENS), data.split(b"\n")
        word = re.compile(rb"[\w.]+").search(data, at)
        a, b = sorted(rng.randrange(min(len(lines), rng.choice([30, 1000]))) for _ in range(2))
        match rng.randrange(9):
            case 0:
                data = data[:at]
            case 1:
                data = data[:at] + token + data[at:]
            case 2:
                data = data[:at] + token[:8] + data[at + len(token[:8]) :]
            case 3 | 4 if word:
                data = data[: word.start()] + token + data[word.end() :]
            case 5 if word:
                data = data.replace(word[0], token[:20])
            case 6:
                data = b"\n".join(lines[:a] + lines[b:])
            case 7:
                data = b"\n".join(lines[:b] + lines[a:b] * rng.choice([1, 1, 10]) + lines[b:])
            case _:
                data = data[:at] + bytes([rng.randrange(256)]) + data[at + 1 :]
    return data


def read_or_refuse(path):
    """Read a file as a whole and for its gauges. Only one short line may come of a failure."""
    for read in (read_recording, lambda path: read_signals(path, GAUGES)):
        try:
            read(path)
        except InputError as error:
            assert "\n" not in str(error) and len(str(error)) < 3000, f"not one short line: {error!r:.100}"
            assert "memory" not in str(error), "a small file filled the memory"
