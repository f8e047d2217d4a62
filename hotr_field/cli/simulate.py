"""``hotr simulate``."""

import argparse
import cmath
import json
import math
import sys
from typing import TYPE_CHECKING

from hotr_core.base.errors import InputError
from hotr_field.cli import options
from hotr_field.cli.crack import add_crack, crack_of, warn_if_moved
from hotr_field.cli.track import add_track, track_of

if TYPE_CHECKING:
    from hotr_core.jobs.simulated import Response

SHOWN, SHOWN_UNDER_STATIC_LOADS = (1, 2, 4), (1, 2, 3, 4)
"""The harmonics that are printed. The third is faint while a crack is open for just half of a cycle."""
OF_RECORDING = ("seconds", "rate", "noise", "seed", "distortion")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the job's arguments."""
    options.add_model(parser, cracks=True)
    options.add_speed(parser, required=True)
    add_crack(parser)
    parser.add_argument(
        "--method",
        choices=("exact", "linear", "time"),
        default="exact",
        help="harmonic balance (default), the paper's approximation, or time integration",
    )
    parser.add_argument(
        "--reduction", choices=("rb", "sub"), help="go through one of the paper's reduced models"
    )
    parser.add_argument(
        "--harmonics", type=int, default=10, metavar="H", help="the highest one (default: 10)"
    )
    options.add_json(parser)
    record = parser.add_argument_group("a simulated recording")
    record.add_argument("--record", metavar="OUT.csv", help="write one to this file")
    record.add_argument("--seconds", type=float, metavar="S", help="its length (default: 100 turns)")
    record.add_argument("--rate", type=float, metavar="HZ", help="its sampling rate (default: 64 a turn)")
    record.add_argument(
        "--noise", type=float, metavar="PERCENT", help="white noise, of each gauge's RMS (default: 0)"
    )
    record.add_argument("--seed", type=int, metavar="N", help="of the noise (default: 0)")
    record.add_argument(
        "--distortion", type=float, metavar="PERCENT", help="a shaker's own second harmonic (default: 0)"
    )
    add_track(record)
    options.add_force(parser)


def run(args: argparse.Namespace) -> int:
    """Solve, write the recording if one is asked for, and print the harmonics."""
    from hotr_core.jobs.simulation import simulate
    from hotr_field.files.write import write_recording

    model, crack, track = options.model_of(args), crack_of(args), track_of(args)
    if args.record is not None:
        options.check_output(args.record, args.force, args.model)
    elif stray := [f"--{key}" for key in OF_RECORDING if getattr(args, key) is not None]:
        raise InputError(f"{stray[0]} describes a recording, so it needs --record OUT.csv")
    frequency = options.frequency_of(args, model)
    assert frequency is not None
    response = simulate(
        model, frequency, crack, method=args.method, reduction=args.reduction, harmonics=args.harmonics
    )
    if args.record is not None:
        recording = response.record(
            seconds=args.seconds,
            rate_hz=args.rate,
            noise_percent=args.noise or 0,
            seed=args.seed or 0,
            distortion_percent=args.distortion or 0,
            track=track,
        )
        write_recording(recording, args.record, args.force)
        print(f"wrote a simulated recording to {args.record}", file=sys.stderr)
    warn_if_moved(model, crack)
    for warning in response.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(json.dumps(response.as_dict()) if args.json else _text(response))
    return 0


def _text(response: "Response") -> str:
    from hotr_core.model.sensors import SENSORS

    crack = ", and ".join(f"crack at {each}" for each in response.cracks) or "no crack"
    width = max(len(name) for name in ("gauge", *response.names))
    loaded = getattr(response.model, "gravity", False) or any(any(each.closure) for each in response.cracks)
    shown = [p for p in (SHOWN_UNDER_STATIC_LOADS if loaded else SHOWN) if p < len(response.readings)]
    mixed = len(set(response.measures)) > 1
    what = "readings" if mixed else response.measures[0]
    amplitude = "Amplitude" if mixed else f"Amplitude in {SENSORS[what].shown_unit},"
    lines = [
        f"Simulated {what} at {response.frequency_hz:.6g} Hz, {crack}. {amplitude} and phase.",
        f"{'gauge':{width}}" + "".join(f"{f'harmonic {p}':>20}" for p in shown) + "  unit" * mixed,
    ]
    for name, measures, values in zip(
        response.names, response.measures, response.readings[shown].T, strict=True
    ):
        unit, scale = SENSORS[measures].shown_unit, SENSORS[measures].shown_scale
        digits = ".3f" if measures == "strain" else ".5g"  # motion has no usual size
        cells = (f"{scale * abs(y):12{digits}} {math.degrees(cmath.phase(y)):6.1f}°" for y in values)
        lines.append(f"{name:{width}}" + "".join(cells) + f"  {unit}" * mixed)
    return "\n".join([*lines, response.stability])
