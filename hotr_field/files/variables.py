"""The channels among named variables: vectors, matrices with a list of names, and structures of either."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hotr_core.base.errors import InputError
from hotr_field.files.channels import Channel, check_size
from hotr_field.files.settings import setting, stated_rate
from hotr_field.files.times import COUNTER, time_kind
from hotr_field.files.units import TIME_NAME, is_unit, name_and_unit, quantity, time_scale

_DATA = re.compile(r"(?:(.*)_)?(?:data|values?|samples|signal|y)", re.IGNORECASE)  # names that say nothing
_AXIS = re.compile(r"(?:x|t|time)_?(?:values|axis|data)?|abscissa", re.IGNORECASE)
_NUMBERED = re.compile(r"^\d+: ?(?=[^\W\d])")  # the number of its input, before a name
_FEWEST_ROWS = 32  # beside longer arrays, shorter ones are settings
_MOST_COLUMNS = 20_000


def channels_in(variables: dict[str, Any]) -> list[Channel]:
    """The channels, each with the name, unit and rate that the variables nearest to it state."""
    arrays = list(_arrays(variables))
    check_size(sum(array.size for array in arrays))
    shortest = max(2, min(_FEWEST_ROWS, max((max(array.shape) for array in arrays), default=0)))
    return list(_walk(variables, "", "", {}, shortest))


def texts_in(fields: dict[str, Any]) -> Iterator[str]:
    """Each text among the variables and their structures, as a line of its name and its content."""
    for key, value in fields.items():
        if isinstance(value, str):
            yield f"{key}: {value}"
        elif isinstance(value, dict):
            yield from texts_in(value)


def _arrays(value: Any) -> Iterator[np.ndarray]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _arrays(item)


def _walk(
    fields: dict[str, Any], path: str, group: str, outer: dict[str, Any], shortest: int, owner: str = ""
) -> Iterator[Channel]:
    """The channels of one structure. It is a group if it has its own time, and else part of the outer one.

    The outermost structure that holds one series and no other is its ``owner``, and names it.
    """
    fields = _with_axis(fields, shortest)
    timeless = [x for key, x in fields.items() if not TIME_NAME.fullmatch(key)]
    alone = sum(_is_series(x, shortest) for x in _arrays(timeless)) == 1
    series = {key: x for key, x in fields.items() if _is_series(x, shortest)}
    group = path if any(TIME_NAME.fullmatch(key) for key in series) else group
    own = _settings(fields, shortest)
    about = own | {
        key: x
        for key, x in outer.items()
        if key not in own and not (stated_rate(own) and stated_rate({key: x}))
    }
    single = sum(not TIME_NAME.fullmatch(key) for key in series) == 1
    for key, value in fields.items():
        if key in series:
            stem = match[1] if (match := _DATA.fullmatch(key)) else key
            name = key if stem or not path else path.rpartition("/")[2]
            nearest = _of(stem, fields, shortest) if stem else {}
            if isinstance(about.get(key), str) and is_unit(about[key]):  # from a structure of units
                nearest.setdefault("unit", about[key])
            if single and not TIME_NAME.fullmatch(key) and (path or not stem):
                nearest = nearest | {k: x for k, x in own.items() if setting(k)[0] in ("name", "unit")}
            if owner and match:
                name, nearest = owner, {k: x for k, x in about.items() if setting(k)[0] == "name"} | nearest
            yield from _columns(name, value, nearest, about, group)
        elif isinstance(value, dict):
            inner = (owner or path.rpartition("/")[2]) * alone
            yield from _walk(value, f"{path}/{key}".lstrip("/"), group, about, shortest, inner)
        elif isinstance(value, list) and value and all(_is_series(x, shortest) for x in value):
            names, units = (_texts(about, kind, len(value)) for kind in ("name", "unit"))
            for n, array in enumerate(value):
                name, nearest = names[n] if names else f"{key} {n + 1}", {"unit": units[n]} if units else {}
                yield from _columns(name, array, nearest, about, group)
        elif isinstance(value, list):
            for n, item in enumerate(value, 1):
                if isinstance(item, dict):
                    yield from _walk(item, f"{path}/{key} {n}".lstrip("/"), group, about, shortest)


def _is_series(value: Any, shortest: int) -> bool:
    return (
        isinstance(value, np.ndarray)
        and value.size > 0
        and value.squeeze().ndim <= 2
        and max(value.shape) >= shortest
    )


def _settings(fields: dict[str, Any], shortest: int) -> dict[str, Any]:
    """The numbers, texts and lists of texts in a structure, and in those within it that hold no samples."""
    found: dict[str, Any] = {}
    for key, value in fields.items():
        if isinstance(value, np.ndarray) and value.size == 1:
            found[key] = float(value.item())
        elif isinstance(value, str) or (isinstance(value, list) and all(isinstance(x, str) for x in value)):
            found[key] = value
    found = dict(_as_unit(*entry, surely=quantity) for entry in found.items())
    for key, value in fields.items():
        if isinstance(value, dict) and not any(_is_series(x, shortest) for x in _arrays(value)):
            surely = bool if key.casefold() == "quantity" or setting(key)[0] == "unit" else quantity
            found = dict(_as_unit(*entry, surely) for entry in _settings(value, shortest).items()) | found
    return found


def _as_unit(key: str, value: Any, surely: Callable[[str], object]) -> tuple[str, Any]:
    """A setting. A label that is ``surely`` a unit, as in ``quantity.label``, names no channel."""
    if setting(key)[0] != "name" or not isinstance(value, str):
        return key, value
    if time_scale(value):
        return "time unit", value
    return ("unit", value) if surely(value) and (surely is bool or len(value) > 1) else (key, value)


def _with_axis(fields: dict[str, Any], shortest: int) -> dict[str, Any]:
    """A structure whose abscissa is one of its own, such as ``x_values.values``, with that as its time."""
    for key, axis in fields.items():
        series = [x for x in _arrays(axis) if _is_series(x, shortest)]
        if _AXIS.fullmatch(key) and isinstance(axis, dict) and len(series) == 1:
            about = _settings(axis, shortest)
            unit = _one(about, "time unit", str) or _one(about, "unit", str)
            if time_scale(unit):
                return {"time": series[0], "time unit": unit} | {k: x for k, x in fields.items() if k != key}
    return fields


def _of(stem: str, fields: dict[str, Any], shortest: int) -> dict[str, Any]:
    """The settings that bear a variable's name: ``g1_unit``, ``rates.g1``, or a structure ``g1_header``."""
    found: dict[str, Any] = {}
    for key, value in fields.items():
        if key.startswith(f"{stem}_") or key.endswith(f"_{stem}"):
            found |= _settings({key.removeprefix(f"{stem}_").removesuffix(f"_{stem}"): value}, shortest)
        elif isinstance(value, dict) and stem in value:
            found |= _settings({key: value[stem]}, shortest)
    return found


