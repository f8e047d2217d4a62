"""Damaged files must give a recording or one short message, in bounded time and memory.

    python -m tests.field.files.fuzz [--minutes 5] [--seed 0] [--only csv]

It needs Linux or macOS. Inputs that fail are kept in a temporary folder, and belong in test_damage.py.
"""

import argparse
import contextlib
import os
import random
import re
import resource
import signal
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

from tests.field.files.damage import damaged, originals, read_or_refuse

CPU_SECONDS, MEMORY_BYTES, BATCH = 5, 2 * 2**30, 200


def run_batch(files: list[tuple[str, bytes]], seeds: range, folder: Path) -> None:
    """Read one damaged file for each seed. The file `now` names the seed, should the process die."""
    with contextlib.suppress(ValueError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    warnings.simplefilter("error")
    for seed in seeds:
        rng = random.Random(seed)
        kind, original = rng.choice(files)
        (folder / "now").write_text(f"{kind}-{seed}")
        (folder / "input").write_bytes(damaged(original, rng))
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)  # ends the process, even inside compiled code
        try:
            read_or_refuse(folder / "input")
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            keep(folder, f"{Path(place.filename).name}:{place.lineno} {error!r:.150}")


def keep(folder: Path, fault: str) -> None:
    name = (folder / "now").read_text()
    (folder / "input").rename(folder / name)
    print(f"{name}: {fault}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--minutes", type=float, default=5.0, help="of processor time")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--only", default="", help="a pattern for the formats: csv, uff, tdms, mdf, mat, xlsx"
    )
    args = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="hotr-fuzz-"))
    files = [(kind, data) for kind, data in originals(folder) if re.search(args.only, kind)]
    counts = Counter(kind for kind, _ in files)
    files = [file for file in files for _ in range(max(counts.values()) // counts[file[0]] // 3 or 1)]
    seed, start = args.seed, time.process_time()
    while sum(os.times()[:4]) - start < 60 * args.minutes:
        if (child := os.fork()) == 0:
            run_batch(files, range(seed, seed + BATCH), folder)
            os._exit(0)
        if code := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]):
            keep(folder, "too slow" if code == -signal.SIGPROF else f"died with status {code}")
        seed = int((folder / "now").read_text().rpartition("-")[2]) + 1
    failed = len(list(folder.glob("*-*")))
    print(f"{seed - args.seed:,} inputs, of which {failed} failed and are in {folder}")
    raise SystemExit(bool(failed))


if __name__ == "__main__":
    main()
