"""``hotr plan``."""

import argparse
import json
import sys
from itertools import groupby
from typing import TYPE_CHECKING

from hotr_field.cli import options

if TYPE_CHECKING:
    from hotr_field.planning.campaign import Plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the job's arguments."""
    options.add_model(parser)
    parser.epilog = "The model needs no gauges. If it has some and no number is given, those are judged."
    parser.add_argument("--rings", type=int, metavar="N", help="how many rings to place (default: 6)")
    parser.add_argument("--per-ring", type=int, metavar="N", help="the gauges in each (default: 4)")
    parser.add_argument("--gauges", type=int, metavar="N", help="how many to place in all, as on a beam")
    parser.add_argument("--seconds", type=float, default=60.0, metavar="S", help="recorded (default: 60)")
    parser.add_argument("--rate", type=float, metavar="HZ", help="the sampling rate (default: 1000)")
    noise = parser.add_mutually_exclusive_group()
    noise.add_argument(
        "--noise-strain", type=float, metavar="UM_PER_M", help="each gauge's white noise, RMS (default: 1)"
    )
    noise.add_argument("--noise", type=float, metavar="PERCENT", help="the same, of each gauge's RMS reading")
    options.add_speed(parser, required=False, default="none, for a varying load")
    parser.add_argument(
        "--load",
        choices=("steady", "varying"),
        help="(default: varying on a wheelset, or without a frequency)",
    )
    parser.add_argument("--floor", type=float, metavar="PPM", help="as for identify")
    parser.add_argument("--false-alarm", type=float, default=0.01, metavar="RATE", help="(default: 0.01)")
    parser.add_argument("--write", metavar="OUT.toml", help="write the model with its gauges")
    parser.add_argument("--picture", metavar="FILE", help="draw the plan in a .png, .pdf or .svg file")
    options.add_force(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    """Print the gauges and the depths that they would detect."""
    from hotr_field.files.models import write_model
    from hotr_field.planning.campaign import model_to_plan, plan

    model, has_gauges = model_to_plan(args.model)
    model = options.prepared(args, model)
    if args.write is not None:
        options.check_output(args.write, args.force, args.model, args.picture)
    if args.picture is not None:
        options.check_picture("--picture", args.picture, args.force, args.model)
    planned = plan(
        model,
        rings=args.rings,
        per_ring=args.per_ring,
        gauges=args.gauges,
        seconds=args.seconds,
        rate_hz=args.rate,
        noise_strain=args.noise_strain,
        noise_percent=args.noise,
        frequency_hz=options.frequency_of(args, model),
        load=args.load,
        place=not has_gauges,
        false_alarm=args.false_alarm,
        floor_ppm=args.floor,
    )
    print(json.dumps(planned.as_dict()) if args.json else describe(planned))
    if args.write is not None:
        write_model(args.write, planned.model, overwrite=args.force)
        print(f"wrote {args.write}", file=sys.stderr)
    if args.picture is not None:
        from hotr_field.report.verdict import draw_plan

        options.write_picture(args.picture, draw_plan(planned), args.force)
    return 0


def describe(planned: "Plan") -> str:
    """The plan as text for people."""
    from hotr_field.cli.verdicts import blind_spots

    model, count = planned.model, len(planned.model.gauges)
    lines = [f"{count} gauge{'s' * (count > 1)}, {'placed here' if planned.placed else 'as in the model'}:"]
    for x_mm, ring in groupby(sorted(model.gauges, key=lambda gauge: gauge.x_mm), lambda gauge: gauge.x_mm):
        words = (
            f"{g.name} at {g.angle_deg:g}°" if model.is_round else f"{g.name} ({g.measures})" for g in ring
        )
        lines.append(f"  x = {x_mm:g} mm: {', '.join(words)}")
    noise = f"{planned.noise_strain:g} µm/m" if planned.noise_strain else f"{planned.noise_percent:g} %"
    speed = f" at {planned.frequency_hz:.4g} Hz" if planned.load == "steady" else ""
    lines += [
        f"Recording: {planned.seconds:,g} s at {planned.rate_hz:,g} Hz, with {noise} of noise, under a "
        f"{planned.load} load{speed}.",
        f"Depth detected with a probability of 90 %, at {100 * planned.false_alarm:g} % of false alarms:",
    ]
    zones = {
        f"whole {model.kind}": planned.detectable_depth_mm,
        "between the wheel seats": planned.between_wheels_mm,
    }
    for zone, depths in zones.items():
        if depths is not None:
            median, most, worst = (
                "none" if depth is None else f"{depth:.1f} mm" for depth in depths.values()
            )
            lines.append(
                f"  {zone}: {median} at the median place, {most} at nine in ten, {worst} at the worst"
            )
    lines += [f"  {line}" for line in blind_spots(planned.sensitivity)]
    if model.cracks == "mesh":
        lines.append('These are depths of cracks on the mesh. For a real part, set cracks = "resolved".')
    return "\n".join(lines)
