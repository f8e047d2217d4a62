"""The periodic response to one crack."""

import numpy as np

from hotr_core.base.checks import choice, number, whole
from hotr_core.base.errors import InputError
from hotr_core.crack.nodes import snap
from hotr_core.crack.readings import readings, solved_crack
from hotr_core.crack.resolved import Solver
from hotr_core.jobs.simulated import Response
from hotr_core.model.parts import Crack, Model, check_crack
from hotr_core.response.harmonic_balance import HARMONICS, MAX_HARMONICS, harmonic_balance
from hotr_core.response.linear import linear_approximation
from hotr_core.structure.build import build_structure

SOLVERS: dict[str, Solver] = {"exact": harmonic_balance, "linear": linear_approximation}


def simulate(
    model: Model,
    frequency_hz: float,
    crack: Crack | None = None,
    *,
    method: str = "exact",
    reduction: str | None = None,
    harmonics: int = HARMONICS,
) -> Response:
    """Solve for the steady response at the gauges.

    Near a resonance, read the result's ``warnings``: the motion may be unstable, or past the elastic range.

    Args:
        model: from :func:`load_model`.
        frequency_hz: the frequency of the rotation or the load.
        crack: the crack, or None for a sound part. With ``cracks = "mesh"`` it snaps to the mesh.
        method: ``"exact"`` (harmonic balance), ``"linear"`` (the paper's approximation) or ``"time"``
            (generalized-α integration of a reduced model).
        reduction: ``"rb"`` or ``"sub"``, to go through one of the paper's reduced models.
        harmonics: the highest harmonic.
    """
    frequency_hz = number("the frequency in Hz", frequency_hz, 1e-3, 1e6)
    method = choice("method", method, (*SOLVERS, "time"))
    harmonics = whole("harmonics", harmonics, 2, MAX_HARMONICS)
    if crack is not None:
        check_crack(model, crack)
    structure, omega = build_structure(model), 2 * np.pi * frequency_hz
    if crack is not None:
        crack = solved_crack(model, crack)

    if method == "time" or reduction is not None:
        from hotr_core.paper.reduction import reduced_response

        if crack is not None and model.cracks != "mesh":
            raise InputError(
                "time integration and the paper's reduced models split the nodes of the mesh: "
                'set cracks = "mesh" in the model'
            )
        split = None if crack is None else snap(structure, crack)
        values = reduced_response(
            structure, split, frequency_hz, method=method, reduction=reduction or "rb", harmonics=harmonics
        )
    else:
        values = readings(model, crack, omega, harmonics, SOLVERS[method])
    of_strain = np.array(model.measures) == "strain"
    strain = np.where(of_strain, values, np.nan)
    motion = None if of_strain.all() else np.where(of_strain, np.nan, values)
    return Response(
        frequency_hz, crack, model.names, strain, model, method=method, reduction=reduction, motion=motion
    )
