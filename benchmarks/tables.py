"""The command line that the benchmarks share: each prints some tables, which the user may pick by name."""

import argparse
from collections.abc import Callable, Iterator, Sequence


def heading(*titles: str) -> str:
    return f"| {' | '.join(titles)} |\n" + "|---" * len(titles) + "|"


def print_tables(
    module: str,
    doc: str,
    tables: Sequence[Callable[..., Iterator[str]]],
    preface: str = "",
    **options: tuple[float, str],
) -> None:
    """Print the tables that the command line names. Each option is a default and a help, and goes to all."""
    named = {table.__name__: table for table in tables}
    parser = argparse.ArgumentParser(prog=f"python -m {module}", description=doc.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(named)} (default: all)")
    for option, (default, text) in options.items():
        parser.add_argument(
            f"--{option}", type=type(default), default=default, help=f"{text} (default: {default})"
        )
    settings = vars(parser.parse_args())
    names = settings.pop("names") or named
    if unknown := set(names) - set(named):
        parser.error(f"no table is called {', '.join(sorted(unknown))}")
    if preface:
        print(preface)
    for name in names:
        for line in named[name](**settings):
            print(line, flush=True)
