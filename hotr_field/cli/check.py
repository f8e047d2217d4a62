"""``hotr check``."""

import argparse
import json
import sys
import textwrap
from typing import TYPE_CHECKING

from hotr_core.base.errors import InputError
from hotr_field.cli import options, reading

if TYPE_CHECKING:
    from hotr_core.model.parts import Model
    from hotr_field.wiring.result import WiringCheck

COLUMNS = 110


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the job's arguments."""
    options.add_model(parser)
    parser.add_argument(
        "recordings",
        nargs="+",
        metavar="RECORDING",
        help="a file that `hotr identify` reads, or one for each channel",
    )
    options.add_speed(parser, required=False)
    parser.add_argument("--picture", metavar="FILE", help="draw the check in a .png, .pdf or .svg file")
    options.add_force(parser)
    options.add_json(parser)
    reading.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    """Print the gauges' table, the faults and their correction."""
    from hotr_field.verdict.commissioning import check

    model = options.model_of(args)
    recording, *more = options.recordings_of(args, model)
    if more:
        raise InputError(f"check takes one recording at a time, not {1 + len(more)}")
    if args.picture is not None:
        options.check_picture("--picture", args.picture, args.force, args.model, *args.recordings)
    frequency_hz, keywords = options.frequency_of(args, model), reading.keywords(args)
    found = check(model, recording, frequency_hz=frequency_hz, progress=options.progress, **keywords)
    print(json.dumps({"recording": recording} | found.as_dict()) if args.json else describe(model, found))
    for warning in found.warnings:
        print(f"warning: {recording}: {warning}", file=sys.stderr)
    if args.picture is not None:
        from hotr_field.report.wiring import draw_wiring

        options.write_picture(args.picture, draw_wiring(model, found), args.force)
    return 0


def describe(model: "Model", found: "WiringCheck") -> str:
    """The check as text for people: the answer, the table, and what the check could not see."""
    from hotr_field.cli.verdicts import remedy

    lines = [*map(str, found.faults or [found]), *(f"  {line}" for line in remedy(found))]
    direction = f", {found.direction}" if found.direction else ""
    lines += [
        "",
        f"{found.frequency_hz:.3f} Hz{direction}; the signals are {found.load:.3g} times the model's",
        *_table(model, found),
    ]
    if found.unseen:
        lines += ["", "What this recording cannot show:"]
        lines += [textwrap.fill(f"- {text}", COLUMNS, subsequent_indent="  ") for text in found.unseen]
    return "\n".join(lines)


def _table(model: "Model", found: "WiringCheck") -> list[str]:
    from hotr_core.model.sensors import SENSORS

    def cell(value: float | None, form: str) -> str:
        return "-" if value is None else format(value, form)

    kinds = {name: fault.kind for fault in found.faults for name in fault.gauges}
    angles = ["model (°)", "angle (°)"] if model.is_round else ["lag (°)"]
    rows = [["gauge", "x (mm)", "gain", *angles, "noise", "noise (%)", "fault"]]
    for gauge, seen in zip(model.gauges, found.gauges, strict=True):
        unit, factor = SENSORS[gauge.measures].shown_unit, SENSORS[gauge.measures].shown_scale
        rows.append(
            [
                gauge.name,
                f"{gauge.x_mm:g}",
                cell(seen.gain, ".3f"),
                *[f"{gauge.angle_deg:g}"] * model.is_round,
                cell(seen.angle_deg, "z.1f"),
                "-" if seen.noise is None else f"{factor * seen.noise:.3g} {unit}",
                cell(seen.noise_percent, ".2f"),
                kinds.get(gauge.name, ""),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:]), fault]).rstrip()
        for name, *numbers, fault in rows
    ]
