"""Rows of nothing but numbers, through SciPy's reader of Matrix Market files.

That reader is three times as fast as ``np.loadtxt`` and rounds alike, but it passes over whatever
follows a number on its line. So the text is checked first.
"""

import io

import numpy as np

_DIGITS = b"0123456789"


def parse_numbers(text: str, separator: str, mark: str, width: int) -> np.ndarray | None:
    """The table, (rows, width), if each cell is one bare number with this decimal mark; otherwise None."""
    from scipy.io import mmread

    data = (text if text.endswith("\n") else f"{text}\n").encode()
    signs = data.translate(None, _DIGITS + b"+-")
    shape = signs.translate(None, b"eE" + mark.encode())
    rows = len(shape) // width
    if mark == separator or shape != f"{separator * (width - 1)}\n".encode() * rows:
        return None
    plain = bytes.maketrans(f"{separator}{mark}E".encode(), b"\n.e")
    column, marks = data.translate(plain), signs.translate(plain)
    if b".." in marks or (b"e" in marks and (b"e." in marks or b"ee" in marks or b"e\n" in column)):
        return None
    codes = np.frombuffer(column, np.uint8)
    at = np.flatnonzero((codes == ord("-")) | (codes == ord("+")))
    before, after = codes[at - 1], codes[at + 1]
    if not np.all(((before == ord("\n")) | (before == ord("e"))) & (after - ord("0") < 10)):
        return None
    header = f"%%MatrixMarket matrix array real general\n{width} {rows}\n".encode()
    try:
        return mmread(io.BytesIO(header + column.replace(b"+", b""))).T
    except (ValueError, OverflowError):  # an empty cell, or a point with no digit
        return None
