"""A sweep's YAML file, checked and spelt out as runs."""

import ast
import difflib
import itertools
import math
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from nbformat import NotebookNode

from hotr_book.sweeps.execute import read_pair
from hotr_core.base.errors import InputError
from hotr_core.base.files import read_text

MAX_RUNS = 10_000
MAX_BYTES = 1_000_000
MAX_VALUES = 100_000
_KEYS = ("notebook", "grid", "fixed", "output")


@dataclass(frozen=True)
class Run:
    """One notebook with one choice of parameters. The others keep their ``defaults``."""

    path: Path
    notebook: NotebookNode
    parameters: dict[str, Any]
    defaults: dict[str, Any]

    def texts(self) -> set[str]:
        """Every string among the values with which it runs, however deeply nested."""
        values = list((self.defaults | self.parameters).values())
        return {value for value in _leaves(values) if isinstance(value, str)}


@dataclass(frozen=True)
class Plan:
    """The runs of a sweep, and the folder for their results."""

    runs: tuple[Run, ...]
    output: Path


class _Loader(yaml.SafeLoader):
    """YAML as people expect it: 1e-3 is a number, 010 is ten, and a repeated key is a mistake."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        keys = [str(key.value) for key, _ in node.value]
        if len(set(keys)) < len(keys):
            raise yaml.YAMLError(f"{max(keys, key=keys.count)!r} is given twice")
        return super().construct_mapping(node, deep)

    def construct_decimal(self, node: Any) -> int | str:
        return int(node.value) if re.fullmatch(r"[-+]?\d[\d_]*", node.value) else str(node.value)


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_decimal)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", _Loader.construct_scalar)
_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$"), list("-+.0123456789")
)


def read_grid(path: Path) -> Plan:
    """Read a sweep. Paths in the file are relative to the file."""
    content = _load(path)
    _refuse_unknown(content, _KEYS, f"{path.name} has no key")
    varied, fixed = _section(content, "grid"), _section(content, "fixed")
    if both := varied.keys() & fixed.keys():
        raise InputError(f"{both.pop()!r} is under both 'grid' and 'fixed'")
    axes = {name: values if isinstance(values, list) else [values] for name, values in varied.items()}
    axes |= {name: [value] for name, value in fixed.items()}
    if empty := [name for name, values in axes.items() if not values]:
        raise InputError(f"the grid gives no values for {empty[0]!r}")
    paths = _notebook_paths(content.get("notebook"), path)
    if (count := len(paths) * math.prod(map(len, axes.values()))) > MAX_RUNS:
        raise InputError(f"the grid has {count:,} runs, and the limit is {MAX_RUNS:,}")
    runs = []
    for notebook_path in paths:
        notebook = read_pair(notebook_path)
        defaults = _defaults(notebook, notebook_path)
        _check_parameters(axes, defaults, notebook_path)
        for values in itertools.product(*axes.values()):
            runs.append(Run(notebook_path, notebook, dict(zip(axes, values, strict=True)), defaults))
    output = content.get("output")
    return Plan(tuple(runs), _beside(path, output) if output else Path("output") / path.stem)


def _load(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_BYTES).expandtabs(4).replace("\N{NO-BREAK SPACE}", " ")
    try:
        content = yaml.load(text, _Loader)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold keys such as 'notebook:' and 'grid:'")
    if len(list(itertools.islice(_leaves(content), MAX_VALUES + 1))) > MAX_VALUES:
        raise InputError(f"{path} holds more than {MAX_VALUES:,} values")
    return content


def _leaves(content: Any) -> Any:
    """Every key and value, without recursion: YAML's aliases can make a small file endless."""
    stack = [content]
    while stack:
        yield (value := stack.pop())
        if isinstance(value, dict):
            stack += [*value, *value.values()]
        elif isinstance(value, list | tuple | set):
            stack += value


def _section(content: dict[str, Any], key: str) -> dict[str, Any]:
    section = content.get(key) or {}
    if not isinstance(section, dict):
        raise InputError(f"{key!r} must hold lines of the form 'parameter: value'")
    return section


def _beside(grid: Path, name: Any) -> Path:
    return (grid.parent / Path(str(name).replace("\\", "/")).expanduser()).resolve()


def _notebook_paths(names: Any, grid: Path) -> list[Path]:
    if not names:
        raise InputError(f"{grid.name} must name a 'notebook'")
    paths = [_beside(grid, name) for name in (names if isinstance(names, list) else [names])]
    if missing := [path for path in paths if not path.is_file()]:
        raise InputError(f"there is no notebook {missing[0]} (paths are relative to {grid.name})")
    return paths


def _defaults(notebook: NotebookNode, path: Path) -> dict[str, Any]:
    """The names that the ``parameters`` cell assigns, with their values where these are literal."""
    sources = [cell.source for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
    try:
        statements = ast.parse("\n".join(sources[:1])).body
    except SyntaxError as error:
        raise InputError(f"the parameters cell of {path.name} is not plain Python: {error.msg}") from None
    defaults: dict[str, Any] = {}
    for statement in statements:
        if isinstance(statement, ast.Assign | ast.AnnAssign):
            target = statement.targets[0] if isinstance(statement, ast.Assign) else statement.target
            defaults[name := ast.unparse(target)] = None
            with suppress(ValueError, TypeError):
                defaults[name] = ast.literal_eval(statement.value or "None")
    if "output_dir" not in defaults:
        raise InputError(f"{path.name} needs a cell tagged 'parameters' that sets output_dir")
    return defaults


def _check_parameters(axes: dict[str, list[Any]], defaults: dict[str, Any], path: Path) -> None:
    if "output_dir" in axes:
        raise InputError("the sweep sets output_dir for each run: name the folder with 'output:'")
    _refuse_unknown(
        axes, [name for name in defaults if name != "output_dir"], f"{path.name} has no parameter"
    )
    for name, values in axes.items():
        wrong = [value for value in values if type(value) not in (int, float)]
        if wrong and type(defaults[name]) in (int, float):
            raise InputError(f"{name} takes a number, not {wrong[0]!r}; write 1.5, or a list as [1.5, 2, 3]")


def _refuse_unknown(names: Collection[Any], known: Collection[str], complaint: str) -> None:
    for name in names:
        if name not in known:
            close = difflib.get_close_matches(str(name).lower(), known, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"it takes {', '.join(known) or 'none'}"
            raise InputError(f"{complaint} {name!r}: {hint}")
