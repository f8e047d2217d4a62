"""Before any recording: what a test would reveal, and where its gauges should go."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, product

import numpy as np

from hotr_core.base.checks import choice, items, number, whole
from hotr_core.base.errors import InputError
from hotr_core.model.parts import Gauge, Model
from hotr_field.planning.placement import choose_gauges, choose_rings, own_angles, ring_angles
from hotr_field.planning.sites import body_of, free_sites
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
SITES, ANGLES, MOST_SITES = 16, 12, 40
"""How many positions, and angles at each, a gauge is chosen from by default; the most positions."""
RING = 4
"""The gauges in a ring on the track. Three detect a crack, but leave its place and depth nearly open."""


def sensitivity(
    model: Model,
    frequency_hz: float,
    *,
    noise_percent: float | None = None,
    samples: float,
    false_alarm: float = FALSE_ALARM,
    distortion_percent: float | None = None,
    load: str = "steady",
    floor_ppm: float | None = None,
    noise_strain: float | None = None,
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
        noise_strain: white noise in µm/m RMS, the same at every strain gauge, in place of ``noise_percent``.
    """
    if (noise_percent is None) == (noise_strain is None):
        raise InputError("give the noise once: either in percent or in µm/m")
    if noise_strain is not None and set(model.measures) != {"strain"}:
        raise InputError("some of these gauges measure motion, so give the noise in percent, and not in µm/m")
    variance = partial(
        _noise_variance, noise_percent=noise_percent, noise_strain=noise_strain, samples=samples
    )
    variance(np.ones(1))  # refuses a bad noise or length before a table is made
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
    search = search_of(table, loaded_gauges(table))
    variances = variance(search.table.uncracked) + (1e-6 * (floor or 0)) ** 2
    return steady_sensitivity(search, variances, DRAWS, false_alarm, distortion=distortion)


def place_gauges(
    model: Model,
    frequency_hz: float,
    count: int,
    *,
    x_mm: Sequence[float] | None = None,
    load: str = "steady",
    per_ring: int | None = None,
) -> Model:
    """The model with ``count`` surface gauges, placed so that the worst-seen cracks are seen best.

    Args:
        model: from :func:`load_model`. The new gauges measure what its own do, whose places are not used.
            If those are of several kinds, each new one may be of any of them.
        frequency_hz: the frequency of the rotation or the load.
        count: how many gauges to place. Under a shaker, they are placed to tell a crack from its distortion.
        x_mm: up to 40 positions where a gauge may go. By default 16 along the part, which on a wheelset
            lie between the wheels, clear of the journals and of the seats of wheels, gears and discs.
        load: ``"steady"``, or ``"varying"`` as on the track. The gauges then go in rings of about four.
        per_ring: the gauges in each ring, under either load. Each ring has angles of its own, so that
            :func:`check` sees a swap.
    """
    varying = _varying(model, frequency_hz, load)
    sizes = _ring_sizes(model, count, per_ring) if varying or per_ring is not None else []
    if x_mm is None:
        x_mm = free_sites(model, min(max(SITES, 2 * len(sizes)), MOST_SITES))
    if not 1 <= len(items("x_mm", x_mm, "positions")) <= MOST_SITES:
        raise InputError(f"x_mm must hold 1 to {MOST_SITES} positions, not {len(x_mm)}")
    if sizes:
        return _in_rings(model, sizes, sorted(set(x_mm)), None if varying else frequency_hz)
    angles = 360 * np.arange(ANGLES) / ANGLES if model.is_round else [0.0]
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


def _on_the_track(model: Model, variance: Callable, false_alarm: float, floor_ppm: float) -> Sensitivity:
    if not can_be_blind(model):
        raise InputError(NOT_BLIND)
    patterns = loaded_patterns(model)
    search, planned = (
        search_of(static_table(model), patterns.names),
        planned_harmonic(patterns, variance(patterns.bending), floor_ppm),
    )
    energy = planned.energy(search.candidates.ratios[0])
    return Sensitivity.of_energy(search, energy, (len(planned.values), DRAWS, false_alarm))


def _ring_sizes(model: Model, count: int, per_ring: int | None) -> list[int]:
    """How many gauges each ring has."""
    if per_ring is None:
        count = whole("count", count, RING, MOST_GAUGES)
        return [len(ring) for ring in np.array_split(range(count), count // RING)]
    if not model.is_round:
        raise InputError("a beam has no rings")
    count = whole("the number of gauges", count, 1, MOST_GAUGES)
    if count % (per_ring := whole("per_ring", per_ring, 1, count)):
        raise InputError(f"{count} gauges do not make whole rings of {per_ring}")
    return [per_ring] * (count // per_ring)


def _in_rings(model: Model, sizes: list[int], x_mm: list[float], steady_hz: float | None) -> Model:
    """The model with rings of these sizes, for a steady load at this frequency or else for a varying one."""
    if steady_hz is None and (sizes[0] < RING - 1 or sum(sizes) < RING):
        raise InputError(NOT_BLIND)
    if len(sizes) > len(x_mm):
        raise InputError(f"there is room for {len(x_mm)} rings between the seats, not for {len(sizes)}")
    places = [(x, size, angle) for x in x_mm for size in set(sizes) for angle in ring_angles(size)]
    sites = _with(model, [Gauge(name="site", x_mm=x, angle_deg=angle) for x, _, angle in places])
    rings = [
        [[k for k, place in enumerate(places) if place[:2] == (x, size)] for x in x_mm] for size in sizes
    ]
    table = static_table(sites) if steady_hz is None else steady_table(sites, steady_hz)
    chosen = choose_rings(table, load_patterns(sites), rings, steady_hz is None, body_of(model))
    placed = [list(ring) for _, ring in groupby((sites.gauges[k] for k in chosen), lambda gauge: gauge.x_mm)]
    angles = own_angles([len(ring) for ring in placed])
    gauges = [
        replace(gauge, angle_deg=float(angle))
        for ring, own in zip(placed, angles, strict=True)
        for gauge, angle in zip(ring, own, strict=True)
    ]
    return _with(model, gauges)


def _noise_variance(
    first: np.ndarray, noise_percent: float | None, noise_strain: float | None, samples: float
) -> np.ndarray:
    """The variance of each gauge's fitted harmonic over the square of its ``first``, (gauges,)."""
    if noise_percent is not None:
        return np.full(len(first), white_noise_variance(noise_percent, samples))
    noise = 1e-6 * number("the noise in µm/m", noise_strain, 1e-6, 1e4)
    return white_noise_variance(100, samples) * 2 * (noise / np.abs(first)) ** 2


def _with(model: Model, gauges: list[Gauge]) -> Model:
    return replace(model, gauges=tuple(replace(gauge, name=f"g{n}") for n, gauge in enumerate(gauges, 1)))
