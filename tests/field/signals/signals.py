"""Harmonics from the reference code, and signals made from them without the library."""

import json
from pathlib import Path

import numpy as np

from hotr_core.harmonics.recording import Recording
from hotr_field.files.gauges import read_signals
from hotr_field.signals.extract import extract_harmonics

ROOT = Path(__file__).parents[3]
CASES = json.loads((ROOT / "tests/data/harmonics.json").read_text())


def reference(model, cracked=True):
    """Gauge names and X_p of the first matching case in tests/data/harmonics.json."""
    case = next(c for c in CASES if c["model"] == model and bool(c["crack"]) == cracked)
    return tuple(case["strain"]), np.array([np.array(v) @ [1, 1j] for v in case["strain"].values()]).T


def sound(values):
    """The first harmonic alone."""
    return values * (np.arange(len(values)) == 1)[:, None]


NAMES, CRACKED = reference("axle")
SOUND = sound(CRACKED)
RATE, HZ = 6250.0, 100.0
TIME = np.arange(6400) / RATE
STEADY = 2 * np.pi * HZ * TIME


def strain(values, angle=STEADY, load=1.0, noise=0.0, seed=0):
    """a Re Σ X_p e^{ipθ}, (samples, gauges), with white noise at this share of the first harmonic's RMS."""
    clean = (np.exp(1j * np.outer(angle, np.arange(len(values)))) @ values).real * np.reshape(load, (-1, 1))
    return clean + sigma(values, noise) * np.random.default_rng(seed).standard_normal(clean.shape)


def sigma(values, noise):
    return noise * np.abs(values[1]) / np.sqrt(2)


def extract(samples, names=NAMES, rate=RATE, ticks=None, **options):
    return harmonics_of(Recording(names, samples, rate, "m/m", ticks=ticks), names, **options)


def second_error(harmonics, values, names=NAMES):
    """The error of X_2 in each live gauge, at the true load and the angle of the first harmonic."""
    truth = values[:, [names.index(name) for name in harmonics.names]]
    gain = np.vdot(truth[1], harmonics.values[1]) / np.vdot(truth[1], truth[1])
    return harmonics.values[2] - truth[2] * gain**2 / abs(gain)


def score(harmonics, values, names=NAMES):
    """The mean squared error of X_2 over its stated variance: about 1 if both are right."""
    return np.mean(np.abs(second_error(harmonics, values, names)) ** 2 / harmonics.variance[2])


def harmonics_of(recording, gauges, frequency_hz=None, **options):
    """What ``measure`` does, for gauges that belong to no model."""
    return extract_harmonics(read_signals(recording, gauges, **options), frequency_hz)
