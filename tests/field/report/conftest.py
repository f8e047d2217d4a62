from dataclasses import replace

import pytest

from hotr_core import Crack, load_model, simulate
from hotr_field import identify
from tests.book.conftest import browser  # noqa: F401

NAMES = ["$x^$", "<img src=x onerror=alert(1)>", "a&b", "ひずみ", "e", "f"]


def axle_model():
    places = [(100, 0), (100, 120), (100, 240), (300, 60), (300, 180), (300, 300)]
    gauges = [{"name": n, "x_mm": x, "angle_deg": a} for n, (x, a) in zip(NAMES, places, strict=True)]
    return load_model("axle", elements=[18, 6, 12], gauges=gauges)


@pytest.fixture(scope="session", params=["beam", "axle"])
def case(request):
    """A coarse model, and a real result for each verdict."""
    is_axle = request.param == "axle"
    model = axle_model() if is_axle else load_model("beam", elements=[40, 10])
    cracked = simulate(model, 100, Crack(x_mm=180, depth_mm=30, angle_deg=30 if is_axle else None))
    distorted = cracked.strain.copy()
    distorted[1, 0] *= -1
    responses = {
        "crack": cracked,
        "no crack found": simulate(model, 100),
        "unexplained": replace(cracked, strain=distorted),
    }
    recordings = {verdict: one.record(noise_percent=0.1) for verdict, one in responses.items()}
    results = {verdict: identify(model, recording) for verdict, recording in recordings.items()}
    assert [result.verdict for result in results.values()] == list(results)
    return model, results | {"paper": identify(model, recordings["crack"], estimator="paper")}
