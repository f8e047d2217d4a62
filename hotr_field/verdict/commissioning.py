"""The whole check of an installation: the first harmonics' account, and the second harmonic's sign."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from hotr_core.base.errors import InputError
from hotr_core.base.threads import Progress, serial_blas, silent
from hotr_core.harmonics.recording import Harmonics, Recording
from hotr_core.model.parts import Model
from hotr_field.files.gauges import read_parts
from hotr_field.files.sources import Source, name_of
from hotr_field.files.stated import LayoutOption
from hotr_field.verdict.evidence import Evidence
from hotr_field.verdict.examination import Examination
from hotr_field.verdict.measurement import evidence_in
from hotr_field.wiring.correction import Correction
from hotr_field.wiring.inspection import MOST_CHECKED, check_signals
from hotr_field.wiring.result import WiringCheck

EVERY_SIGN = (
    "If every channel were reversed, the first harmonics would not show it; only a crack or a quarter "
    "bridge's own distortion can. Check with a known load, or a shunt, that {}."
)
MIRRORED = (
    "If the gauges' angles were counted the other way round the axle, that would look like travel in the "
    "other direction, and a crack's angle would be mirrored. {}."
)


def check(
    model: Model,
    recording: Source | Recording,
    *,
    correction: Correction | None = None,
    frequency_hz: float | None = None,
    channels: Mapping[str, str] | None = None,
    tacho: str | None = None,
    pulses_per_turn: int = 1,
    rate_hz: float | None = None,
    unit: str | None = None,
    layout: LayoutOption = None,
    progress: Progress = silent,
) -> WiringCheck:
    """Are the gauges wired as the model says? Measure each one's gain, angle and noise, and name any fault.

    The load may be steady or varying, and the part may be cracked. :func:`identify` runs the same check.

    Args:
        model: from :func:`load_model`, with up to 128 gauges.
        recording: a path or a :class:`Recording`. Of a long file, the first 64 MiB of samples are used.
        correction: what is known to be wrong already. The check is of what is left.
        frequency_hz: the nominal rotation frequency; by default it is found in the recording.
        channels, tacho, pulses_per_turn, rate_hz, unit, layout: how to read it, as for :func:`measure`.
        progress: ``progress(results, total, label)`` wraps each long loop, to show a progress bar.
    """
    if len(model.names) > MOST_CHECKED:
        raise InputError(f"the wiring is checked for up to {MOST_CHECKED} gauges, not {len(model.names)}")
    if isinstance(recording, Harmonics | Evidence):
        raise InputError("check takes a path or a Recording; what measure returns has its check as .wiring")
    parts = read_parts(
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
    examination = Examination(model, frequency_hz=frequency_hz)
    with serial_blas():
        signals, wiring = check_signals(model, next(parts), correction, frequency_hz, thorough=True)
        if wiring is None:
            raise InputError(
                ("" if isinstance(recording, Recording) else f"{name_of(recording)}: ")
                + "No rotation was found: no gauge shows a periodic signal of four turns or more."
            )
        with suppress(InputError):  # too few turns or gauges for a verdict, but enough for the rest
            seen = evidence_in(model, signals, wiring, frequency_hz, None)
            result = examination.identify(seen, progress)
            wiring = replace(
                result.wiring or wiring, direction=result.direction, frequency_hz=seen.frequency_hz
            )
    return replace(wiring, unseen=(*wiring.unseen, *_always_unseen(model, wiring)))


def _always_unseen(model: Model, wiring: WiringCheck) -> list[str]:
    unseen = []
    if not any(fault.kind == "reversed" and len(fault.gauges) == len(model.names) for fault in wiring.faults):
        strain = set(model.measures) == {"strain"}
        unseen.append(EVERY_SIGN.format("tension reads positive" if strain else "upwards reads positive"))
    if model.is_round:
        known = wiring.direction in ("forward", "reverse")
        unseen.append(
            MIRRORED.format(
                f"The gauges show {wiring.direction} travel: check that" if known else "Check the numbering"
            )
        )
    return unseen
