"""What a gauge reads of a crack close by.

Within a few elements of a crack the working mesh blurs its strain field. That part of the field is static,
so one static solve on a finer mesh corrects every frequency:

    R(Ω) = R_fine(0) + [R_mesh(Ω) − R_mesh(0)]
"""

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.base.threads import Progress, thread_map
from hotr_core.structure.band import BandedSystem
from hotr_core.structure.grid import Grid, parts_of, subdivided
from hotr_core.structure.sections import gauge_rows
from hotr_core.structure.structure import Structure

ELEMENTS_PER_DIAMETER = 48
SECTORS = 108
MOST_STATIONS = 400
"""The fine mesh: its elements across the least diameter, its least sectors, and about its most stations."""


@memoized(4)
def fine_grid(grid: Grid) -> Grid:
    """A mesh of the same part with elements of about a fiftieth of its diameter at the surface."""
    size = grid.size().min() / ELEMENTS_PER_DIAMETER
    along = max(size, np.ptp(grid.x) / MOST_STATIONS)
    parts, shares = grid.refinement(parts_of(np.diff(grid.x), along), size / 2)
    x = subdivided(grid.x, parts)
    r = np.interp(x, grid.x, grid.r[:, 0])[:, None] - np.interp(x, grid.x, grid.wall)[:, None] * shares
    return grid.remeshed(x, r, max(SECTORS, grid.sectors))


def static_readout(fine: Structure, progress: Progress) -> np.ndarray:
    """R_n(0) for axial jumps, (slices, orders, layers, rings)."""
    rows, band = gauge_rows(fine, smooth=True), BandedSystem(fine.grid, fine.slices)
    parts = thread_map(
        lambda order: band.influence(order, fine.extras(1, 0, np.array([order])), rows),
        fine.grid.orders,
        progress,
        "near field",
    )
    return np.stack(parts, axis=1)
