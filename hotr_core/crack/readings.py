"""What the gauges read with given cracks, of either kind."""

import numpy as np

from hotr_core.base.checks import frequency, whole
from hotr_core.base.errors import InputError
from hotr_core.crack.placing import solved_cracks
from hotr_core.crack.sites import blended, crack_sites
from hotr_core.model.parts import Crack, Cracks, Model
from hotr_core.response.harmonic_balance import HARMONICS, MAX_HARMONICS
from hotr_core.response.problem import Condensed, Solver, jumps_from_rest
from hotr_core.structure.build import build_structure
from hotr_core.structure.sections import sound_response


def crack_problem(model: Model, frequency_hz: float, crack: Cracks, harmonics: int = HARMONICS) -> Condensed:
    """The equations of a model's cracks, condensed onto the jumps across their faces.

    Solve them with ``harmonic_balance``, under its contact law or your own, and turn the jumps into what
    the gauges read with the problem's ``readings``.

    With ``cracks = "mesh"`` the jumps are in m, and go by crack, by split node from the surface down, and by
    component: the gap, the sliding towards the surface, and on an axle the sliding round it. The problem's
    ``normal`` lists the gaps. A resolved crack does not slide: its jumps are the sizes of its opening shapes.

    Args:
        model: from ``load_model``.
        frequency_hz: of the rotation or the load.
        crack: a ``Crack``, or a list of several.
        harmonics: the highest harmonic.
    """
    if not (cracks := solved_cracks(model, crack)):
        raise InputError("a sound part has no jumps to solve for: give a crack")
    omega, harmonics = 2 * np.pi * frequency(frequency_hz), whole("harmonics", harmonics, 1, MAX_HARMONICS)
    return blended(crack_sites(model, cracks, omega, harmonics)).problem


def readings(model: Model, crack: Cracks, omega: float, harmonics: int, solver: Solver) -> np.ndarray:
    """Y_p of each gauge in SI units, counted from the part at rest, (harmonics + 1, gauges)."""
    return solved_readings(model, solved_cracks(model, crack), omega, harmonics, solver)


def solved_readings(
    model: Model, cracks: tuple[Crack, ...], omega: float, harmonics: int, solver: Solver
) -> np.ndarray:
    """:func:`readings` for cracks that have been through ``solved_cracks``."""
    if cracks:
        sites = crack_sites(model, cracks, omega, harmonics)
        return np.sum(
            [s.share * s.problem.readings(jumps_from_rest(solver, s.problem)) for s in sites], axis=0
        )
    structure = build_structure(model)
    values = np.zeros((harmonics + 1, len(model.gauges)), complex)
    sound = sound_response(structure, omega, structure.grid.axial)[1]
    values[1] = sound[structure.gauges.ring] * structure.gauges.turn(structure.grid)
    return values
