"""The flags that put a simulated recording on the track."""

import argparse
import difflib
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from hotr_core.base.errors import InputError

if TYPE_CHECKING:
    from hotr_field.track.disturbances import Track


def add_track(group: Any) -> None:
    """Add the flags --track and --level to a group of arguments."""
    group.add_argument(
        "--track", action="store_true", help="under the loads and gauge errors of the track (60 s at 1 kHz)"
    )
    group.add_argument(
        "--level",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change levels of the track, as in flat_percent=0,hum_hz=50, or add faults, as in "
        "held_packets=100,clip_strain=280",
    )


def track_of(args: argparse.Namespace) -> "Track | None":
    """The track that the arguments describe, if any."""
    from hotr_field.track.disturbances import Track

    if not (args.track or args.level):
        return None
    if args.record is None:
        raise InputError("the track describes a recording, so it needs --record OUT.csv")
    keys, levels = [field.name for field in fields(Track)], dict[str, Any]()
    for part in filter(None, ",".join(args.level).split(",")):
        key, _, value = (word.strip() for word in part.partition("="))
        if key in levels:
            raise InputError(f"--level gives {key} twice")
        if key not in keys:
            close = difflib.get_close_matches(key, keys, n=1)
            hint = f"did you mean {close[0]}?" if close else f"its keys are {', '.join(keys)}"
            raise InputError(f"--level has no key {key!r}; {hint}")
        try:
            levels[key] = float(value)
        except ValueError:
            raise InputError(f"{key} of --level must be a number, not {value!r}") from None
    return Track(**levels)
