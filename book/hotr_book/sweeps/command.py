"""``hotr sweep``: run a chapter over a grid of parameters."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from hotr_core.base.errors import InputError

PURPOSE = "run a notebook over a grid of parameters"
INTERRUPTED = 130


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grid", metavar="GRID.yml", type=Path, help="the notebook and its parameters' values")
    parser.add_argument(
        "--output", metavar="FOLDER", type=Path, help="where results go (default: output/GRID)"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", metavar="N", type=int, help="runs at a time (default: one a core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")


def run(args: argparse.Namespace) -> int:
    """Status 0 if every run finished, and 1 if some failed."""
    from tqdm import tqdm

    try:
        from hotr_book.sweeps.plan import read_grid
        from hotr_book.sweeps.sweep import sweep
    except ModuleNotFoundError as error:
        raise InputError(f'a sweep needs {error.name}: in the checkout, run pip install ".[book]"') from None

    grid = read_grid(args.grid)
    grid = replace(grid, output=args.output or grid.output)
    bars: list[tqdm] = []

    def progress(done: int, total: int) -> None:
        if not bars:
            bars.append(tqdm(initial=done, total=total, unit="run", mininterval=0, miniters=1))
        bars[0].update(done - bars[0].n)

    try:
        summary = sweep(grid, workers=args.workers, scheduler=args.scheduler, progress=progress)
    except KeyboardInterrupt:
        print("\nInterrupted. Finished runs are kept: the same command resumes.", file=sys.stderr)
        return INTERRUPTED
    finally:
        for bar in bars:
            bar.close()
    for name, message in summary.failures.items():
        print(f"{name} failed: {message}", file=sys.stderr)
    failed = len(summary.failures)
    print(f"{summary.finished} finished ({summary.reused} reused), {failed} failed: {summary.table}")
    return 1 if failed else 0
