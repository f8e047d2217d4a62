"""The description of a beam."""

from dataclasses import dataclass

import numpy as np

from hotr_core.base.checks import check_fields, items, number, one_of, set_fields, whole, within
from hotr_core.base.errors import InputError
from hotr_core.model.parts import Model

MAX_ELEMENTS = 80_000
SOFTEST_CLAMP = 0.01
"""The least stiffness of a clamp, as a share of the beam's own, EI / L. A softer one is a hinge."""
LOAD_KEYS = ("moment_nm", "force_n", "clamp_acceleration_m_s2")


@dataclass(frozen=True, kw_only=True)
class Beam(Model):
    """A rectangle in plane stress, pinned at mid-height at both ends or clamped at x = 0.

    It has one load: end moments, a force on its top edge, or the motion of its clamp. With ``gravity`` it
    also carries its own weight, downwards. A clamp is rigid, unless it is given a stiffness against turning.
    """

    kind = "beam"
    is_round = False
    length_mm: float = within(1, 1e5)
    height_mm: float = within(0.1, 1e5)
    thickness_mm: float = within(1e-3, 1e5)
    support: str = one_of("pinned", "cantilever", default="pinned")
    moment_nm: float | None = within(1e-9, default=None)
    force_n: float | None = within(1e-9, default=None)
    force_x_mm: float | None = within(default=None)
    clamp_acceleration_m_s2: float | None = within(1e-9, default=None)
    gravity: bool = False
    clamp_stiffness_nm_per_rad: float | None = within(0, 1e18, default=None)

    def __post_init__(self) -> None:
        check_fields(self)
        along, across = items("elements", self.elements, "two counts, [along, across]", 2)
        along, across = whole("elements along", along, 2, 4000), whole("elements across", across, 2, 160)
        set_fields(self, elements=(along, across))
        if along * across > MAX_ELEMENTS:
            raise InputError(f"elements = {[along, across]} is past the limit of {MAX_ELEMENTS:,} elements")
        if not 1 <= self.length_mm / self.height_mm <= 200:
            raise InputError("length_mm must be 1 to 200 times height_mm; are both in millimetres?")
        if not isinstance(self.gravity, bool):
            raise InputError(f"gravity must be true or false, without quotes, not {self.gravity!r}")
        self._check_load()
        self._check_common()
        for gauge in self.gauges:
            if gauge.angle_deg:
                raise InputError(f"gauge {gauge.name} has an angle_deg, but a beam has no angles")

    def _check_load(self) -> None:
        given = [key for key in LOAD_KEYS if getattr(self, key) is not None]
        if not given:
            raise InputError(f"missing key {' or '.join(LOAD_KEYS)}: the beam needs a load")
        if len(given) > 1:
            raise InputError(f"a beam has one load, but {' and '.join(given)} are given")
        for key in ("clamp_acceleration_m_s2", "clamp_stiffness_nm_per_rad"):
            if getattr(self, key) is not None and self.support != "cantilever":
                raise InputError(f'{key} needs support = "cantilever"')
        if self.clamp_stiffness_nm_per_rad is not None:
            softest = SOFTEST_CLAMP * self.bending_stiffness_nm2 / (self.length_mm / 1e3)
            number("clamp_stiffness_nm_per_rad", self.clamp_stiffness_nm_per_rad, softest, np.inf)
        if (self.force_n is None) != (self.force_x_mm is None):
            raise InputError("force_n and force_x_mm go together: give both or neither")
        x_mm = self.force_n and number("force_x_mm", self.force_x_mm, 0, self.length_mm)
        if x_mm == 0 or (x_mm == self.length_mm and self.support == "pinned"):
            raise InputError(f"force_x_mm = {x_mm:g} is at a support, so nothing bends the beam")

    @property
    def bending_stiffness_nm2(self) -> float:
        """EI, in N m²."""
        return self.material.youngs_modulus_gpa * self.thickness_mm * self.height_mm**3 / 12e3

    @property
    def shaken(self) -> bool:
        return self.moment_nm is None

    @property
    def outline_mm(self) -> np.ndarray:
        return np.array([[0, self.length_mm], [self.height_mm / 2] * 2])

    def _wall(self, x_mm: float) -> float:
        return self.height_mm
