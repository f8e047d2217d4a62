"""Named arrays as bytes, in a form that any language can read and that can hold no code.

The bytes are one line of JSON, which lists ``[name, type, shape]`` for each array, and then the arrays'
values one after another, row by row.
"""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

TYPES = ("<f4", "<f8", "<c8", "<c16", "<i8")
"""Little-endian floats, complex numbers and integers, in NumPy's notation."""


def pack(arrays: Mapping[str, Any]) -> bytes:
    """The bytes of some arrays or numbers."""
    values = {name: np.asarray(array) for name, array in arrays.items()}
    values = {name: array.astype(array.dtype.newbyteorder("<")) for name, array in values.items()}
    contents = [[name, array.dtype.str, array.shape] for name, array in values.items()]
    return b"".join([json.dumps(contents).encode(), b"\n", *(array.tobytes() for array in values.values())])


def unpack(data: bytes) -> dict[str, Any]:
    """The arrays in double precision; one without axes is a plain number. Damage raises ``ValueError``."""
    line, _, body = data.partition(b"\n")
    arrays, offset = {}, 0
    for name, kind, shape in json.loads(line):
        if kind not in TYPES:
            raise ValueError(f"an array has the unknown type {kind!r}")
        array = np.frombuffer(body, kind, math.prod(shape), offset).reshape(shape)
        offset += array.nbytes
        arrays[name] = array.astype(np.result_type(array, np.int64)) if shape else array.item()
    return arrays
