"""Before any recording: what a test would reveal, and where its gauges should go."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, product

import numpy as np

from hotr_core.base.checks import choice, items, number, whole
from hotr_core.base.errors import InputError
from hotr_core.model.parts import Gauge, Model
from hotr_core.structure.build import build_grid
from hotr_field.planning.placement import choose_gauges, choose_rings, ring_angles
from hotr_field.signals.trip import MOST_GAUGES
from hotr_field.tables.nearby import static_table
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.verdict.blind import planned_harmonic
from hotr_field.verdict.detection import FALSE_ALARM, check_false_alarm
from hotr_field.verdict.evidence import Load
from hotr_field.verdict.measurement import can_be_blind
from hotr_field.verdict.observation import loaded_gauges
from hotr_field.verdict.reach import DISTORTION, steady_sensitivity
from hotr_field.verdict.search import search_of
from hotr_field.verdict.sensitivity import Sensitivity, white_noise_variance
from hotr_field.verdict.steady import NOT_BLIND
from hotr_field.verdict.tables import steady_table
from hotr_field.wiring.patterns import load_patterns, loaded_patterns

DRAWS = 64
"""The number of neighbouring frequencies from which a planned recording is taken to learn its noise."""
SITES, ANGLES = 16, 12
RING = 4
"""The gauges in a ring on the track. Three detect a crack, but leave its place and depth nearly open."""
HUB_MM = 150
"""No gauge is proposed within this distance of the middle of a wheel."""


def sensitivity(
    model: Model,
    frequency_hz: float,
    *,
    noise_percent: float,
    samples: float,
    false_alarm: float = FALSE_ALARM,
    distortion_percent: float | None = None,
    load: str = "steady",
    floor_ppm: float | None = None,
) -> Sensitivity:
    """The probability of detection for a planned recording.

    Args:
        model: from :func:`load_model`.
        frequency_hz: the rotation frequency.
        noise_percent: white noise, as a share of each gauge's RMS reading.
        samples: the length of the record, per gauge.
        false_alarm: how often a sound part may be called cracked.
        distortion_percent: a shaker's own second harmonic, as a share of its first; by default 1. Even at
            0, what looks like distortion is not counted, since the verdict cannot know that there is none.
        load: ``"steady"``, or ``"varying"`` as on the track. The frequency then plays no part.
        floor_ppm: the systematic error that is allowed for, as in :func:`identify`.
    """
    variance = white_noise_variance(noise_percent, samples)
    check_false_alarm(false_alarm)
    distortion = DISTORTION
    if distortion_percent is not None:
        distortion = number("the distortion in percent", distortion_percent, 0, 100) / 100
        if distortion and not model.shaken:
            raise InputError("distortion needs a shaker: a beam with force_n or clamp_acceleration_m_s2")
    floor = None if floor_ppm is None else number("the floor in ppm", floor_ppm, 0, 1e5)
    if _varying(model, frequency_hz, load):
        return _on_the_track(model, variance, false_alarm, ASSUMED.floor_ppm if floor is None else floor)
    table = steady_table(model, frequency_hz)
    names, variance = loaded_gauges(table), variance + (1e-6 * (floor or 0)) ** 2
    search, variances = search_of(table, names), np.full(len(names), variance)
    return steady_sensitivity(search, variances, DRAWS, false_alarm, distortion=distortion)


def place_gauges(
    model: Model,
    frequency_hz: float,
    count: int,
    *,
    x_mm: Sequence[float] | None = None,
    load: str = "steady",
) -> Model:
    """The model with ``count`` surface gauges, placed so that the worst-seen cracks are seen best.

    Args:
        model: from :func:`load_model`. The new gauges measure what its own do, whose places are not used.
            If those are of several kinds, each new one may be of any of them.
        frequency_hz: the frequency of the rotation or the load.
        count: how many gauges to place. Under a shaker, they are placed to tell a crack from its distortion.
        x_mm: up to 40 positions where a gauge may go. By default 16 along the part, clear of any wheels.
        load: ``"steady"``, or ``"varying"`` as on the track. The gauges then go in rings of about four.
    """
    grid, varying = build_grid(model), _varying(model, frequency_hz, load)
    if x_mm is None:
        centres = 500 * (grid.x[:-1] + grid.x[1:])
        wheels = getattr(model, "wheels", None)
        if wheels is not None:
            centres = centres[np.abs(centres[:, None] - wheels.x_mm).min(axis=1) > HUB_MM]
        x_mm = (
            np.unique(centres[((np.arange(SITES) + 0.5) * len(centres) / SITES).astype(int)])
            .round(3)
            .tolist()
        )
    if not 1 <= len(items("x_mm", x_mm, "positions")) <= 40:
        raise InputError(f"x_mm must hold 1 to 40 positions, not {len(x_mm)}")
    if varying:
        return _in_rings(model, whole("count", count, RING, MOST_GAUGES), sorted(set(x_mm)))
    angles = 360 * np.arange(ANGLES) / ANGLES if grid.sectors > 1 else [0.0]
    places = product(sorted(set(x_mm)), angles, dict.fromkeys(model.measures))
    sites = tuple(
        Gauge(name=f"site {k}", x_mm=x, angle_deg=angle, measures=kind)
        for k, (x, angle, kind) in enumerate(places)
    )
    count = whole("count", count, 1, len(sites))
    if count == 1 and model.shaken:
        raise InputError("one sensor cannot tell a crack from the shaker's distortion: place two or more")
    chosen = choose_gauges(steady_table(replace(model, gauges=sites), frequency_hz), count)
    return _with(model, [sites[k] for k in chosen])


def _varying(model: Model, frequency_hz: float, load: str) -> bool:
    number("the frequency in Hz", frequency_hz, 1e-3, 1e6)
    varying = choice("load", load, tuple(Load)) == "varying"
    if varying and not model.is_round:
        raise InputError("a varying load can be planned for on an axle, whose gauges can be blind to it")
    return varying


def _on_the_track(model: Model, variance: float, false_alarm: float, floor_ppm: float) -> Sensitivity:
    if not can_be_blind(model):
        raise InputError(NOT_BLIND)
    patterns = loaded_patterns(model)
    search, planned = (
        search_of(static_table(model), patterns.names),
        planned_harmonic(patterns, variance, floor_ppm),
    )
    energy = planned.energy(search.candidates.ratios[0])
    return Sensitivity.of_energy(search, energy, (len(planned.values), DRAWS, false_alarm))


def _in_rings(model: Model, count: int, x_mm: list[float]) -> Model:
    sizes = [len(ring) for ring in np.array_split(range(count), count // RING)]
    places = [(x, size, angle) for x in x_mm for size in set(sizes) for angle in ring_angles(size)]
    sites = _with(model, [Gauge(name="site", x_mm=x, angle_deg=angle) for x, _, angle in places])
    rings = [
        [[k for k, place in enumerate(places) if place[:2] == (x, size)] for x in x_mm] for size in sizes
    ]
    chosen = [sites.gauges[k] for k in choose_rings(static_table(sites), load_patterns(sites), rings)]
    gauges = []
    for k, (_, ring) in enumerate(groupby(chosen, lambda gauge: gauge.x_mm)):
        # Every second ring is turned, to look into its neighbours' gaps.
        gauges += [replace(gauge, angle_deg=(gauge.angle_deg + k % 2 * 180 / RING) % 360) for gauge in ring]
    return _with(model, gauges)


def _with(model: Model, gauges: list[Gauge]) -> Model:
    return replace(model, gauges=tuple(replace(gauge, name=f"g{n}") for n, gauge in enumerate(gauges, 1)))
