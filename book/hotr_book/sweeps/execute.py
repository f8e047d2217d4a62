"""Read a paired notebook, give it parameters with papermill, and run it in a fresh kernel."""

import copy
import os
import re
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import jupytext
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from papermill.parameterize import parameterize_notebook
from traitlets.config import Config

from hotr_core.base.errors import InputError
from hotr_core.base.threads import ONE_THREAD

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
SOCKET_ROOM = 70
"""A socket's path may have 103 bytes on macOS and 107 on Linux. The temporary folder gets these."""
_COLOUR = re.compile(r"\x1b\[[\d;]*m")


class NotebookError(RuntimeError):
    """A cell of a notebook raised. The message is one line; ``details`` holds the traceback."""

    def __init__(self, message: str, details: str = "") -> None:
        super().__init__(message)
        self.details = details


def read_notebook(path: Path) -> NotebookNode:
    """The notebook in an ``.ipynb`` or a jupytext ``.py`` file."""
    try:
        return jupytext.read(path)
    except Exception as error:
        raise InputError(f"cannot read the notebook {path}: {error}") from None


def cell_contents(notebook: NotebookNode) -> list[tuple[str, str, list[str]]]:
    """What both halves of a pair hold: the kind, the source and the tags of each cell."""
    return [(c.cell_type, c.source.strip(), sorted(c.metadata.get("tags", []))) for c in notebook.cells]


def read_pair(path: Path) -> NotebookNode:
    """The notebook at ``path``. Refuses a pair whose halves differ, since an edit would be ignored."""
    notebook = read_notebook(path)
    twin = path.with_suffix(".py" if path.suffix == ".ipynb" else ".ipynb")
    if twin.exists() and cell_contents(read_notebook(twin)) != cell_contents(notebook):
        raise InputError(f"{path.name} and {twin.name} are out of step: run jupytext --sync {path}")
    return notebook


def execute(
    notebook: NotebookNode, folder: Path, parameters: Mapping[str, Any] | None = None
) -> NotebookNode:
    """Run every cell in ``folder``, on one thread, and return the notebook with its new outputs."""
    notebook = copy.deepcopy(notebook)
    notebook.metadata.setdefault("kernelspec", KERNEL)
    if parameters:
        notebook.metadata.papermill = {}
        for cell in notebook.cells:
            cell.metadata.setdefault("tags", [])
        notebook = parameterize_notebook(notebook, dict(parameters), kernel_name="python3", language="python")
    # With this Python's folder first on the path, a cell's "!hotr" finds the command beside it.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    with _sockets() as sockets:
        client = NotebookClient(
            notebook,
            kernel_name="python3",
            config=Config(KernelManager=sockets),
            shutdown_kernel="immediate",
            record_timing=False,
            store_widget_state=False,
        )
        try:
            # Cell by cell, because client.execute() takes over Ctrl-C and reports it as a failed cell.
            with client.setup_kernel(cwd=str(folder), env={**os.environ, **ONE_THREAD, "PATH": path}):
                for index, cell in enumerate(notebook.cells):
                    client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
        except CellExecutionError as error:
            raise NotebookError(f"{error.ename}: {error.evalue}", _COLOUR.sub("", str(error))) from None
    return notebook


@contextmanager
def _sockets() -> Iterator[dict[str, str]]:
    """Sockets in a private folder, where there are such: kernels that start together race for TCP ports."""
    short = [place for place in (tempfile.gettempdir(), "/tmp") if len(os.fsencode(place)) <= SOCKET_ROOM]
    usable = [place for place in short if os.name == "posix" and os.access(place, os.W_OK)]
    if not usable:
        yield {}  # TCP ports after all
        return
    with tempfile.TemporaryDirectory(dir=usable[0]) as private:
        yield {"transport": "ipc", "ip": f"{private}/kernel"}
