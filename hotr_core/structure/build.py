"""From a model to its structure."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.base.threads import serial_blas
from hotr_core.model.parts import Model
from hotr_core.structure.axle import axle_grid, axle_structure
from hotr_core.structure.beam import beam_grid, beam_structure
from hotr_core.structure.grid import Grid
from hotr_core.structure.modes import bending_frequencies
from hotr_core.structure.structure import Structure

_GRIDS: dict[str, Callable[..., Grid]] = {"beam": beam_grid, "axle": axle_grid}
_STRUCTURES: dict[str, Callable[..., Structure]] = {"beam": beam_structure, "axle": axle_structure}


def build_grid(model: Model) -> Grid:
    """The model's own mesh."""
    return _GRIDS[model.kind](model)


def undamped_structure(model: Model, grid: Grid) -> Structure:
    """The model's supports, load and gauges on any mesh of it."""
    return _STRUCTURES[model.kind](model, grid)


@serial_blas()
def damped(structure: Structure) -> Structure:
    """Add the Rayleigh damping that has the material's ratio at the first two bending frequencies."""
    bending_hz = bending_frequencies(structure)
    first, second = 2 * np.pi * np.array(bending_hz)
    beta = 2 * structure.material.damping_ratio / (first + second)
    return replace(structure, rayleigh=(beta * first * second, beta), bending_hz=bending_hz)


@memoized(8)
def build_structure(model: Model) -> Structure:
    """The finite-element model of a part without cracks, in SI units.

    Args:
        model: from ``load_model``.

    Returns:
        Its mesh, supports, load, damping and gauges. The result is remembered, so its arrays are read-only.
    """
    return damped(undamped_structure(model, build_grid(model)))
