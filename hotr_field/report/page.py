"""The report: one HTML page that needs no network and runs no script. Its words are in ``templates``."""

import base64
import io
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure
from PIL import Image

from hotr_core import __version__
from hotr_core.base.errors import InputError
from hotr_core.model.parts import Model
from hotr_core.plotting.model import draw_model, summary
from hotr_core.plotting.sheet import rendered
from hotr_field.files.output import check_writable, write_new
from hotr_field.report.evidence import draw_evidence, has_prediction, is_load_blind, units_of
from hotr_field.report.series import Numbered, draw_trend, place, places
from hotr_field.report.verdict import draw_verdict, headline, is_unplaced
from hotr_field.report.wiring import draw_wiring
from hotr_field.verdict.result import Identification
from hotr_field.verdict.words import figures_in_words

DPI = 160
MOST_ILLUSTRATED = 6
"""With more recordings than this, only the first and the last of each verdict get figures."""
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def write_report(
    path: str | os.PathLike[str],
    model: Model,
    entries: Sequence[tuple[str | os.PathLike[str], Identification | str]],
    *,
    inputs: Mapping[str, str] | None = None,
    overwrite: bool = False,
) -> None:
    """Write verdicts as one self-contained HTML page. Several recordings give a trend of depth.

    Args:
        path: the file to write.
        model: the model that the verdicts came from.
        entries: for each recording, oldest first, its name and either its result from :func:`identify`
            or a message that says why there is none.
        inputs: anything else to put on record, as ``{what: value}``.
        overwrite: whether an existing file may be replaced.
    """
    check_writable(path, overwrite)
    named = _checked(model, entries)
    results = {number: found for number, (_, found) in enumerate(named, 1) if not isinstance(found, str)}
    failures = [(name, found) for name, found in named if isinstance(found, str)]
    write_page(
        path,
        "page.html",
        overwrite,
        model=model,
        entries=named,
        results=results,
        failures=[message if name in message else f"{name}: {message}" for name, message in failures],
        counts=Counter("failed" if isinstance(found, str) else found.verdict for _, found in named),
        groups=places(model, results),
        illustrated=_illustrated(results),
        inputs={str(what): text for what, text in (inputs or {}).items()},
        version=__version__,
    )


def write_page(path: str | os.PathLike[str], template: str, overwrite: bool, **context: object) -> None:
    """Fill a template and write it whole, with any control codes in the users' text spelt out."""
    page = TEMPLATES.get_template(template).render(**context)
    write_new(path, UNPRINTABLE.sub(_spelt, page), overwrite)


def _checked(model: Model, entries: Sequence[object]) -> list[tuple[str, Identification | str]]:
    form = "a report needs a list of one or more (name, result) pairs"
    if isinstance(entries, Identification | str):
        raise InputError(form)
    named = []
    for entry in entries:
        if not (
            isinstance(entry, tuple | list) and len(entry) == 2 and isinstance(entry[1], Identification | str)
        ):
            raise InputError(form)
        name, found = entry
        if isinstance(found, Identification) and not set(found.names) <= set(model.names):
            raise InputError(f"the result for {name} comes from another model: its gauges are not this one's")
        named.append((str(name), found))
    if not named:
        raise InputError(form)
    return named


def _illustrated(results: Numbered) -> set[int]:
    if len(results) <= MOST_ILLUSTRATED:
        return set(results)
    last = {result.verdict: number for number, result in results.items()}
    first = {results[number].verdict: number for number in sorted(results, reverse=True)}
    return {*first.values(), *last.values()}


def other_warnings(result: Identification) -> list[str]:
    """The verdict's warnings, without those that repeat a wiring fault."""
    faults = tuple(map(str, result.faults))
    return [warning for warning in result.warnings if not warning.startswith(faults)]


def _spelt(match: re.Match[str]) -> str:
    """A control code, or a byte of a file's name that is not UTF-8, as an escape."""
    code = ord(match[0])
    return f"\\x{code & 0xFF:02x}" if code < 0x100 or 0xDC80 <= code <= 0xDCFF else f"\\u{code:04x}"


def _embedded(figure: Figure) -> dict[str, object]:
    """The attributes of an image that holds the figure as a PNG of 256 colours."""
    file = io.BytesIO()
    image = Image.open(io.BytesIO(rendered(figure, "png", DPI))).convert("RGB")
    image.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(file, "png")
    source = "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()
    return {"src": source, "width": image.width, "height": image.height}


def _polar(harmonic: complex) -> str:
    return f"{abs(harmonic):.3g} at {np.angle(harmonic, deg=True):z.0f}°"


TEMPLATES = Environment(
    loader=PackageLoader("hotr_field.report"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)
TEMPLATES.filters.update(embedded=_embedded, polar=_polar)
TEMPLATES.tests.update(load_blind=is_load_blind, unplaced=is_unplaced)
TEMPLATES.globals.update(
    (function.__name__, function)
    for function in (draw_evidence, draw_model, draw_trend, draw_verdict, draw_wiring)
    + (figures_in_words, has_prediction, headline, other_warnings, place, summary, units_of)
)
