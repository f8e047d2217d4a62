"""``hotr channels``."""

import argparse
import json
import sys
from functools import partial
from typing import TYPE_CHECKING, Any

from hotr_field.cli import options

if TYPE_CHECKING:
    from hotr_field.files.channels import Contents

SAME_RATE = 1e-6
"""Rates that differ by less than this share are listed as one."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the job's arguments."""
    parser.add_argument(
        "recording",
        nargs="+",
        metavar="RECORDING",
        help="a text, UFF, TDMS, MDF, .mat or .xlsx file; or the files of its channels, or their folder",
    )
    options.add_reading(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    """List the channels, each as it was sampled."""
    from hotr_field.files.read import from_contents

    source = args.recording if len(args.recording) > 1 else args.recording[0]
    listing = partial(_listing, rate_hz=args.rate)
    whole, *later = from_contents(listing, source, args.rate, args.unit, args.layout, in_parts=True)
    for part in later:
        whole["seconds"] += part["seconds"]
        whole["warnings"] += part["warnings"]
        for key, channel in part["channels"].items():
            whole["channels"].setdefault(key, channel | {"samples": 0})["samples"] += channel["samples"]
    for warning in dict.fromkeys(whole.pop("warnings")):
        print(f"warning: {warning}", file=sys.stderr)
    channels = list(whole["channels"].values())
    if args.json:
        print(json.dumps(whole | {"channels": channels}))
        return 0
    print(f"{whole['sample_rate_hz']:.8g} samples a second, for {whole['seconds']:.{4 + bool(later) * 2}g} s")
    if whole["started"]:
        print(f"started {whole['started']}")
    width = max(len("channel"), *(len(channel["name"]) for channel in channels))
    for row in [{"name": "channel", "unit": "unit", "samples": "samples"}, *channels]:
        own = f"  at {row['sample_rate_hz']:.8g} a second" if "sample_rate_hz" in row else ""
        print(f"{row['name']:{width}}  {row['unit']:10}  {row['samples']:>10}{own}")
    return 0


def _listing(contents: "Contents", rate_hz: float | None) -> dict[str, Any]:
    """What is printed of a file, or of one part of it. The channels are listed by their place and name."""
    import numpy as np

    from hotr_field.files.align import list_clocks
    from hotr_field.files.clock import Clocks

    clocks, main, warnings = list_clocks(contents, Clocks(rate_hz))
    channels: dict[tuple[int, str], dict[str, Any]] = {}
    for channel, clock in clocks.items():
        count = int(np.count_nonzero(np.isfinite(channel.values[clock.rows])))
        own = {"sample_rate_hz": clock.rate_hz} if abs(clock.rate_hz / main.rate_hz - 1) > SAME_RATE else {}
        key = contents.channels.index(channel), channel.name
        channels[key] = {"name": channel.name, "unit": channel.unit, "samples": count} | own
    started = main.started or contents.started
    return {
        "sample_rate_hz": main.rate_hz,
        "seconds": float(main.ticks[-1] + 1) / main.rate_hz,
        "started": started and started.isoformat(timespec="seconds"),
        "channels": channels,
        "warnings": warnings,
    }
