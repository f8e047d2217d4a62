"""Time and memory of whole processes."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from hotr_core.base.threads import ONE_THREAD

ROOT = Path(__file__).resolve().parents[1]
MAXRSS_PER_GIB = 2**30 if sys.platform == "darwin" else 2**20


@dataclass(frozen=True)
class Run:
    """Wall-clock seconds, peak memory (NaN on Windows), and what was printed."""

    seconds: float
    gib: float
    output: str


def python(*arguments: object, cores: int = 1, cache: str | None = None) -> Run:
    """Run Python on some cores, with an empty cache of tables unless one is given.

    A child's peak memory counts its parent's too, so call this from a small process.
    """
    threads = dict.fromkeys(ONE_THREAD, str(cores))
    with tempfile.TemporaryDirectory() as empty:
        start = time.perf_counter()
        child = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=ROOT,
            env=os.environ | threads | {"HOTR_CACHE_DIR": cache or empty},
            stdout=subprocess.PIPE,
            text=True,
        )
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(child.pid, sorted(os.sched_getaffinity(0))[:cores])
        with child:
            output, gib = child.stdout.read(), float("nan")
            if hasattr(os, "wait4"):
                _, status, usage = os.wait4(child.pid, 0)
                child.returncode = os.waitstatus_to_exitcode(status)
                gib = usage.ru_maxrss / MAXRSS_PER_GIB
        seconds = time.perf_counter() - start
    if child.returncode:
        raise SystemExit(f"python {' '.join(map(str, arguments))} failed with status {child.returncode}")
    return Run(seconds, gib, output)


def hotr(*arguments: object, cores: int = 1, cache: str | None = None) -> Run:
    """Likewise for the command."""
    return python("-m", "hotr_core", *arguments, cores=cores, cache=cache)
