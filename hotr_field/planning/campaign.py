"""A whole plan in one call: a layout of gauges, and the cracks that a recording with it would reveal."""

import os
import tomllib
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hotr_core.base.checks import number, whole
from hotr_core.base.errors import InputError
from hotr_core.base.files import read_text
from hotr_core.model.file import MAX_BYTES, load_model
from hotr_core.model.parts import Gauge, Model
from hotr_field.planning.plans import RING, place_gauges, sensitivity
from hotr_field.planning.sites import body_of
from hotr_field.verdict.detection import FALSE_ALARM
from hotr_field.verdict.evidence import Load
from hotr_field.verdict.measurement import load_named
from hotr_field.verdict.sensitivity import Sensitivity, finite

RINGS, SENSORS = 6, 5
"""How many rings an axle gets, and how many gauges a beam, if neither the model nor the call says."""
NOISE_STRAIN, NOISE_PERCENT = 1.0, 1.0
"""The noise that is assumed: in µm/m for strain gauges, and in percent if any sensor measures motion."""
ANY_HZ = 10.0
"""Under a varying load the frequency plays no part, so this one stands in."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """A layout of gauges, and the cracks that one recording with it would reveal.

    Attributes:
        model: the model with these gauges. :func:`write_model` saves it.
        placed: whether the gauges were chosen here, or are the model's own.
        sensitivity: the probability of detection for every crack.
        load: ``"steady"`` or ``"varying"``.
        frequency_hz: of the rotation or the load; None if it was not needed.
        seconds, rate_hz: the recording's length and sampling rate.
        noise_strain, noise_percent: the white noise in µm/m, or as a share of each RMS reading. One is None.
        false_alarm: how often a sound part may be called cracked.
    """

    model: Model
    placed: bool
    sensitivity: Sensitivity
    load: str
    frequency_hz: float | None
    seconds: float
    rate_hz: float
    noise_strain: float | None
    noise_percent: float | None
    false_alarm: float

    @property
    def detectable_depth_mm(self) -> dict[str, float | None]:
        """The depth detected with a probability of 90 % over the whole part, as a verdict states it.

        It is given for the ``median`` place, for ``nine_in_ten`` places and for the ``worst``; None if no
        depth is enough.
        """
        return _summary(self.sensitivity.depth_map())

    @property
    def between_wheels_mm(self) -> dict[str, float | None] | None:
        """:attr:`detectable_depth_mm` between the wheels' seats alone; None if the part has no wheels."""
        if (body := body_of(self.model)) is None:
            return None
        x = self.sensitivity.x_mm
        return _summary(self.sensitivity.depth_map()[(x >= body[0]) & (x <= body[1])])

    def as_dict(self) -> dict[str, Any]:
        """The plan as ``hotr plan --json`` gives it."""
        return {key: value for key, value in vars(self).items() if key not in ("model", "sensitivity")} | {
            "gauges": [asdict(gauge) for gauge in self.model.gauges],
            "detectable_depth_mm": self.detectable_depth_mm,
            "between_wheels_mm": self.between_wheels_mm,
            "blind_spots": [asdict(spot) for spot in self.sensitivity.blind_spots()],
        }


