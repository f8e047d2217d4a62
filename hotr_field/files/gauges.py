"""From a file or a recording to the signals of some gauges: their channels, units and tachometer."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Recording
from hotr_core.model.sensors import SENSORS
from hotr_field.files.align import FileRecording, align_gauges
from hotr_field.files.channels import Channel, Contents
from hotr_field.files.clock import Clock, Clocks
from hotr_field.files.read import from_contents
from hotr_field.files.sources import Source
from hotr_field.files.stated import LayoutOption
from hotr_field.files.units import (
    check_unit,
    is_unstated,
    name_and_unit,
    quantity,
    si_scale,
    speed_scale,
)
from hotr_field.signals.gauges import Signals

Turns = tuple[np.ndarray, np.ndarray]
"""Times in ticks, and the turns made by then."""

_LARGEST_STRAIN = 0.02  # steel yields at a tenth of this, so a larger swing is in microstrain
_SMALLEST_STRAIN = 2e-8  # no gauge resolves a smaller swing; this is the largest one, in the wrong unit
_MOST_LISTED, _LONGEST_LISTED = 40, 60  # channels in a message, and characters of each name
_LOOKED_AT = 200  # rows that give a channel's swing
_NEIGHBOURS = 9  # intervals between pulses, whose median is the usual one
_ONE_PULSE = 0.3  # an interval within this share of the usual one is a single pulse
_COARSE_TICKS, _COARSE_PULSE = 6, 1.6  # and so is one up to 1.6 times as long, if they last under 6 samples
_LOW, _HIGH = 0.4, 0.6  # of a pulse's height: it rises from under the one to over the other


def read_signals(source: Source | Recording, gauges: Sequence[str], **options: Any) -> Signals:
    """The gauges' signals, all at once. The options are those of :func:`read_parts`."""
    return next(read_parts(source, gauges, whole=True, **options))


def read_parts(
    source: Source | Recording,
    gauges: Sequence[str],
    *,
    channels: Mapping[str, str] | None = None,
    tacho: str | None = None,
    pulses_per_turn: int = 1,
    rate_hz: float | None = None,
    unit: str | None = None,
    measures: Sequence[str] | None = None,
    layout: LayoutOption = None,
    whole: bool = False,
) -> Iterator[Signals]:
    """The gauges' signals: in one part, or in consecutive parts of 64 MiB from a long file.

    Text, TDMS and MDF files of any length are read so, unless the ``whole`` is asked for. ``measures`` says
    what each gauge measures, by default strain. ``unit`` may list one unit for each of these quantities,
    as in ``"um/m,g"``. The other options are those of :func:`hotr_field.measure`.
    """
    kinds = tuple(measures or ["strain"] * len(gauges))

    def signals(
        recording: Recording, columns: list[int], warnings: list[str], turns: Turns | None
    ) -> Signals:
        scales = _scales(recording, columns, kinds, unit, warnings)
        return Signals(recording, tuple(gauges), columns, scales, tuple(warnings), turns, kinds)

    def of_file(contents: Contents, given_rate_hz: float | None = rate_hz) -> Signals:
        """The gauges are chosen first, so that no other channel has a say in their clock."""
        clocks, warnings, turns = Clocks(given_rate_hz), list(contents.warnings), None
        chosen = [
            contents.channels[c] for c in match_gauges(contents.channels, gauges, channels or {}, warnings)
        ]
        recording, start_s = align_gauges(chosen, list(map(clocks.of, chosen)), warnings, contents.started)
        if tacho is not None:
            channel = contents.channels[_tacho_column(contents.channels, tacho)]
            turns = _turns_beside(
                recording, start_s, channel, clocks.beside(chosen[0], channel), pulses_per_turn
            )
        return signals(recording, list(range(len(gauges))), list(recording.warnings), turns)

    if isinstance(source, FileRecording):
        yield of_file(source.contents, source.given_rate_hz)
    elif isinstance(source, Recording):
        warnings = list(source.warnings)
        columns = match_gauges(_channels(source), gauges, channels or {}, warnings)
        yield signals(
            source, columns, warnings, None if tacho is None else tacho_turns(source, tacho, pulses_per_turn)
        )
    else:
        yield from from_contents(of_file, source, rate_hz, layout=layout, in_parts=not whole)


def _turns_beside(
    gauges: Recording, start_s: float, tacho: Channel, clock: Clock, pulses_per_turn: int
) -> Turns:
    """The turns of a tachometer with a clock of its own, in the ticks of gauges that start at ``start_s``."""
    pulses, own_start_s = align_gauges([tacho], [clock], [])
    ticks, turns = tacho_turns(pulses, tacho.name, pulses_per_turn)
    ticks = ticks * (gauges.rate_hz / pulses.rate_hz) + (own_start_s - start_s) * gauges.rate_hz
    if ticks[0] >= gauges.ticks[-1] or ticks[-1] <= 0:
        raise InputError(
            f"The tachometer {tacho.name} has no time in common with the gauges. Leave out --tacho."
        )
    return ticks, turns


