"""From a model and a recording to the evidence in it, by the method that its load allows."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import tee

import numpy as np

from hotr_core.base.checks import choice
from hotr_core.base.errors import InputError
from hotr_core.base.threads import serial_blas
from hotr_core.harmonics.recording import Harmonics, Recording, Signals
from hotr_core.model.parts import Model
from hotr_field.files.gauges import read_signals
from hotr_field.signals.baseline import subtract_baseline
from hotr_field.signals.extract import extract_harmonics
from hotr_field.signals.pooling import SAME_SPEED
from hotr_field.signals.quality import spread
from hotr_field.signals.trip import Trip, extract_trip
from hotr_field.verdict.patterns import loaded_patterns
from hotr_field.verdict.steadiness import load_strikes, load_varies

Source = str | os.PathLike[str] | Recording | Harmonics | Trip
LOADS = ("steady", "varying")
EXCERPT_SECONDS, EXCERPTS = 6, 3
NOT_BLIND = (
    "the load varies, and these gauges have no combination that is blind to it: that takes an axle with two "
    "rings of three gauges, or one of four. A load that is not steady can pass for a crack, or hide one"
)


@dataclass(frozen=True, eq=False, kw_only=True)
class OutOfRound(Harmonics):
    """Harmonics under a load that changes only with the wheels' turn, and so repeats.

    A baseline on the same wheels removes that. Without one, the verdict takes the load as ``varying``.
    """

    steady: Harmonics
    varying: Harmonics | Trip


def measure(
    model: Model,
    recording: Source,
    *,
    frequency_hz: float | None = None,
    channels: Mapping[str, str] | None = None,
    tacho: str | None = None,
    pulses_per_turn: int = 1,
    rate_hz: float | None = None,
    unit: str | None = None,
    load: str | None = None,
) -> Harmonics | Trip:
    """The harmonics of a model's gauges in a recording, following the speed and the load.

    Args:
        model: from :func:`load_model`.
        recording: a path or a :class:`Recording`.
        frequency_hz: the nominal rotation frequency; by default it is found in the recording.
        channels: the channel of each gauge that is recorded under another name.
        tacho: a channel of pulses, or of speed in rpm or Hz.
        pulses_per_turn: of that channel.
        rate_hz, unit: for a file that lacks them; see :func:`read_recording`.
        load: ``"steady"`` or ``"varying"``; by default the recording decides. A varying load needs no
            frequency and no tachometer.
    """
    load = None if load is None else choice("load", load, LOADS)
    if isinstance(recording, OutOfRound) and load:
        return recording.steady if load == "steady" else recording.varying
    if isinstance(recording, Harmonics | Trip):
        if load not in (None, load_of(recording)):
            raise InputError(
                f"these harmonics were measured for a {load_of(recording)} load, but a {load} one is needed "
                f"here: measure them with load={load!r}"
            )
        return recording
    signals = read_signals(
        recording,
        model.names,
        measures=model.measures,
        channels=channels,
        tacho=tacho,
        pulses_per_turn=pulses_per_turn,
        rate_hz=rate_hz,
        unit=unit,
    )
    try:
        with serial_blas():
            return _evidence(model, signals, frequency_hz, load)
    except InputError as error:
        raise (error if isinstance(recording, Recording) else InputError(f"{recording}: {error}")) from None


def load_of(measured: Harmonics | Trip) -> str:
    """The load that a recording was measured for."""
    varies = isinstance(measured, Trip | OutOfRound) or NOT_BLIND in measured.warnings
    return "varying" if varies else "steady"


def less_same_wheels(model: Model, seen: OutOfRound, healthy: Harmonics | Trip) -> Harmonics | None:
    """The steady harmonics less a baseline's, if that leaves nothing of the wheels."""
    if isinstance(healthy, OutOfRound) and abs(healthy.frequency_hz / seen.frequency_hz - 1) < SAME_SPEED:
        left = subtract_baseline(seen.steady, healthy.steady)
        return None if _varies(model, left, rolls=True) else left
    return None