def plan(
    model: Model | str | os.PathLike[str],
    *,
    rings: int | None = None,
    per_ring: int | None = None,
    gauges: int | None = None,
    place: bool = False,
    seconds: float = 60.0,
    rate_hz: float | None = None,
    noise_strain: float | None = None,
    noise_percent: float | None = None,
    frequency_hz: float | None = None,
    load: str | None = None,
    false_alarm: float = FALSE_ALARM,
    floor_ppm: float | None = None,
) -> Plan:
    """Place gauges on a part, and say which cracks a recording with them would reveal.

    Without ``rings``, ``per_ring`` or ``gauges``, the model's own gauges are judged. If it has none, an axle
    gets six rings of four and a beam five gauges.

    Args:
        model: from :func:`load_model`, or a name or a path. A file needs no gauges.
        rings, per_ring: how many rings to place on an axle, and how many gauges in each; by default 6 and 4.
        gauges: how many gauges to place in all, in place of those two.
        place: whether to place new gauges even if no number is given.
        seconds: the length of the recording, or of all the trips that are pooled.
        rate_hz: the sampling rate; by default 1 kHz, or 32 samples a turn if that is more.
        noise_strain: each strain gauge's white noise at that rate, in µm/m RMS; by default 1.
        noise_percent: the noise as a share of each RMS reading instead; by default 1 for sensors of motion.
        frequency_hz: of the rotation or the load. A steady load needs it.
        load: ``"steady"`` or ``"varying"``. By default it varies on a wheelset, and on any other axle unless
            a frequency is given.
        false_alarm, floor_ppm: as for :func:`identify`.
    """
    part, has_gauges = (model, True) if isinstance(model, Model) else model_to_plan(model)
    rolls = part.is_round and (bool(part.wheel_seats_mm) or frequency_hz is None)
    kind = load_named(load) or (Load.VARYING if rolls else Load.STEADY)
    if frequency_hz is None and kind is Load.STEADY:
        raise InputError("a plan for a steady load needs the frequency of the load")
    hertz = ANY_HZ if frequency_hz is None else number("the frequency in Hz", frequency_hz, 1e-3, 1e6)
    seconds = number("the duration in s", seconds, 1e-3, 1e9)
    rate_hz = max(1000.0, 32 * hertz) if rate_hz is None else number("the sampling rate in Hz", rate_hz, 1e-3)
    if frequency_hz is not None and rate_hz <= 4 * hertz:
        raise InputError(f"the second harmonic needs a sampling rate well over {4 * hertz:g} Hz")
    if noise_strain is None and noise_percent is None:
        strains = set(part.measures) == {"strain"}
        noise_strain, noise_percent = (NOISE_STRAIN, None) if strains else (None, NOISE_PERCENT)
    if noise_strain is not None:
        number("the noise in µm/m", noise_strain, 1e-6, 1e4)
    placed = place or not has_gauges or (rings, per_ring, gauges) != (None, None, None)
    if placed:
        count, per_ring = _counts(part, rings, per_ring, gauges)
        part = place_gauges(part, hertz, count, load=kind, per_ring=per_ring)
    seen = sensitivity(
        part,
        hertz,
        noise_percent=noise_percent,
        noise_strain=noise_strain,
        samples=seconds * rate_hz,
        false_alarm=false_alarm,
        load=kind,
        floor_ppm=floor_ppm,
    )
    return Plan(
        model=part,
        placed=placed,
        sensitivity=seen,
        load=kind.value,
        frequency_hz=frequency_hz,
        seconds=seconds,
        rate_hz=rate_hz,
        noise_strain=noise_strain,
        noise_percent=noise_percent,
        false_alarm=false_alarm,
    )


def model_to_plan(source: str | os.PathLike[str]) -> tuple[Model, bool]:
    """The model of this name or path, and whether it has gauges. One without gets a stand-in for them."""
    try:
        return load_model(source), True
    except InputError as error:
        if "missing key gauges" not in str(error) and "[[gauges]], not 0" not in str(error):
            raise
    x_mm = 0.0
    with suppress(ValueError, LookupError, TypeError):  # load_model then says what is wrong
        x_mm = float(tomllib.loads(read_text(source, MAX_BYTES))["profile_mm"][0][0])
    return load_model(source, gauges=[Gauge(name="stand-in", x_mm=x_mm)]), False


def _counts(
    model: Model, rings: int | None, per_ring: int | None, gauges: int | None
) -> tuple[int, int | None]:
    """How many gauges to place in all, and how many in each ring if that is fixed."""
    if gauges is not None:
        if (rings, per_ring) != (None, None):
            raise InputError("give either the number of gauges, or the rings and the gauges in each")
        return gauges, None
    if not model.is_round:
        if per_ring not in (None, 1):
            raise InputError("a beam has no rings: give the number of its gauges")
        return SENSORS if rings is None else rings, None
    per_ring = whole("the gauges in a ring", RING if per_ring is None else per_ring, 1, 24)
    return whole("the number of rings", RINGS if rings is None else rings, 1, 32) * per_ring, per_ring


def _summary(depths: np.ndarray) -> dict[str, float | None]:
    most = np.quantile(depths, 0.9, method="higher")
    return {"median": finite(np.median(depths)), "nine_in_ten": finite(most), "worst": finite(depths.max())}
