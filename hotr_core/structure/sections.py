"""All that any crack needs to know of the uncracked structure, for every cross-section at once."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from operator import call

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.base.threads import Progress, serial_blas, silent, thread_map
from hotr_core.structure.chain import on_stations
from hotr_core.structure.structure import Structure

EVALUATE: ContextVar[Callable[..., tuple[np.ndarray, ...]]] = ContextVar("evaluate", default=call)
"""How this module calls its two functions of frequency. A sweep over frequency sets an interpolator."""


@dataclass(frozen=True, eq=False)
class Sections:
    """The uncracked structure as a jump across each station sees it, in the unknowns ``keep``.

    Attributes:
        keep: those of a station's unknowns that may jump.
        stiffness: S = Dg − Dcᵀ D0⁻¹ Dc, (slices, harmonics, orders, keep, keep).
        readout: R, the rings' strain or displacement per jump, (slices, harmonics, orders, keep, rings).
        rates: the factors that turn those into readings, (harmonics, rings).
        force: λ, the load's force across the closed section, tension positive, (slices, keep).
        sound: the first harmonic of each ring's reading at angle 0 without a crack, (rings,).
    """

    keep: np.ndarray
    stiffness: np.ndarray
    readout: np.ndarray
    rates: np.ndarray
    force: np.ndarray
    sound: np.ndarray


@serial_blas()
def solve_sections(
    structure: Structure,
    omega: float,
    harmonics: int,
    keep: Sequence[int] | np.ndarray,
    progress: Progress = silent,
    orders: int | None = None,
) -> Sections:
    """What a jump across each cross-section of the sound part feels, and what the gauges read of it.

    It costs one factorisation for each harmonic and Fourier order, with one adjoint solve for each ring.

    Args:
        structure: from ``build_structure``.
        omega: the angular frequency of the load, in rad/s.
        harmonics: the highest harmonic, H.
        keep: those of a station's unknowns that may jump, such as ``range(4)`` for a beam's top two nodes.
        progress: wraps the loop, as ``progress(items, total, label)``.
        orders: keep only so many of the lowest Fourier orders; by default all.
    """
    grid, kept, evaluate = structure.grid, np.array(keep, int), EVALUATE.get()
    rings = gauge_rows(structure).shape[-1]
    shape = (len(grid.x) - 1, harmonics + 1, len(grid.orders[:orders]), len(kept))
    stiffness, readout = np.empty((*shape, len(kept)), complex), np.empty((*shape, rings), complex)

    def solve(task: tuple[int, np.ndarray]) -> None:
        harmonic, batch = task
        found = evaluate(_across_stations, harmonic * omega, structure, tuple(batch), tuple(keep))
        stiffness[:, harmonic, batch], readout[:, harmonic, batch] = (part.swapaxes(0, 1) for part in found)

    tasks = [(p, batch) for p in range(harmonics, -1, -1) for batch in structure.order_batches(orders)]
    thread_map(solve, tasks, progress, "uncracked model")
    rates = structure.gauges.rates(omega * np.arange(harmonics + 1))
    return Sections(kept, stiffness, readout, rates, *sound_response(structure, omega, kept))


recent_sections = memoized(4)(solve_sections)
""":func:`solve_sections`, remembered: a slider moves the crack and leaves the structure alone."""


def _across_stations(
    omega: float, structure: Structure, orders: tuple, keep: tuple
) -> tuple[np.ndarray, ...]:
    """S and R of :class:`Sections` at one frequency, each (orders, slices, keep, ...)."""
    chain, kept = structure.chain(omega, np.array(orders)), np.array(keep, int)
    found = chain.jump_stiffness(kept), chain.influence(gauge_rows(structure), kept)
    return tuple(part.swapaxes(0, 1) for part in found)


@memoized(4)
def gauge_rows(structure: Structure, smooth: bool = False) -> np.ndarray:
    """Each ring's weights on the free unknowns of the slices, (slices, 2 block, rings)."""
    free = ~np.hstack([structure.fixed[:-1], structure.fixed[1:]])
    return structure.gauges.rows(structure.grid, smooth) * free[..., None]


def sound_response(structure: Structure, omega: float, keep: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The ``force`` and ``sound`` of :class:`Sections`. The load lives in one Fourier order."""
    u, forces = sound_fields(structure, omega)
    outputs = np.tensordot(u, on_stations(gauge_rows(structure)), 2)
    force = (forces + structure.face_load)[:, keep]
    return force, outputs * structure.gauges.rates(omega) + structure.base_readings(omega)


@memoized(4)
def sound_fields(structure: Structure, omega: float) -> tuple[np.ndarray, ...]:
    """The sound part's displacements, (stations, block), and each slice's pull on its left face."""
    return tuple(part[0] for part in EVALUATE.get()(_under_the_load, omega, structure))


def _under_the_load(omega: float, structure: Structure) -> tuple[np.ndarray, ...]:
    chain = structure.chain(omega, np.array([structure.grid.bending_order]))
    u = chain.solve(structure.load[:, None, :, None])
    return u[None, :, 0, :, 0], chain.section_forces(u, np.arange(structure.grid.block))[None, :, 0, :, 0]
