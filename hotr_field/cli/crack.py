"""``--crack``, which several jobs share."""

import argparse
import math
import sys
from typing import TYPE_CHECKING

from hotr_core.base.errors import InputError

if TYPE_CHECKING:
    from hotr_core.model.parts import Crack, Model

CRACK_FORM = "x_mm=500,depth_mm=30[,angle_deg=60]"


def add_crack(parser: argparse.ArgumentParser) -> None:
    """--crack."""
    parser.add_argument("--crack", help=f"{CRACK_FORM} (default: none)")


def crack_of(args: argparse.Namespace) -> "Crack | None":
    """The crack that the arguments give, if any."""
    from hotr_core.model.parts import Crack

    if args.crack is None:
        return None
    values: dict[str, float] = {}
    for part in args.crack.split(","):
        key, _, value = (word.strip() for word in part.partition("="))
        if key not in ("x_mm", "depth_mm", "angle_deg") or key in values:
            raise InputError(f"--crack has an unknown or repeated key {key!r}; write it as {CRACK_FORM}")
        try:
            values[key] = float(value)
        except ValueError:
            raise InputError(f"{key} of --crack must be a number, not {value!r}") from None
    if missing := [key for key in ("x_mm", "depth_mm") if key not in values]:
        raise InputError(f"--crack lacks {missing[0]}; write it as {CRACK_FORM}")
    return Crack(**values)


def warn_if_moved(model: "Model", asked: "Crack | None", solved: "Crack | None") -> None:
    """Say so if the crack that was solved is not much like the one that was asked for."""
    if asked is None or solved is None:
        return
    if not math.isclose(asked.depth_mm, solved.depth_mm, rel_tol=0.15):
        print(f"warning: the nearest crack on the mesh is at {solved}; see --cracks", file=sys.stderr)
    elif model.cracks == "resolved" and asked.x_mm != solved.x_mm:
        print(f"warning: the crack was moved off the end, to {solved}", file=sys.stderr)
