"""Time and memory to read a long CSV recording and extract its harmonics.

    python -m benchmarks.long_recording [--seconds 600]

Twelve gauges at 5 kHz, with 1 % noise and a speed that drifts by ±5 %. Each case runs in a process
of its own on one core, at a tenth of the length and at the whole, beside np.loadtxt on the same file.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.processes import MAXRSS_PER_GIB
from hotr_core.harmonics.synthetic import synthesize
from hotr_field.files.gauges import read_signals
from hotr_field.files.read import read_recording
from hotr_field.files.write import write_recording
from hotr_field.signals.extract import extract_harmonics

NAMES = [f"g{n}" for n in range(12)]
VALUES = np.outer([0, 3e-4, 3e-7], np.exp(2j * np.pi * np.arange(12) / 12))
EXAMPLE = Path(__file__).parents[1] / "examples" / "axle-recording.csv"


def write(path: Path, hz: float, seconds: float) -> None:
    recording = synthesize(
        NAMES, VALUES, hz, seconds=seconds, rate_hz=5000, noise_percent=1, speed_drift=0.05
    )
    write_recording(recording, path, overwrite=True)


def peak_gib() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MAXRSS_PER_GIB


def measure(path: Path, repeats: int) -> tuple[float, ...]:
    """The best processor times of reading, extracting and np.loadtxt, and the peak memory."""
    times = []
    with threadpool_limits(1):
        for _ in range(repeats):
            start = time.process_time()
            recording = read_recording(path)
            read = time.process_time()
            harmonics = extract_harmonics(read_signals(recording, recording.names))
            extracted, peak = time.process_time(), peak_gib()
            if harmonics.warnings:
                raise RuntimeError(f"A clean recording gave warnings: {harmonics.warnings}")
            del recording
            np.loadtxt(path, delimiter=",", skiprows=1)
            times.append((read - start, extracted - read, time.process_time() - extracted))
    return *np.min(times, axis=0), peak


def report(case: str, read: float, extract: float, loadtxt: float, peak: float) -> float:
    print(f"{case:24}{read:9.3f}{extract:11.3f}{(read + extract) / loadtxt:11.1f}{peak:10.2f}", flush=True)
    return read + extract


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=600.0)
    longest = parser.parse_args().seconds
    print(f"{'':24}{'read, s':>9}{'extract, s':>11}{'÷ loadtxt':>11}{'peak, GiB':>10}")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        report(EXAMPLE.name, *pool.submit(measure, EXAMPLE, 20).result())
        path = Path(folder) / "long.csv"
        for hz in (4, 100):
            totals = []
            for seconds in (longest / 10, longest):
                pool.submit(write, path, hz, seconds).result()
                totals.append(
                    report(f"{seconds:g} s at {hz} turns/s", *pool.submit(measure, path, 1).result())
                )
            print(f"  ten times the length takes {totals[1] / totals[0]:.1f} times as long")


if __name__ == "__main__":
    main()
