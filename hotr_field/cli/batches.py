"""What the jobs that take many recordings share: their workers and their failures."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from hotr_core.base.errors import ConvergenceError, InputError

WORTH_PROCESSES = 40 * 2**20
"""Below this many bytes of recordings, starting processes costs more than they save."""


def add_workers(parser: argparse.ArgumentParser) -> None:
    """--workers and --scheduler."""
    parser.add_argument(
        "--workers", type=int, metavar="N", help="local processes (default: one a core, for big batches)"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask cluster, which must see the files"
    )


def is_small(paths: Sequence[str]) -> bool:
    """Whether these recordings are done sooner in this process than in new ones."""
    return sum(Path(path).stat().st_size for path in paths if os.access(path, os.R_OK)) < WORTH_PROCESSES


def failure_words(name: str, error: BaseException) -> str:
    """Why a recording failed, with its name."""
    text = str(error) if isinstance(error, InputError | ConvergenceError) else repr(error)
    return text if name in text else f"{name}: {text}"


def exit_status(failures: Sequence[BaseException]) -> int:
    """2 if any recording was bad input, 1 after any other failure, and otherwise 0."""
    return 2 if any(isinstance(failure, InputError) for failure in failures) else 1 if failures else 0
