"""A chapter as the built book shows it: what ``Chapter`` displayed becomes part of the page's text."""

import ast
import json
import re
from collections.abc import Iterator
from itertools import groupby

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output

from hotr_book import markup
from hotr_book.chapter import NUMBERS

GLUE = "application/papermill.record/"  # the prefix by which MyST-NB knows a hidden, glued output
_BOOKKEEPING = ("chapter.keep(", "chapter.text(", "chapter.solution(")
_CITATION = re.compile(r"\[([^\[\]]+)\]\(([\w./]*)bibliography\.md#([a-z]+\d{4}\w*)\)")
_REFERENCE = re.compile(r"\[([^\[\]]+)\]\((?:([\w./]+)\.ipynb)?(#(?:figure|table)-\w+)\)")


def as_page(notebook: NotebookNode) -> NotebookNode:
    """Rearrange the cells of an executed chapter, in place."""
    cells = []
    for is_solution, group in groupby(notebook.cells, lambda c: "solution" in c.metadata.get("tags", [])):
        parts = [part for cell in group for part in _parts(cell)]
        cells += _folded(parts) if is_solution else parts
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
        if cell.cell_type == "markdown":
            cell.source = with_links(cell.source)
    notebook.cells, notebook.nbformat_minor = cells, 5
    return notebook


def with_links(markdown: str) -> str:
    """Write links to a cited work, a figure or a table as HTML, since MyST knows only headings' anchors."""
    markdown = _CITATION.sub(r'<a class="hotr-citation" href="\2bibliography.html#\3">\1</a>', markdown)
    return _REFERENCE.sub(_link_to_result, markdown)


def _link_to_result(reference: re.Match[str]) -> str:
    words, chapter, anchor = reference.groups()
    page = f"{chapter}.html" if chapter else ""
    return f'<a href="{page}{anchor}">{words}</a>'


def kept_numbers(cell: NotebookNode) -> dict[str, str]:
    """The numbers that a cell kept, as the text shows them."""
    comments = [
        NUMBERS.fullmatch(o.get("data", {}).get("text/markdown", "")) for o in cell.get("outputs", [])
    ]
    return {name: text for found in comments if found for name, text in json.loads(found[1]).items()}


def _parts(cell: NotebookNode) -> list[NotebookNode]:
    """The cell with what it printed, then a Markdown cell for each thing that ``Chapter`` displayed."""
    if cell.cell_type != "code":
        return [cell]
    shown = [output for output in cell.outputs if "hotr" in output.get("metadata", {})]
    glued = [_glued(name, text) for name, text in kept_numbers(cell).items()]
    cell.outputs = [output for output in cell.outputs if output not in shown] + glued
    if shown and _only_keeps_books(cell.source):
        cell.metadata.tags = ["remove-input"]
    return [cell, *map(new_markdown_cell, _markdown(iter(shown)))]


def _markdown(outputs: Iterator[NotebookNode]) -> Iterator[str]:
    for output in outputs:
        kind, data = output.metadata.hotr, output.data
        if kind == "figure":
            caption, alt = next(outputs).data["text/markdown"], data["text/plain"]
            yield markup.figure(data.get("image/png", ""), data.get("text/html", ""), alt, caption)
        elif kind == "table":
            yield markup.captioned_table(data["text/markdown"], next(outputs).data["text/markdown"])
        elif kind == "text":
            yield data["text/markdown"]
        elif kind != "numbers":
            yield f'<div class="hotr-{kind}">\n\n{data["text/markdown"]}\n\n</div>'


def _folded(cells: list[NotebookNode]) -> list[NotebookNode]:
    """The words, the code and the results of one solution, under one fold."""
    opening, closing = markup.SOLUTION
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = cell.source.replace(opening, "").replace(closing, "")
    return [new_markdown_cell(opening), *cells, new_markdown_cell(closing)]


def _glued(name: str, text: str) -> NotebookNode:
    metadata = {"scrapbook": {"name": name, "mime_prefix": GLUE}}
    return new_output("display_data", {GLUE + "text/plain": repr(text)}, metadata=metadata)


def _only_keeps_books(source: str) -> bool:
    try:
        return all(ast.unparse(statement).startswith(_BOOKKEEPING) for statement in ast.parse(source).body)
    except SyntaxError:  # a shell command or a magic
        return False
