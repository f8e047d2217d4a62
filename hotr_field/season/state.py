"""A :class:`Watch` as bytes. It only saves time: it can always be made again from the trips."""

from dataclasses import fields
from typing import Any

import numpy as np

from hotr_field.season.arrays import pack, unpack
from hotr_field.season.health import Health
from hotr_field.season.layout import Layout
from hotr_field.season.periods import Period
from hotr_field.season.scatter import Scatter
from hotr_field.season.watch import Watch

METHOD = 1
"""Raise this whenever the same trips would give another state. Older states are then made again."""
SYMMETRIC = ("normal", "uncertainty")
"""Only the upper triangle of these is kept."""


def to_bytes(watch: Watch) -> bytes:
    """Everything but the layout."""
    parts: dict[str, Any] = {"watch": watch, "health": watch.health, "scatter": watch.scatter}
    arrays: dict[str, Any] = {"method": METHOD, "periods": len(watch.periods)}
    for name, part in (*parts.items(), *enumerate(watch.periods)):
        for key in {field.name for field in fields(part)} - {"layout", "health", "scatter", "periods"}:
            value = getattr(part, key)
            arrays[f"{name}.{key}"] = value[np.triu_indices(len(value))] if key in SYMMETRIC else value
    return pack(dict(sorted(arrays.items())))


def from_bytes(layout: Layout, data: bytes) -> Watch | None:
    """The inverse of :func:`to_bytes`; None if the state is damaged, or was made by another method."""
    try:
        arrays = unpack(data)
        if arrays.pop("method") != METHOD:
            return None
        count, parts = arrays.pop("periods"), dict[str, dict[str, Any]]()
        for label, value in arrays.items():
            name, key = label.split(".")
            parts.setdefault(name, {})[key] = _whole(value, layout.c.stop) if key in SYMMETRIC else value
        parts["watch"]["peaks"] = [(int(day), float(evidence)) for day, evidence in parts["watch"]["peaks"]]
        periods = [Period(**parts[str(index)]) for index in range(count)]
        health, scatter = Health(**parts["health"]), Scatter(**parts["scatter"])
        return Watch(layout, health=health, scatter=scatter, periods=periods, **parts["watch"])
    except (ValueError, KeyError, TypeError):
        return None


def _whole(triangle: np.ndarray, size: int) -> np.ndarray:
    matrix, upper = np.zeros((size, size)), np.triu_indices(size)
    matrix[upper] = matrix.T[upper] = triangle
    return matrix
