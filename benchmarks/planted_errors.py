"""Plant errors in the chapters' visible equations, and count how many change what the chapter prints.

    python -m benchmarks.planted_errors [01 02 ...] [--most 40] [--seed 0]

The tests compare the stored outputs, so an error that changes a printed line fails them. An equation's code
is a visible cell that follows a displayed equation in the same section. One error at a time is planted in its
arithmetic: a sign is flipped, or a term is multiplied by 1.02. The error counts as caught only if the visible
cells show it before that section ends. The checks in the folded cells get no credit.

Each missed error is listed, to be read: some change nothing, such as a factor on a number of which only the
sign is used.

The chapter runs once. Each error runs in a fork of it, from its own statement to the first line that
differs, so this needs Linux or macOS.
"""

import argparse
import ast
import copy
import io
import os
import random
import signal
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hotr_book.script import is_folded
from hotr_book.sweeps.execute import read_pair

FACTOR = 1.02
PATIENCE_SECONDS = 120
"""An error that makes the code run for longer than this has stopped the chapter."""
PRINTED, STOPPED, MISSED = OUTCOMES = ("changed a printed line", "stopped the chapter", "missed")
NOT_ARITHMETIC = ("print", "range", "arange", "zeros", "eye", "reshape", "split", "linspace", "geomspace")
"""The arguments of these calls are sizes and words."""


@dataclass(frozen=True)
class Statement:
    """A top-level statement of a visible cell, in the section with this number."""

    code: ast.stmt
    section: int
    is_equation: bool


@dataclass(frozen=True)
class Error:
    """Statement ``number`` with one error in it."""

    number: int
    code: ast.stmt
    description: str


def read_chapter(path: Path) -> tuple[list[Statement], str]:
    """The statements of the visible cells, and all that the chapter stores of their printing."""
    statements, printed, section, after_equation = [], "", 0, False
    for cell in read_pair(path).cells:
        if cell.cell_type == "markdown":
            _, *headed = f"\n{cell.source}".split("\n## ")
            section += len(headed)
            after_equation = "$$" in headed[-1] if headed else after_equation or "$$" in cell.source
        elif not is_folded(cell):
            is_equation = after_equation and "solution" not in cell.metadata.get("tags", [])
            statements += [Statement(code, section, is_equation) for code in ast.parse(cell.source).body]
            printed += "".join(output.text for output in cell.outputs if output.get("name") == "stdout")
    return statements, printed


def arithmetic(node: ast.AST) -> Iterator[tuple[ast.AST, ast.AST]]:
    """Each node below this one with its parent, but none in an index, an exponent, a size or a text."""
    for child in ast.iter_child_nodes(node):
        is_index = isinstance(node, ast.Subscript) and child is node.slice
        is_exponent = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow) and child is node.right
        is_size = isinstance(child, ast.Call) and ast.unparse(child.func).split(".")[-1] in NOT_ARITHMETIC
        if not (is_index or is_exponent or is_size or isinstance(child, ast.JoinedStr | ast.keyword)):
            yield child, node
            yield from arithmetic(child)


def wrong_versions(node: ast.AST, parent: ast.AST) -> Iterator[ast.expr]:
    """What a slip of the pen could put in this node's place."""

    def is_product(each: ast.AST) -> bool:
        return isinstance(each, ast.BinOp) and isinstance(each.op, ast.Mult | ast.Div | ast.MatMult)

    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        yield ast.BinOp(node.left, ast.Sub() if isinstance(node.op, ast.Add) else ast.Add(), node.right)
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        if not isinstance(node.operand, ast.Constant):  # a bare −1 is mostly an axis or a size
            yield node.operand
    elif isinstance(node, ast.Constant) and isinstance(node.value, complex):
        yield ast.UnaryOp(ast.USub(), node)
    elif isinstance(node, ast.expr) and is_product(node) and not is_product(parent):
        yield ast.BinOp(ast.Constant(FACTOR), ast.Mult(), node)


