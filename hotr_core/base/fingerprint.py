"""A digest of the code that a call would run: the code in memory, whatever the files now hold.

It follows each function to the functions, classes and constants that it names. So it changes with a reloaded
module, an autoreloaded or replaced function and a constant set in a notebook, but not with a file that was
edited and is not yet imported again, nor with code that the call cannot reach.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from functools import cached_property, lru_cache, partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import scipy
import skfem

LIBRARIES = (np, scipy, skfem)
"""These count by their versions, as Python's own library does."""
_PLAIN = (str, bytes, int, float, complex, np.generic)
_FOREIGN = {*sys.stdlib_module_names, "threadpoolctl", *(library.__name__ for library in LIBRARIES)}


class Fingerprint:
    """A digest of some functions and values.

    Attributes:
        digest: in hexadecimal.
        memos: a function to empty each ``lru_cache`` that was met on the way.
    """

    def __init__(self, *roots: Any) -> None:
        self.memos: list[Callable[[], None]] = []
        self._seen: set[int] = set()
        words = [sys.version, *(library.__version__ for library in LIBRARIES)]
        waiting = list(roots)
        while waiting:
            value = waiting.pop()
            if value is None or isinstance(value, _PLAIN):
                words.append(repr(value))
            else:
                words.append(type(value).__name__)
                waiting += self._parts(value)
        self.digest = hashlib.sha256("\n".join(words).encode()).hexdigest()

    def _parts(self, value: Any) -> Iterator[Any]:
        if isinstance(value, tuple | list | dict):
            yield len(value)
            yield from value.items() if isinstance(value, dict) else value
        elif isinstance(value, np.ndarray):
            yield from (value.shape, str(value.dtype), value.tobytes())
        elif isinstance(value, property):
            yield value.fget
        elif isinstance(value, cached_property):
            yield value.func
        elif isinstance(value, partial):
            yield from (value.func, value.args, value.keywords)
        elif isinstance(value, skfem.BilinearForm):
            yield value.form
        elif is_dataclass(type(value)):
            yield from (type(value), *(getattr(value, name) for name in value.__dataclass_fields__))
        elif id(value) not in self._seen:
            self._seen.add(id(value))
            yield from self._code_parts(value)

    def _code_parts(self, value: Any) -> Iterator[Any]:
        if isinstance(value, type):
            yield value.__qualname__
            if _is_ours(value.__module__):
                yield value.__bases__
                yield {name: part for name, part in vars(value).items() if name[:2] != "__" or callable(part)}
        elif isinstance(value, FunctionType) and _is_ours(value.__globals__.get("__name__", "")):
            digest, names = _read(value.__code__)
            yield from (digest, value.__defaults__, value.__kwdefaults__)
            named = [value.__globals__[name] for name in names if name in value.__globals__]
            yield from named
            for module in named:
                if isinstance(module, ModuleType) and _is_ours(module.__name__):
                    yield from (vars(module).get(name) for name in names)
            yield from (
                cell.cell_contents for cell in value.__closure__ or () if callable(cell.cell_contents)
            )
        elif not isinstance(value, ModuleType):
            yield getattr(value, "__qualname__", None)
            yield getattr(value, "__wrapped__", None)
            if hasattr(value, "cache_clear"):
                self.memos.append(value.cache_clear)


def _is_ours(module: str) -> bool:
    """The cache's own modules do not shape a table either."""
    return module.partition(".")[0] not in _FOREIGN and module not in (__name__, "hotr_core.base.cache")


@lru_cache(maxsize=4096)
def _read(code: CodeType) -> tuple[bytes, tuple[str, ...]]:
    """A digest of a function's instructions and literals, and the names that it or an inner function uses."""
    literals: list[Any] = []
    names = code.co_names
    for literal in code.co_consts:
        if isinstance(literal, CodeType):
            literal, inner = _read(literal)
            names += inner
        literals.append(sorted(map(repr, literal)) if isinstance(literal, frozenset) else literal)
    instructions = code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames, literals
    return hashlib.sha256(repr(instructions).encode()).digest(), tuple(dict.fromkeys(names))
