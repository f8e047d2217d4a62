"""The paper's route on a shaken cantilever with gauges of motion, against exact condensation."""

from dataclasses import replace

import numpy as np
import pytest

from hotr_core import Crack, InputError, load_model, simulate
from hotr_core.paper import Study
from hotr_field import identify

CRACK = Crack(x_mm=120, depth_mm=5)
RIG = load_model("cantilever", elements=[40, 8])
KINDS = ("strain", "displacement", "velocity", "acceleration", "acceleration")
MIXED = replace(RIG, gauges=[replace(g, measures=kind) for g, kind in zip(RIG.gauges, KINDS, strict=True)])
SHAKEN = replace(MIXED, force_n=None, force_x_mm=None, clamp_acceleration_m_s2=10)


@pytest.mark.parametrize("model", [MIXED, SHAKEN], ids=["force", "clamp"])
@pytest.mark.parametrize(
    ("method", "reduction", "bound"),
    [("exact", "rb", 5e-3), ("exact", "sub", 1e-4), ("linear", "rb", 5e-3), ("time", "rb", 0.02)],
)
def test_every_kind_of_gauge_reads_what_it_does_without_reduction(model, method, reduction, bound):
    reference = simulate(model, 35, CRACK, method="linear" if method == "linear" else "exact").readings
    readings = simulate(model, 35, CRACK, method=method, reduction=reduction).readings
    assert np.abs(readings[1:3] / reference[1:3] - 1).max() < bound


def test_a_study_measures_acceleration_and_finds_the_crack():
    study = Study.of(RIG, [CRACK], 230)
    assert np.abs(study.strain[0, 1:3] / simulate(RIG, 230, CRACK).readings[1:3] - 1).max() < 0.02
    trials = study.trials(0, 0.01, runs=20)
    assert trials.success("exhaustive") == trials.success("likelihood", depth=True) == 1


def test_the_estimator_finds_the_crack_and_warns_of_the_shaker():
    recording = simulate(RIG, 230, CRACK).record(seconds=1, rate_hz=5000, noise_percent=0.01)
    found = identify(RIG, recording, frequency_hz=230, estimator="paper")
    assert found.crack.x_mm == CRACK.x_mm
    assert any("distortion of the shaker" in warning for warning in found.warnings)


def test_the_estimator_refuses_ratios_of_unlike_things():
    recording = simulate(MIXED, 230, CRACK).record(seconds=1, rate_hz=5000, noise_percent=0.01)
    with pytest.raises(InputError, match="must all measure one thing"):
        identify(MIXED, recording, frequency_hz=230, estimator="paper")
