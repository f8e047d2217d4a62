"""The models that these tests share. The axles are the built-in ones on coarse meshes."""

from functools import cache

import numpy as np

from hotr_core.crack.nodes import condense
from hotr_core.model.file import load_model
from hotr_core.response.harmonic_balance import harmonic_balance
from hotr_core.structure.build import build_structure

MODELS = {
    "beam": ("beam", {}),
    "odd beam": ("beam", {"elements": [30, 19]}),  # no node at mid-height: springs hold it
    "axle": ("axle", {"elements": [12, 5, 8]}),
    "wheelset": ("wheelset", {"elements": [24, 4, 8], "cracks": "mesh"}),
}


@cache
def model(name):
    source, changes = MODELS[name]
    return load_model(source, **changes)


def structure(name):
    return build_structure(model(name))


def exact(name, crack, frequency_hz, solver=harmonic_balance, harmonics=10):
    """The strain by exact condensation, which shares no solver with the paper's route."""
    condensed = condense(structure(name), crack, 2 * np.pi * frequency_hz, harmonics)
    return condensed.readings(solver(condensed))


def error(strain, reference):
    """The relative error over all gauges."""
    return np.linalg.norm(strain - reference) / np.linalg.norm(reference)
