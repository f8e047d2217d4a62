"""How hard the load drives a crack: its stress intensity, K = F σ √(πa)."""

from dataclasses import replace
from typing import Any

import numpy as np

from hotr_core.base.checks import number
from hotr_core.base.shared import memoized
from hotr_core.base.threads import serial_blas
from hotr_core.crack.compliance import geometry_factors
from hotr_core.crack.modal import surface_strain
from hotr_core.model.parts import Crack, Model, check_crack
from hotr_core.response.table import CrackTable
from hotr_core.structure.build import build_structure
from hotr_core.structure.grid import bracket
from hotr_core.structure.sections import sound_fields
from hotr_field.verdict.result import Identification

EDGE_CRACK = np.polynomial.Polynomial([1.122, -1.40, 7.33, -13.08, 14.0])
"""F of an edge crack in pure bending, against its depth over the height. From Tada et al. (2000)."""
KNOTS = np.array([0.08, 0.24, 0.4, 0.53, 0.65, 0.8])
"""The depths, as shares of an axle's wall, at which F is computed. It is close to straight between them."""
RADIUS_STEP = 1.1
"""Sections whose radii are within this factor share their F."""


def stress_intensity(model: Model, crack: Crack, frequency_hz: float = 0.0) -> float:
    """The stress intensity in MPa √m at a crack's deepest point, when the model's cyclic load opens it most.

    This is the amplitude: in rotating bending K runs from −K to K, and only the positive half opens the
    crack. It is proportional to the load. Residual stress, press fits, the part's own weight and the stress
    concentration of a fillet that is finer than the mesh are left out, and each can raise it.

    Args:
        model: from :func:`hotr_core.load_model`.
        crack: its place and depth. It is a straight edge crack in a beam, and a semi-ellipse in an axle.
        frequency_hz: of the rotation or the load; by default the load is static.
    """
    check_crack(model, crack)
    frequency_hz = number("the frequency in Hz", frequency_hz, 0, 1e6)
    grid, x, depth = build_structure(model).grid, crack.x_mm / 1e3, crack.depth_mm / 1e3
    middles = (grid.x[:-1] + grid.x[1:]) / 2
    stress_mpa = np.interp(x, middles, _surface_stress_mpa(model, float(f"{frequency_hz:.4g}")))
    surface = float(np.interp(x, grid.x, grid.r[:, 0]))
    factor = _round_factor(model, surface, depth) if model.is_round else EDGE_CRACK(depth / (2 * surface))
    return float(factor * stress_mpa * np.sqrt(np.pi * depth))


def with_stress_intensity(
    result: Identification, model: Model, table: CrackTable, seen: Any
) -> Identification:
    """The verdict with its crack's stress intensity, under the mean load that the evidence ``seen`` shows."""
    if result.verdict != "crack" or not result.located or result.crack is None:
        return result
    first = seen.values[1, [seen.names.index(name) for name in result.names]]
    load = float(np.median(np.abs(first / table.only(result.names).uncracked)))
    intensity = load * stress_intensity(model, result.crack, table.frequency_hz)
    return replace(result, relative_load=load, stress_intensity_mpa_sqrt_m=intensity)


@memoized(16)
@serial_blas()
def _surface_stress_mpa(model: Model, frequency_hz: float) -> np.ndarray:
    """The amplitude of the sound part's stress along its surface, (slices,)."""
    structure = build_structure(model)
    displacements, _ = sound_fields(structure, 2 * np.pi * frequency_hz)
    return (
        1e3 * model.material.youngs_modulus_gpa * np.abs(surface_strain(structure.grid, displacements)[:, 0])
    )


def _round_factor(model: Model, surface: float, depth: float) -> float:
    """F of a semi-ellipse in an axle whose outer radius is ``surface``, from the two nearest knots."""
    grid = build_structure(model).grid
    bore, thinnest = grid.r[0, -1], grid.r[:, 0].min()
    alike = thinnest * RADIUS_STEP ** round(np.log(surface / thinnest) / np.log(RADIUS_STEP))
    share = depth / (surface - bore)
    knot = int(bracket(KNOTS, share)[0])
    shallower, deeper = (_at_knot(model, alike, KNOTS[k] * (alike - bore)) for k in (knot, knot + 1))
    return float(shallower + (deeper - shallower) * (share - KNOTS[knot]) / (KNOTS[knot + 1] - KNOTS[knot]))


@memoized(256)
@serial_blas()
def _at_knot(model: Model, surface: float, depth: float) -> float:
    grid = build_structure(model).grid
    return float(geometry_factors(grid, model.material, surface, depth, model.crack_aspect)[0])
