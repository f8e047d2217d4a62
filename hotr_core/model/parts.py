"""What the beam and the axle have in common. Fields carry the names and units of the model file."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from hotr_core.base.checks import check_fields, items, one_of, set_fields, within
from hotr_core.base.errors import InputError
from hotr_core.model.sensors import MEASURES

MAX_GAUGES = 1024
FEWEST_ALONG = 4
"""Resolved cracks are interpolated between the inner stations of the mesh."""


@dataclass(frozen=True)
class Material:
    """Isotropic and elastic, with Rayleigh damping fitted at the first two bending frequencies."""

    youngs_modulus_gpa: float = within(0.01, 2000)
    poisson_ratio: float = within(0, 0.49)
    density_kg_m3: float = within(50, 30000)
    damping_ratio: float = within(0, 0.5)

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True, kw_only=True)
class Gauge:
    """A sensor on a beam or an axle.

    Attributes:
        name: that of its channel in a recording.
        x_mm: its position along the part.
        angle_deg: its position round an axle.
        depth_mm: its distance below the surface, or below a beam's top edge.
        measures: the ``"strain"`` along the part, or a beam's upward ``"displacement"``, ``"velocity"`` or
            ``"acceleration"``.
    """

    name: str
    x_mm: float = within()
    angle_deg: float = within(default=0.0)
    depth_mm: float = within(default=0.0)
    measures: str = one_of(*MEASURES, default="strain")

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip() or not self.name.isprintable():
            raise InputError(f"a gauge's name must be one line of text in quotes, not {self.name!r}")
        set_fields(self, name=self.name.strip())
        check_fields(self, after=f" of gauge {self.name}")


class Closure(NamedTuple):
    """What keeps a crack from opening exactly at zero load, in SI units. :class:`Crack` describes both."""

    preload_pa: float = 0.0
    gap_m: float = 0.0

    @classmethod
    def of(cls, preload_mpa: float, gap_um: float) -> "Closure":
        """From the user's units, checked."""
        return Crack(x_mm=0, depth_mm=0, preload_mpa=preload_mpa, gap_um=gap_um).closure


NO_CLOSURE = Closure()


@dataclass(frozen=True, kw_only=True)
class Crack:
    """A crack in one cross-section of a beam or an axle.

    Attributes:
        x_mm: the position of the section.
        depth_mm: how far the crack reaches below the surface, or below a beam's top edge.
        angle_deg: where its middle is round an axle.
        preload_mpa: a uniform static stress across its plane, such as residual stress. Positive opens it.
        gap_um: how far its faces must close before they touch.
    """

    x_mm: float = within()
    depth_mm: float = within()
    angle_deg: float | None = within(default=None)
    preload_mpa: float = within(-1e4, 1e4, default=0.0)
    gap_um: float = within(0, 1e4, default=0.0)

    def __post_init__(self) -> None:
        check_fields(self, before="the crack's ")

    @property
    def closure(self) -> Closure:
        """The preload in Pa and the gap in m."""
        return Closure(1e6 * self.preload_mpa, 1e-6 * self.gap_um)

    def as_dict(self) -> dict[str, float]:
        """The crack as the command's JSON gives it, without the keys that are at their defaults."""
        return {key: value for key, value in vars(self).items() if value != getattr(Crack, key, None)}

    def __repr__(self) -> str:
        return f"Crack({', '.join(f'{key}={value}' for key, value in self.as_dict().items())})"

    def __str__(self) -> str:
        angle = "" if self.angle_deg is None else f", {self.angle_deg:.0f}°"
        preload = f", with a preload of {self.preload_mpa:g} MPa" if self.preload_mpa else ""
        gap = f", with a gap of {self.gap_um:g} µm" if self.gap_um else ""
        return f"x = {self.x_mm:.1f} mm{angle}, {self.depth_mm:.1f} mm deep{preload}{gap}"


Cracks = Crack | Sequence[Crack] | None
"""What a call takes for its cracks: one, several, or None for a sound part."""


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    """A beam or an axle with its load and gauges, as :func:`load_model` returns it."""

    kind: ClassVar[str]
    is_round: ClassVar[bool]
    """Whether the part turns, so that its gauges and cracks have an angle."""
    material: Material
    gauges: tuple[Gauge, ...]
    elements: tuple[int, ...]
    cracks: str = one_of("mesh", "resolved", default="resolved")

    @property
    def names(self) -> tuple[str, ...]:
        """The gauges' names."""
        return tuple(gauge.name for gauge in self.gauges)

    @property
    def measures(self) -> tuple[str, ...]:
        """What each gauge measures."""
        return tuple(gauge.measures for gauge in self.gauges)

    @property
    def shaken(self) -> bool:
        """Whether a shaker gives the load, which may then have harmonics of its own."""
        return False

    @property
    def crack_aspect(self) -> float:
        """A resolved crack's depth over half its length. A straight crack has no use for it."""
        return 1.0

    @property
    def wheel_seats_mm(self) -> tuple[float, ...]:
        """Where the middle of each wheel is, if the part has any."""
        return ()

    @property
    @abstractmethod
    def outline_mm(self) -> np.ndarray:
        """The corners of the upper outline: x, and the distance from the axis, (2, corners)."""

    @abstractmethod
    def _wall(self, x_mm: float) -> float:
        """How much material lies below the surface, in mm."""

    def frequency_at(self, speed_km_h: float) -> float:
        """The rotation frequency in Hz at a speed of travel."""
        raise InputError("a speed in km/h needs a model with [wheels]; give the frequency in Hz instead")

    def _check_common(self) -> None:
        set_fields(self, gauges=items("gauges", self.gauges, "gauges"))
        if self.cracks == "resolved" and self.elements[0] < FEWEST_ALONG:
            raise InputError(
                f"resolved cracks need at least {FEWEST_ALONG} elements along, not {self.elements[0]}"
            )
        if not 1 <= len(self.gauges) <= MAX_GAUGES:
            raise InputError(f"a model needs 1 to {MAX_GAUGES} [[gauges]], not {len(self.gauges)}")
        start, end = self.outline_mm[0, [0, -1]]
        seen = set()
        for gauge in self.gauges:
            if gauge.name.casefold() in seen:
                raise InputError(f"two gauges are named {gauge.name} (letter case does not count)")
            seen.add(gauge.name.casefold())
            off = f"gauge {gauge.name} is off the {self.kind}"
            if not start <= gauge.x_mm <= end:
                raise InputError(f"{off}: x_mm = {gauge.x_mm:g} is outside {start:g} to {end:g} mm")
            if not 0 <= gauge.depth_mm <= (wall := self._wall(gauge.x_mm)):
                raise InputError(f"{off}: depth_mm = {gauge.depth_mm:g} is outside 0 to {wall:g} mm")


def check_crack(model: Model, crack: Crack) -> None:
    """Refuse a crack that is outside the part or goes through it."""
    start, end = model.outline_mm[0, [0, -1]]
    if not start < crack.x_mm < end:
        raise InputError(
            f"the crack is outside the {model.kind}: "
            f"x_mm = {crack.x_mm:g} is not between {start:g} and {end:g}"
        )
    if crack.depth_mm <= 0:
        raise InputError(f"the crack's depth_mm must be positive, not {crack.depth_mm:g}")
    if crack.depth_mm >= (wall := model._wall(crack.x_mm)):
        raise InputError(
            f"the crack goes through the {model.kind}: depth_mm = {crack.depth_mm:g}, "
            f"but there is only {wall:g} mm of material below the surface"
        )
    if crack.angle_deg and not model.is_round:
        raise InputError("a crack in a beam has no angle_deg")
