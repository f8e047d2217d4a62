"""``hotr response``."""

import argparse
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hotr_core.base.errors import InputError
from hotr_field.cli import options
from hotr_field.cli.crack import add_crack, crack_of, warn_if_moved
from hotr_field.cli.options import DPI, FORMATS
from hotr_field.files.output import write_new

if TYPE_CHECKING:
    from hotr_field.planning.frequency_response import FrequencyResponse

VERDICTS = {True: "stable", False: "UNSTABLE", None: "not judged"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the job's arguments."""
    options.add_model(parser, cracks=True)
    add_crack(parser)
    for flag, end in (("from", "lowest"), ("to", "highest")):
        parser.add_argument(
            f"--{flag}", dest=end, type=float, required=True, metavar="HZ", help=f"the {end} frequency"
        )
    parser.add_argument(
        "--points", type=int, metavar="N", help="equally spaced (default: up to 150, where they are needed)"
    )
    parser.add_argument(
        "--harmonics", type=int, default=10, metavar="H", help="the highest one (default: 10)"
    )
    parser.add_argument(
        "--output",
        metavar="FILE",
        help="a .png, .pdf or .svg file (default: MODEL-response.png, or none with --json)",
    )
    options.add_force(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    """Solve at each frequency, print the result and write its picture."""
    from hotr_field.planning.frequency_response import frequency_response

    model, crack, path = options.model_of(args), crack_of(args), args.output
    if path is None and not args.json:
        path = f"{Path(args.model).stem}-response.png"
    if path is not None:
        options.check_output(path, args.force, args.model)
        if (extension := Path(path).suffix[1:].lower()) not in FORMATS:
            raise InputError(f"--output must end in .png, .pdf or .svg, and {path} does not")
    result = frequency_response(
        model, args.lowest, args.highest, crack, points=args.points, harmonics=args.harmonics, progress=_bar
    )
    if path is not None:
        from hotr_core.plotting.sheet import rendered
        from hotr_field.report.curves import draw_response

        write_new(path, rendered(draw_response(result), extension, DPI), args.force)
    print(json.dumps(result.as_dict()) if args.json else _text(result), flush=True)
    warn_if_moved(model, crack)
    for warning in result.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    if path is not None:
        print(f"wrote {path}", file=sys.stderr)
    return 0


def _bar(results: Iterable[Any], total: int, label: str) -> Iterable[Any]:
    from tqdm import tqdm

    return tqdm(results, desc=label, total=total, leave=False, disable=None)


def _text(result: "FrequencyResponse") -> str:
    from hotr_core.model.sensors import SENSORS

    measures = result.model.measures
    alike = [each == measures[0] for each in measures]
    unit, scale = SENSORS[measures[0]].shown_unit, SENSORS[measures[0]].shown_scale
    crack = "no crack" if result.crack is None else f"crack at {result.crack}"
    lines = [
        f"Simulated {measures[0]}, {crack}. The largest amplitude at any gauge, in {unit}.",
        "frequency (Hz)  harmonic 1  harmonic 2  multiplier",
    ]
    for frequency_hz, response, multiplier in zip(
        result.frequencies_hz, result.responses, result.multipliers, strict=True
    ):
        if response is None:
            lines.append(f"{frequency_hz:14.6g}{'':36}  not converged")
            continue
        first, second = scale * abs(response.readings[1:3, alike]).max(axis=1)
        growth = "" if response.multiplier is None else f"{multiplier:.4f}"
        lines.append(
            f"{frequency_hz:14.6g}{first:12.5g}{second:12.5g}{growth:>12}  {VERDICTS[response.stable]}"
        )
    return "\n".join(lines)