class _Swap(ast.NodeTransformer):
    def __init__(self, old: ast.AST, new: ast.AST) -> None:
        self._old, self._new = old, new

    def visit(self, node: ast.AST) -> Any:
        return self._new if node is self._old else self.generic_visit(node)


def errors_in(statements: list[Statement]) -> Iterator[Error]:
    """Every error that can be planted in the equations' code."""
    for number, statement in enumerate(statements):
        if not statement.is_equation or isinstance(statement.code, ast.Expr):
            continue
        for node, parent in arithmetic(statement.code):
            for wrong in wrong_versions(node, parent):
                code, old, new = copy.deepcopy((statement.code, node, wrong))
                description = f"{ast.unparse(node)}  →  {ast.unparse(wrong)}"
                yield Error(number, _Swap(old, new).visit(code), description)


def run(code: ast.stmt, names: dict[str, Any]) -> str:
    """Run one statement, and return what it prints."""
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(ast.fix_missing_locations(ast.Module([code], [])), "chapter", "exec"), names)
    return printed.getvalue()


def outcome_of(codes: list[ast.stmt], names: dict[str, Any], expected: str) -> str:
    """Run these statements in a fork, until they print something else than ``expected`` begins with."""
    if child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return OUTCOMES[status] if status >= 0 else STOPPED
    outcome = STOPPED
    try:
        signal.alarm(PATIENCE_SECONDS)
        warnings.simplefilter("ignore")
        printed = ""
        unchanged = all(expected.startswith(printed := printed + run(code, names)) for code in codes)
        outcome = MISSED if unchanged else PRINTED
    finally:
        os._exit(OUTCOMES.index(outcome))


def plant(path: Path, most: int | None = None, seed: int = 0) -> list[tuple[Error, str]]:
    """Each error with its outcome. With ``most``, only so many of the chapter's are drawn."""
    statements, expected = read_chapter(path)
    errors = list(errors_in(statements))
    if most is not None and most < len(errors):
        errors = random.Random(seed).sample(errors, most)
    names: dict[str, Any] = {}
    outcomes = []
    last = max((statements[error.number].section for error in errors), default=-1)
    for number, statement in enumerate(each for each in statements if each.section <= last):
        rest = [later.code for later in statements[number + 1 :] if later.section == statement.section]
        for error in errors:
            if error.number == number:
                outcomes.append((error, outcome_of([error.code, *rest], names, expected)))
        printed = run(statement.code, names)
        if not expected.startswith(printed):
            raise SystemExit(f"{path.name} prints {printed!r} without any error: run make refresh")
        expected = expected.removeprefix(printed)
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("chapters", nargs="*", default=[f"{number:02}" for number in range(1, 11)])
    parser.add_argument("--most", type=int, help="draw so many errors for each chapter (default: all)")
    parser.add_argument("--seed", type=int, default=0, help="of that draw")
    args = parser.parse_args()
    total: Counter[str] = Counter()
    for prefix in args.chapters:
        paths = sorted((Path(__file__).parents[1] / "notebooks").glob(f"{prefix}*.ipynb"))
        if not paths:
            parser.error(f"no chapter starts with {prefix!r}")
        for path in paths:
            outcomes = plant(path, args.most, args.seed)
            counts = Counter(outcome for _, outcome in outcomes)
            total += counts
            print(f"{path.stem}: {summary(counts)}")
            for error, outcome in outcomes:
                if outcome == MISSED:
                    print(f"    missed: {error.description}")
            sys.stdout.flush()
    print(f"In all: {summary(total)}")


def summary(counts: Counter[str]) -> str:
    """How many errors were planted, and what became of them."""
    return f"{counts.total()} planted, " + ", ".join(f"{counts[name]} {name}" for name in OUTCOMES)


if __name__ == "__main__":
    main()
