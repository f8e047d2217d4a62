"""``hotr draw``."""

import argparse
from pathlib import Path

from hotr_field.cli import options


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
    options.check_picture("--output", path, args.force, args.model)

    from hotr_core.plotting.model import draw_model

    options.write_picture(path, draw_model(model), args.force)
    return 0
