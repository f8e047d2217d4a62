"""The files of one recording: a single one, or one for each channel, as oscilloscopes save them."""

import glob
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hotr_core.base.errors import InputError
from hotr_core.base.files import PathLike
from hotr_field.files.channels import Contents, named_apart

Source = PathLike | Sequence[PathLike]
"""A file; or the files of one recording, as a folder, a pattern, a list, or their names joined by ``+``."""
MOST_FILES = 1000
_PASSED_OVER = (".tdms_index", ".toml", ".md", ".html", ".pdf", ".svg")  # such as models and reports


def name_of(source: Source) -> str:
    """A source as one text, which names the same files again."""
    if isinstance(source, str | os.PathLike):
        return str(source)
    paths = [Path(path) for path in source]
    beside = [path.name if path.parent == paths[0].parent else str(path.absolute()) for path in paths[1:]]
    return "+".join([*map(str, paths[:1]), *beside])


def files_of(source: Source) -> list[PathLike]:
    """The files that a source names. A file that exists under the very name comes first."""
    if not isinstance(source, str | os.PathLike):
        found = list(source)
    elif os.path.isdir(source):  # noqa: PTH112 (Path's own raises for a name that is too long)
        found = _ordinary(glob.glob(f"{glob.escape(os.fspath(source))}/*"))  # noqa: PTH207
    elif os.path.lexists(source):
        found = [source]
    else:
        text = os.fspath(source)
        found = _ordinary(glob.glob(text)) or _joined(text) or [source]  # noqa: PTH207
    if not found:
        raise InputError(f"{name_of(source) or 'The list'} holds no file.")
    if len(found) > MOST_FILES:
        raise InputError(
            f"{name_of(source)[:200]} holds {len(found):,} files, and one recording may have {MOST_FILES:,}."
        )
    return found


def _ordinary(paths: list[str]) -> list[PathLike]:
    """The files among these, in the order of their names, with ch2 before ch10."""
    files = [path for path in paths if Path(path).is_file() and not path.lower().endswith(_PASSED_OVER)]
    return [*sorted(files, key=lambda path: re.sub(r"\d+", lambda number: number[0].zfill(20), path))]


def _joined(text: str) -> list[PathLike]:
    """The files in ``run/a.csv+b.csv``, each in the first one's folder or else where it says; or none."""
    found: list[PathLike] = []
    pending: list[str] = []
    for piece in text.split("+"):
        name = "+".join(pending := [*pending, piece])  # a name may hold a plus itself
        places = [*(Path(first).parent / name for first in found[:1]), Path(name)]
        if place := next((place for place in places if os.access(place, os.F_OK) and place.is_file()), None):
            found.append(place)
            pending = []
    return [*found, "+".join(pending)] if pending and found else found


def side_by_side(files: dict[Path, Contents]) -> Contents:
    """The channels of several files as those of one. A file's only channel answers to the file's name too."""
    lone = {path: found.channels[0] for path, found in files.items() if len(found.channels) == 1}
    labelled = []
    for path, channel in lone.items():
        stated = [] if re.fullmatch(r"column \d+", channel.name) else [channel.name, *channel.aliases[:1]]
        names = (stated + ["", ""])[:2]
        labelled.append(replace(channel, name=names[0], aliases=(names[1], path.stem, str(path))))
    lone = dict(zip(lone, named_apart(labelled), strict=True))
    channels, owners = [], dict[str, Path]()
    for path, found in files.items():
        for channel in [lone[path]] if path in lone else found.channels:
            channels.append(replace(channel, group=path.stem))
        names = [channel.name for channel in channels[-len(found.channels) :]]
        if len(names) > 1 and all(name in owners for name in names):
            raise InputError(
                f"{owners[names[0]].name} and {path.name} hold the same channels, so they are not one "
                "recording. Give each file by its own name."
            )
        owners |= dict.fromkeys(names, path)
    warnings = [f"{path.name}: {warning}" for path, found in files.items() for warning in found.warnings]
    return Contents(
        channels, warnings, next((found.started for found in files.values() if found.started), None)
    )
