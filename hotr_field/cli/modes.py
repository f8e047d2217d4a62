"""``hotr modes``."""

import argparse
import json

from hotr_field.cli import options
from hotr_field.cli.crack import add_crack, crack_of, warn_if_moved


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the job's arguments."""
    options.add_model(parser, cracks=True)
    add_crack(parser)
    parser.add_argument("--count", type=int, default=8, metavar="N", help="how many (default: 8)")
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    """Print the natural frequencies, and with a crack their drop."""
    from hotr_core.crack.placing import solved_cracks
    from hotr_core.jobs.frequencies import natural_frequencies

    model, asked = options.model_of(args), crack_of(args)
    found = natural_frequencies(model, args.count, crack=asked).tolist()
    cracks = solved_cracks(model, asked)
    sound = natural_frequencies(model, args.count).tolist() if cracks else found
    warn_if_moved(model, asked)
    if args.json:
        described = [crack.as_dict() for crack in cracks]
        first = described[0] if cracks else None
        print(json.dumps({"frequencies_hz": found, "sound_hz": sound, "crack": first, "cracks": described}))
    elif cracks:
        places = ", and one at ".join(map(str, cracks))
        print(f"With a crack held open at {places}.\n\nmode  frequency (Hz)  sound (Hz)  drop (%)")
        for index, (hz, before) in enumerate(zip(found, sound, strict=False), 1):
            print(f"{index:4}  {hz:14.2f}  {before:10.2f}  {100 * (1 - hz / before):z8.3f}")
    else:
        print("mode  frequency (Hz)")
        for index, hz in enumerate(found, 1):
            print(f"{index:4}  {hz:14.2f}")
    return 0
