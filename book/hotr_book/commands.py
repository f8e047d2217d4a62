"""Build the book, renew stored outputs, or preview pages. Run it from the top of the checkout."""

import argparse
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import nbformat

from hotr_book.range_ends import range_ends, run_at, run_name
from hotr_book.render import render_book, render_pages, render_plain
from hotr_book.script import run_script, visible_code
from hotr_book.stored import refresh, run_chapter
from hotr_book.sweeps.execute import read_pair
from hotr_core.base.errors import InputError
from hotr_field.batch.parallel import run_all

EXECUTED = Path("_build/executed")


def _chapters(prefixes: list[str]) -> list[Path]:
    """The scripts of the chapters whose names start so; all of them if none is named."""
    scripts = sorted(Path("notebooks").glob("[0-9][0-9]_*.py"))
    chosen = []
    for prefix in prefixes or [""]:
        found = [script for script in scripts if script.name.startswith(Path(prefix).stem)]
        if not found:
            raise InputError(f"no chapter in ./notebooks starts with {prefix!r}")
        chosen += found
    return chosen


def _run_for_book(script: Path) -> str:
    notebook = script.with_suffix(".ipynb")
    nbformat.write(run_chapter(notebook), EXECUTED / notebook.name)
    return "executed"


def _timed(job: Callable[[Any], str], task: Any) -> str:
    began = time.perf_counter()
    return f"{job(task)} ({time.perf_counter() - began:.0f} s)"


def _each(job: Callable[[Path], str], scripts: list[Path], workers: int | None) -> int:
    return _each_named(job, {script.stem: script for script in scripts}, workers)


def _each_named(job: Callable[[Any], str], tasks: dict[str, Any], workers: int | None) -> int:
    """Do the job for each task, with a line of progress under its name. Return the exit status."""
    status, names = 0, list(tasks)
    for count, outcome in enumerate(run_all(partial(_timed, job), list(tasks.values()), workers=workers), 1):
        news = outcome.value
        if outcome.error:
            status, news = 1, f"FAILED\n{getattr(outcome.error, 'details', outcome.error)}"
        print(f"[{count}/{len(names)}] {names[outcome.index]}: {news}", flush=True)
    return status


def _build(args: argparse.Namespace) -> int:
    scripts = _chapters([])
    EXECUTED.mkdir(parents=True, exist_ok=True)
    status = _each(_run_for_book, scripts, args.workers) or render_book(Path(), EXECUTED)
    print("The book was not built." if status else "The book is at _build/html/index.html")
    return status


def _refresh(args: argparse.Namespace) -> int:
    return _each(refresh, _chapters(args.chapters), args.workers)


def _ranges(args: argparse.Namespace) -> int:
    runs = {
        run_name(script, parameters): (script, parameters)
        for script in _chapters(args.chapters)
        for parameters in range_ends(read_pair(script), together=args.together)
    }
    status = _each_named(partial(run_at, args.into), runs, args.workers)
    print(f"Each finished run's notebook and text are in {args.into}")
    return status


def _preview(args: argparse.Namespace) -> int:
    pages = [
        page for name in args.pages for page in ([Path(name)] if name.endswith(".md") else _chapters([name]))
    ]
    for page in pages:
        if page.suffix == ".py":
            print(render_plain(args.into, page))
    if args.plain:
        return 0
    status = render_pages(args.into, pages)
    print(args.into / "_build" / "html" / pages[0].with_suffix(".html"))
    return status


def _run_alone(script: Path) -> str:
    run_script(read_pair(script.with_suffix(".ipynb")))
    return "runs on its own, and prints what the chapter stores"


def _script(args: argparse.Namespace) -> int:
    if args.run:
        return _each(_run_alone, _chapters(args.chapters), args.workers)
    for script in _chapters(args.chapters):
        print(visible_code(read_pair(script)), end="")
    return 0


def _animate(args: argparse.Namespace) -> int:
    from hotr_book.animation import write_animation

    print(*write_animation(args.into), sep="\n")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m hotr_book", description=__doc__)
    commands = parser.add_subparsers(required=True)
    build = commands.add_parser("build", help="execute every chapter afresh and render the book")
    build.set_defaults(job=_build)
    renew = commands.add_parser("refresh", help="run chapters from their .py and store the outputs")
    renew.set_defaults(job=_refresh)
    script = commands.add_parser("script", help="print a chapter's visible cells as a script")
    script.add_argument("--run", action="store_true", help="run it instead, and compare what it prints")
    script.set_defaults(job=_script)
    ranges = commands.add_parser("ranges", help="run chapters at the ends of their parameters' ranges")
    ranges.add_argument("--together", action="store_true", help="only two runs: all lowest, and all highest")
    ranges.add_argument("--into", type=Path, default=Path("_build/ranges"), help="where to leave the runs")
    ranges.set_defaults(job=_ranges)
    for command in (renew, script, ranges):
        command.add_argument("chapters", nargs="*", help="the start of each name, such as 01 (default: all)")
    for command in (build, renew, script, ranges):
        command.add_argument("--workers", type=int, help="chapters at a time (default: one a core)")
    preview = commands.add_parser("preview", help="render some pages from their stored outputs")
    preview.add_argument("pages", nargs="+", help="chapters, such as 01, or pages, such as book/limits.md")
    preview.add_argument("--into", type=Path, default=Path("_build/preview"), help="where to build")
    preview.add_argument("--plain", action="store_true", help="only nbconvert's HTML and the figures as PNG")
    preview.set_defaults(job=_preview)
    animate = commands.add_parser("animate", help="make the front page's animation from the solver")
    animate.add_argument("--into", type=Path, default=Path("book/_static"), help="where to write it")
    animate.set_defaults(job=_animate)
    args = parser.parse_args()
    try:
        return int(args.job(args))
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
