"""The speed targets, as ratios whose two sides are measured in this one run.

    python -m benchmarks [NAME...]

Every side runs in a fresh process, on one core unless the row says otherwise. Short ones are the least of
three runs. Leave the machine idle: it takes about ten minutes, 2 GB of memory and 4 GB of disk.
"""

import json
import platform
import shutil
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from benchmarks.processes import ROOT, Run, hotr, python
from benchmarks.tables import heading, print_tables
from hotr_core.base.threads import cores

RECORDING = ROOT / "examples" / "axle-recording.csv"
FURTHER = 40
SPEEDS = (45, 100, 160)
REFINED = (160, 8, 114)
"""The paper's 50 × 8 × 36 elements, refined along and around to ten times the unknowns."""


def best(run: Callable[[], Run], repeats: int = 3) -> Run:
    return min((run() for _ in range(repeats)), key=lambda one: one.seconds)


def kernel(*arguments: object, cores: int = 1):
    return json.loads(python("-m", "benchmarks.kernels", *arguments, cores=cores).output)


def row(work: str, sides: str, value: float, unit: str, *, most: float = 0, least: float = 0) -> str:
    met = value <= most if most else value >= least
    target = f"at most {most:,g}" if most else f"at least {least:,g}"
    return (
        f"| {work} | {sides} | {float(f'{value:.3g}'):,g} {unit} | {target}{'' if met else ': **missed**'} |"
    )


@cache
def yardstick() -> float:
    return kernel("yardstick")


@cache
def table() -> dict[str, float]:
    return min((kernel("table") for _ in range(3)), key=lambda one: one["seconds"])


@cache
def first_recording() -> Run:
    return best(lambda: hotr("identify", "axle", RECORDING))


def identify() -> Iterator[str]:
    run, work = first_recording(), "`hotr identify axle`, empty cache"
    sides = f"{run.seconds:.2f} s / {yardstick():.2f} s"
    yield row(work, sides, run.seconds / yardstick(), "yardsticks", most=3)
    yield row("its peak memory", "", run.gib, "GiB", most=1)
    with tempfile.TemporaryDirectory() as folder:
        copies = [shutil.copy(RECORDING, Path(folder, f"{n}.csv")) for n in range(1 + FURTHER)]
        hotr("identify", "axle", RECORDING, cache=folder)
        one, all_ = (
            best(lambda files=files: hotr("identify", "axle", *files, cache=folder))
            for files in (copies[:1], copies)
        )
    each = (all_.seconds - one.seconds) / FURTHER
    sides = f"{1e3 * each:.0f} ms / {yardstick():.2f} s"
    yield row("each further recording", sides, each / yardstick(), "yardsticks", most=0.03)


def speeds() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{speed}.csv") for speed in SPEEDS]
        for speed, file in zip(SPEEDS, files, strict=True):
            hotr("simulate", "wheelset", "--speed", speed, "--track", "--record", file)
        run = best(lambda: hotr("identify", "wheelset", *files))
    sides = f"{run.seconds:.1f} s / {yardstick():.2f} s"
    work = "three wheelset recordings at 45, 100 and 160 km/h, empty cache"
    yield row(work, sides, run.seconds / yardstick(), "yardsticks", most=12)


def pooled() -> Iterator[str]:
    """Whole processes, with the table of cracks cached. The ten hours are 60 different trips: 3.5 GB."""
    with tempfile.TemporaryDirectory() as folder:
        files = kernel("trips", folder, 60)
        hotr("identify", "wheelset24", files[0], "--pool", cache=folder)
        hour, ten = (
            best(lambda n=n: hotr("identify", "wheelset24", *files[:n], "--pool", cache=folder), repeats)
            for n, repeats in ((6, 3), (60, 1))
        )
        seconds = kernel("summaries", *files[:6])
    work = "an hour of 24 gauges at 1 kHz, from six TDMS files to their summaries"
    yield row(work, f"3,600 s / {seconds:.1f} s", 3600 / seconds, "times real time", least=1000)
    work = "the same to a pooled verdict, whole process"
    yield row(work, f"3,600 s / {hour.seconds:.1f} s", 3600 / hour.seconds, "times real time", least=1000)
    yield row("its peak memory", "", hour.gib, "GiB", most=0.5)
    sides = f"{ten.seconds:.0f} s / {hour.seconds:.1f} s"
    yield row("ten hours / one", sides, ten.seconds / hour.seconds, "times", most=10)
    yield row(
        "its peak memory", f"{ten.gib:.3f} GiB / {hour.gib:.3f} GiB", ten.gib / hour.gib, "times", most=1.05
    )


