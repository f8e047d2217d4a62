"""A chapter's visible cells, as a script that runs on its own."""

import builtins
import dis
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from types import CodeType

from nbformat import NotebookNode

from hotr_core.base.errors import InputError
from hotr_core.base.threads import ONE_THREAD

_SHELL = re.compile(r"^(?=[!%])", re.MULTILINE)


def is_folded(cell: NotebookNode) -> bool:
    """Whether the book hides the cell's code."""
    return "hide-input" in cell.metadata.get("tags", [])


def names_used(cell: NotebookNode) -> list[str]:
    """The global names that a cell reads or sets, outside its functions."""
    return sorted({name for _, name in _names(compile(_python(cell), "cell", "exec"))})


def visible_code(notebook: NotebookNode) -> str:
    """The cells that are not folded. Shell commands and magics become comments."""
    return "\n\n".join(_python(cell) for cell in _code(notebook) if not is_folded(cell)) + "\n"


def dependencies(notebook: NotebookNode) -> list[str]:
    """The names by which the visible cells depend on the folded ones, found without running either.

    Such a name is read by a visible cell although only a folded cell sets it, or a folded cell set it last.
    A folded cell that changes an object in place is not seen: ``run_script`` sees that.
    """
    own, in_functions, found = set(dir(builtins)), set[str](), set[str]()
    for cell in _code(notebook):
        code = compile(_python(cell), "cell", "exec")
        for action, name in _names(code):
            if is_folded(cell):
                if action == "set":
                    found |= {name} & in_functions & own
                    own.discard(name)
            elif action != "read":
                own.add(name)
            elif name not in own:
                found.add(name)
        if not is_folded(cell):
            in_functions |= set(_globals_of_functions(code))
    return sorted(found | (in_functions - own))


def run_script(notebook: NotebookNode) -> str:
    """Run the script in an empty folder. Raise ``InputError`` unless it prints what the chapter stores."""
    with tempfile.TemporaryDirectory() as folder:
        run = subprocess.run(
            [sys.executable, "-X", "utf8", "-"],
            input=visible_code(notebook),
            cwd=folder,
            env={**os.environ, **ONE_THREAD, "MPLBACKEND": "agg"},
            capture_output=True,
            encoding="utf-8",
        )
    if run.returncode:
        raise InputError(f"the visible cells do not run on their own:\n{run.stderr}")
    cells = [cell for cell in _code(notebook) if not is_folded(cell) and not _SHELL.search(cell.source)]
    stored = "".join(o.text for cell in cells for o in cell.outputs if o.get("name") == "stdout")
    if run.stdout != stored:
        raise InputError(f"on their own, the visible cells print\n{run.stdout}\nin place of\n{stored}")
    return run.stdout


def _code(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _python(cell: NotebookNode) -> str:
    return _SHELL.sub("# ", cell.source)


def _names(code: CodeType) -> Iterator[tuple[str, str]]:
    """Each "read", "set" and "import" of a global name at the top level, in order."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for before, step in pairwise(steps):  # the first step only starts the frame
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
            yield "read", step.argval
        elif step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            yield "import" if before.opname.startswith("IMPORT") else "set", step.argval


def _globals_of_functions(code: CodeType) -> Iterator[str]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from (step.argval for step in dis.get_instructions(inner) if step.opname == "LOAD_GLOBAL")
            yield from _globals_of_functions(inner)
