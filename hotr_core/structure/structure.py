"""The uncracked structure: what the beam and the axle both become."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hotr_core.base.shared import read_only
from hotr_core.model.parts import Material
from hotr_core.model.sensors import SENSORS
from hotr_core.structure.chain import Chain
from hotr_core.structure.gauges import Gauges
from hotr_core.structure.grid import Grid
from hotr_core.structure.slices import Slices, assemble_slices, fourier

GRAVITY = 9.80665
"""The standard acceleration of free fall, in m/s²."""
BATCH_BYTES = 2**25
"""The largest block that glibc reuses. Fresh pages for each factorisation would cost a fifth of its time."""


@dataclass(frozen=True, eq=False)
class Attachment:
    """A spring or a mass that moves with ``shape · u``, in one Fourier order of one station."""

    station: int
    order: int
    shape: np.ndarray
    stiffness: float = 0.0
    mass: float = 0.0


@dataclass(frozen=True, eq=False)
class Structure:
    """A mesh with its material, supports, load and gauges, in SI units.

    Attributes:
        fixed: the unknowns held at zero, (stations, block).
        load: the nodal forces on sector 0, (stations, block). The sector at angle φ gets them
            a phase φ later, and their tangential part a further quarter of a turn later.
        face_load: the part of ``load`` that acts on the +x face of a crack at each station, (slices, block).
        penalty: the stiffness of a contact between two nodes.
        rayleigh: α and β of the damping C = αM + βK.
        bending_hz: the first two distinct bending frequencies, at which the damping is fitted.
        base_acceleration: of the supports, upwards. The unknowns and the damping are relative to them.
        weight: the forces of gravity on each slice, (slices, 2 block); None if it is left out.
    """

    grid: Grid
    material: Material
    fixed: np.ndarray
    attachments: tuple[Attachment, ...]
    load: np.ndarray
    face_load: np.ndarray
    gauges: Gauges
    penalty: float
    rayleigh: tuple[float, float] = (0.0, 0.0)
    bending_hz: tuple[float, ...] = ()
    base_acceleration: float = 0.0
    weight: np.ndarray | None = None

    @cached_property
    def slices(self) -> Slices:
        """The matrices of the slices."""
        return read_only(assemble_slices(self.grid, self.material, self.fixed))

    def base_readings(self, omega: float) -> np.ndarray:
        """What each ring reads of the supports' own motion, (rings,)."""
        displacement = -self.base_acceleration / omega**2 if omega else 0.0
        return displacement * self.gauges.rates(omega) * [SENSORS[m].is_motion for m in self.gauges.measures]

    def readings(self, outputs: np.ndarray, omega: float) -> np.ndarray:
        """What the gauges read, from harmonics 0..H of a split mesh's outputs: each (H + 1, gauges)."""
        readings = outputs * self.gauges.rates(omega * np.arange(len(outputs)))[:, self.gauges.ring]
        readings[1] += self.base_readings(omega)[self.gauges.ring]
        return readings

    def factors(self, omega: float) -> tuple[complex, complex]:
        """The a and b of D(Ω) = K + iΩC − Ω²M = aK + bM. At rest they are real."""
        alpha, beta = self.rayleigh
        return (1 + 1j * omega * beta, 1j * omega * alpha - omega**2) if omega else (1.0, 0.0)

    def blocks(self, a: complex, b: complex, orders: np.ndarray) -> tuple[np.ndarray, dict[int, np.ndarray]]:
        """aK + bM in the given Fourier orders: the slices, and what is added at single stations."""
        stiffness, mass = self.slices.matrices
        return fourier(self.grid, a * stiffness + b * mass, orders), self.extras(a, b, orders)

    def extras(self, a: complex, b: complex, orders: np.ndarray) -> dict[int, np.ndarray]:
        """What supports and attachments add to aK + bM at single stations, each (orders, block, block)."""
        anchor = a * self.penalty * np.ones((len(orders), 1, 1))
        extras = {int(i): anchor * np.diag(self.fixed[i]) for i in np.flatnonzero(self.fixed.any(axis=1))}
        for part in self.attachments:
            size = (orders == part.order) * (a * part.stiffness + b * part.mass)
            added = size[:, None, None] * np.outer(part.shape, part.shape)
            extras[part.station] = extras.get(part.station, 0) + added
        return extras

    def chain(self, omega: float, orders: np.ndarray) -> Chain:
        """The dynamic stiffness D(Ω) = K + iΩC − Ω²M, factorised.

        Args:
            omega: Ω in rad/s.
            orders: the numbers of waves round the axis, each of which is one system. A beam has only ``[0]``.
        """
        slices, extras = self.blocks(*self.factors(omega), orders)
        return Chain(slices, self.slices.kind, extras)

    def order_batches(self, count: int | None = None) -> list[np.ndarray]:
        """The Fourier orders, or the lowest ``count``, in groups small enough to factorise at once."""
        orders = self.grid.orders[:count]
        each = 3 * 16 * (len(self.grid.x) - 1) * self.grid.block**2  # bytes of a complex Chain
        return np.array_split(orders, -(-len(orders) // max(1, BATCH_BYTES // each)))
