"""MATLAB files as plain variables: arrays, texts, lists and dicts. SciPy reads them, or h5py version 7.3."""

import struct
import warnings
import zlib
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from hotr_core.base.errors import InputError
from hotr_field.files.channels import Contents, check_size, library, refusing_damage
from hotr_field.files.dates import stated_start
from hotr_field.files.variables import channels_in, texts_in

_MATRIX, _COMPRESSED = 14, 15  # the types of data element that hold others
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_ELEMENTS = dict.fromkeys(range(4, 16), 4) | {5: 6}  # in an array of each class: flags, shape, name, values
_COMPLEX = 0x800  # the flag for one element more
_BEST_PACKING = 1100  # deflating shrinks data 1,032 times at most
_BLOCK_BYTES = 2**15
_LAST_TYPE_4, _LONGEST_NAME_4 = 52, 300  # in the header of a matrix in version 4
_REFERENCE_COST = 10_000  # values that take as long to read as a reference does to follow
_DEEPEST = 8  # structures within structures


def is_mat(start: bytes) -> bool:
    """Whether a file begins like one of MATLAB's. Version 4 has no signature but its first five integers."""
    if start.startswith(b"MATLAB") and start[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM"):
        return True
    for order in "<>" * (len(start) >= 20):
        kind, rows, columns, imaginary, name = struct.unpack(f"{order}5i", start[:20])
        if (
            0 <= kind % 1000 <= _LAST_TYPE_4
            and kind // 1000 == (order == ">")
            and imaginary in (0, 1)
            and 1 < name < _LONGEST_NAME_4
        ):
            return min(rows, columns) >= 0
    return False


def read_mat(path: Path) -> Contents:
    """The vectors and matrices of a MATLAB file, also within structures."""
    objects: list[str] = []
    with path.open("rb") as file:
        version = file.read(128)[124:]
    with refusing_damage(path, "MATLAB file"):
        variables = _load_hdf5(path, objects) if version == b"\0\2IM" else _load(path, version, objects)
    channels, started = channels_in(variables), stated_start(texts_in(variables))
    if not objects:
        return Contents(channels, [], started)
    advice = (
        "Tables, timetables, timeseries and string arrays can only be read by MATLAB. Save plain arrays "
        "and cell arrays of names, as table2struct(T, 'ToScalar', true) and cellstr give them."
    )
    if not channels:
        raise InputError(f"it holds no array of samples. {advice}")
    return Contents(channels, [f"Some variables were left out. {advice}"], started)


def _load(path: Path, version: bytes, objects: list[str]) -> dict[str, Any]:
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if version[2:] in (b"IM", b"MI"):
            _check_elements(file, "<" if version[2:] == b"IM" else ">")
        file.seek(0)
        found = library("scipy.io").loadmat(file)
    return {name: _plain(value, objects) for name, value in found.items() if not name.startswith("__")}


def _check_elements(file: BinaryIO, order: str) -> None:
    """Refuse variables that are too large when unpacked, or so damaged that SciPy would crash on them."""
    position, total, owed = 128, 0, 0
    while file.seek(position) and len(tag := file.read(8)) == 8:
        kind, size = struct.unpack(f"{order}2I", tag)
        if owed > 0 and kind in (_MATRIX, _COMPRESSED):
            raise ValueError(f"an array's values are missing at byte {position}")
        owed -= 1
        if kind == _MATRIX and size:
            flags = struct.unpack(f"{order}8xI", file.read(12))[0]
            owed = _ELEMENTS.get(flags & 0xFF, 0) + bool(flags & _COMPLEX)
        if kind == _COMPRESSED:
            total = _inflated(file, size, order, total)
            position += 8 + size
        elif kind == _MATRIX or (kind >> 16 and kind & 0xFFFF in _DATA_TYPES):
            position += 8  # into the matrix, or past an element that fits in its tag
        elif kind in _DATA_TYPES:
            position += 8 + size + -size % 8
        else:
            raise ValueError(f"unknown data type at byte {position}")


def _inflated(file: BinaryIO, size: int, order: str, total: int) -> int:
    """The total with this element's unpacked bytes, which are counted against its checksum but not kept."""
    stream, first = zlib.decompressobj(), True
    while size > 0 and (block := file.read(min(size, _BLOCK_BYTES))):
        size -= len(block)
        unpacked = stream.decompress(block)
        stated = struct.unpack_from(f"{order}2I", unpacked)[1] if first else 0
        check_size(unpacked_bytes=total + max(stated, len(unpacked)))
        total, first = total + len(unpacked), False
    if not stream.eof:
        raise ValueError("a variable's end is missing")
    return total


def _plain(value: Any, objects: list[str], depth: int = 0) -> Any:
    """One of SciPy's arrays as a real array, a text, a list or a dict; None if it is none of those."""
    if type(value).__name__ == "MatlabOpaque":
        objects.append("object")
    if type(value) is not np.ndarray or depth > _DEEPEST:
        return None
    if value.dtype.kind in "fiub":
        return value
    if value.dtype.kind == "U":
        items: list[Any] = [str(text).strip() for text in value.ravel()] or [""]
    elif value.dtype.names:
        items = [
            {key: _plain(x[key], objects, depth + 1) for key in value.dtype.names} for x in value.ravel()
        ]
    else:
        return [_plain(x, objects, depth + 1) for x in value.ravel()] if value.dtype == object else None
    return items[0] if len(items) == 1 else items


def _load_hdf5(path: Path, objects: list[str]) -> dict[str, Any]:
    h5py = library("h5py", "mat")
    values = 0

    def load(node: Any, depth: int) -> Any:
        nonlocal values
        kind = node.attrs.get("MATLAB_class", b"")
        kind = kind.decode() if isinstance(kind, bytes) else kind
        if "MATLAB_object_decode" in node.attrs:
            objects.append(kind)
        if depth > _DEEPEST or {"MATLAB_object_decode", "MATLAB_sparse"} & set(node.attrs):
            return None
        if isinstance(node, h5py.Group):
            inside = [
                key for key in node if key[0] != "#" and type(node.get(key, getlink=True)) is h5py.HardLink
            ]
            fields = {key: load(node[key], depth + 1) for key in inside}
            # An array of structures is stored as one structure of unclassed lists.
            if (
                depth
                and fields
                and all(type(fields[k]) is list and "MATLAB_class" not in node[k].attrs for k in fields)
            ):
                return [dict(zip(fields, each, strict=True)) for each in zip(*fields.values(), strict=True)]
            return fields
        if (
            node.attrs.get("MATLAB_empty") or node.external or node.is_virtual
        ):  # the last two name other files
            return ""
        references = h5py.check_ref_dtype(node.dtype) is not None
        if not references and node.dtype.kind not in "fiub":
            return None
        check_size(values := values + node.size * (_REFERENCE_COST if references else 1))
        if node.nbytes > _BEST_PACKING * path.stat().st_size:
            raise ValueError(f"the file is too small to hold {node.size:,} values")
        array = np.atleast_2d(node[()]).T
        if references:
            return [load(node.file[reference], depth + 1) for reference in array.ravel()]
        if kind != "char":
            return array
        texts = [row.astype("<u2").tobytes().decode("utf-16-le", "replace").strip() for row in array]
        return texts[0] if len(texts) == 1 else texts

    with h5py.File(path, "r") as file:
        return load(file, 0)