def _channels(recording: Recording) -> list[Channel]:
    return list(map(Channel, recording.names, recording.units, recording.samples.T))


def _key(name: str) -> str:
    return " ".join(name.casefold().split())


def find_channel(recording: Recording, name: str) -> int | None:
    """The column of this name, as a gauge would find it."""
    return _find(_channels(recording), name)


def _find(channels: list[Channel], name: str) -> int | None:
    """The channel of this name: exactly, or else in any letter case, without a unit, or by another name."""
    keys = (_key(name), _key(name_and_unit(name)[0]))
    if len(exact := [c for c, channel in enumerate(channels) if channel.name == name]) == 1:
        return exact[0]
    for key in keys:
        found = [c for c, channel in enumerate(channels) if _key(channel.name) == key]
        if len(found) > 1:
            raise InputError(f"The recording has {len(found)} channels named {name}. Rename all but one.")
        if found:
            return found[0]
    found = [c for c, channel in enumerate(channels) if keys[0] in map(_key, channel.aliases)]
    return found[0] if len(found) == 1 else None


def _listed(channels: list[Channel]) -> str:
    """The channels' names, for a message."""
    return ", ".join(channel.name[:_LONGEST_LISTED] for channel in channels[:_MOST_LISTED]) + (
        ", …" if len(channels) > _MOST_LISTED else ""
    )


def match_gauges(
    found: list[Channel], gauges: Sequence[str], channels: Mapping[str, str], warnings: list[str]
) -> list[int]:
    """The place of each gauge among the channels ``found``. ``channels`` gives the names that differ."""
    if not gauges:
        raise InputError("There are no gauges to look for in the recording.")
    mapped = {_key(gauge): channel for gauge, channel in channels.items()}
    if unknown := [gauge for gauge in channels if _key(gauge) not in map(_key, gauges)]:
        raise InputError(
            f"--map names {unknown[0]}, which is not a gauge. The gauges are {', '.join(gauges)}."
        )
    columns: list[int] = []
    missing, guessed = [], []
    for gauge in gauges:
        name = channels.get(gauge, mapped.get(_key(gauge), gauge))
        column = _find(found, name)
        if column is None and (column := _containing(found, name)) is not None:
            guessed.append(f"{gauge} from {found[column].name}")
        if column is None:
            missing.append(gauge if name == gauge else f"{gauge} (mapped to {name})")
        elif column in columns:
            raise InputError(
                f"The gauges {gauges[columns.index(column)]} and {gauge} would both read the channel "
                f"{found[column].name}. Give each its own with --map GAUGE=CHANNEL."
            )
        columns.append(-1 if column is None else column)
    if missing:
        raise InputError(
            f"The recording has no channel for gauge {', '.join(missing)}. Its channels are "
            f"{_listed(found)}. Pair them with --map GAUGE=CHANNEL"
            + (", or if each has a file of its own, give their folder." if len(found) < len(gauges) else ".")
        )
    if guessed:
        warnings.append(f"Gauges were matched by part of a channel's name: {', '.join(guessed)}.")
    return columns


def _containing(channels: list[Channel], name: str) -> int | None:
    """The one channel, not in a foreign unit, that has the name as a word of its own, as in "Strain a1"."""
    word = re.compile(rf"(?<![^\W_]){re.escape(_key(name))}(?![^\W_])")
    found = [
        c
        for c, channel in enumerate(channels)
        if any(word.search(_key(own)) for own in (channel.name, *channel.aliases))
        and (quantity(channel.unit) or is_unstated(channel.unit))
    ]
    found = [c for c in found if word.search(_key(channels[c].name))] or found
    found = [c for c in found if quantity(channels[c].unit)] or found
    return found[0] if len(found) == 1 and not name.isdigit() else None


