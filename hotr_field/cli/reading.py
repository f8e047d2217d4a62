"""The flags that say how to read a recording and how to correct its wiring, for every job that reads one."""

import argparse
from typing import Any

from hotr_core.base.errors import InputError
from hotr_field.cli import options

FLAGS = ("rate", "unit", "layout", "map", "tacho", "swap", "reverse", "scale", "turn")
"""Those that a report lists among its inputs."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    options.add_reading(parser)
    repeated: dict[str, Any] = {"action": "append", "default": []}
    parser.add_argument("--map", metavar="GAUGE=CHANNEL", help="once for each gauge", **repeated)
    parser.add_argument("--tacho", metavar="CHANNEL", help="a channel of pulses, or of speed in rpm or Hz")
    parser.add_argument("--pulses", type=int, default=1, metavar="N", help="its pulses a turn (default: 1)")
    group = parser.add_argument_group(
        "corrections of the wiring",
        "Each takes a list with commas, as `hotr check` prints it. Swaps come first.",
    )
    group.add_argument("--swap", metavar="GAUGE=GAUGE", help="each reads the other's channel", **repeated)
    group.add_argument("--reverse", metavar="GAUGE", help="change its sign; all for every gauge", **repeated)
    group.add_argument("--scale", metavar="GAUGE=FACTOR", help="multiply its readings", **repeated)
    group.add_argument("--turn", metavar="GAUGE=DEG", help="add to its angle in the model", **repeated)


def keywords(args: argparse.Namespace) -> dict[str, Any]:
    """The flags as the keywords of :func:`measure` and :func:`check`."""
    from hotr_field.wiring.correction import Correction

    correction = Correction(
        swap=_pairs("--swap", "GAUGE=GAUGE", _parts(args.swap)),
        reverse=_parts(args.reverse),
        scale=_numbers("--scale", "GAUGE=FACTOR", args.scale),
        turn_deg=_numbers("--turn", "GAUGE=DEG", args.turn),
    )
    return {
        "channels": dict(_pairs("--map", "GAUGE=CHANNEL", args.map)),
        "tacho": args.tacho,
        "pulses_per_turn": args.pulses,
        "rate_hz": args.rate,
        "unit": args.unit,
        "layout": args.layout,
        "correction": correction,
    }


def _parts(texts: list[str]) -> list[str]:
    return [part.strip() for text in texts for part in text.split(",") if part.strip()]


def _pairs(flag: str, form: str, texts: list[str]) -> list[tuple[str, str]]:
    pairs = []
    for text in texts:
        left, _, right = (part.strip() for part in text.partition("="))
        if not (left and right):
            raise InputError(f"{flag} takes {form}, not {text!r}")
        pairs.append((left, right))
    return pairs


def _numbers(flag: str, form: str, texts: list[str]) -> dict[str, float]:
    numbers: dict[str, float] = {}
    for gauge, text in _pairs(flag, f"{form}, with a decimal point", _parts(texts)):
        if gauge.casefold() in map(str.casefold, numbers):
            raise InputError(f"{flag} names {gauge} twice")
        try:
            numbers[gauge] = float(text)
        except ValueError:
            raise InputError(f"{flag} takes {form}, and {text!r} is not a number") from None
    return numbers
