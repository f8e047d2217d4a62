"""The book's Sphinx extension: chapters that were run beforehand, their numbers, citations and search."""

import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from myst_nb.ext.glue.roles import PasteTextRole
from sphinx.application import Sphinx

from hotr_book.page import as_page, with_links
from hotr_book.passages import write_passages
from hotr_book.stored import run_chapter


class ChapterNumber(PasteTextRole):
    """{eval}`chapter["name"]`: how a chapter written for version 1.0 quotes a number."""

    text: str

    def run(self) -> Any:
        if quoted := re.fullmatch(r'chapter\["(\w+)"\]', self.text):
            self.text = quoted[1]
        return super().run()


class BookNumber(PasteTextRole):
    """{number}`01_oscillator.name`: a number that a chapter recorded, on any page."""

    text: str

    def run(self) -> Any:
        chapter, _, name = self.text.partition(".")
        self.text = f"/notebooks/{chapter}.ipynb::{name}:s"
        return super().run()


def _prepare(app: Sphinx, docname: str, source: list[str]) -> None:
    if not docname.startswith("notebooks/"):
        source[0] = with_links(source[0])
        return
    if app.config.hotr_executed:
        notebook = nbformat.read(Path(app.config.hotr_executed) / f"{Path(docname).name}.ipynb", 4)
    elif app.config.nb_execution_mode == "off":
        notebook = nbformat.reads(source[0], 4)
    else:  # Jupyter Book's own command: MyST-NB would run the chapter only after the page was made of it
        notebook = run_chapter(Path(app.env.doc2path(docname)).with_suffix(".ipynb"))
    notebook.metadata.mystnb = {"execution_mode": "off"}
    source[0] = nbformat.writes(as_page(notebook))


def _keep_tags(_app: Sphinx, tree: nodes.document) -> None:
    """Sphinx wraps an equation of several lines in an environment that forbids its number."""
    for equation in tree.findall(nodes.math_block):
        if r"\tag{" in equation.astext() and not equation["nowrap"]:
            equation["nowrap"] = True
            equation[:] = [nodes.Text(rf"\[{equation.astext()}\]")]


def _add_roles(app: Sphinx) -> None:
    app.add_role("eval", ChapterNumber(), override=True)
    app.add_role("number", BookNumber())


def _drop_thebe(_app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: Any) -> None:
    """Jupyter Book adds scripts that would fetch a remote kernel. Unused, they only raise an error."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename} {s.attributes.get('body')}"]


def _index_passages(app: Sphinx, failure: Exception | None) -> None:
    if failure is None and app.builder.name == "html":
        write_passages(Path(app.outdir), app.env.found_docs)


def setup(app: Sphinx) -> dict[str, bool]:
    """Called by Sphinx. The notebooks in the folder ``hotr_executed`` replace the stored ones."""
    app.add_config_value("hotr_executed", "", "env")
    app.connect("builder-inited", _add_roles)  # after MyST-NB has added its own "eval"
    app.connect("source-read", _prepare)
    app.connect("doctree-read", _keep_tags)
    app.connect("html-page-context", _drop_thebe)
    app.connect("build-finished", _index_passages)
    return {"parallel_read_safe": True}
