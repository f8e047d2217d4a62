"""A stand-in for a season: one wheelset on a trip a day, while its wagon, wheels and gauges change."""

import datetime
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hotr_core.base.checks import number, whole
from hotr_core.base.errors import InputError
from hotr_core.crack.readings import readings
from hotr_core.harmonics.recording import Recording
from hotr_core.model.parts import Crack, Model
from hotr_core.response.harmonic_balance import HARMONICS, harmonic_balance
from hotr_core.structure.build import build_structure
from hotr_field.track.disturbances import REFERENCE_HZ, Track, track_strain
from hotr_field.track.recording import MAX_SIMULATED_VALUES, RATE_HZ
from hotr_field.wiring.patterns import load_patterns

EMPTY_SHARE = 0.3
EMPTY_LOAD, FULL_LOAD = (0.35, 0.5), (1.0, 1.2)
SPEED_KM_H = (60, 140)
WHEEL_WEAR = (0.4, 2.0)
"""The out-of-roundness of newly turned wheels and of worn ones, over that of the ``Track``."""
FLAT_DAYS = 7
"""A flat is there, or is not, for this many days at a time."""
AGEING = 0.1
"""The share by which each gauge's own nonlinearity grows in the season."""
YEARLY_K, DAILY_K = 12.0, 8.0
"""The most by which the time of year, and the day's weather, move the temperature."""
GAIN_PER_K, ZERO_PER_K = 1e-4, 2e-6
"""Standard deviations over the gauges."""


class Day(NamedTuple):
    """The conditions of one day of a :class:`Season`.

    Attributes:
        date: the day's date.
        load: the wagon's load over the model's.
        speed_km_h: the mean speed.
        km: the distance run in the day's hours of service.
        temperature_k: the temperature above its mean.
    """

    date: datetime.date
    load: float
    speed_km_h: float
    km: float
    temperature_k: float


@dataclass(frozen=True)
class Season:
    """A simulated wheelset through a season. Every level is an assumption, and none a measurement.

    The wagon is empty on three days in ten, and the speed is from 60 to 140 km/h. The wheels wear fivefold
    out of round and are turned in mid-season, and a flat comes and goes. Each gauge's nonlinearity ages by
    a tenth, and its gain and zero follow the temperature, which moves by up to 20 K.

    Attributes:
        model: an axle on wheels, from :func:`load_model`.
        seed: each seed is another wheelset, with other gauges and other days.
        days: the season's length.
        hours: the hours of service in a day.
        track: the levels within a trip.
        start: the first day's date.

    Example:
        >>> season = Season(load_model("wheelset24"), seed=1, days=60)
        >>> recording = season.record(40, Crack(x_mm=860, depth_mm=3, angle_deg=30))
    """

    model: Model
    seed: int = 0
    days: int = 365
    hours: float = 6.0
    track: Track = field(default_factory=Track)
    start: datetime.date = datetime.date(2026, 3, 1)

    def __post_init__(self) -> None:
        if not self.model.wheel_seats_mm:
            raise InputError("a season is simulated for an axle on wheels, and this model has none")
        whole("the seed", self.seed, 0, 2**24)
        whole("days", self.days, 2, 36500)
        number("hours", self.hours, 1e-3, 24)

    def day(self, day: int) -> Day:
        """The date, load, speed, distance and temperature of a day, counted from 0."""
        rng = np.random.default_rng([self.seed, whole("the day", day, 0, self.days - 1), 3])
        load = rng.uniform(*(EMPTY_LOAD if rng.random() < EMPTY_SHARE else FULL_LOAD))
        speed = rng.uniform(*SPEED_KM_H)
        warmth = YEARLY_K * np.sin(2 * np.pi * day / self.days + self.seed) + DAILY_K * rng.uniform(-1, 1)
        return Day(self.start + datetime.timedelta(int(day)), load, speed, speed * self.hours, float(warmth))

    def record(
        self, day: int, crack: Crack | None = None, *, seconds: float = 20.0, part: int = 0
    ) -> Recording:
        """A day's recording at 1 kHz, with its date, which stands for all of its hours.

        Its white noise is lowered so that ``seconds`` hold as much evidence as ``hours`` would: 20 s at
        0.03 µm/m stand for six hours at 1 µm/m. For the full noise, let ``hours`` be ``seconds / 3600``.

        Args:
            day: counted from 0.
            crack: the crack on that day, if any.
            seconds: the recording's length.
            part: another number gives another stretch of line on the same day.
        """
        today, model = self.day(day), self.model
        count = round(
            RATE_HZ * number("seconds", seconds, 1, MAX_SIMULATED_VALUES / RATE_HZ / len(model.names))
        )
        frequency_hz, patterns = model.frequency_at(today.speed_km_h), load_patterns(model)
        left, right = np.divide(model.wheel_seats_mm, 1e3)
        samples = track_strain(
            self._track(day, frequency_hz, seconds),
            replace(patterns, bending=today.load * patterns.bending),
            None if crack is None else (crack.x_mm / 1e3, today.load * _added_strain(model, crack)),
            (left, right),
            frequency_hz,
            build_structure(model).bending_hz[0],
            count,
            RATE_HZ,
            int(np.random.default_rng([self.seed, day, whole("part", part, 0, 2**53)]).integers(2**53)),
        )
        gain, zero = today.temperature_k * np.random.default_rng([self.seed, 4]).normal(
            size=(2, len(model.names))
        )
        samples = samples * (1 + GAIN_PER_K * gain) + ZERO_PER_K * zero
        started = datetime.datetime.combine(today.date, datetime.time())
        return Recording(model.names, samples, RATE_HZ, "m/m", started=started)

    def _track(self, day: int, frequency_hz: float, seconds: float) -> Track:
        turned, worn = divmod(2 * day / self.days, 1)
        has_flat = np.random.default_rng([self.seed, day // FLAT_DAYS, 5]).random() < 0.5
        return replace(
            self.track,
            wheelset=self.seed,
            wheels=2 * self.seed + int(turned),
            out_of_round_percent=self.track.out_of_round_percent * float(np.interp(worn, (0, 1), WHEEL_WEAR)),
            flat_percent=self.track.flat_percent * has_flat,
            nonlinearity=self.track.nonlinearity * (1 + AGEING * day / self.days),
            delay_deg=self.track.delay_deg * frequency_hz / REFERENCE_HZ,  # a delay is a fixed time
            noise_strain=self.track.noise_strain * float(np.sqrt(seconds / (3600 * self.hours))),
        )


@lru_cache(maxsize=16)
def _added_strain(model: Model, crack: Crack) -> np.ndarray:
    """The harmonics that a crack adds under the model's load at rest, (orders, gauges)."""
    strain = readings(model, crack, 0.0, HARMONICS, harmonic_balance).copy()
    strain[1] -= load_patterns(model).bending
    return strain
