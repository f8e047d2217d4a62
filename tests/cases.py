"""Reference cases and small models that the tests share. tests/data/README.md gives each file's origin."""

import json
from pathlib import Path

import numpy as np

from hotr_core import load_model
from hotr_core.harmonics.synthetic import draw_harmonics

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"


def reference(name):
    """The cases of a file, each with its strain as an array, (harmonics, gauges)."""
    cases = json.loads((ROOT / "tests" / "data" / f"{name}.json").read_text())
    return [case | {"strain": (np.array(list(case["strain"].values())) @ [1, 1j]).T} for case in cases]


def small_beam(**changes):
    gauges = [{"name": "near", "x_mm": 407, "depth_mm": 3}, {"name": "far", "x_mm": 110, "depth_mm": 140}]
    return load_model(
        "beam", **{"length_mm": 900, "height_mm": 150, "elements": [18, 6], "gauges": gauges} | changes
    )


def small_axle(**changes):
    gauges = [
        {"name": "near", "x_mm": 131, "angle_deg": 52, "depth_mm": 2},
        {"name": "far", "x_mm": 310, "angle_deg": 200},
        {"name": "root", "x_mm": 20, "angle_deg": -45, "depth_mm": 20},
    ]
    shape = {
        "profile_mm": [[0, 160], [80, 160], [160, 120], [400, 130]],
        "bore_mm": 40,
        "elements": [10, 4, 8],
    }
    return load_model("axle", **shape | {"gauges": gauges} | changes)


def noisy(model, strain, frequency_hz, noise_percent, rng, samples=6400):
    """The harmonics that a recording would give, at a random load and starting angle."""
    p = np.arange(len(strain))[:, None]
    values = strain * rng.uniform(0.6, 1.4) * np.exp(1j * p * rng.uniform(0, 2 * np.pi))
    return draw_harmonics(
        model.names, values, frequency_hz, samples=samples, noise_percent=noise_percent, rng=rng
    )


def turn_apart(a, b):
    """The difference of two angles in degrees, from −180 to 180."""
    return (a - b + 180) % 360 - 180
