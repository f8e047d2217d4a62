"""Natural frequencies of a model, sound or with a crack held open."""

import numpy as np

from hotr_core.base.checks import whole
from hotr_core.base.threads import serial_blas
from hotr_core.crack.held_open import mesh_frequencies, resolved_frequencies
from hotr_core.crack.nodes import snap
from hotr_core.crack.placing import solved_cracks
from hotr_core.model.parts import Cracks, Model
from hotr_core.structure.build import build_structure
from hotr_core.structure.modes import lowest_modes


@serial_blas()
def natural_frequencies(model: Model, count: int = 8, *, crack: Cracks = None) -> np.ndarray:
    """The lowest undamped frequencies in Hz, ascending, a double mode twice.

    Args:
        model: from :func:`load_model`.
        count: how many.
        crack: a crack, or a list of several, held open like a saw cut of no width. With ``cracks = "mesh"``
            it snaps to the mesh. A resolved crack only opens and does not slide, so it leaves torsion alone.
    """
    count = whole("count", count, 1, 100)
    cracks, structure = solved_cracks(model, crack), build_structure(model)
    if not cracks:
        return np.array([mode.frequency_hz for mode in lowest_modes(structure, count)])
    if model.cracks == "mesh":
        return mesh_frequencies(structure, [snap(structure, each) for each in cracks], count)
    return resolved_frequencies(structure, cracks, model.crack_aspect, count)
