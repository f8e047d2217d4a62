"""From a model and a recording to the evidence in it, by the method that its load allows."""

import hashlib
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import tee
from typing import Any

import numpy as np

from hotr_core.base.checks import choice
from hotr_core.base.errors import InputError
from hotr_core.base.threads import serial_blas
from hotr_core.harmonics.recording import Harmonics, Recording
from hotr_core.model.parts import Model
from hotr_field.files.gauges import read_parts
from hotr_field.files.sources import name_of
from hotr_field.files.stated import LayoutOption
from hotr_field.signals.extract import extract_harmonics
from hotr_field.signals.gauges import Signals
from hotr_field.signals.quality import spread
from hotr_field.signals.trip import Trip, extract_trip
from hotr_field.verdict.evidence import Evidence, Load
from hotr_field.verdict.parts import Unusable, summed
from hotr_field.verdict.steadiness import load_strikes, load_varies
from hotr_field.verdict.steady import SteadyEvidence
from hotr_field.verdict.varying import VaryingEvidence
from hotr_field.wiring.correction import Correction
from hotr_field.wiring.inspection import check_signals
from hotr_field.wiring.patterns import loaded_patterns
from hotr_field.wiring.result import WiringCheck

Source = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | Recording | Harmonics | Trip | Evidence
EXCERPT_SECONDS, EXCERPTS = 6, 3
DIGEST_STRIDE = 31
"""A recording's digest is of every 31st row. Noise makes those unique, and hours of data cost no time."""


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
    layout: LayoutOption = None,
    correction: Correction | None = None,
) -> SteadyEvidence | VaryingEvidence:
    """The harmonics of a model's gauges in a recording, following the speed and the load.

    Args:
        model: from :func:`load_model`.
        recording: a :class:`Recording` or a file, of any length. Channels in files of their own are given
            as a list of the files, their folder, or a pattern.
        frequency_hz: the nominal rotation frequency; by default it is found in the recording.
        channels: the channel of each gauge that is recorded under another name.
        tacho: a channel of pulses, or of speed in rpm or Hz.
        pulses_per_turn: of that channel.
        rate_hz, unit, layout: for a file that lacks them; see :func:`read_recording`.
        load: ``"steady"`` or ``"varying"``; by default the recording decides. A varying load needs no
            frequency and no tachometer.
        correction: channels to swap, reverse or scale, and gauges to turn. The wiring is then checked, and
            any fault that is found is corrected too; the result's ``wiring`` has the check.
    """
    kind = load_named(load)
    if isinstance(recording, Harmonics | Trip | Evidence):
        if correction:
            raise InputError(
                "a correction needs the recording itself, and these harmonics are already measured"
            )
        if (seen := taken_for(model, as_evidence(recording), kind)) is None:
            raise InputError(
                f"these harmonics were not measured for a {kind} load, which is needed here: give the "
                f"recording itself, or measure it with load='{kind}'"
            )
        return seen
    read = partial(
        read_parts,
        recording,
        model.names,
        measures=model.measures,
        channels=channels,
        tacho=tacho,
        pulses_per_turn=pulses_per_turn,
        rate_hz=rate_hz,
        unit=unit,
        layout=layout,
    )

    def extract(signals: Signals, load: Load | None, earlier: Any) -> SteadyEvidence | VaryingEvidence:
        with serial_blas():
            if earlier is None or earlier.wiring is None:
                signals, wiring = check_signals(model, signals, correction, frequency_hz)
            else:  # every part of a long file is corrected as its first was
                signals, wiring = earlier.wiring.correction.signals(signals), earlier.wiring
            return evidence_in(model, signals, wiring, frequency_hz, load)

    try:
        return summed(read, extract, kind, lambda: can_be_blind(model))
    except Unusable as error:
        raise InputError(
            f"{name_of(recording)}: {error}" if not isinstance(recording, Recording) else str(error)
        ) from None


def load_named(name: str | None) -> Load | None:
    """The load of this name, in any case; None leaves the choice to the recordings."""
    return None if name is None else Load(choice("load", name, tuple(Load)))


def as_evidence(measured: Harmonics | Trip | Evidence) -> Evidence:
    """Evidence as it is, and an extractor's bare result as evidence that is known by its values."""
    if isinstance(measured, Evidence):
        return measured
    if isinstance(measured, Trip):
        return VaryingEvidence(measured, (digest_of(measured.score),))
    return SteadyEvidence(**vars(measured), digests=(digest_of(measured.values),))


def taken_for(model: Model, seen: Any, load: Load | None) -> Any:
    """The evidence in the form for this load, or None if the recording must be measured again for that."""
    if load is None or isinstance(seen, VaryingEvidence):
        return None if load is Load.STEADY else seen
    return seen.blind if load is Load.VARYING and can_be_blind(model) else replace(seen, load_kind=load)


def digest_of(values: np.ndarray) -> str:
    """A name for some numbers, in 32 hexadecimal digits, that no others have."""
    return hashlib.blake2b(values.tobytes(), digest_size=16).hexdigest()


def can_be_blind(model: Model) -> bool:
    """Whether the model's gauges have a combination that no load can move."""
    return model.is_round and loaded_patterns(model).blind_count > 0


def evidence_in(
    model: Model, signals: Signals, wiring: WiringCheck | None, frequency_hz: float | None, load: Load | None
) -> SteadyEvidence | VaryingEvidence:
    """The evidence in signals that ``wiring`` has checked and corrected, for this load or for their own."""
    model = model if wiring is None else wiring.correction.model(model)
    rows = signals.recording.samples[::DIGEST_STRIDE, sorted(signals.columns)]
    digests, rolls = (digest_of(rows),), bool(model.wheel_seats_mm)

    def steady() -> SteadyEvidence:
        return SteadyEvidence(
            **vars(extract_harmonics(signals, frequency_hz)), digests=digests, wiring=wiring
        )

    def blind() -> VaryingEvidence:
        return VaryingEvidence(
            _trip(model, signals, frequency_hz), digests, wiring, signals.recording.started
        )

    if load is Load.STEADY or (load is None and not model.is_round):
        return steady()
    excerpts, again = tee(_excerpts(signals))
    if load is None and not any(varies(model, excerpt) for excerpt in excerpts):
        jolts = rolls and (_strikes(model, signals) or any(varies(model, one, rolls) for one in again))
        try:
            seen = steady()
        except InputError:  # a trip with no steady speed at all may still have turns enough
            if (jolts or (frequency_hz is None and signals.turns is None)) and can_be_blind(model):
                with suppress(InputError):
                    return blind()
            raise
        if not varies(model, seen, rolls):
            twisted = seen.quality is not None and seen.quality.torque > 0 and can_be_blind(model)
            if not (jolts or twisted):
                with suppress(InputError):  # a baseline on wheels that were out of round would need this
                    return replace(seen, blind=blind() if rolls and can_be_blind(model) else None)
                return seen
        elif not varies(model, seen):  # only with the wheels' turn
            return replace(seen, load_kind=Load.VARYING, blind=blind() if can_be_blind(model) else None)
    return blind() if can_be_blind(model) else replace(steady(), load_kind=Load.VARYING, repeats=False)


def varies(model: Model, harmonics: Harmonics, rolls: bool = False) -> bool:
    """Whether the steady fit shows that the load varies. If the part ``rolls``, so does its wheels' shape."""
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