def can_be_blind(model: Model) -> bool:
    """Whether the model's gauges have a combination that no load can move."""
    return model.is_round and loaded_patterns(model).blind_count > 0


def _evidence(
    model: Model, signals: Signals, frequency_hz: float | None, load: str | None
) -> Harmonics | Trip:
    if load == "steady" or (load is None and not model.is_round):
        return extract_harmonics(signals, frequency_hz)
    excerpts, again = tee(_excerpts(signals))
    if load is None and not any(_varies(model, excerpt) for excerpt in excerpts):
        rolls = bool(model.wheel_seats_mm)
        jolts = rolls and (_strikes(model, signals) or any(_varies(model, one, rolls) for one in again))
        try:
            harmonics = extract_harmonics(signals, frequency_hz)
        except InputError:  # a trip with no steady speed at all may still have turns enough
            if (jolts or (frequency_hz is None and signals.turns is None)) and can_be_blind(model):
                with suppress(InputError):
                    return _trip(model, signals, frequency_hz)
            raise
        varies = _varies(model, harmonics, rolls)
        if not (varies or jolts):
            return harmonics
        if varies and not _varies(model, harmonics):
            varying = _evidence(model, signals, frequency_hz, "varying")
            return OutOfRound(**vars(harmonics), steady=harmonics, varying=varying)
    if can_be_blind(model):
        return _trip(model, signals, frequency_hz)
    harmonics = extract_harmonics(signals, frequency_hz)
    return replace(harmonics, warnings=(*harmonics.warnings, NOT_BLIND))


def _varies(model: Model, harmonics: Harmonics, rolls: bool = False) -> bool:
    return load_varies(harmonics, loaded_patterns(model), rolls)


def _strikes(model: Model, signals: Signals) -> bool:
    if not can_be_blind(model):
        return False
    patterns, samples = loaded_patterns(model), signals.recording.samples
    kept = [signals.names.index(name) for name in patterns.names]
    picks = samples[spread(len(samples), 8192)][:, np.take(signals.columns, kept)]
    return load_strikes(picks * signals.scales[kept], patterns)


def _excerpts(signals: Signals) -> Iterator[Harmonics]:
    """The steady fit of a few parts of a long recording, which spares fitting all of it in vain."""
    whole, rows = signals.recording, round(EXCERPT_SECONDS * signals.recording.rate_hz)
    if len(whole.ticks) < (EXCERPTS + 1) * rows:
        return
    for start in np.linspace(0, len(whole.ticks) - rows, EXCERPTS + 2)[1:-1].astype(int):
        ticks = whole.ticks[start : start + rows]
        part = Recording(
            whole.names, whole.samples[start : start + rows], whole.rate_hz, ticks=ticks - ticks[0]
        )
        with suppress(InputError):  # a halt
            yield extract_harmonics(replace(signals, recording=part, turns=None))


def _trip(model: Model, signals: Signals, frequency_hz: float | None) -> Trip:
    patterns = loaded_patterns(model)
    kept, warnings = [signals.names.index(name) for name in patterns.names], list(signals.warnings)
    if unused := [name for name in signals.names if name not in patterns.names]:
        warnings.append(f"left out {', '.join(unused)}: the model's load hardly bends the part there")
    columns = [signals.columns[g] for g in kept]
    trip = extract_trip(
        Signals(signals.recording, patterns.names, columns, signals.scales[kept], tuple(warnings)), patterns
    )
    if frequency_hz is None or 2 / 3 < frequency_hz / trip.frequency_hz < 3 / 2:
        return trip
    doubt = f"The gauges show a rotation at {trip.frequency_hz:.4g} Hz, not {frequency_hz:.4g}"
    return replace(trip, warnings=(*trip.warnings, f"{doubt}: check the sampling rate."))
