"""Run a chapter at the ends of the ranges that it states with ``allow``."""

import ast
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from hotr_book.sweeps.execute import execute, read_pair
from hotr_core.base.errors import InputError


def stated_ranges(notebook: NotebookNode) -> dict[str, list[Any]]:
    """For each parameter, the two ends of its range, or the first and the last of its allowed values."""
    sources = [cell.source for cell in notebook.cells if "ranges" in cell.metadata.get("tags", [])]
    ends: dict[str, list[Any]] = {}
    for call in ast.walk(ast.parse("\n".join(sources))):
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "allow":
            given = {str(keyword.arg): keyword.value for keyword in call.keywords}
            try:
                values = ast.literal_eval(given.get("between") or given["among"])
            except (KeyError, ValueError):
                raise InputError(f"write the range as plain values in {ast.unparse(call)}") from None
            names = [name for name in given if name not in ("between", "step", "among")]
            ends |= {name: [values[0], values[-1]] for name in names}
    return ends


def range_ends(notebook: NotebookNode, *, together: bool = False) -> list[dict[str, Any]]:
    """The parameters of each run: all lowest, all highest and, unless ``together``, each end on its own."""
    ranges = stated_ranges(notebook)
    runs = [{name: ends[side] for name, ends in ranges.items()} for side in (0, 1)] if ranges else []
    if not together and len(ranges) > 1:
        runs += [{name: end} for name, ends in ranges.items() for end in ends]
    return runs


def run_name(script: Path, parameters: dict[str, Any]) -> str:
    """The chapter and its parameters, as the name of a folder."""
    return ",".join([script.stem, *(f"{name}={value}" for name, value in parameters.items())])


def run_at(into: Path, run: tuple[Path, dict[str, Any]]) -> str:
    """Run a chapter with these parameters, and leave the notebook and its text in ``into`` to be read."""
    script, parameters = run
    notebook = execute(read_pair(script), script.parent, parameters)
    into.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, into / f"{run_name(*run)}.ipynb")
    (into / f"{run_name(*run)}.md").write_text(_as_read(notebook), "utf-8")
    return "runs"


def _as_read(notebook: NotebookNode) -> str:
    """The prose, the captions and what the cells print, without code or pictures."""
    parts = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            parts.append(cell.source)
        for output in cell.get("outputs", []):
            if output.get("metadata", {}).get("hotr") != "numbers":
                parts.append(output.get("text") or output.get("data", {}).get("text/markdown", ""))
    return "\n\n".join(filter(None, parts)) + "\n"
