"""The object through which a chapter shows and saves what it computes.

Its outputs are Markdown and PNG, which every viewer of notebooks shows, and HTML for a slider.
"""

import json
import os
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure
from PIL.Image import Image

from hotr_book import markup, pictures
from hotr_book.curves import write_curves
from hotr_book.live import Live
from hotr_book.numbers import Text, written
from hotr_book.sweeps.results import write_numbers, write_table
from hotr_core.base.errors import InputError
from hotr_core.plotting.style import use_style

ROUND_OFF = 1e-10
"""A smaller error is not worth printing: its digits differ from one machine to the next."""
NUMBERS = re.compile(r"<!-- numbers (.*) -->")
"""The invisible output in which a cell leaves the numbers that it kept, as JSON."""
_SHOWN_WIDTH = 700  # pixels


class Chapter:
    """Shows figures, numbers and tables in the book's style, and saves them in ``output_dir`` if given.

    Args:
        output_dir: a folder for each figure as PDF and PNG, its plotted curves as CSV, and the numbers.
        save_svg: also save each figure as SVG.
        stamp_settings: print ``parameters`` below each saved figure. Its metadata holds them in any case.
        parameters: the chapter's parameters, by name.
    """

    def __init__(
        self,
        output_dir: str | os.PathLike[str] | None = None,
        *,
        save_svg: bool = False,
        stamp_settings: bool = True,
        **parameters: Any,
    ) -> None:
        use_style()
        self._svg, self._stamp = _switch("save_svg", save_svg), _switch("stamp_settings", stamp_settings)
        self._folder = Path(output_dir) if output_dir else None
        if self._folder:
            self._folder.mkdir(parents=True, exist_ok=True)
        self._settings = [f"{name} = {value}" for name, value in parameters.items()]
        self._numbers: dict[str, dict[str, Any]] = {}
        self._texts: dict[str, Text] = {}
        self._unsent: dict[str, str] = {}
        self._counts: dict[str, dict[str, int]] = {"Figure": {}, "Table": {}}
        self._live: list[Live] = []

    def __getitem__(self, name: str) -> Text:
        return self._texts[name]

    def text(self, markdown: str) -> None:
        """Show a paragraph or more, with each ``{{name}}`` replaced by the number kept under that name."""
        _markdown(self._filled(markdown))

    def solution(self, markdown: str) -> None:
        """The same, folded under the word "Solution"."""
        _markdown(f"\n\n{self._filled(markdown)}\n\n".join(markup.SOLUTION))

    def show(self, figure: Figure, name: str, *, alt: str, caption: str, letters: bool = True) -> None:
        """Show a numbered figure, and save it as ``name.pdf``, ``name.png`` and ``name.curves.csv``.

        The caption is Markdown, as for ``text``. Panels are marked (a), (b), … unless ``letters`` is false.
        """
        if letters:
            pictures.letter_panels(figure)
        picture = pictures.pixels(figure, pictures.STILL_DPI)
        self._save(figure, name, caption)
        self._figure(picture, name, alt, caption)

    def slider(
        self,
        draw: Callable[[Any], Figure],
        values: Iterable[Any],
        name: str,
        *,
        label: str,
        alt: str,
        caption: str,
        text: Callable[[Any], str] = "{:g}".format,
        start: int = 0,
        at: float | None = None,
        letters: bool = True,
    ) -> None:
        """Show ``draw(value)`` for each value behind a slider that works without a kernel.

        ``text(value)`` is shown beside the slider. The frame for the value ``at`` is shown first, and saved;
        it is added if ``values`` lack it. Without ``at``, that is frame number ``start``.
        """
        values = list(values)
        if at is not None:
            others = [value for value in values if not np.isclose(value, at, rtol=1e-9, atol=0)]
            values = sorted([*others, at], reverse=bool(values[0] > values[-1]))
            start = values.index(at)
        start = range(len(values))[start]
        frames = []
        for index, value in enumerate(values):
            figure = pictures.letter_panels(draw(value)) if letters else draw(value)
            frames.append(pictures.pixels(figure, pictures.FRAME_DPI))
            if index == start:
                self._save(figure, name, caption, f"{_without_math(label)}: {text(value)}")
        sources = [pictures.webp_address(frame) for frame in frames]
        html = markup.slider(sources, [text(value) for value in values], start, label, alt)
        self._figure(frames[start], name, alt, caption, {"text/html": html})

    def live(
        self,
        draw: Callable[..., Figure],
        name: str = "try_it",
        /,
        *,
        alt: str = "",
        caption: str = "",
        **controls: Any,
    ) -> None:
        """Show ``draw(**values)`` under ipywidgets controls, one for each of its arguments.

        Where there is no kernel, the picture for the controls' first values stands in.
        """
        self._live.append(live := Live(draw, controls))
        note = f"*{markup.LIVE_NOTE}, which start at {markup.literal(live.settings())}.*"
        self._figure(live.first_picture, name, alt or live.settings(), f"{caption} {note}", live.outputs())

    def exercise_sliders(self) -> float:
        """Move every live control to its ends. Return the slowest answer in seconds."""
        return max((live.exercise() for live in self._live), default=0.0)

    def table(
        self, columns: Mapping[str, Iterable[Any]], name: str, *, caption: str, digits: int = 4
    ) -> None:
        """Show ``{heading: column}`` as a numbered table, and save it as ``name.csv``."""
        rows = [[_plain(cell) for cell in row] for row in zip(*columns.values(), strict=True)]
        if path := self._path(name):
            write_table(path.with_suffix(".csv"), list(columns), rows)
        cells = [[written(cell, digits) for cell in row] for row in rows]
        _markdown(markup.table(list(columns), cells), "table")
        _markdown(self._caption("Table", name, caption), "caption")

    def keep(self, name: str, value: Any, unit: str = "", *, digits: int = 4) -> None:
        """Keep a real number or a word for the text, for the book's other pages and for sweeps."""
        value = _plain(value)
        if not isinstance(value, int | float | str):
            raise InputError(f"{name!r} must be one real number or a text, not {type(value).__name__}")
        self._keep(name, value, unit, written(value, digits, unit))

    def record(self, name: str, value: Any, unit: str = "", *, digits: int = 4, quiet: bool = False) -> None:
        """``keep`` it, and print it unless ``quiet``."""
        self.keep(name, value, unit, digits=digits)
        if not quiet:
            print(f"{name.replace('_', ' ')}: {self[name]}")

    def check(self, name: str, error: float, *, below: float, what: str = "", unit: str = "") -> None:
        """Stop unless ``|error| < below``. Otherwise say ``what`` was compared, and give the error."""
        error, what = float(abs(error)), self._filled(what) or name.replace("_", " ")
        if not error < below:
            raise AssertionError(f"{name} is {error:.3g}, and should be below {below:g}")
        digits = len(f"{below:e}".split("e")[0].rstrip("0").replace(".", ""))
        limit = written(float(below), digits, unit)
        self._keep(name, error, "", f"below {limit}")
        found = written(error, 2, unit) if error > ROUND_OFF else "round-off" if error else "none"
        _markdown(f"✓ **Checked:** {what.rstrip('.')}. Error: {found} (limit {limit}).", "check")

    def _keep(self, name: str, value: Any, unit: str, text: str) -> None:
        self._texts[_checked(name)] = Text(text)
        self._numbers[name] = {"value": value, "unit": unit}
        if self._folder:
            write_numbers(self._folder, self._numbers)
        if shell := get_ipython():
            if not self._unsent:
                shell.events.register("post_execute", self._send_numbers)
            self._unsent[name] = text

    def _send_numbers(self) -> None:
        """Leave a cell's numbers in one comment, where the book finds them and nbval compares them."""
        get_ipython().events.unregister("post_execute", self._send_numbers)  # type: ignore[union-attr]
        numbers, self._unsent = json.dumps(self._unsent, ensure_ascii=False).replace(">", r"\u003e"), {}
        _markdown(f"<!-- numbers {numbers} -->", "numbers")

    def _filled(self, markdown: str) -> str:
        def number(quoted: re.Match[str]) -> str:
            if quoted[1] not in self._texts:
                raise InputError(f"the text quotes {quoted[1]!r} before any cell has kept it")
            return markup.literal(self._texts[quoted[1]])

        return re.sub(r"\{\{(\w+)\}\}", number, textwrap.dedent(markdown).strip())

    def _figure(
        self, picture: Image | None, name: str, alt: str, caption: str, richer: Mapping[str, Any] = {}
    ) -> None:
        """``richer`` holds what a viewer shows in place of the picture, if it can."""
        still = {"image/png": pictures.png(picture)} if picture else {}
        metadata = {"image/png": {"alt": alt, "width": _SHOWN_WIDTH}, "hotr": "figure", "name": name}
        display({**richer, **still, "text/plain": alt}, raw=True, metadata=metadata)
        _markdown(self._caption("Figure", name, caption), "caption")

    def _caption(self, kind: str, name: str, text: str) -> str:
        counts = self._counts[kind]  # by name, so that a cell keeps its number when it is run again
        number = counts.setdefault(_checked(name), len(counts) + 1)
        return markup.caption(kind, number, name, self._filled(text))

    def _path(self, name: str) -> Path | None:
        _checked(name)
        return self._folder / name if self._folder else None

    def _save(self, figure: Figure, name: str, caption: str, *settings: str) -> None:
        if path := self._path(name):
            stated = ",  ".join([*self._settings, *settings])
            pictures.save(figure, path, stated, self._filled(caption), svg=self._svg, stamp=self._stamp)
            write_curves(figure, path.with_suffix(".curves.csv"))


def _switch(name: str, value: Any) -> bool:
    """papermill passes ``-p name false`` on as a word, which Python would take for true."""
    word = str(value).lower()
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return word in ("true", "yes", "1")


def _checked(name: str) -> str:
    if not re.fullmatch(r"\w+", name, re.ASCII):
        raise InputError(f"the name {name!r} may hold only letters, digits and underscores")
    return name


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic | np.ndarray) and value.size == 1 else value


def _without_math(label: str) -> str:
    return re.sub(r"[$\\]", "", label)


def _markdown(text: str, kind: str = "text") -> None:
    display({"text/markdown": text}, raw=True, metadata={"hotr": kind})
