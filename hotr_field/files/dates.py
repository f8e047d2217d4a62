"""The date and time at which a recording started, as files write them."""

import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from hotr_field.files.cells import clock_seconds

DAY = 86400.0  # s
PRESENT = (9e8, 4.3e9)  # seconds since 1970 or, as LabVIEW counts, since 1904, for any year from 2000 to 2039

_UNIX_EPOCH, _SPREADSHEET_EPOCH = datetime(1970, 1, 1, tzinfo=UTC), datetime(1899, 12, 30)
_LABVIEW_EPOCH = datetime(1904, 1, 1, tzinfo=UTC)
_LAST_UNIX_SECOND = 3e9  # in 2065; from 1904 it is in 1999
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR, _MONTH = r"(?:19|20)\d\d", rf"(?P<name>{'|'.join(_MONTHS)})[a-z]{{0,6}}\.?"
_DATES = [
    re.compile(rf"(?<![\w.]){form}(?!\d|\.\d|:\d)", re.IGNORECASE)
    for form in (
        rf"(?P<year>{_YEAR})[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)",
        rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>{_YEAR}|(?<=\d\d\.\d\d\.)\d\d)",
        rf"(?P<day>\d\d?)\.?[- /]?{_MONTH}[- /,]*(?P<year>{_YEAR}|\d\d)",
        rf"{_MONTH} +(?P<day>\d\d?),? (?:[\d:]+ )?(?P<year>{_YEAR})",
        rf"(?P<one>\d\d?)[-/](?P<other>\d\d?)[-/](?P<year>{_YEAR})",  # the day may come first or second
    )
]
_ZONE = re.compile(r":\d\d(?:[.,]\d+)? ?(Z|UTC(?![-+])|[-+][01]\d:[0-5]\d)\b")
_OF_THE_START = re.compile(r"start|begin|trigger|\bt0\b|開始", re.IGNORECASE)
_OF_SOMETHING_ELSE = re.compile(
    r"[ck]al(ib|\b)|expir|valid|\bdue|\bende?\b|endtime|stop|export|print|modif|version|firmware|build|install"
    r"|mount|inspect|manufact",
    re.IGNORECASE,
)


def stated_start(lines: Iterable[str]) -> datetime | None:
    """The start that these lines state: by the first that speaks of a start, or else the first with a date.

    The time of day may stand in the next line. A date that reads two ways, such as 3/1/2024, gives None.
    """
    lines = [line[:300].replace("_", " ") for line in lines]
    found = [
        (not _OF_THE_START.search(line), n, match)
        for n, line in enumerate(lines)
        if not _OF_SOMETHING_ELSE.search(line)
        and (match := next(filter(None, (form.search(line) for form in _DATES)), None))
    ]
    if not found:
        return None
    _, n, match = min(found)
    if (midnight := _date(match.groupdict())) is None:
        return None
    for text in (lines[n][match.end() :], *lines[n : n + 2]):
        if not math.isnan(seconds := clock_seconds(text)):
            zone = _ZONE.search(text)
            tzinfo = datetime.strptime(zone[1].replace("UTC", "Z"), "%z").tzinfo if zone else None
            return midnight.replace(tzinfo=tzinfo) + timedelta(seconds=seconds)
    return midnight


def _date(parts: dict[str, str]) -> datetime | None:
    if "one" in parts:
        month, day = sorted((int(parts["one"]), int(parts["other"])))
        if month != day <= len(_MONTHS):
            return None
    else:
        month = _MONTHS.index(parts["name"].lower()) + 1 if "name" in parts else int(parts["month"])
        day = int(parts["day"])
    try:
        return datetime.strptime(
            f"{parts['year']} {month} {day}", "%Y %m %d" if parts["year"][2:] else "%y %m %d"
        )
    except ValueError:
        return None


def counted_start(seconds: float) -> datetime | None:
    """The moment that a time channel's first value stands for, if it counts from a well-known epoch."""
    if not PRESENT[0] < seconds < PRESENT[1]:
        return None
    return (_UNIX_EPOCH if seconds < _LAST_UNIX_SECOND else _LABVIEW_EPOCH) + timedelta(seconds=seconds)


def spreadsheet_start(seconds: float) -> datetime | None:
    """The moment of a spreadsheet's serial day, given in seconds, if it is a date and no mere time of day."""
    return _SPREADSHEET_EPOCH + timedelta(seconds=seconds) if PRESENT[0] < seconds < 2 * PRESENT[1] else None
