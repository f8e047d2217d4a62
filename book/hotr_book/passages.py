"""The built book's text, cut into the passages that its search ranks and quotes."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path, PurePosixPath

from bs4 import BeautifulSoup, SoupStrainer, Tag

_NOT_PROSE = (
    ".headerlink, .viewcode-link, .toctree-wrapper, .hotr-still, div.math, details.hide, script, style"
)
_BLOCKS = ["p", "td", "th", "dt", "dd", "li", "pre", "label", "summary"]


@dataclass(frozen=True)
class Passage:
    """A section without its subsections, or one entry of the library's reference."""

    address: str
    page: str  # the page's title
    name: str  # of the page's file, which is often the word that a reader tries
    opens: bool  # whether it is the top of its page
    heading: str
    defines: str  # the options, keys and terms that it explains
    text: str


def write_passages(html: Path, pages: Iterable[str]) -> None:
    """Write ``passages.js``: a script, since a page that is opened from a folder may not fetch data."""
    found = [
        asdict(passage)
        for page in sorted(pages)
        for passage in passages(f"{page}.html", (html / f"{page}.html").read_text("utf-8"))
    ]
    (html / "passages.js").write_text(f"const PASSAGES = {json.dumps(found)};\n", "utf-8")


def passages(address: str, html: str) -> Iterator[Passage]:
    """The passages of one page, from its last to its first."""
    article = BeautifulSoup(html, "html.parser", parse_only=SoupStrainer("article"))
    for part in article.select(_NOT_PROSE):
        part.extract()
    for math in article.select("span.math"):
        math.string = _without_commands(math.get_text())
    for block in article.find_all(_BLOCKS):
        block.append(" ")
    for row in article.find_all("tr"):
        row.append(" · ")
    page, name = _words(article.find_all("h1", limit=1)), PurePosixPath(address).stem
    # Backwards, so that each part is taken out of the one that holds it before that one is read.
    for part in reversed(article.select("section, dl.py")):
        title = part.extract().select_one(":scope > :is(h1, h2, h3, h4, h5, h6, dt[id])")
        if title is None:
            continue
        anchor, opens = str(title.get("id") or part["id"]), title.name == "h1"
        if title.name == "dt":
            heading, defines = anchor, anchor.rpartition(".")[2]
        else:
            heading, defines = _words([title.extract()]), _words(_terms(part))
        target = address if opens else f"{address}#{anchor}"
        yield Passage(target, page, name, opens, heading, defines, _words([part]))


def _terms(section: Tag) -> Iterator[Tag]:
    """What is in bold, and each row's first cell if it is a word or two, or starts with code."""
    yield from section.select("strong")
    for cell in section.select("td:first-child"):
        words = _words([cell])
        is_term = words.startswith(_words([cell.code])) if cell.code else len(words.split()) <= 2
        if is_term:
            yield cell


def _words(parts: Iterable[Tag]) -> str:
    return " ".join(word for part in parts for word in part.get_text().split())


def _without_commands(latex: str) -> str:
    """Enough of a formula to read in an excerpt: ``\\(2\\omega\\)`` becomes ``2 omega``."""
    return latex.removeprefix(r"\(").removesuffix(r"\)").translate(str.maketrans("\\", " ", "{}"))
