"""Channels side by side in one recording. The gauges keep their clock; only other channels are resampled."""

from dataclasses import replace
from datetime import datetime

import numpy as np
from numpy.lib.stride_tricks import as_strided

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Recording
from hotr_field.files.channels import Channel, Contents, check_size
from hotr_field.files.clock import Clock, Clocks
from hotr_field.files.units import quantity

_LARGEST_DRIFT = 0.05  # steps over the whole record, between gauges that count as having one rate
_IN_STEP = 0.005  # a smaller fraction of a step is rounding in the start times
_HALF_TAPS, _KAISER = 16, 9.0  # a delay that is exact to 1e-4 up to 0.4 of the sampling rate


class FileRecording(Recording):
    """A recording that keeps its file's channels, from which the gauges can be taken as they were sampled."""

    contents: Contents
    given_rate_hz: float | None


def align_gauges(
    gauges: list[Channel], own: list[Clock], warnings: list[str], started: datetime | None = None
) -> tuple[Recording, float]:
    """The gauges at the same instants, from when all of them run, and the time of the first row.

    ``own`` has the clock of each, and ``started`` is what the file states.
    """
    main = max(own, key=lambda clock: (own.count(clock), len(clock.ticks)))
    warnings = list(dict.fromkeys([*warnings, *(warning for clock in own for warning in clock.warnings)]))
    series = [(clock.ticks, gauge.values[clock.rows]) for gauge, clock in zip(gauges, own, strict=True)]
    ticks, first = main.ticks, 0
    if any(clock is not main for clock in own):
        _require_one_rate(gauges, own, main)
        lags = [(clock.start_s - main.start_s) * main.rate_hz for clock in own]
        _require_overlap(gauges, own, lags)
        series = [_delayed(*each, lag) for each, lag in zip(series, lags, strict=True)]
        ticks = max((ticks for ticks, _ in series), key=len)
        ticks = ticks[ticks >= max(own_ticks[0] for own_ticks, _ in series)]
        first = int(ticks[0])
        if moved := [g.name for g, lag in zip(gauges, lags, strict=True) if abs(lag) > _IN_STEP]:
            warnings.append(f"Aligned with the other gauges by their start times: {', '.join(moved)}.")
    check_size(len(gauges) * len(ticks))
    samples = _stacked([x if own_ticks is ticks else _at(ticks, own_ticks, x) for own_ticks, x in series])
    names, units = [gauge.name for gauge in gauges], [gauge.unit for gauge in gauges]
    recording = Recording(
        names,
        samples.T,
        main.rate_hz,
        units,
        ticks=ticks - first,
        warnings=warnings,
        started=main.started or started,
    )
    return recording, main.start_s + first / main.rate_hz


def _stacked(series: list[np.ndarray]) -> np.ndarray:
    """Series of one length as a read-only table, (series, rows): a view, if they lie so in one already."""
    first, steps = series[0], set(np.diff([values.ctypes.data for values in series]).tolist())
    alike = all(x.base is first.base and x.strides == first.strides and x.dtype == float for x in series)
    if alike and first.base is not None and len(steps) == 1:
        return as_strided(first, (len(series), len(first)), (*steps, *first.strides), writeable=False)
    table = np.array(series, float)
    table.flags.writeable = False
    return table


def _require_one_rate(gauges: list[Channel], own: list[Clock], main: Clock) -> None:
    leader = gauges[own.index(main)]
    for gauge, clock in zip(gauges, own, strict=True):
        # A rate that the user gives for all does not make stated rates the same.
        for usual, rate in ((main.rate_hz, clock.rate_hz), (leader.rate_hz, gauge.rate_hz)):
            if usual and rate and abs(rate / usual - 1) * max(clock.ticks[-1], 1) > _LARGEST_DRIFT:
                raise InputError(
                    f"the gauges are on different clocks: {leader.name} is sampled at {usual:.9g} Hz and "
                    f"{gauge.name} at {rate:.9g} Hz. Resampling could make harmonics, so record all gauges "
                    "at one rate."
                )


def _require_overlap(gauges: list[Channel], own: list[Clock], lags: list[float]) -> None:
    ends = [lag + clock.ticks[-1] for lag, clock in zip(lags, own, strict=True)]
    late, early = int(np.argmax(lags)), int(np.argmin(ends))
    if not ends[early] - lags[late] > 2 * _HALF_TAPS:
        raise InputError(
            f"the gauges are on different clocks, with too little time in common: {gauges[late].name} starts "
            f"{own[late].start_s - own[early].start_s:.6g} s after {gauges[early].name}, which lasts "
            f"{own[early].ticks[-1] / own[early].rate_hz:.6g} s. Record all gauges together."
        )


