"""Work that is timed inside a process of its own. Prints its results as JSON.

python -m benchmarks.kernels NAME [ARGUMENT...]
"""

import json
import sys
import time
import timeit
from pathlib import Path

import numpy as np
from nptdms import ChannelObject, TdmsWriter
from scipy.linalg import lu_factor

from benchmarks.paper_timings import CASES
from benchmarks.peer import AGREEMENT, compare
from hotr_core import simulate
from hotr_core.crack.nodes import snap
from hotr_core.crack.tables import compute_table
from hotr_core.model.file import load_model
from hotr_core.paper.monte_carlo import Study
from hotr_core.paper.reduction import sub_core, sub_model
from hotr_core.response.linear import linear_approximation
from hotr_core.structure.build import build_structure
from hotr_field import Track
from hotr_field.season.intake import monitored_model, summarise


def yardstick() -> float:
    """Seconds for the LU factorisation of a dense complex matrix of order 2,500."""
    matrix = np.asfortranarray(np.random.default_rng(0).random((2500, 5000)).view(complex))
    return min(timeit.repeat(lambda: lu_factor(matrix, check_finite=False), number=1, repeat=3))


def table(*elements: str) -> dict[str, float]:
    """The axle's exact table from nothing but the model, on its own mesh or on this one."""
    axle = load_model("axle", **({"elements": [*map(int, elements)]} if elements else {}))
    start = time.perf_counter()
    cracks = int(np.prod(compute_table(axle, CASES["axle"][1]).shape))
    seconds, grid = time.perf_counter() - start, build_structure(axle).grid
    return {"seconds": seconds, "cracks": cracks, "unknowns": len(grid.x) * grid.sectors * grid.block}


def two_tables() -> list[float]:
    """Seconds for the table in a fresh process, and for the same again once its memory has been touched."""
    return [table()["seconds"] for _ in range(2)]


def sub() -> float:
    """Seconds for one more crack by SUB and the linear approximation. Reducing the core is not counted."""
    crack, frequency_hz = CASES["axle"]
    structure = build_structure(load_model("axle"))
    core, start = sub_core(structure), time.perf_counter()
    condensed = sub_model(core, snap(structure, crack)).condense(2 * np.pi * frequency_hz, 2)
    condensed.readings(linear_approximation(condensed))
    return time.perf_counter() - start


def monte_carlo() -> int:
    """Run all of the paper's cases, 1,000 times each and by every estimator. Return how many there are."""
    return sum(len(Study.of(load_model(name)).all_trials(runs=1000)) for name in CASES)


def trips(folder: str, count: str) -> list[str]:
    """Write trips of ten minutes, of one sound wheelset with 24 gauges, as TDMS files. Return their paths."""
    model = load_model("wheelset24")
    responses = [simulate(model, model.frequency_at(speed)) for speed in (45, 100, 160)]
    paths = [str(Path(folder, f"{seed}.tdms")) for seed in range(int(count))]
    for seed, path in enumerate(paths):
        trip = responses[seed % 3].record(track=Track(wheelset=0), seconds=600, seed=seed)
        stated = {"wf_increment": 1 / trip.rate_hz, "unit_string": "m/m"}
        columns = zip(trip.names, trip.samples.T.astype(np.float32), strict=True)
        with TdmsWriter(path) as writer:
            writer.write_segment([ChannelObject("axle", name, values, stated) for name, values in columns])
    return paths


def summaries(*paths: str) -> float:
    """Seconds from those files to what the monitor stores of them, once the imports are done."""
    model = monitored_model("wheelset24")
    return min(timeit.repeat(lambda: [summarise(model, {}, path) for path in paths], number=1, repeat=3))


def peer() -> tuple[float, ...] | None:
    """Our seconds, pyHarm's, the difference of the answers and its limit; None without pyHarm."""
    result = compare()
    return result and (*result[:3], AGREEMENT)


if __name__ == "__main__":
    works = yardstick, table, two_tables, sub, monte_carlo, trips, summaries, peer
    kernel = {work.__name__: work for work in works}[sys.argv[1]]
    print(json.dumps(kernel(*sys.argv[2:])))
