"""``hotr draw``."""

import argparse
import sys
from pathlib import Path

from hotr_core.base.errors import InputError
from hotr_field.cli import options
from hotr_field.files.output import write_new

FORMATS = ("png", "pdf", "svg")
DPI = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the job's arguments."""
    options.add_model(parser)
    parser.add_argument(
        "--output", metavar="FILE", help="a .png, .pdf or .svg file (default: the model's name, as .png)"
    )
    options.add_force(parser)


def run(args: argparse.Namespace) -> int:
    """Write the picture."""
    model = options.model_of(args)
    path = f"{Path(args.model).stem}.png" if args.output is None else args.output
    options.check_output(path, args.force, args.model)
    extension = Path(path).suffix[1:].lower()
    if extension not in FORMATS:
        raise InputError(f"--output must end in .png, .pdf or .svg, and {path} does not")

    from hotr_core.plotting.model import draw_model
    from hotr_core.plotting.sheet import rendered

    write_new(path, rendered(draw_model(model), extension, DPI), args.force)
    print(f"wrote {path}", file=sys.stderr)
    return 0