def _delayed(ticks: np.ndarray, values: np.ndarray, lag: float) -> tuple[np.ndarray, np.ndarray]:
    """A series that was sampled at ``ticks + lag``, at whole ticks.

    A fraction of a step is made up by a windowed sinc. That filter is linear and the same at every
    sample, so it makes no harmonics.
    """
    whole = round(lag)
    if abs(lag - whole) <= _IN_STEP:
        return ticks + whole, values
    offsets = np.arange(-_HALF_TAPS, _HALF_TAPS + 1) - (lag - whole)
    taps = np.sinc(offsets) * np.i0(_KAISER * np.sqrt(1 - (offsets / (_HALF_TAPS + 1)) ** 2))
    unbroken = ticks[2 * _HALF_TAPS :] - ticks[: -2 * _HALF_TAPS] == 2 * _HALF_TAPS
    if not unbroken.any():
        raise InputError("the gauges are on different clocks, and have too many gaps to be aligned.")
    filtered = np.convolve(values, taps / taps.sum(), mode="valid")
    return ticks[_HALF_TAPS:-_HALF_TAPS] + whole, np.where(unbroken, filtered, np.nan)


def _at(ticks: np.ndarray, own_ticks: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The values at these ticks, and NaN where there is none."""
    rows = np.minimum(np.searchsorted(own_ticks, ticks), len(own_ticks) - 1)
    return np.where(own_ticks[rows] == ticks, values[rows], np.nan)


def list_clocks(contents: Contents, clocks: Clocks) -> tuple[dict[Channel, Clock], Clock, list[str]]:
    """The clock of each channel that can be used, that of the likely gauges, and warnings.

    The likely gauges are in a unit of strain, or else of motion. Among them the longest decides.
    """

    def merit(channel: Channel) -> tuple[bool, bool, int]:
        measures = quantity(channel.unit)
        return measures == "strain", measures is not None, int(np.isfinite(channel.values).sum())

    leader = max(contents.channels, key=merit)
    main = clocks.of(leader)
    found, warnings = {}, [*contents.warnings, *main.warnings]
    for channel in contents.channels:
        try:
            found[channel] = clocks.beside(leader, channel)
        except InputError as error:
            if channel.fault or not _share_rows(replace(channel, rate_hz=leader.rate_hz), leader):
                warnings.append(f"{channel.name} was left out: {error}")
            else:
                found[channel] = main
    return found, main, warnings


def _share_rows(channel: Channel, other: Channel) -> bool:
    a, b = ((c.group, len(c.values), c.times[:1], c.rate_hz, c.start_s) for c in (channel, other))
    return a == b


def on_one_clock(contents: Contents, rate_hz: float | None) -> Recording:
    """All the channels, on the clock of the likely gauges."""
    own, main, warnings = list_clocks(contents, Clocks(rate_hz))
    leader = next(channel for channel, clock in own.items() if clock is main)
    check_size(len(own) * len(main.ticks))
    series, resampled = [], []
    for channel, clock in own.items():
        if clock is main or _share_rows(channel, leader):
            series.append(channel.values[main.rows])
            continue
        at = (main.ticks / main.rate_hz + (main.start_s - clock.start_s)) * clock.rate_hz
        if np.abs(at - np.rint(at)).max() <= _IN_STEP and clock.rate_hz >= main.rate_hz:
            series.append(_at(np.rint(at), clock.ticks, channel.values[clock.rows]))
        else:
            series.append(np.interp(np.round(at, 9), clock.ticks, channel.values[clock.rows], np.nan, np.nan))
            resampled.append(channel.name)
    if resampled:
        warnings.append(f"Interpolated onto the clock of {leader.name}: {', '.join(resampled)}.")
    samples = _stacked(series)
    plain = len(own) == len(contents.channels) and all(k is main and not c.aliases for c, k in own.items())
    names, units = [channel.name for channel in own], [channel.unit for channel in own]
    kind = Recording if plain else FileRecording
    recording = kind(
        names,
        samples.T,
        main.rate_hz,
        units,
        ticks=main.ticks,
        warnings=warnings,
        started=main.started or contents.started,
    )
    if not plain:
        # Channels that the recording holds unchanged are not kept twice.
        same = {c: row for c, row in zip(own, samples, strict=True) if _is_whole(c, own[c], main)}
        channels = [replace(c, values=same.get(c, c.values)) for c in contents.channels]
        vars(recording).update(contents=replace(contents, channels=channels), given_rate_hz=rate_hz)
    return recording


def _is_whole(channel: Channel, clock: Clock, main: Clock) -> bool:
    return clock is main and isinstance(main.rows, slice) and len(main.ticks) == len(channel.values)
