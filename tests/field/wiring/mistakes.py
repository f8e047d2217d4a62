"""Simulated installations and the mistakes made in them, for the tests and the calibration."""

from dataclasses import replace

import numpy as np

from hotr_core import Crack, Recording, simulate
from hotr_core.harmonics.synthetic import synthesize
from hotr_field import Track
from hotr_field.files.gauges import read_signals
from hotr_field.verdict.assumptions import ASSUMED
from hotr_field.wiring.inspection import check_signals
from tests.field.verdict.errors import through_gauges

SI = {"strain": "m/m", "displacement": "m", "velocity": "m/s", "acceleration": "m/s^2"}


def any_crack(model, rng, deepest=0.25):
    """A crack anywhere in the middle four fifths of the part, up to this share of its thickness deep."""
    x, radius = model.outline_mm
    at = rng.uniform(x[0] + 0.1 * np.ptp(x), x[-1] - 0.1 * np.ptp(x))
    depth = rng.uniform(0.04, deepest) * 2 * radius.min()
    return Crack(x_mm=at, depth_mm=depth, angle_deg=rng.uniform(0, 360) if model.is_round else None)


def on_the_track(response, rng, gain_percent=1.0, seconds=10):
    """A trip in either direction, with every disturbance."""
    track = Track(gain_percent=gain_percent, hum_hz=rng.choice([16.7, 50]))
    trip = response.record(track=track, seconds=seconds, seed=int(rng.integers(2**31)))
    return spoilt(trip, trip.samples[:: rng.choice([1, -1])])


def on_a_rig(response, rng, noise_percent=1.0, errors=True):
    """Fifty turns under a steady load, in either direction, with each gauge's gain, delay and angle drawn."""
    model, values, frequency_hz = response.model, response.readings[:7].copy(), response.frequency_hz
    if errors:
        values = through_gauges(values, rng)
        values[1] *= np.exp(
            1j * np.radians(ASSUMED.glued_deg) * rng.normal(size=len(model.names)) * model.is_round
        )
    made = synthesize(
        model.names,
        values,
        frequency_hz,
        seconds=50 / frequency_hz,
        rate_hz=32.3 * frequency_hz,
        noise_percent=noise_percent,
        seed=int(rng.integers(2**31)),
        units=[SI[kind] for kind in model.measures],
    )
    return spoilt(made, made.samples[:: rng.choice([1, -1]) if model.is_round else 1])


def spoilt(recording, samples):
    return Recording(recording.names, samples, recording.rate_hz, recording.units)


def scaled(recording, names, factor):
    return spoilt(recording, recording.samples * np.where(np.isin(recording.names, names), factor, 1))


def swapped(recording, names, others):
    moved = dict(zip([*names, *others], [*others, *names], strict=True))
    return spoilt(
        recording, recording.samples[:, [recording.names.index(moved.get(n, n)) for n in recording.names]]
    )


def changed(recording, name, change):
    samples, column = recording.samples.copy(), recording.names.index(name)
    samples[:, column] = change(samples[:, column])
    return spoilt(recording, samples)


def turned(model, names, degrees):
    """The model with these gauges further round the axle."""
    gauges = (replace(g, angle_deg=(g.angle_deg + degrees * (g.name in names)) % 360) for g in model.gauges)
    return replace(model, gauges=tuple(gauges))


def rings_of(model):
    return [[g.name for g in model.gauges if g.x_mm == x] for x in sorted({g.x_mm for g in model.gauges})]


def responses(model, frequencies_hz, rng, cracks, deepest=0.25):
    """At each frequency, the sound part and some cracked ones."""
    return [
        simulate(model, frequency_hz, crack)
        for frequency_hz in frequencies_hz
        for crack in [None, *(any_crack(model, rng, deepest) for _ in range(cracks))]
    ]


def first_check(model, recording, thorough=False):
    """The check of the first harmonics alone, which needs no table of cracks."""
    return check_signals(
        model, read_signals(recording, model.names, measures=model.measures), thorough=thorough
    )[1]


def causes(found):
    """The faults of a check or a verdict, as a set of (kind, gauges)."""
    return {(fault.kind, frozenset(fault.gauges)) for fault in found.faults}