def _texts(settings: dict[str, Any], kind: str, count: int) -> list[str] | None:
    """A list of so many names or units: by its key, or else by what it holds."""
    lists = {key: x for key, x in settings.items() if isinstance(x, list) and len(x) == count}
    keyed = [x for key, x in lists.items() if setting(key)[0] == kind]
    fitting = [x for x in lists.values() if (2 * sum(map(is_unit, x)) > count) == (kind == "unit")]
    return next(iter(keyed + [x for x in fitting if kind == "unit" or len(set(x)) == count]), None)


def _one(settings: dict[str, Any], kind: str, form: type) -> Any:
    return next((x for key, x in settings.items() if setting(key)[0] == kind and isinstance(x, form)), form())


def _columns(
    name: str, array: np.ndarray, nearest: dict[str, Any], about: dict[str, Any], group: str
) -> list[Channel]:
    """A vector's channel, or a matrix's: along its longer side. ``nearest`` is about this array alone."""
    table = np.atleast_2d(array.squeeze())
    table = table.T if table.shape[0] > table.shape[1] else table
    if len(table) > _MOST_COLUMNS:
        raise InputError(
            f"the matrix {name} has {len(table):,} channels, and the limit is {_MOST_COLUMNS:,}."
        )
    is_time = bool(TIME_NAME.fullmatch(name))
    unit = _one(nearest, "unit", str) or _one(about, "time unit" if is_time else "unit", str)
    rate = stated_rate(nearest) or stated_rate(about)
    start = _one(nearest, "offset", float) or _one(about, "offset", float)
    blank = Channel("", "", table[0], group, rate, start if np.isfinite(start) else 0.0)
    if len(table) == 1:
        bare, named_unit = name_and_unit(_one(nearest, "name", str) or name)
        return [replace(blank, name=_NUMBERED.sub("", bare), unit=named_unit or unit, aliases=(name, bare))]
    settings, count = about | nearest, len(table)
    timed = time_kind(blank, first=True) not in (None, COUNTER)
    names = _texts(settings, "name", count)
    if not names and timed:
        others = _texts(settings, "name", count - 1) or [name] * (count == 2)
        names = ["time", *others] if others else None
    names = names or ["time" if timed and not n else f"{name} {n + 1}" for n in range(count)]
    units = _texts(settings, "unit", count) or [
        "",
        *(_texts(settings, "unit", count - 1) or [""] * (count - 1)),
    ]
    channels = []
    for heading, own_unit, values in zip(names, units, table, strict=True):
        bare, named_unit = name_and_unit(heading)
        shared = _one(about, "time unit", str) if TIME_NAME.fullmatch(bare) else unit
        channels.append(
            replace(blank, name=_NUMBERED.sub("", bare), unit=named_unit or own_unit or shared, values=values)
        )
    has_time = any(TIME_NAME.fullmatch(channel.name) for channel in channels)
    return [replace(channel, group=name) for channel in channels] if has_time else channels
