"""From a recording to a trip that is ready for the store. This is the part that runs in parallel."""

import datetime
import math
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from hotr_core.base.errors import InputError
from hotr_core.model.file import load_model
from hotr_core.model.parts import Model
from hotr_field.season.summary import Summary
from hotr_field.verdict.measurement import can_be_blind, measure
from hotr_field.verdict.varying import VaryingEvidence

LONGEST_NAME = 200
BY_CHANCE = ("gain", "turned")
"""Faults that sound wiring draws now and then. They count once two trips in a row have them."""
WHEEL_KM = math.pi * 915e-6
"""The distance of one turn if the model has no wheels: that of a 915 mm wheel."""


@dataclass(frozen=True)
class Arrival:
    """A measured trip.

    Attributes:
        summary: as the store keeps it.
        digest: of the recording's samples.
        date: when the recording started, if it says.
        km: the distance within the recording.
        warnings: what was wrong with the data.
    """

    summary: bytes
    digest: str
    date: datetime.date | None
    km: float
    warnings: tuple[str, ...]


def summary_of(seen: VaryingEvidence) -> Summary:
    """A measured trip's summary, with the gauges that its own checks have named."""
    faults, quality = seen.wiring.faults if seen.wiring else (), seen.trip.quality
    named = dict.fromkeys(quality.drifting, 0.5) | dict.fromkeys(quality.clipped, 1.0)
    named |= {name: 0.5 if fault.kind in BY_CHANCE else 1.0 for fault in faults for name in fault.gauges}
    return Summary.of(seen.trip, named)


def summarise(model: Model, reading: Mapping[str, Any], recording: Any) -> Arrival:
    """Measure a recording for a varying load. ``reading`` holds keywords of :func:`measure`."""
    seen = measure(model, recording, load="varying", **reading)
    if not isinstance(seen, VaryingEvidence) or not set(seen.trip.patterns.names) <= set(model.names):
        raise InputError("these harmonics were measured with another model than the wheelset's")
    summary, wheels = summary_of(seen), getattr(model, "wheels", None)
    km = summary.turns * (math.pi * wheels.diameter_mm / 1e6 if wheels else WHEEL_KM)
    return Arrival(
        summary.to_bytes(),
        "+".join(sorted(seen.digests)),
        seen.started and seen.started.date(),
        km,
        seen.warnings,
    )


def monitored_model(model: Model | str | os.PathLike[str]) -> Model:
    """The model with resolved cracks, if it can be monitored."""
    loaded = load_model(model) if isinstance(model, str | os.PathLike) else model
    if not isinstance(loaded, Model):
        raise InputError(f"model must be a model, its name or its file, not {model!r}")
    if not can_be_blind(loaded):
        raise InputError(
            "the monitor needs an axle whose gauges have a combination that is blind to the load: two rings "
            "of three gauges, or one of four, at the least"
        )
    return replace(loaded, cracks="resolved")


def wheelset_name(name: Any) -> str:
    """The name without blanks at its ends, if it is one line of text."""
    if not (isinstance(name, str) and name.strip() and name.isprintable() and len(name) <= LONGEST_NAME):
        raise InputError(
            f"a wheelset's name must be one line of up to {LONGEST_NAME} characters, not {name!r:.60}"
        )
    return name.strip()


def calendar_date(date: Any) -> datetime.date:
    """A date, a time, or either as ISO text."""
    with suppress(ValueError):
        date = datetime.datetime.fromisoformat(date.strip()) if isinstance(date, str) else date
    if not isinstance(date, datetime.date):
        raise InputError(f"the date must be a day of the calendar, written like 2026-03-01, not {date!r:.60}")
    return date.date() if isinstance(date, datetime.datetime) else date


def storable(text: Any) -> str:
    """Text that SQLite takes, even from a file's name that is not UTF-8."""
    return str(text).encode(errors="backslashreplace").decode()
