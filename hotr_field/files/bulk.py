"""Rows that all follow a table's layout, through Arrow's CSV parser.

Arrow rounds as Python's ``float`` does, is three times as fast as ``np.loadtxt``, and refuses a row of
another length, which pandas would fill up. The few rows that it refuses are then read cell by cell.
"""

import numpy as np

from hotr_field.files.cells import TIME_UNITS, value
from hotr_field.files.channels import library
from hotr_field.files.layout import TableLayout


def parse_rows(text: str, layout: TableLayout) -> np.ndarray | None:
    """The values, (rows, columns), if each row has all its cells and each is a value or blank; else None."""
    pa, csv = library("pyarrow"), library("pyarrow.csv")
    if layout.separator == " ":
        text = "\n".join(map(" ".join, map(str.split, text.split("\n"))))
    marks = dict(zip(map(str, layout.columns), layout.marks, strict=True))
    types = {name: pa.string() if mark in TIME_UNITS else pa.float64() for name, mark in marks.items()}
    types |= {"0": pa.null()} if layout.opens_blank else {}
    reading = csv.ReadOptions(use_threads=False, column_names=list(map(str, range(layout.width))))
    converting = csv.ConvertOptions(
        column_types=types,
        include_columns=list(types),
        null_values=[""],
        decimal_point="," if "," in layout.marks else ".",
    )
    parsing = csv.ParseOptions(delimiter=layout.separator)
    memory = pa.system_memory_pool()  # Arrow's own would keep what it has once used
    try:
        table = csv.read_csv(pa.py_buffer(text.encode()), reading, parsing, converting, memory)
    except pa.ArrowInvalid:
        return None
    if not len(table) or ('"' in text and len(table) != sum(map(bool, text.split("\n")))):
        return None  # a quote that is never closed swallows rows
    numeric = [name for name, mark in marks.items() if mark not in TIME_UNITS]
    values = np.empty((len(table), len(marks)), order="F")
    if numeric:  # as a tensor, since Arrow's other ways to NumPy import pandas
        numbers = table.select(numeric).combine_chunks(memory).to_batches()[0]
        values[:, [name in numeric for name in marks]] = numbers.to_tensor(
            null_to_nan=True, row_major=False, memory_pool=memory
        )
    for column, (name, mark) in zip(values.T, marks.items(), strict=True):
        if mark in TIME_UNITS:
            column[:] = [value(cell, mark) for cell in table[name].to_pylist()]
    return None if np.isnan(values).all(axis=1).any() else values
