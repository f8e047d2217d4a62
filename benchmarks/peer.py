"""One nonlinear solve of the beam's RB model, here and in pyHarm.

    python -m benchmarks.peer

pyHarm takes 1.3 GB, so it has an environment of its own. Create it in the checkout:

    python -m venv .venv-pyharm
    .venv-pyharm/bin/python -m pip install pyharm-os==1.2.2

(on Windows, Scripts in place of bin), or set PYHARM_PYTHON to an interpreter that has it.

Both sides get the same matrices, harmonics, samples and penalty, and go from there to the gauges'
harmonics. Each time is processor time on one thread, warm, the least of three. Ours includes the
condensation onto the gaps. peer_pyharm.py says how pyHarm's settings were chosen.
"""

import os
import subprocess
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from hotr_core.crack.nodes import snap
from hotr_core.model.file import load_model
from hotr_core.model.parts import Crack
from hotr_core.paper.reduction import rb_model
from hotr_core.response.harmonic_balance import HARMONICS, SAMPLES, harmonic_balance
from hotr_core.response.problem import System, reduce_to_gaps
from hotr_core.structure.build import build_structure

HERE = Path(__file__).resolve().parent
CRACK = Crack(x_mm=500, depth_mm=30)
OMEGA = 2 * np.pi * 128
AGREEMENT = 1e-5
REPEATS = 3
SOLVES = 200
"""Our solves in one timing: a single one is shorter than a tick of some systems' processor clock."""


def compare() -> tuple[float, float, float, str] | None:
    """Our seconds, pyHarm's, the difference of the answers and pyHarm's settings; None without pyHarm.

    The difference is the larger of harmonics 1 and 2, each relative to its own norm over the gauges.
    """
    python = _interpreter()
    if python is None:
        return None
    structure = build_structure(load_model("beam"))
    system = rb_model(structure, snap(structure, CRACK))
    ours, our_seconds = _solve_here(system)
    theirs, their_seconds, settings = _solve_in_pyharm(system, python)
    differences = np.linalg.norm(theirs - ours, axis=1)[1:3] / np.linalg.norm(ours[1:3], axis=1)
    return our_seconds, their_seconds, float(differences.max()), settings


def _interpreter() -> Path | None:
    own = HERE.parent / ".venv-pyharm"
    paths = Path(os.environ.get("PYHARM_PYTHON", "")), own / "bin" / "python", own / "Scripts" / "python.exe"
    # Not resolve(): that would follow an environment's link back to the system's Python.
    return next((path.absolute() for path in paths if path.is_file()), None)


def _solve_here(system: System) -> tuple[np.ndarray, float]:
    def solve() -> np.ndarray:
        crack = reduce_to_gaps(system, OMEGA, HARMONICS)
        return crack.readings(harmonic_balance(crack, SAMPLES))

    with threadpool_limits(1):
        return solve(), min(
            timeit.repeat(solve, timer=time.process_time, repeat=REPEATS, number=SOLVES)
        ) / SOLVES


def _solve_in_pyharm(system: System, python: Path) -> tuple[np.ndarray, float, str]:
    """pyHarm writes into the home and working folders, so both are a temporary one."""
    with tempfile.TemporaryDirectory() as folder:
        problem, answer = Path(folder, "problem.npz"), Path(folder, "answer.npz")
        np.savez(problem, **vars(system), omega=OMEGA, harmonics=HARMONICS, samples=SAMPLES, repeats=REPEATS)
        home = dict.fromkeys(("HOME", "USERPROFILE"), folder)
        threads = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
        threads["VECLIB_MAXIMUM_THREADS"] = "1"
        command = [python, HERE / "peer_pyharm.py", problem, answer]
        run = subprocess.run(
            command, cwd=folder, env=os.environ | home | threads, capture_output=True, text=True
        )
        if run.returncode:
            raise RuntimeError(f"pyHarm did not run under {python}:\n{run.stderr.strip()}")
        with np.load(answer) as result:
            return result["readings"], float(result["seconds"]), str(result["settings"])


def main() -> None:
    result = compare()
    if result is None:
        print(f"pyHarm's environment was not found.\n\n{__doc__}")
        return
    ours, theirs, difference, settings = result
    print(f"here: {1e3 * ours:.2f} ms\n{settings}: {theirs:.2f} s")
    print(f"{theirs / ours:,.0f} times faster; the answers differ by {difference:.1e}")
    if not difference <= AGREEMENT:
        raise SystemExit(f"The answers must agree to {AGREEMENT:g} for the times to be compared.")


if __name__ == "__main__":
    main()
