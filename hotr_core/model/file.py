"""Models from TOML files."""

import dataclasses
import difflib
import os
import tomllib
from pathlib import Path
from typing import Any

from hotr_core.base.checks import choice, items, whole
from hotr_core.base.errors import InputError
from hotr_core.base.files import read_text
from hotr_core.model.axle import Axle, Disc, Wheels
from hotr_core.model.beam import Beam
from hotr_core.model.parts import Gauge, Material, Model

BUILT_IN_FOLDER = Path(__file__).parents[1] / "model" / "builtin"
BUILT_IN = tuple(sorted(file.stem for file in BUILT_IN_FOLDER.glob("*.toml")))
PARTS = {part.kind: part for part in (Beam, Axle)}
FORMAT = 1
MAX_BYTES = 1_000_000


def load_model(source: str | os.PathLike[str], **changes: Any) -> Model:
    """Read a built-in model (such as ``"beam"``, ``"cantilever"`` or ``"wheelset"``) or a TOML file.

    Args:
        source: the name or the path.
        changes: keys of the file to replace, such as ``cracks="resolved"``. A dictionary changes
            some keys of a table: ``material={"damping_ratio": 0.01}``. None takes an optional key away.
    """
    path = BUILT_IN_FOLDER / f"{source}.toml" if source in BUILT_IN else Path(source)
    if not path.suffix and not path.exists():
        raise InputError(f"no model named {source}: give a TOML file or one of {', '.join(BUILT_IN)}")
    text = read_text(path, MAX_BYTES)
    try:
        keys = _lower(_parse(text), "the file")
        for key, value in changes.items():
            merge = isinstance(value, dict) and isinstance(keys.get(key), dict)
            keys[key] = keys[key] | value if merge else value
        return model_from_keys(keys)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _parse(text: str) -> dict[str, Any]:
    """TOML, forgiving the no-break spaces and curly quotes that word processors put in."""
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError):
        plain = text.translate(str.maketrans("\u00a0\u201c\u201d\u2018\u2019\u2212", " \"\"''-"))
    try:
        return tomllib.loads(plain)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}. Text needs quotes, and numbers a decimal point") from None


def model_from_keys(keys: dict[str, Any]) -> Model:
    """The model that the keys of a model file describe. The dictionary is used up."""
    if whole("format", keys.pop("format", FORMAT), 1, 1000) > FORMAT:
        raise InputError(f"its format is newer than this version of hotr, which reads format {FORMAT}")
    if "kind" not in keys:
        raise InputError('missing key kind, which must be "beam" or "axle"')
    part = PARTS[choice("kind", keys.pop("kind"), tuple(PARTS))]
    for key, table in (("material", Material), ("wheels", Wheels)):
        if key in keys:
            keys[key] = _build(table, keys[key], f"[{key}]")
    for key, row, needed in (("gauges", Gauge, ("angle_deg",) if part.is_round else ()), ("discs", Disc, ())):
        if key in keys:
            rows = enumerate(items(key, keys[key], f"[[{key}]] tables"), 1)
            keys[key] = [_build(row, each, f"[[{key}]] number {index}", needed) for index, each in rows]
    return _build(part, keys, f"the {part.kind} model")


def _lower(table: dict[str, Any], where: str) -> dict[str, Any]:
    lowered = {key.strip().lower(): value for key, value in table.items()}
    if len(lowered) < len(table):
        raise InputError(f"two keys in {where} differ only in letter case")
    return lowered


def _build(part: type, table: Any, where: str, needed: tuple[str, ...] = ()) -> Any:
    """The dataclass ``part`` from a table that holds its fields, all that are needed and no others."""
    if isinstance(table, part):
        return table
    if not isinstance(table, dict):
        raise InputError(f"{where} must be a table of keys, not {table!r}")
    table = _lower(table, where)
    fields = {field.name: field for field in dataclasses.fields(part)}
    for key in table:
        if key not in fields:
            close = difflib.get_close_matches(key, fields, n=1)
            hint = f"did you mean {close[0]}?" if close else f"its keys are {', '.join(fields)}"
            raise InputError(f"unknown key {key} in {where}; {hint}")
    for key, field in fields.items():
        if key not in table and (field.default is dataclasses.MISSING or key in needed):
            raise InputError(f"missing key {key} in {where}")
    return part(**table)
