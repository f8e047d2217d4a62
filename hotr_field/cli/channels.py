"""``hotr channels``."""

import argparse
import json
import sys
from typing import Any

from hotr_field.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the job's arguments."""
    parser.add_argument("recording", metavar="RECORDING", help="a text, UFF, TDMS, .mat or .xlsx file")
    options.add_reading(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    """List the channels, each as it was sampled."""
    import numpy as np

    from hotr_field.files.align import list_clocks
    from hotr_field.files.clock import Clocks
    from hotr_field.files.read import opened

    with opened(args.recording, args.rate, args.unit) as contents:
        clocks, main, warnings = list_clocks(contents, Clocks(args.rate))
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    channels: list[dict[str, Any]] = []
    for channel, clock in clocks.items():
        count = int(np.count_nonzero(np.isfinite(channel.values[clock.rows])))
        channels.append({"name": channel.name, "unit": channel.unit, "samples": count})
        if abs(clock.rate_hz / main.rate_hz - 1) > 1e-6:
            channels[-1]["sample_rate_hz"] = clock.rate_hz
    started = main.started or contents.started
    if args.json:
        date = started and started.isoformat()
        print(json.dumps({"sample_rate_hz": main.rate_hz, "started": date, "channels": channels}))
        return 0
    print(f"{main.rate_hz:.8g} samples a second, for {(main.ticks[-1] + 1) / main.rate_hz:.4g} s")
    if started:
        print(f"started {started.isoformat(' ', 'seconds')}")
    width = max(len("channel"), *(len(channel.name) for channel in clocks))
    for row in [{"name": "channel", "unit": "unit", "samples": "samples"}, *channels]:
        own = f"  at {row['sample_rate_hz']:.8g} a second" if "sample_rate_hz" in row else ""
        print(f"{row['name']:{width}}  {row['unit']:10}  {row['samples']:>10}{own}")
    return 0
