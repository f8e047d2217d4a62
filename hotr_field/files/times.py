"""Which of a file's channels hold time, and which channels each of them serves."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from hotr_field.files.channels import CLOCK, Channel
from hotr_field.files.dates import PRESENT
from hotr_field.files.units import TIME_NAME, is_unstated, time_scale

STATED, NAMED, CLOCKED, GUESSED, COUNTER = range(5)  # the kinds of time channel, the most trustworthy first
ROUNDED = 1.1  # steps by which rounded stamps may stray from an even clock
LONG_STEP = 1.5  # a step that is so many times the usual one spans more than one
_INDEX_NAME = re.compile(
    r"|#|i|n|no\.?|nr\.?|idx|index|row|number|unnamed: 0|(sample|scan)s?([ _]?(no\.?|#|number|index))?"
)
_LOOKED_AT = 2000  # rows that show whether a channel behaves like a clock
_NEARLY_AS_LONG = 0.9  # in a file that is cut short, a channel and its time may end apart
_NEARLY_ALL, _MOST = 0.99, 0.9  # shares of a channel's steps
_EVEN = 0.2  # the share by which a step of a time without a name may differ from the usual one
_FEWEST_RISES = 10  # of a time; and so many for each fall
_LARGEST_COUNT = 1e11  # of rows; a channel that counts up from more holds Unix milliseconds at 1 kHz
_FRACTION_RISES = 0.6  # the share of its steps in which a fraction of a second rises, at least
_PERIODS = (2**8, *(2**bits / per for bits in (16, 24, 31, 32) for per in (1, 1e3, 1e6, 1e9)))
"""Where binary counters wrap round: in their own counts, or written in a larger unit."""
_LOST_AT_WRAP = 1e-3  # the share of a counter's period that may be a gap just where it wraps


def with_times(channels: list[Channel]) -> list[Channel]:
    """The channels that are not time, each with the time channels of its own group."""
    groups = defaultdict(list)
    for number, channel in enumerate(channels, 1):
        groups[channel.group].append((number, channel))
    served: dict[int, Channel] = {}
    idle: list[Channel] = []
    for members in groups.values():
        numbers = {channel: number for number, channel in members}
        group = _join_fractions(list(numbers))
        kinds = {c: kind for c in group if (kind := time_kind(c, first=c is group[0])) is not None}
        if len(kinds) == len(group):
            idle += kinds
        for channel, times in _assign(group, kinds).items():
            if channel not in numbers:
                continue  # parts of a time that add up to none
            name = channel.name or f"column {numbers[channel]}"
            served[numbers[channel]] = replace(channel, name=name, times=channel.times or times)
    # A group of nothing but time is there for channels that have no other clock.
    for number, channel in served.items():
        if not channel.times and not channel.rate_hz:
            alike = [time for time in idle if len(time.values) == len(channel.values)]
            served[number] = replace(channel, times=tuple(alike) if len(alike) == 1 else ())
    return _starts_counted_once([served[number] for number in sorted(served)])


def seconds_per_unit(time: Channel) -> float | None:
    """The unit of a time channel, if its unit or its name states it."""
    if time.unit == CLOCK:
        return 1.0
    if is_unstated(time.unit):
        return time_scale(time.name) if len(time.name) > 1 else None
    return time_scale(time.unit)


def time_kind(channel: Channel, first: bool) -> int | None:
    """How a channel is known to hold time, or None. The ``first`` of a group needs no name for it."""
    bare, named = is_unstated(channel.unit), bool(TIME_NAME.fullmatch(channel.name))
    index = bool(_INDEX_NAME.fullmatch(channel.name.casefold()))
    unix = PRESENT[0] < channel.values[0] < 1e9 * PRESENT[1]  # in any unit from s to ns
    if not (seconds_per_unit(channel) or (bare and (named or index or first or unix))):
        return None
    values = unwrapped(_known(channel.values)[:_LOOKED_AT])
    steps = np.diff(values)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if channel.unit == CLOCK:
        return CLOCKED
    if not channel.name and channel.rate_hz and np.all(steps == 1):
        return COUNTER  # whatever unit the header gives for time
    if seconds_per_unit(channel) or named:
        # A delay or a period has a unit of time too, but goes both ways or stays as it is.
        if _FEWEST_RISES * min(rises, falls) < max(rises, falls) or (first and named and channel.name != "T"):
            return STATED if seconds_per_unit(channel) else NAMED
        return None
    if len(steps) < 2 or falls or rises < min(len(steps), _FEWEST_RISES):
        return None
    if np.mean(steps == 1) > _MOST:
        return GUESSED if values[0] > _LARGEST_COUNT else COUNTER
    rising = steps[steps > 0]
    line = np.linspace(values[0], values[-1], len(values))
    even = np.mean(np.abs(steps / np.median(rising) - 1) < _EVEN) > _NEARLY_ALL
    rounded = np.abs(values - line).max() <= ROUNDED * np.median(rising)
    return GUESSED if even or rounded else None


def unwrapped(stamps: np.ndarray) -> np.ndarray:
    """Finite time stamps, going on where the counter behind them has run over and begun anew."""
    steps = np.diff(stamps)
    if not 0 < np.count_nonzero(falls := steps < 0) < np.count_nonzero(steps > 0):
        return stamps
    usual = np.median(steps[steps > 0])
    for period in _PERIODS:
        over = steps[falls] + period  # the step that each fall would be
        if np.ptp(stamps) < period and np.all(
            (over > 0) & (over < max(LONG_STEP * usual, _LOST_AT_WRAP * period))
        ):
            return stamps + period * np.r_[0, np.cumsum(falls)]
    return stamps


def _known(values: np.ndarray) -> np.ndarray:
    """The first finite values, as floats."""
    start = values[: 50 * _LOOKED_AT].astype(float)
    return start[np.isfinite(start)]


def _join_fractions(group: list[Channel]) -> list[Channel]:
    """The group, with time that is split into whole and fractional channels added up, in seconds."""
    joined = list(group)
    for whole in group:
        named = is_unstated(whole.unit) and TIME_NAME.fullmatch(whole.name)
        whole_s = seconds_per_unit(whole) or (1.0 if named else None)  # the unit of the last part so far
        if not whole_s or whole not in joined:
            continue
        at, total = joined.index(whole), whole
        # The next channel may be a fraction without saying so. Any other must have a unit of time.
        for part in [
            *joined[at + 1 : at + 2],
            *(c for c in joined if c is not whole and seconds_per_unit(c)),
        ]:
            if part in joined and (scale := _fraction_scale(total, whole_s, part)):
                seconds = total.values.astype(float) * (seconds_per_unit(total) or 1.0)
                unit = CLOCK if whole.unit == CLOCK else "s"
                total, whole_s = (
                    replace(total, unit=unit, values=seconds + scale * part.values.astype(float)),
                    scale,
                )
                joined.remove(part)
        joined[joined.index(whole)] = total
    return joined


def _fraction_scale(whole: Channel, whole_s: float, part: Channel) -> float | None:
    """The unit in seconds of a part that counts up within each step of the whole; None if it does not."""
    if len(part.values) != len(whole.values) or not (seconds_per_unit(part) or is_unstated(part.unit)):
        return None
    if len(whole.values) < 2 or np.mean(np.diff(whole.values[:_LOOKED_AT]) == 0) < 0.5:
        return None
    changes, steps = np.diff(whole.values) > 0, np.diff(part.values.astype(float))
    if (
        part.unit == CLOCK
        or np.sum(steps[changes] < 0) < 0.5 * changes.sum()
        or np.mean(steps >= 0) < _FRACTION_RISES
    ):
        return None
    largest, scale = np.fmax.reduce(part.values), seconds_per_unit(part)
    if scale is None and 0 < largest < np.inf and np.mean(steps > 0) > _FRACTION_RISES:
        if changes.any() and np.sum(steps < 0) <= changes.sum():
            scale = whole_s / 10 ** np.floor(np.log10(largest) + 1)
        elif re.search("frac|sub", part.name, re.IGNORECASE) and largest < 1:
            scale = whole_s
    return scale if scale and np.fmin.reduce(part.values) >= 0 and largest * scale < whole_s else None


def _assign(group: list[Channel], kinds: dict[Channel, int]) -> dict[Channel, tuple[Channel, ...]]:
    """Each channel's times: those that bear its name, else the nearest before it, then the group's first."""
    times = [c for c in group if kinds.get(c, COUNTER) < COUNTER]
    counters = [c for c in kinds if kinds[c] == COUNTER]
    if group[0] not in kinds and group[-1] in times and len(times) > 1:
        group = group[::-1]  # each time stands after its channels
    runs: list[list[Channel]] = [[]]
    run_of = {}
    for before, channel in zip([None, *group], group, strict=False):
        if channel in times and runs[-1] and before not in kinds:
            runs.append([])
        if channel in times:
            runs[-1].append(channel)
        run_of[channel] = runs[-1]
    for run in runs:
        run.sort(key=kinds.__getitem__)
    owners = {_words(time.name): time for time in times if _words(time.name)}
    twins = {time: next(other for other in times if _same(time, other)) for time in times}
    found = {}
    for channel in group:
        if channel in kinds:
            continue
        rows = len(channel.values)
        own = [owners[_words(channel.name)]] if _words(channel.name) in owners else []
        near = [time for time in run_of[channel] if not runs[0] or _same_epoch(time, runs[0][0])]
        choices = list(dict.fromkeys(twins.get(c, c) for c in [*own, *near, *runs[0], *times, *counters]))
        fitting = [time for time in choices if len(time.values) == rows]
        if not fitting and not channel.rate_hz:
            fitting = [t for t in choices if _NEARLY_AS_LONG < len(t.values) / rows < 1 / _NEARLY_AS_LONG]
        found[channel] = tuple(fitting)
    return found


def _words(name: str) -> tuple[str, ...]:
    """A name without its word for time, so that ``time_g1`` is found to belong to ``g1``."""
    return tuple(word for word in re.findall(r"[^\W_]+", name.casefold()) if not TIME_NAME.fullmatch(word))


def _same(time: Channel, other: Channel) -> bool:
    if time is other:
        return True
    alike = seconds_per_unit(time) == seconds_per_unit(other) and len(time.values) == len(other.values)
    return alike and all(
        np.array_equal(time.values[:rows], other.values[:rows], equal_nan=True) for rows in (10, None)
    )


def _same_epoch(time: Channel, first: Channel) -> bool:
    """Whether a later time is another clock beside the first, not the same rows by another reckoning."""
    if time is first or len(time.values) != len(first.values):
        return True
    if (time.unit == CLOCK) != (first.unit == CLOCK):
        return False
    if re.sub(r"[\d\W]", "", time.name) == re.sub(r"[\d\W]", "", first.name):
        return True
    if not np.array_equal(np.isnan(time.values), np.isnan(first.values)):
        return True
    a, b = ((seconds_per_unit(c) or 1.0) * c.values for c in (time, first))
    overlap = np.fmin.reduce(a) < np.fmax.reduce(b) and np.fmin.reduce(b) < np.fmax.reduce(a)
    return bool(overlap) and np.mean(np.diff(a) == 0) <= np.mean(np.diff(b) == 0) + 0.5


def _starts_counted_once(channels: list[Channel]) -> list[Channel]:
    """Times that do not begin at zero include the start, so then only offsets within them remain."""
    origins: dict[Channel, float] = {}
    for channel in channels:
        if channel.times and channel.times[0].values[0] != 0:
            origins.setdefault(channel.times[0], channel.start_s)
    return [replace(c, start_s=c.start_s - origins.get(c.times[0], 0)) if c.times else c for c in channels]
