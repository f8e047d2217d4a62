"""``--crack``, which several jobs share."""

import argparse
import math
import sys
from typing import TYPE_CHECKING

from hotr_core.base.errors import InputError

if TYPE_CHECKING:
    from hotr_core.model.parts import Crack, Model

CRACK_FORM = "x_mm=500,depth_mm=30[,angle_deg=60][,preload_mpa=-20][,gap_um=1]"
SNAPPED_FAR = 0.15
"""A crack on the mesh whose depth differs by this share from the one asked for gets a warning."""


def add_crack(parser: argparse.ArgumentParser) -> None:
    """Declare ``--crack``, which may be given several times."""
    parser.add_argument("--crack", action="append", help=f"{CRACK_FORM}; give it again for a further crack")


def crack_of(args: argparse.Namespace) -> "list[Crack]":
    """The cracks that the arguments give: none, one or several."""
    return [_parsed(text) for text in args.crack or ()]


def _parsed(text: str) -> "Crack":
    from hotr_core.model.parts import Crack

    values: dict[str, float] = {}
    for part in text.split(","):
        key, _, value = (word.strip() for word in part.partition("="))
        if key not in Crack.__dataclass_fields__ or key in values:
            raise InputError(f"--crack has an unknown or repeated key {key!r}; write it as {CRACK_FORM}")
        try:
            values[key] = float(value)
        except ValueError:
            raise InputError(f"{key} of --crack must be a number, not {value!r}") from None
    if missing := [key for key in ("x_mm", "depth_mm") if key not in values]:
        raise InputError(f"--crack lacks {missing[0]}; write it as {CRACK_FORM}")
    return Crack(**values)


def warn_if_moved(model: "Model", cracks: "list[Crack]") -> None:
    """Say so if a crack that is solved is not much like the one that was asked for."""
    from hotr_core.crack.placing import solved_cracks

    for asked, solved in zip(cracks, solved_cracks(model, cracks), strict=True):
        if not math.isclose(asked.depth_mm, solved.depth_mm, rel_tol=SNAPPED_FAR):
            print(f"warning: the nearest crack on the mesh is at {solved}; see --cracks", file=sys.stderr)
        elif model.cracks == "resolved" and asked.x_mm != solved.x_mm:
            print(f"warning: the crack was moved off the end, to {solved}", file=sys.stderr)
