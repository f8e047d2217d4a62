"""What earlier releases kept in ``hotr_core``, forwarded to its present home when it is first asked for.

This is the only module of the core that knows of ``hotr_field`` and ``hotr_book``.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import InspectLoader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hotr_field import *  # noqa: F403 (so that a type checker follows the forwarded calls)

_DRAWINGS = ("accuracy", "breathing", "cracked", "quick", "reduced", "rolling", "solid", "studies")
_VERDICT_STEPS = ("detection", "likelihood", "search", "sensitivity", "verdict")

MODULES = {
    "cli": [],
    "cli.main": ["hotr_field.cli.main"],
    "crack.mesh": ["hotr_core.crack.nodes"],
    "errors": ["hotr_core.base.errors"],
    "identification": ["hotr_field.verdict"],
    **{f"identification.{name}": ["hotr_field.verdict"] for name in _VERDICT_STEPS},
    "io": [],
    "notebook": [],
    "notebook.__main__": [],
    "notebook.chapter": ["hotr_book.chapter"],
    "notebook.extension": ["hotr_book.extension"],
    "paper.lagrange": ["hotr_book.lagrange"],
    "paper.oscillator": ["hotr_book.oscillator"],
    "paper.verdict": ["hotr_core.paper.estimator"],
    **{f"plotting.{name}": [f"hotr_book.figures.{name}"] for name in _DRAWINGS},
    **{f"plotting.{name}": ["hotr_field.report"] for name in ("evidence", "verdict")},
    "recording": [],
    "recording.correlation": ["hotr_core.harmonics.correlation"],
    "recording.synthetic": ["hotr_core.harmonics.synthetic"],
    "report": [],
    "response.condensed": ["hotr_core.response.problem"],
    "response.system": ["hotr_core.response.problem"],
    "simulation": ["hotr_core.jobs.simulation", "hotr_core.crack.nodes"],
    "tables": ["hotr_core.crack.cached", "hotr_field"],
}
"""Each old module of ``hotr_core``, and the modules that hold its names now."""
RENAMED = {"condense_nodes": "split_nodes", "condense_system": "reduce_to_gaps"}


def forwarded_to(*homes: str, only: str = "") -> Callable[[str], Any]:
    """A module's ``__getattr__`` that looks for each public name in these modules, in turn.

    With ``only``, it looks for that one name, and imports nothing for any other.
    """

    def find(name: str) -> Any:
        wanted = name == only if only else not name.startswith("_") or name == "__all__"
        for home in homes if wanted else ():
            if hasattr(module := import_module(home), present := RENAMED.get(name, name)):
                return getattr(module, present)
        raise AttributeError(f"there is no {name!r} in {' or '.join(homes) or 'this module'}")

    return find


def likelihood(*arguments: Any) -> Any:
    """``hotr_field.verdict.most_likely``, which a ``Study`` runs unless it is given its estimators."""
    return import_module("hotr_field.verdict").most_likely(*arguments)


if not TYPE_CHECKING:
    __getattr__ = forwarded_to("hotr_field", "hotr_field.report")


class _OldModules(MetaPathFinder, InspectLoader):
    """Python asks this last, for modules that are not on disk."""

    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        package, _, name = fullname.partition(".")
        if package != "hotr_core" or name not in MODULES:
            return None
        return ModuleSpec(fullname, self, is_package=any(old.startswith(f"{name}.") for old in MODULES))

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = forwarded_to(*MODULES[module.__name__.partition(".")[2]])

    def get_source(self, fullname: str) -> str:
        """What ``python -m hotr_core.notebook`` runs."""
        return "from hotr_book.commands import main\nraise SystemExit(main())"


def forward_old_modules() -> None:
    """Make the modules of ``MODULES`` importable."""
    sys.meta_path.append(_OldModules())
