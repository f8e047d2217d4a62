"""Parse the command line, run one job, and turn failures into messages."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import entry_points

from hotr_core import __version__
from hotr_core.base.errors import ConvergenceError, InputError
from hotr_field.cli.options import StoreLast

JOBS = {
    "modes": "natural frequencies of a model",
    "draw": "a picture of a model with its gauges",
    "simulate": "the harmonics that a crack gives, or a simulated recording",
    "response": "harmonics, transmissibilities and stability over a range of frequencies",
    "plan": "where to put gauges, and which cracks they would detect",
    "channels": "what a recording holds",
    "check": "whether the gauges are wired as the model says",
    "identify": "find a crack in recordings",
    "monitor": "follow a fleet of wheelsets from trip to trip",
}
"""The command's own jobs. Each is the module of that name in this folder."""
ADDED_JOBS = "hotr.jobs"
"""The group of entry points through which other packages add jobs, as the book does ``sweep``."""
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def parser() -> argparse.ArgumentParser:
    """The whole command line. Each job's module imports what is slow only when it runs."""
    top = argparse.ArgumentParser(
        prog="hotr",
        description="Find breathing cracks from the second harmonic of strain.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"hotr {__version__}")
    jobs = top.add_subparsers(required=True, metavar="JOB")
    modules = {name: import_module(f"hotr_field.cli.{name}") for name in JOBS}
    modules |= {entry.name: entry.load() for entry in entry_points(group=ADDED_JOBS)}
    for name, module in modules.items():
        purpose = JOBS.get(name) or module.PURPOSE
        job = jobs.add_parser(
            name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.", allow_abbrev=False
        )
        job.register("action", None, StoreLast)
        module.add_arguments(job)
        job.set_defaults(run=module.run)
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    """Run ``hotr`` and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # an old console may lack ° or µ
    args = parser().parse_args(arguments)
    try:
        return args.run(args)
    except (InputError, ConvergenceError) as error:
        print(f"hotr: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except MemoryError:
        print("hotr: out of memory; use a coarser mesh or a shorter recording", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        print("hotr: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
