"""Sliders as HTML, and captions and tables as Markdown. None needs a network, a kernel or an extension."""

import re
from collections.abc import Callable, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

SOLUTION = "<details>\n<summary>Solution</summary>", "</details>"
"""What stands before and after a folded solution."""
LIVE_NOTE = "Run this chapter to move the controls"
"""Marks the caption of a figure whose sliders need a kernel."""

_ANCHOR = re.compile(r'<span id="([\w-]+)"></span>')
_TEMPLATES = Environment(loader=PackageLoader("hotr_book"), autoescape=True, undefined=StrictUndefined)


def slider(sources: Sequence[str], values: Sequence[str], start: int, label: str, alt: str) -> str:
    """A range input that shows one of the pictures at a time. The label may hold ``$math$``."""
    frames = [{"source": source, "value": value} for source, value in zip(sources, values, strict=True)]
    return _TEMPLATES.get_template("slider.html").render(frames=frames, start=start, label=label, alt=alt)


def figure(png: str, slider: str, alt: str, caption: str) -> str:
    """The slider, or failing that the picture in base 64, above its caption in Markdown."""
    still = _TEMPLATES.get_template("still.html").render() + "\n\n" if LIVE_NOTE in caption else ""
    return still + _captioned("figure.html", caption, png=png, slider=slider, alt=alt)


def captioned_table(table: str, caption: str) -> str:
    """A table above its caption, both in Markdown."""
    return _captioned("table.html", caption, table=table)


def caption(kind: str, number: int, name: str, text: str) -> str:
    """ "Figure 2. …", at the anchor ``#figure-name``. The text is Markdown without HTML."""
    text = _by_part(" ".join(text.split()), lambda words: words.replace("<", "&lt;"), str)
    return f'<span id="{kind.lower()}-{name}"></span>**{kind} {number}.** {text}'


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A Markdown table. Apart from ``$math$``, what the cells hold stays text."""
    head, *body = [" | ".join(map(_cell, row)) for row in (header, *rows)]
    return "\n".join(f"| {line} |" for line in (head, " | ".join(["--:"] * len(header)), *body))


def literal(text: str) -> str:
    """Markdown that shows the text as it is."""
    return re.sub(r"[\\`*_\[\]<>|&$~{}]", lambda sign: f"&#{ord(sign[0])};", " ".join(text.splitlines()))


def _captioned(template: str, caption: str, **parts: str) -> str:
    """The caption's anchor moves to the top of the whole, so that a link shows more than the caption."""
    _, anchor, words = _ANCHOR.split(caption, maxsplit=1)
    return _TEMPLATES.get_template(template).render(anchor=anchor, caption=words, **parts)


def _cell(text: str) -> str:
    return _by_part(text, literal, lambda math: math.replace(r"\|", r"\Vert{}").replace("|", r"\vert{}"))


def _by_part(text: str, words: Callable[[str], str], math: Callable[[str], str]) -> str:
    """Treat the words one way, and what stands between dollar signs another."""
    parts = re.split(r"(\$[^$]+\$)", text)
    return "".join(
        math(part.replace("<", r"\lt{}")) if index % 2 else words(part) for index, part in enumerate(parts)
    )
