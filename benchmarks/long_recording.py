"""Time and memory from one long file to its summary, and to a verdict.

    python -m benchmarks.long_recording [--hours 8] [--only tdms] [--verdict]

The files hold 24 gauges at 1 kHz on the track: so many hours as TDMS, in segments of a second, of a minute
or of the whole, and an eighth of that as CSV. One simulated minute is repeated. They take 2.8 GB of disk, one
at a time. Each is read in a process of its own on one core.
"""

import argparse
import json
import struct
import sys
import tempfile
import time
from collections import deque
from pathlib import Path

from benchmarks.processes import hotr, python

MODEL, SPEED, MINUTE = "wheelset24", 100, 60
CASES = {"tdms-second": 1, "tdms-minute": MINUTE, "tdms-whole": None, "csv": MINUTE}
"""The seconds in a segment of each file."""
LEAD_IN, FLOAT32, TEXT, FLOAT64 = 0b1110, 9, 0x20, 10  # TDMS: new metadata and data; three types


def write(case: str, path: str, minutes: str) -> None:
    """Write a file of one case, a little at a time."""
    import numpy as np

    import hotr_core
    from hotr_field import Track

    model = hotr_core.load_model(MODEL)
    trip = hotr_core.simulate(model, model.frequency_at(SPEED)).record(track=Track(), seconds=MINUTE, seed=0)
    count, rate = int(minutes), round(trip.rate_hz)
    with Path(path).open("wb") as file:
        if case == "csv":
            file.write(",".join(["time [s]", *(f"{name} [um/m]" for name in trip.names)]).encode() + b"\n")
            rows = [",".join(f"{1e6 * x:.7g}" for x in row) for row in trip.samples.tolist()]
            for n in range(count):
                lines = (f"{n * MINUTE + k / rate:.3f},{row}\n" for k, row in enumerate(rows))
                file.write("".join(lines).encode())
            return
        columns, seconds = np.ascontiguousarray(trip.samples.T, "<f4"), CASES[case]
        if seconds is None:
            file.write(tdms_header(trip.names, rate, count * MINUTE * rate))
            file.writelines(column.tobytes() for column in columns for _ in range(count))
            return
        header = tdms_header(trip.names, rate, seconds * rate)
        minute = b"".join(header + part.tobytes() for part in np.split(columns, MINUTE // seconds, axis=1))
        file.writelines(minute for _ in range(count))


def tdms_header(names: tuple[str, ...], rate: int, rows: int) -> bytes:
    """What precedes a segment's values. It restates every property, which is the slowest to read."""

    def text(words: str) -> bytes:
        return struct.pack("<I", len(words)) + words.encode()

    about = text("wf_increment") + struct.pack("<Id", FLOAT64, 1 / rate)
    about += text("unit_string") + struct.pack("<I", TEXT) + text("m/m")
    index = struct.pack("<IIIQI", 20, FLOAT32, 1, rows, 2)
    meta = struct.pack("<I", len(names)) + b"".join(text(f"/'axle'/'{n}'") + index + about for n in names)
    return b"TDSm" + struct.pack("<IIQQ", LEAD_IN, 4713, len(meta) + 4 * rows * len(names), len(meta)) + meta


def summarise(path: str) -> None:
    """Print the processor times of reading alone, and of the way from the file to its summary."""
    import hotr_core
    from hotr_field import measure
    from hotr_field.files.gauges import read_parts
    from hotr_field.verdict.measurement import can_be_blind

    model = hotr_core.load_model(MODEL)
    can_be_blind(model)  # the model's own patterns are found once for all its recordings
    start = time.process_time()
    deque(read_parts(path, model.names), maxlen=0)
    read = time.process_time()
    used = measure(model, path, load="varying").seconds
    print(json.dumps([used, read - start, time.process_time() - read]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=float, default=8.0)
    parser.add_argument("--only", default="", help="the cases whose names hold this")
    parser.add_argument(
        "--verdict", action="store_true", help="also the peak memory of hotr identify, table cached"
    )
    args = parser.parse_args()
    print(f"{'':12}{'minutes':>8}{'GB':>6}{'used':>6}  reading  summary  peak, GiB  identify")
    print(f"{'':32}{'× real time':>18}")
    with tempfile.TemporaryDirectory() as cache:
        if args.verdict:  # fills the cache with the table of cracks
            python("-m", __spec__.name, "write", "csv", path := Path(cache, "short"), 1, cache=cache)
            hotr("identify", MODEL, path, cache=cache)
        for case in (case for case in CASES if args.only in case):
            minutes = round(60 * args.hours / (8 if case == "csv" else 1))
            with tempfile.TemporaryDirectory() as folder:
                python("-m", __spec__.name, "write", case, path := Path(folder, "long"), minutes, cache=cache)
                run = python("-m", __spec__.name, "summarise", path, cache=cache)
                (used, read, summary), seconds = json.loads(run.output), minutes * MINUTE
                verdict = f"{hotr('identify', MODEL, path, cache=cache).gib:10.2f}" if args.verdict else ""
                print(
                    f"{case:12}{minutes:8}{path.stat().st_size / 1e9:6.2f}{used / seconds:6.0%}"
                    f"{seconds / read:9,.0f}{seconds / summary:9,.0f}{run.gib:11.2f}{verdict}",
                    flush=True,
                )


if __name__ == "__main__":
    steps = {"write": write, "summarise": summarise}  # each runs in a process of its own
    if sys.argv[1:] and sys.argv[1] in steps:
        steps[sys.argv[1]](*sys.argv[2:])
    else:
        main()