def _scales(
    recording: Recording, columns: list[int], measures: Sequence[str], unit: str | None, warnings: list[str]
) -> np.ndarray:
    """The factor from each column to SI units, (gauges,). ``unit`` lists one for each quantity at most."""
    given = {check_unit(part): part for part in unit.split(",")} if unit is not None else {}
    if unused := [kind for kind in given if kind not in measures]:
        raise InputError(f"--unit {given[unused[0]]} is a unit of {unused[0]}, which no gauge measures.")
    scales = np.zeros(len(columns))
    for g, (c, kind) in enumerate(zip(columns, measures, strict=True)):
        scales[g] = si_scale(own := given.get(kind, recording.units[c]), kind) or 0
        if not scales[g] and not is_unstated(own):
            raise InputError(
                f"The channel {recording.names[c]} is in {own}, which is not a unit of {kind}. "
                + (f"It is one of {quantity(own)}: check what the gauge measures. " if quantity(own) else "")
                + f"If all gauges of {kind} share one scale, say so with --unit {SENSORS[kind].usual_unit}."
            )
    if stated := [g for g, kind in enumerate(measures) if kind == "strain" and scales[g]]:
        swing = _swing(recording, [columns[g] for g in stated], scales[stated])
        warnings += _doubts(swing, given.get("strain", recording.units[columns[stated[0]]]))
    for kind in dict.fromkeys(measures):
        unstated = [g for g, own in enumerate(measures) if own == kind and not scales[g]]
        if not unstated:
            continue
        everyone = len(unstated) == len(columns)
        which = "the gauges" if everyone else ", ".join(recording.names[columns[g]] for g in unstated)
        if kind == "strain":
            micro = _swing(recording, [columns[g] for g in unstated], 1.0) > _LARGEST_STRAIN
            scales[unstated] = 1e-6 if micro else 1.0
            how = f"by their size, the values were read as {'microstrain' if micro else 'strain (m/m)'}"
        elif everyone:  # a factor that all gauges share is taken for the load, so it cannot move a crack
            scales[unstated], how = 1.0, f"the values were read as {kind} in SI units"
        else:
            raise InputError(
                f"No unit is stated for {which}, so the {kind} cannot be compared with the other gauges. "
                f"State it, as in --unit {SENSORS[kind].usual_unit}."
            )
        warnings.append(f"No unit is stated for {which}: {how}. State it with --unit.")
    return scales


def _doubts(swing: float, unit: str) -> list[str]:
    """A warning if strain that was read in this unit has an impossible range, given in m/m."""
    if not swing or _SMALLEST_STRAIN < swing < _LARGEST_STRAIN:
        return []
    why, likely = (
        ("more than steel can bear", "um/m") if swing > _SMALLEST_STRAIN else ("too little to measure", "m/m")
    )
    return [
        f"Read in {unit}, the strain swings by {swing:.2g} m/m, which is {why}. If the values are in "
        f"another unit, state it, as in --unit {likely}."
    ]


def _swing(recording: Recording, columns: list[int], scales: np.ndarray | float) -> float:
    """The range of the middle 80 % of a typical live channel among these, times its scale; else 0."""
    rows = np.random.default_rng(0).integers(
        len(recording.samples), size=_LOOKED_AT
    )  # never in step with a turn
    ordered = np.sort(recording.samples[rows][:, columns] * scales, axis=0)  # missing values come last
    known = np.isfinite(ordered).sum(axis=0)
    low, high = np.take_along_axis(ordered, np.array([known // 10, known - 1 - known // 10]), axis=0)
    swings = (high - low)[high > low]
    return float(np.median(swings)) if len(swings) else 0.0


def _tacho_column(channels: list[Channel], name: str) -> int:
    if (column := _find(channels, name)) is None:
        raise InputError(f"The recording has no tachometer channel {name}. It has {_listed(channels)}.")
    return column


def tacho_turns(recording: Recording, name: str, pulses_per_turn: int) -> Turns:
    """Times in ticks, and the turns made by then, from a channel of pulses or of speed."""
    column = _tacho_column(_channels(recording), name)
    if not (pulses_per_turn >= 1 and float(pulses_per_turn).is_integer()):
        raise InputError(f"The pulses per turn must be a whole number from 1, not {pulses_per_turn}.")
    known = np.isfinite(recording.samples[:, column])
    signal, ticks = recording.samples[known, column], recording.ticks[known]
    if (scale := speed_scale(recording.units[column])) and len(signal) > 1 and signal.any():
        return ticks, np.cumsum(np.abs(signal) * np.gradient(ticks)) * scale / recording.rate_hz
    edges = _rising_edges(signal, ticks) if len(signal) else signal
    if len(edges) < 3:
        raise InputError(f"The tachometer channel {name} has fewer than three pulses. Leave out --tacho.")
    # An interval twice as long as its neighbours has lost a pulse; two halves have gained one.
    intervals = np.diff(edges)
    neighbours = sliding_window_view(np.pad(intervals, _NEIGHBOURS // 2, mode="reflect"), _NEIGHBOURS)
    pulses = intervals / np.median(neighbours, axis=1)
    coarse = (intervals.mean() < _COARSE_TICKS) & (pulses < _COARSE_PULSE)
    pulses = np.where((np.abs(pulses - 1) < _ONE_PULSE) | coarse, 1, pulses)
    return edges, np.concatenate([[0], np.cumsum(pulses)]) / pulses_per_turn


def _rising_edges(signal: np.ndarray, ticks: np.ndarray) -> np.ndarray:
    """When the signal rises through 60 % of its range, having been below 40 %."""
    low, high = np.partition(signal, (k := min(2, len(signal) // 2), len(signal) - 1 - k))[[k, -1 - k]]
    upper = low + _HIGH * (high - low)
    decided = np.flatnonzero((signal > upper) | (signal < low + _LOW * (high - low)))
    above = signal[decided] > upper
    after = decided[1:][above[1:] & ~above[:-1]]
    return ticks[after] - (signal[after] - upper) / (signal[after] - signal[after - 1])
