"""The paper's two timing tables, measured again on one core, with exact condensation as extra rows.

    python -m benchmarks.paper_timings [beam] [axle]

The beam takes seconds. The axle takes over a minute and 2 GB, half of it to reduce SUB's core.
NL is harmonic balance with 10 harmonics, and APX the linear approximation of the second.

Our RB and SUB are quicker at NL than the paper's: they too eliminate all but the gaps before Newton's
method starts. SUB is timed as the paper runs it. Its core is reduced once, and then each crack is
assembled and factorised anew.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from hotr_core.crack.nodes import MeshCrack, snap, split_nodes, table_layers
from hotr_core.model.file import load_model
from hotr_core.model.parts import Crack, Model
from hotr_core.paper.reduction import rb_model, sub_core, sub_model
from hotr_core.response.harmonic_balance import HARMONICS, harmonic_balance
from hotr_core.response.linear import linear_approximation
from hotr_core.response.problem import reduce_to_gaps
from hotr_core.structure.build import build_structure
from hotr_core.structure.sections import solve_sections

CASES = {
    "beam": (Crack(x_mm=500, depth_mm=30), 128.0),
    "axle": (Crack(x_mm=270, depth_mm=20.7, angle_deg=30), 100.0),
}


@dataclass(frozen=True)
class Row:
    """Seconds for one crack. `once` is the work that all cracks share; None is a run that is not made.

    `error` is that of the second harmonic over all gauges against exact condensation: by NL, or by APX
    on both sides where NL is not run.
    """

    model: str
    unknowns: int
    once: float | None
    construction: float
    nonlinear: float | None
    approximation: float
    error: float | None = None


PUBLISHED = {  # Tables 1 and 2 of the paper: MATLAB on a Xeon W-2245
    "beam": [Row("RB", 52, None, 7.0761, 2.5, 0.0016), Row("SUB", 972, None, 0.2729, 151.26, 0.0899)],
    "axle": [Row("RB", 350, None, 33.685, 78.438, 0.024), Row("SUB", 18048, None, 3.0776, None, 4.1088)],
}


def timed(work: Callable):
    """The result and the least time of up to five runs, repeating only while a second has not passed."""
    times = []
    while len(times) < 5 and sum(times) < 1:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def rows(model: Model, crack: Crack, frequency_hz: float) -> list[Row]:
    """RB, SUB and exact condensation for one crack. The uncracked mesh and its damping are given."""
    structure, omega = build_structure(model), 2 * np.pi * frequency_hz
    grid, split = structure.grid, snap(structure, crack)

    def solve(condense, solver, harmonics):
        def second_harmonic():
            condensed = condense(harmonics)
            return condensed.readings(solver(condensed))[2]

        return timed(second_harmonic)

    def row(name, unknowns, once, construction, condense, nonlinear=True):
        linear, approximation = solve(condense, linear_approximation, 2)
        strain, seconds = solve(condense, harmonic_balance, HARMONICS) if nonlinear else (linear, None)
        solver = harmonic_balance if nonlinear else linear_approximation
        reference = exact.readings(solver(exact))[2]
        error = np.linalg.norm(strain - reference) / np.linalg.norm(reference)
        return Row(name, unknowns, once, construction, seconds, approximation, float(error))

    with threadpool_limits(1):
        keep = range(max(table_layers(grid), split.layers) * grid.components)
        sections, once = timed(lambda: solve_sections(structure, omega, HARMONICS, keep))
        exact, construction = timed(lambda: _condensed(structure, sections, split))
        ours = row("condensed", len(exact.force), once, construction, lambda _: exact)

        rb, construction = timed(lambda: rb_model(structure, split))
        first = row("RB", len(rb.load), 0.0, construction, lambda h: reduce_to_gaps(rb, omega, h))

        core, once = timed(lambda: sub_core.__wrapped__(structure, layers=len(keep) // grid.components))
        sub, construction = timed(lambda: sub_model(core, split))
        second = row(
            "SUB", sub.unknowns, once, construction, lambda h: sub.condense(omega, h), grid.sectors == 1
        )
    return [first, second, ours]


def _condensed(structure, sections, crack: MeshCrack):
    return split_nodes(structure, sections, crack.station, crack.nodes(structure.grid))


def markdown(measured: list[Row], published: list[Row]) -> str:
    """One table. A total is construction and solution, as in the paper."""
    lines = [
        "| Model | Unknowns | Once [s] | Construction [s] | NL [s] | APX [s] | NL / APX "
        "| Total NL [s] | Total APX [s] | Error |",
        "|---" * 10 + "|",
    ]
    for source, group in (("paper", published), ("here", measured)):
        for row in group:
            nonlinear = row.nonlinear
            values = (
                *(row.once, row.construction, nonlinear, row.approximation),
                *(nonlinear and nonlinear / row.approximation, nonlinear and row.construction + nonlinear),
                *(row.construction + row.approximation, row.error),
            )
            cells = " | ".join("–" if value is None else f"{float(f'{value:.3g}'):g}" for value in values)
            lines.append(f"| {row.model}, {source} | {row.unknowns:,} | {cells} |")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("models", nargs="*", metavar="MODEL", help="beam or axle; both by default")
    names = parser.parse_args().models or list(CASES)
    if unknown := set(names) - set(CASES):
        parser.error(f"no timing table for {', '.join(sorted(unknown))}")
    for name in names:
        crack, frequency_hz = CASES[name]
        print(f"{name} at {frequency_hz:g} Hz, crack at {crack}\n", flush=True)
        print(markdown(rows(load_model(name), crack, frequency_hz), PUBLISHED[name]), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
