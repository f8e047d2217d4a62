"""The steady clock behind a channel: from its time stamps, its stated rate, or both compared."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from hotr_core.base.errors import InputError
from hotr_field.files.channels import CLOCK, Channel
from hotr_field.files.dates import DAY, PRESENT, counted_start, spreadsheet_start
from hotr_field.files.grid import rows_on_grid
from hotr_field.files.times import (
    COUNTER,
    GUESSED,
    LONG_STEP,
    ROUNDED,
    seconds_per_unit,
    time_kind,
    unwrapped,
)

_SURELY_SECONDS, _PERHAPS_SECONDS = 1 / 500, 1 / 50  # the longest steps of a time with no unit
_SURELY_DAYS = _PERHAPS_SECONDS / DAY  # in seconds, that would be over 4 MHz
_UNITS = (1.0, 1e-3, 1e-6, 1e-9)
_MISLABELLED = (1e3, 1e6, 1e-3)  # factors between a time's stated unit and its true one
_AGREE = 0.01  # two rates are the same one, rounded
_RARE = 0.01  # the share of the steps that may be faults; more are the way in which the stamps are written
_SPARSE = 0.9  # a channel with a blank after this share of its values is slower than its table
_ONE_STEP = 0.3  # the share by which a step across blank rows may differ from the usual one
_FIRST_ROWS = 10_000  # whose stamps give the start
_END_ROWS, _MOST_DIGITS = 500, 12  # rows at either end show how stamps are rounded, up to so many digits
_SLACK = 0.1  # steps that a stamp may be off, beyond its rounding
_LONGEST_JUMP = 1e11  # steps
_FEWEST_STEPS = 30  # stamps coarser than the sampling must change this often to give the rate


class _NoRate(InputError):
    """The stamps do not give a rate, but do not speak against steady sampling either."""


@dataclass(frozen=True, eq=False)
class Clock:
    """When a channel was sampled: ``values[rows]`` at ``start_s + ticks / rate_hz``, with ticks from 0.

    ``started`` is the date of the first tick, if the time stamps count from a well-known epoch.
    """

    rows: slice | np.ndarray
    ticks: np.ndarray
    rate_hz: float
    start_s: float
    warnings: tuple[str, ...] = ()
    started: datetime | None = None


class Clocks:
    """Finds the clocks of a file's channels, each of them once. ``rate_hz`` is what the user gave."""

    def __init__(self, rate_hz: float | None) -> None:
        self._given = rate_hz
        self._found: dict[tuple, Clock] = {}

    def of(self, gauge: Channel) -> Clock:
        """A gauge's own clock."""
        return self._once(gauge, self._given)

    def beside(self, gauge: Channel, other: Channel) -> Clock:
        """Another channel's clock. The given rate is the gauge's, and counts only if there is no other."""
        if other.times[:1] != gauge.times[:1] or other.rate_hz != gauge.rate_hz:
            with suppress(InputError):
                return self._once(other, None)
        return self._once(other, self._given)

    def _once(self, channel: Channel, given: float | None) -> Clock:
        if channel.fault:
            raise InputError(channel.fault)
        filled = _own_rows(channel)
        pattern = None if filled is None else filled.tobytes()
        key = (channel.times, channel.rate_hz, channel.start_s, len(channel.values), pattern, given)
        if key not in self._found:
            self._found[key] = _find(channel, filled, given)
        return self._found[key]


def _own_rows(channel: Channel) -> np.ndarray | None:
    """The rows that a channel fills, if the others only hold the samples of other channels."""
    if channel.values.dtype.kind != "f" or not np.isnan(channel.values.sum()):
        return None
    rows = np.flatnonzero(~np.isnan(channel.values))
    skips = np.diff(rows) > 1
    if len(rows) < 3 or not skips.any():
        return None
    if skips.mean() > _SPARSE:
        return rows
    if channel.times and rows[-1] < len(channel.times[0].values):
        steps = np.diff(channel.times[0].values.astype(float)[rows])
        usual = np.median(steps)
        if usual > 0 and np.mean(np.abs(steps[skips] / usual - 1) < _ONE_STEP) > 1 / 2:  # no time is skipped
            return rows
    return None


