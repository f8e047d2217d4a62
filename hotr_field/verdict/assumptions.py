"""What the verdicts assume about gauges, models and cracks, in one place."""

import math
from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class Assumptions:
    """The statistical assumptions behind every verdict. None is a measurement on a real axle.

    The limits page gives their reasons, and the calibration page how often the intervals hold under them.
    An error is a standard deviation, and is relative unless it has a unit.

    Attributes:
        gain_error: of a sensor's gain.
        phase_error: of the phase that a channel's delay gives its first harmonic, in radians.
        glued_deg: of a gauge's place round the axle, under a varying load, in degrees.
        model_error: of each harmonic that the model predicts far from a crack, or from a shaker.
        third_error: of the third harmonic that is predicted for a preload, near the crack or far from it.
        third_leak: the third harmonic that a crack has with no preload, as a share of its second.
        first_error: of the change that a crack makes to a first harmonic.
        frequency_error: of the model's natural frequencies.
        shape_error: of a vibration's shape at a node, as a share of the motion elsewhere.
        near_field: the distance from a crack, in diameters, at which the model's error would be as large
            as its prediction.
        nearest: the largest error that closeness to a crack adds.
        track_error: what a gauge's angle and the static table add to a crack's harmonic on the track.
        floor_ppm: the RMS second harmonic that a sound axle may have at each gauge under a varying load, in
            millionths of its first.
        bridge: the size of c in a term cε² that all gauges share. A quarter bridge has −1, a linear one 0.
        closure: the prior of the factor c on a crack's even harmonics, as a sum of Gaussians: each one's
            weight, and its mean and standard deviation for each harmonic. The crack closes fully, mostly,
            in part, or late in the turn, which changes the fourth most.
        preloaded: the probability that a crack under a steady load has a preload.
        largest_preload: the preload is then uniform between plus and minus this share of the dynamic stress.
        preload_error: of the preload that a crack's harmonics show. The stress varies over its face, and an
            open crack softens the part.
        preload_turn_deg: a preload s adds this times s² to the error of a crack's angle, in degrees. It
            changes the shape of the opening, which nearby gauges feel.
        preload_shift: it widens the position's interval by this times s², as a share of the crack's depth.
        preload_deepening: and moves the deep end of the depth's interval by this times the size of s.
        preload_loss: under a preload s, the harmonics are weaker than the closed forms by this times s².
            It and the other errors of a preload are fitted to harmonic balance on the paper's beam and axle.
        factor_error: of the closed form for each harmonic of a preloaded crack, as a share of the second.
        trip_scatter: by how much one crack's signal differs from trip to trip, with the lean and the speed.
        agreement_share: the share of the false-alarm rate that a pool adds by testing its parts.
        credible: the probability that an interval holds.
        misfit_level: a fit is rejected when the right model would fit so badly less often than this.
        third_level: the third harmonic is left out when it would fit so badly less often than this.
        doubtful_level: the opposite sign is tried when it would fit so badly less often than this.
        margin: the difference in deviance from which one explanation clearly beats another.
        parameter_cost: what a free parameter must gain in χ² to pay for itself.
    """

    gain_error: float = 0.03
    phase_error: float = math.radians(1.5)
    glued_deg: float = 1.0
    model_error = MappingProxyType({2: 0.015, 3: 0.04, 4: 0.04})
    third_error: float = 0.15
    third_leak: float = 0.05
    first_error: float = 0.2
    frequency_error: float = 0.005
    shape_error: float = 0.005
    near_field: float = 0.04
    nearest: float = 0.3
    track_error: float = 0.05
    floor_ppm: float = 8.0
    bridge: float = 1.0
    closure: tuple[tuple[float, dict[int, tuple[float, float]]], ...] = (
        (0.68, {2: (1.00, 0.04), 4: (1.00, 0.08)}),
        (0.17, {2: (0.85, 0.07), 4: (0.85, 0.10)}),
        (0.12, {2: (0.65, 0.10), 4: (0.65, 0.12)}),
        (0.03, {2: (0.75, 0.20), 4: (0.40, 0.60)}),
    )
    preloaded: float = 0.5
    largest_preload: float = 0.95
    preload_error: float = 0.04
    preload_turn_deg: float = 1.5
    preload_shift: float = 0.04
    preload_deepening: float = 0.1
    preload_loss: float = 0.15
    factor_error = MappingProxyType({2: 0.04, 3: 0.15, 4: 0.2})
    trip_scatter: float = 0.1
    agreement_share: float = 0.2
    credible: float = 0.95
    misfit_level: float = 1e-3
    third_level: float = 0.01
    doubtful_level: float = 0.2
    margin: float = 8.0
    parameter_cost: float = 5.0


ASSUMED = Assumptions()
CLOSURE = ASSUMED.closure
