"""What judging a motion adds to ``hotr simulate``, and how well it agrees with time integration.

    python -m benchmarks.stability [cost] [agreement]

``cost`` takes twenty seconds and ``agreement`` two minutes.
"""

import contextlib
import io
import sys
import time
from collections.abc import Iterator

from benchmarks.processes import python

RUNS = (
    "beam --frequency 632 --crack x_mm=500,depth_mm=30",
    "beam --frequency 632 --crack x_mm=505,depth_mm=30 --cracks resolved",
    "cantilever --frequency 208 --crack x_mm=100,depth_mm=6",
    "axle --frequency 960 --crack x_mm=170,depth_mm=20",
)
CRACKS = (
    ("beam", 600, 10),
    ("beam", 900, 20),
    ("beam", 500, 30),
    ("beam", 300, 40),
    ("beam", 600, 50),
    ("cantilever", 100, 4),
    ("axle", 170, 20),
)
"""The model, and the crack's position and depth in mm."""
POINTS, REFERENCE_MODES = 12, 40


def judging_seconds() -> Iterator[tuple[str, float, float]]:
    """For each command: the processor time of judging, and that of all the rest of the same process."""
    for run in RUNS:
        times = (python("-m", "benchmarks.stability", "simulate", *run.split()).output for _ in range(3))
        judging, rest = map(min, zip(*(map(float, each.split()) for each in times), strict=True))
        yield run, judging, rest


def _timed_command(arguments: list[str]) -> None:
    from hotr_core.jobs import simulated
    from hotr_field.cli.main import main

    judge, spent = simulated.examine_motion, []

    def timed(*given):
        start = time.process_time()
        judgement = judge(*given)
        spent.append(time.process_time() - start)
        return judgement

    simulated.examine_motion = timed
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        main(arguments)
    print(*spent, time.process_time() - spent[0])


def cost() -> Iterator[str]:
    yield "| `hotr simulate` | Judging / the rest | Share (at most 0.33) |\n|---|---|---|"
    for run, judging, rest in judging_seconds():
        yield f"| `{run}` | {judging:.2f} s / {rest:.2f} s | {judging / rest:.2f} |"


def agreement() -> Iterator[str]:
    """From twice the open crack's first frequency to twice the sound one, a range that holds the band."""
    import numpy as np
    from scipy.linalg import eigh

    from hotr_core import ConvergenceError, Crack, load_model, simulate
    from hotr_core.crack import snap
    from hotr_core.paper import rb_model
    from hotr_core.response import steady_state
    from hotr_core.structure import build_structure

    def integrated(system, frequency_hz: float) -> float:
        try:
            return steady_state(system, 2 * np.pi * frequency_hz, require_stable=False).multiplier
        except ConvergenceError:
            return np.nan

    yield "| Model | Crack | Range (Hz) | Largest multiplier | Largest difference | Same verdict |"
    yield "|---|---|---|---|---|---|"
    for name, x_mm, depth_mm in CRACKS:
        model, crack = load_model(name, cracks="mesh"), Crack(x_mm=x_mm, depth_mm=depth_mm)
        structure = build_structure(model)
        system = rb_model(structure, snap(structure, crack), REFERENCE_MODES)
        opened = eigh(system.mass, system.stiffness, eigvals_only=True)[-1] ** -0.5 / (2 * np.pi)
        band = 2 * np.linspace(opened, structure.bending_hz[0], POINTS)
        ours = np.array([simulate(model, f, crack).multiplier for f in band])
        theirs = np.array([integrated(system, f) for f in band])
        found = np.isfinite(theirs)
        yield (
            f"| {name} | {snap(structure, crack).described(structure.grid)} "
            f"| {band[0]:.1f} to {band[-1]:.1f} | {ours.max():.4f} | {abs(ours - theirs)[found].max():.4f} "
            f"| {((ours > 1) == (theirs > 1))[found].sum()} of {found.sum()} |"
        )


if __name__ == "__main__":
    if sys.argv[1:2] == ["simulate"]:
        _timed_command(sys.argv[1:])
    else:
        groups = {"cost": cost, "agreement": agreement}
        for group in sys.argv[1:] or groups:
            for line in groups[group]():
                print(line, flush=True)
