"""Write a recording as a plain CSV file."""

import csv
import io

import numpy as np

from hotr_core.base.files import PathLike
from hotr_core.harmonics.recording import Recording
from hotr_field.files.output import check_writable, write_new
from hotr_field.files.units import FORMULA_STARTS, strain_scale

_BLOCK_ROWS = 10_000


def write_recording(recording: Recording, path: PathLike, overwrite: bool = False) -> None:
    """Write a header, then time in s and a column for each channel, with strain in µm/m to 9 digits."""
    check_writable(path, overwrite)
    scales = [strain_scale(unit) for unit in recording.units]
    units = ["um/m" if scale else unit for scale, unit in zip(scales, recording.units, strict=True)]
    headings = [_heading(name, unit) for name, unit in zip(recording.names, units, strict=True)]
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(["time [s]", *headings])
    factors = np.array([scale / 1e-6 if scale else 1.0 for scale in scales])
    decimals = max(7, int(np.log10(recording.rate_hz)) + 6)
    row = f"%.{decimals}f" + ",%.9g" * len(headings) + "\n"
    parts, time = [header.getvalue().encode(errors="replace")], recording.time
    for start in range(0, len(time), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        block = np.column_stack([time[rows], recording.samples[rows] * factors])
        parts.append((row * len(block) % tuple(block.ravel().tolist())).encode())
    write_new(path, b"".join(parts), overwrite)


def _heading(name: str, unit: str) -> str:
    """A heading on one line. An apostrophe keeps a spreadsheet from running it as a formula."""
    text = " ".join(f"{name} [{unit}]".split() if unit or name.endswith("]") else name.split())
    return "'" + text if text.lstrip("'").startswith(FORMULA_STARTS) else text