def _find(channel: Channel, filled: np.ndarray | None, given: float | None) -> Clock:
    rate = given or channel.rate_hz
    failures: list[InputError] = []
    for time in channel.times:
        kind = time_kind(time, first=True)
        if kind == COUNTER and not rate:
            continue
        try:
            clock = _from_stamps(channel, time, kind, filled, given)
            return replace(clock, start_s=clock.start_s + channel.start_s)
        except InputError as error:
            failures.append(error)
            if not isinstance(error, _NoRate):
                break  # another channel's time cannot make up for a fault in this one's
    if failures and not (rate and isinstance(failures[0], _NoRate)):
        raise InputError(str(failures[0]))
    if not rate:
        raise InputError(
            f"it has no time column and states no sampling rate for {channel.name}. Give it with --rate HZ."
        )
    warnings = [f"The time stamps are coarse or uneven: the rows were taken to be {rate:g} a second."]
    warnings = warnings if failures else []
    if given and channel.rate_hz and not _agree(given, channel.rate_hz):
        warnings.append(f"The file states {channel.rate_hz:g} Hz, but {given:g} Hz was taken, as given.")
    if filled is None:
        return Clock(slice(None), np.arange(len(channel.values)), rate, channel.start_s, tuple(warnings))
    stride = int(np.gcd.reduce(np.diff(filled)))
    start = channel.start_s + filled[0] / rate
    return Clock(filled, (filled - filled[0]) // stride, rate / stride, start, tuple(warnings))


def _agree(rate: float, other: float) -> bool:
    return abs(rate / other - 1) <= _AGREE


def _from_stamps(
    channel: Channel, time: Channel, kind: int | None, filled: np.ndarray | None, given: float | None
) -> Clock:
    """The clock of a time channel of some kind, checked against the stated rate."""
    warnings: list[str] = []
    rows, stamps = _stamps(channel, time, filled, warnings)
    scale, stated = None if kind == COUNTER else seconds_per_unit(time), channel.rate_hz
    rate = given or stated
    if rate and scale and np.ptp(stamps) > 0 and _fits(stamps, 1 / (rate * scale)):
        step, ticks, found = 1 / (rate * scale), np.arange(len(stamps)), rate
    else:
        step, ticks = find_clock(stamps)
        if (stray := np.ptp(stamps - step * ticks)) > step / 2 and stray > step / 2 + _rounding(stamps).max():
            warnings.append(
                f"The time stamps stray by up to {stray / step:.1g} steps. The rows were taken as even."
            )
        if scale is None and rate:
            scale = next((unit for unit in (*_UNITS, 60.0, DAY) if _agree(rate, 1 / (step * unit))), None)
            if scale is None and (given or kind in (GUESSED, COUNTER) or step > _PERHAPS_SECONDS):
                return Clock(rows, ticks, rate, 0.0, tuple(warnings))
        scale = scale or _assume_unit(stamps[0], step, warnings)
        found = float(f"{1 / (step * scale):.9g}")
        if rate and _agree(found, rate) and np.mean(np.diff(stamps) == 0) > _RARE and ticks[-1] < len(ticks):
            if not _fits(stamps, 1 / (rate * scale)):
                warnings.append(
                    f"The time stamps stray from {rate:g} Hz, and are too coarse to show lost rows."
                )
            found = rate
        elif rate and abs(found / rate - 1) * ticks[-1] < 0.5:
            found = rate
    if given and not stated and any(_agree(given, found * factor) for factor in _MISLABELLED):
        warnings.append(
            f"The time column gives {found:g} Hz, not {given:g}, so its unit was taken to be wrong."
        )
        scale, found = scale * found / given, given
    elif not rate and found <= 1 / _PERHAPS_SECONDS and time.unit != CLOCK and scale == 1:
        warnings.append(
            f"The time column gives only {found:g} samples a second. If it holds milliseconds and not "
            f"seconds, say so with --rate {1000 * found:g}."
        )
    if given and not _agree(given, found) and not (stated and _agree(given, stated)):
        raise InputError(f"its time column gives {found:g} Hz, but --rate says {given:g} Hz.")
    if stated and not given and filled is None and not _agree(stated, found):
        raise InputError(
            f"its time column gives {found:g} Hz, but it states {stated:g} Hz for {channel.name}. "
            "Say which is right with --rate HZ."
        )
    start = stamps[0] + np.mean(stamps[:_FIRST_ROWS] - stamps[0] - step * ticks[:_FIRST_ROWS])
    started = (spreadsheet_start if scale == DAY else counted_start)(float(stamps[0] * scale))
    return Clock(rows, ticks, given or found, float(start * scale), tuple(warnings), started)


def _assume_unit(first: float, step: float, warnings: list[str]) -> float:
    for unit in _UNITS:
        if PRESENT[0] < first * unit < PRESENT[1] and step * unit <= _PERHAPS_SECONDS:
            return unit
    if step < _SURELY_DAYS:
        warnings.append("The time column has no unit and was read as days, as spreadsheets count them.")
        return DAY
    if step > _PERHAPS_SECONDS:
        raise _NoRate(
            f"its time column has no unit, and a step of {step:g} may be in s or in ms. "
            "Head the column 'time [ms]' or 'time [s]', or give the sampling rate with --rate HZ."
        )
    if step > _SURELY_SECONDS:
        warnings.append("The time column has no unit and was read as seconds.")
    return 1.0


def _stamps(
    channel: Channel, time: Channel, filled: np.ndarray | None, warnings: list[str]
) -> tuple[slice | np.ndarray, np.ndarray]:
    """The rows that have a time, oldest first and without a row written twice, and their times."""
    values = channel.values
    stamps = np.asarray(time.values[: len(values)], float)
    timed = np.isfinite(stamps)
    rows = np.flatnonzero(timed) if filled is None else np.intersect1d(filled, np.flatnonzero(timed))
    untimed = np.count_nonzero(np.isfinite(values[: len(stamps)][~timed]))
    if untimed > len(rows):
        raise _NoRate("most rows have no time. Give the sampling rate with --rate HZ.")
    if len(rows) < 2:
        raise InputError("the recording is too short: it has no two rows with a time.")
    if untimed:
        warnings.append(f"Rows without a time were left out: {untimed:,}.")
    stamps = stamps if len(rows) == len(stamps) else stamps[rows]
    stamps = np.unwrap(stamps, period=DAY) if time.unit == CLOCK else unwrapped(stamps)
    steps = np.diff(stamps)
    if steps.max() <= 0 and steps.min() < 0:
        return rows[::-1], stamps[::-1]
    repeats = np.flatnonzero(steps == 0) + 1
    if 0 < len(repeats) < _RARE * len(rows) and not _fits(stamps, _slope(stamps)):
        twice = repeats[values[rows[repeats]] == values[rows[repeats - 1]]]
        rows, stamps = np.delete(rows, twice), np.delete(stamps, twice)
    if (kept := rows_on_grid(stamps, lambda: _rounding(stamps).max())) is not None and not _fits(
        stamps, _slope(stamps)
    ):
        warnings.append(
            f"{len(rows) - len(kept):,} rows lie between the even steps of the others, and were left out: "
            "the rate changes, or rows were put in at another channel's times."
        )
        rows, stamps = rows[kept], stamps[kept]
    unbroken = rows[-1] - rows[0] + 1 == len(rows)
    return slice(rows[0], rows[-1] + 1) if unbroken else rows, stamps


def find_clock(stamps: np.ndarray) -> tuple[float, np.ndarray]:
    """The step and the whole ticks with stamps ≈ stamps[0] + step × ticks, (rows,)."""
    steps = np.diff(stamps)
    if steps.min() < 0:
        raise InputError(
            f"time runs backwards at row {np.argmax(steps < 0) + 2} of the data. "
            "Keep each recording in a file of its own, with its rows in the order of sampling."
        )
    rises = np.count_nonzero(steps)
    coarse = rises < (1 - _RARE) * len(steps)
    if coarse and rises < _FEWEST_STEPS:
        raise _NoRate("the time stamps are too coarse to give the sampling rate. Give it with --rate HZ.")
    if _fits(stamps, step := _slope(stamps)):
        return step, np.arange(len(stamps))
    stamps, rising = stamps - stamps[0], steps[steps > 0]
    usual = np.quantile(rising, 1 - _RARE, method="lower") if coarse else np.median(rising)
    if not steps.max() < _LONGEST_JUMP * usual:
        raise InputError(f"time leaps ahead at row {np.argmax(steps) + 2} of the data. Remove that row.")
    # A double step is a lost row if it is rare, and may be the work of rounding if it is not.
    long = steps > LONG_STEP * usual
    for jumps in [long] if long.mean() < _RARE else [steps > (1 + LONG_STEP) * usual, long]:
        step, ticks = _count_ticks(stamps, jumps)
        if step > 0 and np.ptp(stamps - step * ticks) <= ROUNDED * usual + (step if coarse else 0):
            return step, ticks
    raise _NoRate(
        "the time stamps are not evenly spaced. If the samples are, give their rate with --rate HZ."
    )


def _slope(stamps: np.ndarray) -> float:
    """The least-squares step, if no row is lost."""
    offsets = np.arange(len(stamps)) - (len(stamps) - 1) / 2
    return float(offsets @ (stamps - stamps[0]) / (offsets @ offsets))


def _fits(stamps: np.ndarray, step: float) -> bool:
    """Whether a clock of this step, with no row lost, rounds to these stamps."""
    if not 0 < step < np.inf:
        return False
    errors = stamps - stamps[0] - step * np.arange(len(stamps))
    if np.ptp(errors) <= _SLACK * step:
        return True
    rounding = _rounding(stamps)
    rounding[np.abs(rounding / step - 1) < _AGREE] = 0  # such stamps are exact: a double step is a lost row
    return bool(np.max(errors - rounding / 2) - np.min(errors + rounding / 2) <= _SLACK * step)


def _rounding(stamps: np.ndarray) -> np.ndarray:
    """The last place of each stamp: of so many decimals, so many digits, or single precision."""
    size = np.maximum(np.abs(stamps), 1e-30)
    decade = 10 ** np.floor(np.log10(size) + 1e-12)
    ends = np.r_[: min(_END_ROWS, len(stamps)), -min(_END_ROWS, len(stamps)) : 0]
    single = np.array_equal(stamps[ends], stamps[ends].astype(np.float32))
    rounding = np.spacing(size.astype(np.float32 if single else float)).astype(float)
    for place in (np.full_like(decade, decade.max()), decade):
        for digits in range(_MOST_DIGITS):
            counts = stamps[ends] / place[ends] * 10.0**digits
            if np.all(np.abs(counts - np.rint(counts)) <= 1e-3 * np.minimum(np.abs(counts), 1)):
                rounding = np.maximum(rounding, place / 10.0**digits)
                break
    return rounding


def _count_ticks(stamps: np.ndarray, jumps: np.ndarray) -> tuple[float, np.ndarray]:
    """Fit one step to all the runs between jumps, and count the ticks that each jump skips."""
    ticks = np.arange(len(stamps))
    if jumps.any():
        run = np.concatenate([[0], np.cumsum(jumps)])
        middle, stamp = (np.bincount(run, v) / np.bincount(run) for v in (ticks, stamps))
        offsets = ticks - middle[run]
        step = offsets @ (stamps - stamp[run]) / (offsets @ offsets)
        skipped = np.maximum(np.rint(np.diff(stamp) / step - np.diff(middle)), 0).astype(np.int64)
        ticks = ticks + np.concatenate([[0], np.cumsum(skipped)])[run]
    offsets = ticks - ticks.mean()
    return float(offsets @ stamps / (offsets @ offsets)), ticks
