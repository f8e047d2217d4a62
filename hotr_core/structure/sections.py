"""All that any crack needs to know of the uncracked structure, for every cross-section at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.base.threads import Progress, serial_blas, silent, thread_map
from hotr_core.structure.chain import on_stations
from hotr_core.structure.structure import Structure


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
    """One factorisation for each harmonic and Fourier order, with one adjoint solve for each ring.

    ``orders`` leaves out all but so many of the lowest.
    """
    grid, kept = structure.grid, np.array(keep, int)
    rows = gauge_rows(structure)
    shape = (len(grid.x) - 1, harmonics + 1, len(grid.orders[:orders]), len(kept))
    stiffness, readout = np.empty((*shape, len(kept)), complex), np.empty((*shape, rows.shape[-1]), complex)

    def solve(task: tuple[int, np.ndarray]) -> None:
        harmonic, batch = task
        chain = structure.chain(harmonic * omega, batch)
        stiffness[:, harmonic, batch] = chain.jump_stiffness(kept)
        readout[:, harmonic, batch] = chain.influence(rows, kept)

    tasks = [(p, batch) for p in range(harmonics, -1, -1) for batch in structure.order_batches(orders)]
    thread_map(solve, tasks, progress, "uncracked model")
    rates = structure.gauges.rates(omega * np.arange(harmonics + 1))
    return Sections(kept, stiffness, readout, rates, *sound_response(structure, omega, kept))


recent_sections = memoized(4)(solve_sections)
"""Likewise, but remembered: a slider moves the crack and leaves the structure alone."""


def gauge_rows(structure: Structure, smooth: bool = False) -> np.ndarray:
    """Each ring's weights on the free unknowns of the slices, (slices, 2 block, rings)."""
    return structure.on_free(structure.gauges.rows(structure.grid, smooth))


def sound_response(structure: Structure, omega: float, keep: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The ``force`` and ``sound`` of :class:`Sections`. The load lives in one Fourier order."""
    chain = structure.chain(omega, np.array([structure.grid.bending_order]))
    u = chain.solve(structure.load[:, None, :, None])
    outputs = np.tensordot(u[:, 0, :, 0], on_stations(gauge_rows(structure)), 2)
    force = chain.section_forces(u, keep)[:, 0, :, 0] + structure.face_load[:, keep]
    return force, outputs * structure.gauges.rates(omega) + structure.base_readings(omega)