def sub() -> Iterator[str]:
    theirs, ours = kernel("sub"), table()["seconds"] / table()["cracks"]
    sides = f"{theirs:.1f} s / {1e3 * ours:.2f} ms"
    yield row("linear SUB / the exact table, per crack", sides, theirs / ours, "times", least=10_000)


def peer() -> Iterator[str]:
    work = "pyHarm / ours, one solve of the beam's RB"
    if (result := kernel("peer")) is None:
        yield f"| {work} | not run: see benchmarks/peer.py | | at least 200 |"
        return
    ours, theirs, difference, allowed = result
    yield row(work, f"{theirs:.2f} s / {1e3 * ours:.1f} ms", theirs / ours, "times", least=200)
    yield row("the difference of their answers", "", difference, "", most=allowed)


def refined() -> Iterator[str]:
    small, large = (
        best(lambda m=mesh: python("-m", "benchmarks.kernels", "table", *m)) for mesh in ((), REFINED)
    )
    before, after = json.loads(small.output), json.loads(large.output)
    work = f"the table at {after['unknowns']:,} / {before['unknowns']:,} unknowns"
    sides = f"{after['seconds']:.1f} s / {before['seconds']:.2f} s"
    yield row(work, sides, after["seconds"] / before["seconds"], "times", most=15)
    sides = f"{large.gib:.2f} GiB / {small.gib:.2f} GiB"
    yield row("its peak memory", sides, large.gib / small.gib, "times", most=15)


def two_cores() -> Iterator[str]:
    """A shared machine's speed wanders, so the sides take turns and the least times are compared."""
    if cores() > 1:
        turns = [kernel("two_tables", cores=1) + kernel("two_tables", cores=2) for _ in range(9)]
        least = [*map(min, zip(*turns, strict=True))]
        works = "the table on one core / on two, fresh process", "the same, for its second table"
        for work, one, two in zip(works, least[:2], least[2:], strict=True):
            yield row(work, f"{one:.2f} s / {two:.2f} s", one / two, "times", least=1.6)


def response() -> Iterator[str]:
    sweep = "beam", "--crack", "x_mm=500,depth_mm=30", "--from", 100, "--to", 700
    with tempfile.TemporaryDirectory() as folder:
        run = best(lambda: hotr("response", *sweep, "--output", Path(folder, "curves.png"), "--force"))
    sides = f"{run.seconds:.1f} s / {yardstick():.2f} s"
    yield row("`hotr response beam`, 100 to 700 Hz", sides, run.seconds / yardstick(), "yardsticks", most=10)


def waiting() -> Iterator[str]:
    yield row("`hotr --help`", "", best(lambda: hotr("--help")).seconds, "s", most=0.5)
    run = hotr("identify", "axle", RECORDING, "--cracks", "resolved", cores=2)
    yield row("the axle with resolved cracks, empty cache, two cores", "", run.seconds, "s", most=60)
    run = python("-m", "benchmarks.kernels", "monte_carlo", cores=2)
    yield row(
        f"the paper's {run.output.strip()} Monte Carlo cases, two cores", "", run.seconds, "s", most=180
    )


def main() -> None:
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
    machine = f"{platform.system()} {platform.machine()}, Python {platform.python_version()}, {packages}"
    groups = identify, speeds, pooled, sub, peer, refined, two_cores, response, waiting
    print_tables(
        "benchmarks", __doc__, groups, f"{machine}\n\n{heading('Work', 'Measured', 'Result', 'Target')}"
    )


if __name__ == "__main__":
    main()
