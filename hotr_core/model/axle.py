"""The description of an axle."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hotr_core.base.checks import check_fields, checked_by, items, number, one_of, set_fields, whole, within
from hotr_core.base.errors import InputError
from hotr_core.model.parts import Model

MAX_UNKNOWNS = 3_000_000
WIDEST_BORE = 0.98
"""As a share of the least diameter."""
SUPPORT_KEYS = {"cantilever": ("moment_nm",), "four-point": ("axle_load_t", "journals_mm", "wheels")}


def _pair(key: str, value: object) -> tuple[float, float]:
    left, right = (number(key, x) for x in items(key, value, "two positions, [left, right]", 2))
    if left >= right:
        raise InputError(f"{key} must give the left position first, then the right")
    return left, right


@dataclass(frozen=True, kw_only=True)
class Wheels:
    """Two equal, rigid wheels at ``x_mm``, which touch the rails at ``rails_mm``."""

    x_mm: tuple[float, float] = checked_by(_pair)
    rails_mm: tuple[float, float] = checked_by(_pair)
    diameter_mm: float = within(10, 1e4)
    mass_kg: float = within(0, 1e5)
    tilt_inertia_kg_m2: float = within(0, 1e5)
    spin_inertia_kg_m2: float = within(0, 1e5)

    def __post_init__(self) -> None:
        check_fields(self, after=" of the wheels")


@dataclass(frozen=True, kw_only=True)
class Disc:
    """A rigid gear or brake disc, on a seat ``width_mm`` long whose middle is at ``x_mm``."""

    x_mm: float = within()
    width_mm: float = within(0, 1e5)
    mass_kg: float = within(0, 1e5)
    tilt_inertia_kg_m2: float = within(0, 1e5, default=0.0)
    spin_inertia_kg_m2: float = within(0, 1e5, default=0.0)

    def __post_init__(self) -> None:
        check_fields(self, after=" of a disc")


@dataclass(frozen=True, kw_only=True)
class Axle(Model):
    """A body of revolution: a cantilever under an end moment, or a wheelset in four-point bending."""

    kind = "axle"
    is_round = True
    profile_mm: tuple[tuple[float, float], ...]
    bore_mm: float = within(0)
    support: str = one_of(*SUPPORT_KEYS)
    moment_nm: float | None = within(1e-9, default=None)
    axle_load_t: float | None = within(1e-6, 1000, default=None)
    journals_mm: tuple[float, float] | None = checked_by(_pair, default=None)
    wheels: Wheels | None = None
    spacing: str | None = one_of("equal", "shoulders", default=None)
    crack_aspect_ratio: float = within(0.2, 1.5, default=0.8)
    discs: tuple[Disc, ...] = checked_by(lambda key, value: items(key, value, "[[discs]] tables"), default=())

    def __post_init__(self) -> None:
        check_fields(self)
        self._check_profile()
        self._check_support()
        along, through, around = items("elements", self.elements, "three counts, [along, through, around]", 3)
        along, around = whole("elements along", along, 2, 2000), whole("elements around", around, 4, 720)
        set_fields(self, elements=(along, whole("elements through the wall", through, 2, 32), around))
        if 3 * (along + 1) * (through + 1) * around > MAX_UNKNOWNS:
            raise InputError(
                f"elements = {list(self.elements)} is past the limit of {MAX_UNKNOWNS:,} unknowns"
            )
        if self.spacing == "equal" and self.support != "cantilever":
            raise InputError('spacing = "equal" is for cantilevers; a wheelset needs nodes at its supports')
        self._check_common()
        for gauge in self.gauges:
            if gauge.measures != "strain":
                raise InputError(
                    f"gauge {gauge.name} measures {gauge.measures}, but an axle takes strain gauges only: "
                    "the motion of a turning sensor is not modelled"
                )

    def _check_profile(self) -> None:
        points = [
            items("each point of profile_mm", point, "two numbers, [x, diameter]", 2)
            for point in items("profile_mm", self.profile_mm, "[x, diameter] points")
        ]
        profile = tuple(
            (number("an x in profile_mm", x, -1e5, 1e5), number("a diameter in profile_mm", diameter, 1, 1e4))
            for x, diameter in points
        )
        if not 2 <= len(profile) <= 1000:
            raise InputError(f"profile_mm needs 2 to 1000 points, not {len(profile)}")
        x, diameters = zip(*profile, strict=True)
        for before, after in pairwise(x):
            if after < before:
                raise InputError(f"x must not decrease along profile_mm, but {after:g} follows {before:g}")
        if x[0] == x[1] or x[-1] == x[-2] or any(a == b for a, b in zip(x, x[2:], strict=False)):
            raise InputError("a step in profile_mm is two points at one x, with some length on either side")
        if not 0.5 <= (x[-1] - x[0]) / min(diameters) <= 200:
            raise InputError("profile_mm must be 0.5 to 200 diameters long; is all of it in millimetres?")
        set_fields(self, profile_mm=profile)
        if self.bore_mm > WIDEST_BORE * min(diameters):
            raise InputError(
                f"bore_mm = {self.bore_mm:g} leaves no wall where the diameter is {min(diameters):g}"
            )

    def _check_support(self) -> None:
        for support, keys in SUPPORT_KEYS.items():
            for key in keys:
                if support == self.support and getattr(self, key) is None:
                    raise InputError(f'missing key {key}, which support = "{support}" needs')
                if support != self.support and getattr(self, key) is not None:
                    raise InputError(f'{key} belongs to support = "{support}", not "{self.support}"')
        places = [("the seat of a disc", seat) for seat in self.disc_seats_mm]
        if self.wheels is not None and self.journals_mm is not None:
            places += [("journals_mm", self.journals_mm), ("rails_mm", self.wheels.rails_mm)]
            places += [("the wheels' x_mm", self.wheels.x_mm)]
            if np.allclose(self.journals_mm, self.wheels.rails_mm, rtol=0, atol=1):
                raise InputError("journals_mm are right above rails_mm, so nothing bends the axle")
        start, end = self.outline_mm[0, [0, -1]]
        for key, (left, right) in places:
            if left < start or right > end:
                raise InputError(f"{key} = [{left:g}, {right:g}] is off the axle, {start:g} to {end:g} mm")

    @property
    def wheel_seats_mm(self) -> tuple[float, ...]:
        return () if self.wheels is None else self.wheels.x_mm

    @property
    def disc_seats_mm(self) -> tuple[tuple[float, float], ...]:
        """Where the seat of each gear or brake disc begins and ends."""
        return tuple((disc.x_mm - disc.width_mm / 2, disc.x_mm + disc.width_mm / 2) for disc in self.discs)

    @property
    def crack_aspect(self) -> float:
        return self.crack_aspect_ratio

    def frequency_at(self, speed_km_h: float) -> float:
        """The rotation frequency in Hz at a speed of travel."""
        if self.wheels is None:
            return super().frequency_at(speed_km_h)
        speed_m_s = number("the speed in km/h", speed_km_h, 0.1, 2000) / 3.6
        return speed_m_s / (math.pi * self.wheels.diameter_mm / 1e3)

    @property
    def outline_mm(self) -> np.ndarray:
        return np.transpose(self.profile_mm) / [[1], [2]]

    def _wall(self, x_mm: float) -> float:
        return float(np.interp(x_mm, *self.outline_mm)) - self.bore_mm / 2
