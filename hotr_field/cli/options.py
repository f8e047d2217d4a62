"""Arguments that several jobs share."""

import argparse
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import hotr_core
from hotr_core.base.errors import InputError
from hotr_field.files.output import check_writable, write_new

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hotr_core.model.parts import Model

COARSE = 0.6
"""Elements longer than this share of the thickness stiffen bending by over a tenth."""
FORMATS, DPI = ("png", "pdf", "svg"), 200


class StoreLast(argparse.Action):
    """The action of every argument that names no other. A repeated flag keeps its last value, and says so."""

    def __call__(self, parser: Any, args: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        given = vars(args).setdefault("_given", set())
        if self.dest in given:
            dropped = getattr(args, self.dest)
            print(f"warning: {flag} is given more than once: {value} replaces {dropped}", file=sys.stderr)
        given.add(self.dest)
        setattr(args, self.dest, value)


def add_model(parser: argparse.ArgumentParser, cracks: bool = False) -> None:
    """MODEL, and for jobs with cracks the choice of their kind."""
    built_in = sorted(
        file.stem for file in (Path(hotr_core.__file__).parent / "model" / "builtin").glob("*.toml")
    )
    parser.add_argument("model", metavar="MODEL", help=f"{', '.join(built_in)}, or a TOML file")
    parser.add_argument(
        "--tap", metavar="HZ,HZ,...", help="fit the model's modulus and clamp to these natural frequencies"
    )
    if cracks:
        parser.add_argument(
            "--cracks", choices=("mesh", "resolved"), help="in place of the model's own setting"
        )


def add_json(parser: argparse.ArgumentParser) -> None:
    """--json."""
    parser.add_argument("--json", action="store_true", help="print JSON alone on standard output")


def add_force(parser: argparse.ArgumentParser) -> None:
    """--force."""
    parser.add_argument("--force", action="store_true", help="replace the output file if it exists")


def add_speed(
    parser: argparse.ArgumentParser, required: bool, default: str = "found in the recording"
) -> None:
    """--frequency or --speed."""
    group = parser.add_mutually_exclusive_group(required=required)
    default = "" if required else f" (default: {default})"
    group.add_argument(
        "--frequency", type=float, metavar="HZ", help=f"the frequency of the rotation or the load{default}"
    )
    group.add_argument(
        "--speed", type=float, metavar="KM/H", help="the same as a speed, for a model with wheels"
    )


def add_reading(parser: argparse.ArgumentParser) -> None:
    """What a recording's file may lack."""
    parser.add_argument("--rate", type=float, metavar="HZ", help="the sampling rate, if the file has no time")
    parser.add_argument(
        "--unit", help="the gauges' unit in place of the file's, such as um/m or g; for a mixed rig, um/m,g"
    )
    parser.add_argument(
        "--layout",
        action="append",
        metavar="KEY=VALUE",
        help="what cannot be guessed of a text file: separator, decimal, encoding, first_row, columns, "
        "pattern or missing. Once for each key, or the name of a TOML file of them",
    )


def model_of(args: argparse.Namespace) -> "Model":
    """The model that the arguments name."""
    from hotr_core.model.file import load_model

    cracks = getattr(args, "cracks", None)
    return prepared(args, load_model(args.model, **({"cracks": cracks} if cracks else {})))


def prepared(args: argparse.Namespace, model: "Model") -> "Model":
    """The model, fitted to any tap test, after a warning if its elements are too long."""
    from hotr_core.structure.build import build_grid

    grid = build_grid(model)
    if (share := ((grid.x[1:] - grid.x[:-1]) / grid.size()[1:]).max()) > COARSE:  # they lock in bending
        print(
            f"warning: an element is {share:.2g} times as long as the {model.kind} is thick, which makes the "
            "model too stiff; use more elements along",
            file=sys.stderr,
        )
    return model if getattr(args, "tap", None) is None else _tapped(model, args.tap)


def _tapped(model: "Model", taps: str) -> "Model":
    """The model fitted to a tap test. What changed is printed as keys for its file."""
    from hotr_field.planning.tap import fit_to_tap

    try:
        frequencies_hz = [float(each) for each in taps.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"--tap takes frequencies in Hz, such as 102.1,634,1748; not {taps!r}") from None
    model = fit_to_tap(model, frequencies_hz)
    keys = f"youngs_modulus_gpa = {model.material.youngs_modulus_gpa:.5g}"
    if stiffness := getattr(model, "clamp_stiffness_nm_per_rad", None):
        keys += f" and clamp_stiffness_nm_per_rad = {stiffness:.4g}"
    print(f"the tap test gives {keys}", file=sys.stderr)
    return model


def recordings_of(args: argparse.Namespace, model: "Model") -> list[str]:
    """The recordings in the arguments: each file by itself, or all as one if they share out the gauges."""
    from hotr_field.files.read import hold_few_channels
    from hotr_field.files.sources import name_of
    from hotr_field.files.stated import stated_layout

    stated_layout(args.layout)  # a fault in it is reported once, and not for each file
    if not hold_few_channels(args.recordings, len(model.names), args.layout):
        return args.recordings
    print(
        f"note: the {len(args.recordings)} files were taken as the channels of one recording", file=sys.stderr
    )
    return [name_of(args.recordings)]


def frequency_of(args: argparse.Namespace, model: "Model") -> float | None:
    """The rotation frequency, if the arguments give one."""
    return args.frequency if args.speed is None else model.frequency_at(args.speed)


def check_output(path: str, force: bool, *inputs: str | None) -> None:
    """Refuse, before any work is done, an output that cannot be written or is one of the inputs."""
    from hotr_field.files.sources import files_of

    files = []
    for name in filter(None, inputs):
        with suppress(InputError):  # reading it will say what is wrong
            files += files_of(name)
    if any(Path(file).resolve() == Path(path).resolve() for file in files):
        raise InputError(f"{path} is one of the inputs; write to another file")
    check_writable(path, force)


def check_picture(flag: str, path: str, force: bool, *inputs: str | None) -> None:
    """Refuse, before any work is done, a picture that :func:`write_picture` could not write."""
    check_output(path, force, *inputs)
    if Path(path).suffix[1:].lower() not in FORMATS:
        raise InputError(f"{flag} must end in .png, .pdf or .svg, and {path} does not")


def write_picture(path: str, figure: "Figure", force: bool) -> None:
    """Write a figure in the format that its file's name ends in, and say so."""
    from hotr_core.plotting.sheet import rendered

    write_new(path, rendered(figure, Path(path).suffix[1:].lower(), DPI), force)
    print(f"wrote {path}", file=sys.stderr)


def progress(results: Iterable[Any], total: int, label: str) -> Iterable[Any]:
    """A progress bar round a long loop, if standard error is a terminal."""
    from tqdm import tqdm

    return tqdm(results, desc=label, total=total, leave=False, disable=None)
