"""What a recording says about how its gauges are wired."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from hotr_field.wiring.correction import Correction

CORRECTED = ("swapped", "reversed", "turned", "gain")
"""The kinds of fault that a correction mends."""


@dataclass(frozen=True)
class WiringFault:
    """One cause of wrong readings. ``str`` gives it in a sentence.

    Attributes:
        kind: ``"reversed"``, ``"swapped"``, ``"turned"``, ``"gain"``, ``"dead"`` or ``"clipped"``;
            ``"delayed"`` for a wrong phase on a beam; ``"mismatch"`` if too few gauges agree with the model
            for any cause to be named.
        gauges: the gauges that it affects. A gauge is listed under one fault only.
        words: the sentence.
    """

    kind: str
    gauges: tuple[str, ...]
    words: str

    def __str__(self) -> str:
        return self.words

    def as_dict(self) -> dict[str, Any]:
        """The fault as the command's JSON gives it."""
        return {"kind": self.kind, "gauges": list(self.gauges), "summary": self.words}


@dataclass(frozen=True)
class MeasuredGauge:
    """What a gauge's channel reads, before the faults that were found are corrected.

    Attributes:
        name: the gauge's.
        gain: its first harmonic over what the model expects under the load that the other gauges see.
        angle_deg: where it seems to be round the axle; a reversed gauge seems to be opposite. On a beam, how
            far its phase lags the model's. None if the channel is dead, or the load hardly reaches it.
        model_angle_deg: where the model has it.
        noise: the standard deviation of its white noise in SI units, such as m/m; None if not measured.
        noise_percent: the same, as a share of its RMS reading.
    """

    name: str
    gain: float | None
    angle_deg: float | None
    model_angle_deg: float
    noise: float | None
    noise_percent: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class WiringCheck:
    """Whether the gauges are wired as the model says. ``str`` gives the answer in a sentence or two.

    Attributes:
        gauges: each one's gain, angle and noise.
        faults: what is wrong; empty if all is well.
        correction: what mends the faults, together with any correction that the check was given.
        rivals: other corrections that explain the readings nearly as well.
        unclear: why the wiring is too uncertain for a crack to be located; None if it is not.
        unseen: wiring errors that this recording could not have shown, each in a sentence.
        frequency_hz: the rotation frequency in the excerpts that were used.
        direction: ``"forward"`` or ``"reverse"`` in the first of them; None if the gauges cannot tell.
        load: the typical first harmonic over the model's. A gain that all gauges share is part of it.
        angle_errors_deg: how far each gauge still seems from its angle in the model, after the correction.
        warnings: what the reader had to assume or skip.
    """

    gauges: tuple[MeasuredGauge, ...]
    faults: tuple[WiringFault, ...]
    correction: Correction
    rivals: tuple[Correction, ...] = ()
    unclear: str | None = None
    unseen: tuple[str, ...] = ()
    frequency_hz: float
    direction: str | None
    load: float
    angle_errors_deg: Mapping[str, float]
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        if not self.faults:
            return f"No wiring fault found in {len(self.gauges)} gauge{'s' * (len(self.gauges) > 1)}."
        return " ".join(map(str, self.faults))

    def as_dict(self) -> dict[str, Any]:
        """The check as ``hotr check --json`` gives it."""
        return {
            "summary": str(self),
            "faults": [fault.as_dict() for fault in self.faults],
            "correction": self.correction.as_dict() | {"flags": str(self.correction)},
            "rivals": [rival.as_dict() | {"flags": str(rival)} for rival in self.rivals],
            "unclear": self.unclear,
            "unseen": list(self.unseen),
            "frequency_hz": self.frequency_hz,
            "direction": self.direction,
            "load": self.load,
            "gauges": [asdict(gauge) for gauge in self.gauges],
            "warnings": list(self.warnings),
        }
