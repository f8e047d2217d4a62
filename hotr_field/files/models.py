"""A model as a TOML file that loads again."""

import dataclasses
import json
from typing import Any

from hotr_core.base.files import PathLike
from hotr_core.model.file import FORMAT
from hotr_core.model.parts import Model
from hotr_field.files.output import write_new


def write_model(path: PathLike, model: Model, *, overwrite: bool = False) -> None:
    """Write a model, with its gauges, as a TOML file from which :func:`load_model` makes it again.

    Args:
        path: the file to write.
        model: such as that of a :class:`Plan`, or one from :func:`place_gauges`.
        overwrite: whether an existing file may be replaced.
    """
    lines, tables = [f"format = {FORMAT}", f'kind = "{model.kind}"'], list[str]()
    for key, value in _stated(model).items():
        if dataclasses.is_dataclass(value):
            tables += ["", f"[{key}]", *_assignments(value)]
        elif isinstance(value, tuple) and dataclasses.is_dataclass(value[0]):
            lines += [f"{key} = [", *(f"    {{ {', '.join(_assignments(row))} }}," for row in value), "]"]
        else:
            lines.append(f"{key} = {_written(value)}")
    write_new(path, "\n".join([*lines, *tables, ""]), overwrite)


def _stated(part: Any) -> dict[str, Any]:
    """The fields that differ from their defaults. A gauge on an axle always needs its angle."""
    return {
        field.name: getattr(part, field.name)
        for field in sorted(dataclasses.fields(part), key=lambda field: field.name == "gauges")
        if getattr(part, field.name) != field.default or field.name == "angle_deg"
    }


def _assignments(part: Any) -> list[str]:
    return [f"{key} = {_written(value)}" for key, value in _stated(part).items()]


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return json.dumps(value, ensure_ascii=False)  # TOML writes text, whole numbers and truth as JSON does
