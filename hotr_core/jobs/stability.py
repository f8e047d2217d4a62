"""Whether a simulated motion can occur: is it stable, and does the material stay elastic?"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hotr_core.base.threads import serial_blas
from hotr_core.crack.modal import LowModes, low_modes, surface_strain
from hotr_core.crack.sites import crack_sites
from hotr_core.model.parts import Crack, Model
from hotr_core.response.floquet import floquet_multipliers
from hotr_core.response.harmonic_balance import harmonic_balance_or_nan
from hotr_core.response.linear import linear_approximation
from hotr_core.structure.build import build_structure
from hotr_core.structure.grid import Grid
from hotr_core.structure.sections import sound_fields
from hotr_core.structure.structure import Structure

MODES = (40, 100)
REACH = 3
"""The fewest of MODES are kept that reach this many times the frequency of the load."""
INSTANTS = 128
"""A peak is sought at this many instants of a period."""
NEUTRAL = 1e-7
"""A multiplier this close to 1 is 1, but for round-off."""
ELASTIC_STRAIN = 0.005
"""In steel this is a stress of 1,050 MPa: past the yield of all but the hardest grades."""


@dataclass(frozen=True)
class Stability:
    """The judgement of one periodic motion.

    Attributes:
        stable: whether a small disturbance dies away; None if that was not judged.
        multiplier: the size of the largest Floquet multiplier, if it is known.
        reason: why the motion was not judged.
    """

    stable: bool | None
    multiplier: float | None = None
    reason: str = ""

    @classmethod
    def of(cls, multiplier: float) -> "Stability":
        """The judgement that a multiplier gives."""
        if abs(multiplier - 1) <= NEUTRAL:
            return cls(None, multiplier, "without damping a disturbance neither grows nor dies away")
        return cls(multiplier < 1, multiplier)

    def __str__(self) -> str:
        if self.stable is None:
            return f"Stability was not judged: {self.reason}."
        if self.multiplier is None:
            return "The motion is stable."
        verdict = "stable" if self.stable else "UNSTABLE"
        return f"The motion is {verdict}: its largest Floquet multiplier is {self.multiplier:.4f}."


@serial_blas()
def examine_motion(
    model: Model, hz: float, cracks: tuple[Crack, ...], harmonics: int, method: str, reduction: str | None
) -> tuple[Stability, float]:
    """The stability of what :func:`simulate` gives for these arguments, and its largest nominal strain.

    That strain is the surface's, without the field round a crack itself: the sound part's, plus what the
    cracks drive in the lowest modes. For a reduced model it is the sound part's alone.
    """
    structure, omega = build_structure(model), 2 * np.pi * hz
    strain = np.zeros((harmonics + 1, len(structure.grid.x) - 1, 2), complex)
    strain[1] = surface_strain(structure.grid, sound_fields(structure, omega)[0])
    if not cracks:
        stability = Stability.of(_free_decay(structure, omega))
    elif method == "time":  # it raises an error where the motion is unstable
        stability = Stability(True)
    elif reduction is not None:
        stability = Stability(None, reason="a reduced model's motion is judged only by time integration")
    else:  # the modes' strain is known at angle 0, so the first crack is turned there
        first = cracks[0].angle_deg or 0
        turned = tuple(replace(crack, angle_deg=(crack.angle_deg or 0) - first) for crack in cracks)
        stability, driven = _breathing(model, turned, omega, harmonics, exact=method == "exact")
        strain += driven
    return stability, _nominal(structure.grid, peaks(strain))


def _breathing(
    model: Model, cracks: tuple[Crack, ...], omega: float, harmonics: int, exact: bool
) -> tuple[Stability, np.ndarray | float]:
    """The stability, and the strain that the cracks drive in the modes, (H + 1, slices, 2)."""
    modes, strain, multiplier = enough_modes(build_structure(model), omega), 0.0, 0.0
    for site in crack_sites(model, cracks, omega, harmonics):
        share, problem, closed = site.share, site.problem, modes.across(site)
        jumps = harmonic_balance_or_nan(problem) if exact else linear_approximation(problem)
        if np.isnan(jumps).any():
            return Stability(None, reason="harmonic balance did not find the motion a second time"), 0.0
        strain += share * np.tensordot(closed.swing(jumps, omega)[:, : len(modes.omega)], modes.strain, 1)
        if exact:
            multiplier += share * float(np.abs(floquet_multipliers(problem, jumps, closed, omega)).max())
    if not exact:
        return Stability(None, reason="the linear approximation is not a motion of the cracked part"), strain
    if (reach := modes.omega[-1] / REACH) < omega:
        return Stability(None, reason=f"the modes kept serve only up to {reach / 2 / np.pi:.0f} Hz"), strain
    return Stability.of(multiplier), strain


def enough_modes(structure: Structure, omega: float) -> LowModes:
    """The modes by which a motion at this frequency is judged."""
    for count in MODES:
        if (modes := low_modes(structure, count)).omega[-1] >= REACH * omega:
            break
    return modes


def peaks(harmonics: np.ndarray) -> np.ndarray:
    """The largest size, (...), that each signal with these harmonics, (H + 1, ...), takes in a period."""
    turns = np.exp(2j * np.pi * np.outer(np.arange(INSTANTS) / INSTANTS, np.arange(len(harmonics))))
    return np.abs(np.tensordot(turns, harmonics, 1).real).max(axis=0)


def _nominal(grid: Grid, strain: np.ndarray) -> float:
    """The largest median of the strain, (slices, 2), over half a thickness. It skips a loaded node's peak."""
    slices = len(grid.x) - 1
    span = int(np.clip(slices * grid.size().min() / 2 / np.ptp(grid.x), 1, slices))
    return float(np.median(sliding_window_view(strain, span, axis=0), axis=-1).max())


def _free_decay(structure: Structure, omega: float) -> float:
    """The largest multiplier of a linear part. Rayleigh damping lets the lowest mode ring longest."""
    (alpha, beta), squared = structure.rayleigh, low_modes(structure, 1).omega[0] ** 2
    return float(np.exp(2 * np.pi / omega * np.roots([1, alpha + beta * squared, squared]).real.max()))
