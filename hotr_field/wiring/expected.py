"""What a model's gauges should show, and what a load may add to that."""

from dataclasses import dataclass

import numpy as np

from hotr_core.base.shared import memoized
from hotr_core.model.parts import Model
from hotr_core.structure.build import build_structure
from hotr_field.wiring.patterns import load_patterns, sound_reading

LEAN, TWIST = 0.12, 0.015
"""Standard deviations, at the ends of an axle, of a straight-line change of the moment's size and phase."""
BOW = 0.015
"""That of a change in the middle alone, from a lean's own curvature and the axle's weight."""
OVAL = 0.02
"""That of the moment's second wheel order, which the first harmonic cannot be told from."""
HUB = 0.014
"""That of the strain that a wheel's hub adds at the outermost rings, as on the simulated track."""
DETUNING = 0.02
"""That of the natural frequencies: four times what a verdict allows, since a real clamp yields."""
SHAPE = 0.01
"""That of a reading at a node, as a share of the largest of its kind."""
FREE_LOAD = 100.0
"""That of the load's own log size and phase, which are as good as unknown."""
SLOW = 0.4
"""Below this share of its first bending frequency, a wheelset is compared with its shape at rest."""


@dataclass(frozen=True, eq=False)
class Expected:
    """A sound part's first harmonics, and the ways in which the load may change them.

    Attributes:
        first: in SI units, (gauges,).
        doubt: their relative error from being near a node or a wheel, (gauges,).
        gains, phases: patterns that the load may add to the logarithm of their size and to their phase,
            each at one standard deviation, (gauges, patterns). The first is the load's own size or phase.
        along: each gauge's place between the two loads, from −1 to 1, (gauges,).
        rings: the gauges of each ring of two or more, in the model's order. A beam has none.
    """

    first: np.ndarray
    doubt: np.ndarray
    gains: np.ndarray
    phases: np.ndarray
    along: np.ndarray
    rings: tuple[tuple[int, ...], ...]


@memoized(16)
def expected_of(model: Model, frequency_hz: float) -> Expected:
    """What the model's gauges should show at this frequency of the rotation or the load."""
    x, ones = np.array([gauge.x_mm for gauge in model.gauges]), np.ones(len(model.gauges))
    left, right = model.wheel_seats_mm or model.outline_mm[0, [0, -1]]
    along = np.clip(2 * (x - left) / (right - left) - 1, -1, 1)
    ratio = frequency_hz / build_structure(model).bending_hz[0]
    at_rest = bool(model.wheel_seats_mm) and ratio < SLOW
    first = sound_reading(model, 0.0 if at_rest else frequency_hz)
    first = np.where(first == 0, 1e-300, first)
    kinds = np.array(model.measures)
    doubt = SHAPE * np.minimum(np.max(np.abs(first) * (kinds == kinds[:, None]), axis=1) / np.abs(first), 1e4)
    doubt = np.maximum(doubt - 2 * SHAPE, 0)
    gains, phases = [FREE_LOAD * ones], [FREE_LOAD * ones]
    rings: tuple[tuple[int, ...], ...] = ()
    if not at_rest:
        change = np.log((sound_reading(model, frequency_hz * (1 + DETUNING)) + 1e-300) / first)
        doubt = np.hypot(doubt, np.abs(change - np.median(change.real) - 1j * np.median(change.imag)))
    if model.is_round:
        patterns = load_patterns(model)
        rings = tuple(
            tuple(members.tolist())
            for ring in np.unique(patterns.ring)
            if len(members := np.flatnonzero(patterns.ring == ring)) > 1
        )
        if model.wheel_seats_mm:
            doubt = np.hypot(doubt, HUB * np.isin(patterns.ring, [0, patterns.ring.max()]))
        inertia = at_rest * ratio**2
        gains += [LEAN * along, (BOW + inertia) * (1 - along**2)]
        phases += [TWIST * along]
        oval = OVAL * np.exp(2j * np.angle(first))
        for part in (oval.real, oval.imag, oval.real * along, oval.imag * along):
            gains.append(part)
            phases.append(part)
    return Expected(first, doubt, np.transpose(gains), np.transpose(phases), along, rings)
