"""The periodic response to given cracks."""

from typing import Any

import numpy as np

from hotr_core.base.checks import choice, frequency, whole
from hotr_core.base.errors import InputError
from hotr_core.crack.nodes import snap
from hotr_core.crack.placing import solved_cracks
from hotr_core.crack.readings import crack_problem, solved_readings
from hotr_core.crack.static import check_method, has_static_loads
from hotr_core.jobs.simulated import Response
from hotr_core.model.parts import Crack, Cracks, Model
from hotr_core.response.harmonic_balance import HARMONICS, MAX_HARMONICS, harmonic_balance
from hotr_core.response.linear import linear_approximation
from hotr_core.response.problem import Solver
from hotr_core.structure.build import build_structure

SOLVERS: dict[str, Solver] = {"exact": harmonic_balance, "linear": linear_approximation}


def simulate(
    model: Model,
    frequency_hz: float,
    crack: Cracks = None,
    *,
    method: str = "exact",
    reduction: str | None = None,
    harmonics: int = HARMONICS,
) -> Response:
    """Solve for the steady response at the gauges.

    Read the result's ``warnings``. Near a resonance the motion may be unstable, or past the elastic range,
    and a static load may keep a crack from opening or from closing.

    Args:
        model: from :func:`load_model`.
        frequency_hz: the frequency of the rotation or the load.
        crack: a crack, a list of several to solve together, or None for a sound part. With
            ``cracks = "mesh"`` each snaps to the mesh.
        method: ``"exact"`` (harmonic balance), ``"linear"`` (the paper's approximation) or ``"time"``
            (generalized-α integration of a reduced model).
        reduction: ``"rb"`` or ``"sub"``, to go through one of the paper's reduced models.
        harmonics: the highest harmonic.
    """
    frequency_hz, method = frequency(frequency_hz), choice("method", method, (*SOLVERS, "time"))
    harmonics = whole("harmonics", harmonics, 2, MAX_HARMONICS)
    cracks = solved_cracks(model, crack)
    check_method(method, *(each.closure for each in cracks))
    how: dict[str, Any] = {"method": method, "reduction": reduction}
    if method == "time" or reduction is not None:
        values = _reduced(model, frequency_hz, cracks, harmonics, **how)
    else:
        values = solved_readings(model, cracks, 2 * np.pi * frequency_hz, harmonics, SOLVERS[method])
    of_strain = np.array(model.measures) == "strain"
    strain = np.where(of_strain, values, np.nan)
    motion = None if of_strain.all() else np.where(of_strain, np.nan, values)
    first, others = cracks[0] if cracks else None, cracks[1:]
    return Response(frequency_hz, first, model.names, strain, model, motion=motion, others=others, **how)


def _reduced(
    model: Model, frequency_hz: float, cracks: tuple[Crack, ...], harmonics: int, **how: Any
) -> np.ndarray:
    """The readings through one of the paper's reduced models, which takes static loads as its clearance."""
    from hotr_core.paper.reduction import reduced_response

    if cracks and model.cracks != "mesh":
        raise InputError(
            "time integration and the paper's reduced models split the nodes of the mesh: "
            'set cracks = "mesh" in the model'
        )
    structure = build_structure(model)
    loaded = has_static_loads(structure, *(crack.closure for crack in cracks))
    clearance = crack_problem(model, frequency_hz, cracks, 1).clearance if loaded else 0.0
    split = [snap(structure, crack) for crack in cracks]
    return reduced_response(structure, split, frequency_hz, harmonics=harmonics, clearance=clearance, **how)
