"""A tachometer counts only as far as the gauges bear it out, and a run-up is called one."""

import numpy as np
import pytest

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Recording
from hotr_field.files.gauges import read_signals
from hotr_field.signals.extract import extract_harmonics

RATE, GAUGES = 1280, ["a", "b", "c", "d"]


def harmonics(speeds_hz, stated_hz=None):
    angle = 2 * np.pi * np.cumsum(speeds_hz)[:, None] / RATE + np.arange(4)
    strain = 1000 * np.cos(angle) + 3 * np.cos(2 * angle) + np.random.default_rng(0).normal(0, 1, angle.shape)
    speed = speeds_hz if stated_hz is None else stated_hz
    recording = Recording([*GAUGES, "n"], np.c_[strain, 60 * speed], RATE, ["um/m"] * 4 + ["rpm"])
    return extract_harmonics(read_signals(recording, GAUGES, tacho=None if stated_hz is None else "n"))


@pytest.mark.parametrize(
    ("rows", "reads_hz"), [(16, 0), (32, 0), (2000, 0), (2, 1000), (200, 20), (200, 33), (200, 80)]
)
def test_a_speed_channel_that_drops_out_or_jumps_changes_nothing(rows, reads_hz):
    true = np.full(3000, 40.0)
    stated = true.copy()
    stated[700 : 700 + rows] = reads_hz
    found = harmonics(true, stated)
    np.testing.assert_allclose(found.values, harmonics(true).values, atol=2e-8)
    assert not found.warnings


def test_a_dropout_is_bridged_while_the_speed_swings():
    true = 40 + 5 * np.sin(np.arange(6000) / 500)
    found = harmonics(true, np.where(abs(np.arange(6000) - 3140) < 50, 0, true))
    np.testing.assert_allclose(abs(found.values[2]), 3e-6, rtol=0.03)
    assert found.samples == len(true)


@pytest.mark.parametrize("tacho", [False, True])
@pytest.mark.parametrize(("first", "last", "seconds"), [(5, 60, 20), (60, 5, 20), (0, 30, 5), (10, 100, 2)])
def test_a_run_up_is_refused_for_its_speed(first, last, seconds, tacho):
    speeds = np.linspace(first, last, RATE * seconds)
    with pytest.raises(InputError, match="speed is not steady: it ranges at least from"):
        harmonics(speeds, speeds if tacho else None)
