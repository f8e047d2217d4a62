"""The evidence in a file that is too long for the memory: that of its parts, added up as they are read."""

import hashlib
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import add
from typing import Any

from hotr_core.base.errors import InputError
from hotr_field.signals.gauges import Signals
from hotr_field.signals.trip import MOST_WARNINGS, join_parts
from hotr_field.verdict.evidence import Load
from hotr_field.verdict.steady import SteadyEvidence
from hotr_field.verdict.varying import VaryingEvidence

SPEED_RANGE = 0.12
"""The share by which the speed of a part may differ from the others', under a steady load."""
_COUNT = re.compile(r"(?<![\w.,])(\d+(?:,\d{3})*)(?= (?:samples (?:of|left)|rows|times)\b)")


class Unusable(InputError):
    """No part of a recording gives evidence. The message is that of the first."""


def summed(
    read: Callable[[], Iterator[Signals]],
    extract: Callable[[Signals, Load | None, Any], Any],
    load: Load | None,
    may_vary: Callable[[], bool],
) -> SteadyEvidence | VaryingEvidence:
    """The evidence in all parts of a recording, as that of one. A part that gives none is named and left out.

    Args:
        read: gives the parts, from the beginning.
        extract: the evidence in a part for a load, given the evidence so far, or None.
        load: if None, the parts decide. If any of them is not steady, all are taken as varying.
        may_vary: says whether the gauges allow that.
    """
    total: Any = None
    failures, lost_s, warnings, trips = [], 0.0, list[str](), []
    for signals in read():
        try:
            part = extract(signals, Load.VARYING if isinstance(total, VaryingEvidence) else load, total)
            if total is not None and load is None and not _alike(total, part) and may_vary():
                del signals
                return summed(read, extract, Load.VARYING, may_vary)
            total = part if total is None else _added(total, part)
            warnings += part.warnings
            trips += [part.trip] if isinstance(part, VaryingEvidence) else []
        except InputError as error:
            failures.append(str(error))
            lost_s += signals.recording.ticks[-1] / signals.recording.rate_hz
        del signals  # before the next part is read
    if total is None:
        raise Unusable(failures[0])
    if len(trips) > 1:
        total = replace(total, trip=join_parts(trips))
        warnings = list(total.warnings)
    lost = [f"Left out {lost_s / 60:.3g} min of the file. {failures[0]}"] if failures else []
    return _with_warnings(total, (*lost, *_counted_together(warnings)))


def _alike(total: Any, part: Any) -> bool:
    """Whether one method extracted both, and the steady one at nearly one speed."""
    if isinstance(total, VaryingEvidence) or isinstance(part, VaryingEvidence):
        return type(total) is type(part)
    return abs(part.frequency_hz / total.frequency_hz - 1) <= SPEED_RANGE


def _added(total: Any, part: Any) -> Any:
    """The evidence of two parts of one recording, which so has one digest and a mean speed."""
    if not _alike(total, part):
        raise InputError(
            f"The speed is {part.frequency_hz:.4g} Hz there, and {total.frequency_hz:.4g} Hz before. A "
            "steady load needs one speed."
        )
    digests = (hashlib.blake2b("".join(total.digests + part.digests).encode(), digest_size=16).hexdigest(),)
    if isinstance(total, VaryingEvidence):
        return replace(total + part, digests=digests)
    turns = total.frequency_hz * total.seconds + part.frequency_hz * part.seconds
    both = total + replace(part, frequency_hz=total.frequency_hz)
    blind = _added(total.blind, part.blind) if total.blind and part.blind else None
    return replace(both, frequency_hz=turns / both.seconds, digests=digests, blind=blind)


def _counted_together(warnings: list[str]) -> list[str]:
    """The warnings of all parts. Those that differ only in their counts become one, with the sums."""
    sums: dict[tuple[str, ...], list[int]] = {}
    for warning in warnings:
        pieces = _COUNT.split(warning)
        words, counts = tuple(pieces[::2]), [int(count.replace(",", "")) for count in pieces[1::2]]
        sums[words] = list(map(add, counts, sums.get(words, [0] * len(counts))))
    return [
        words[0] + "".join(f"{count:,}{rest}" for count, rest in zip(counts, words[1:], strict=True))
        for words, counts in sums.items()
    ]


def _with_warnings(seen: Any, warnings: tuple[str, ...]) -> Any:
    if isinstance(seen, VaryingEvidence):
        return replace(seen, trip=_with_warnings(seen.trip, warnings))
    return replace(seen, warnings=warnings[:MOST_WARNINGS])
