"""Gauges of strain and of motion, in the units that people record them in."""

import numpy as np
import pytest

from hotr_core.base.errors import InputError
from hotr_core.harmonics.recording import Recording
from hotr_core.harmonics.synthetic import synthesize
from hotr_field.files.gauges import read_signals
from hotr_field.files.write import write_recording
from hotr_field.signals.baseline import subtract_baseline
from hotr_field.signals.extract import extract_harmonics

NAMES = ("e1", "e2", "d", "v", "a1", "a2")
MEASURES = ("strain", "strain", "displacement", "velocity", "acceleration", "acceleration")
SI = ("m/m", "m/m", "m", "m/s", "m/s^2", "m/s^2")
VALUES = np.outer([0, 1, 1e-2j], [1e-4, -2e-4, 1e-3, 0.1j, 30, -10])
ONES = np.sin(np.arange(50.0))[:, None] * [1, 1]


def mixed(values=VALUES, **options):
    return synthesize(NAMES, values, 50, seconds=1, rate_hz=2000, units=SI, **options)


def harmonics(source):
    return extract_harmonics(read_signals(source, NAMES, measures=MEASURES))


@pytest.mark.parametrize(
    ("measures", "spellings", "scale"),
    [
        ("strain", "um/m µε muE uSTR", 1e-6),
        ("displacement", "mm millimetres", 1e-3),
        ("displacement", "µm um", 1e-6),
        ("velocity", "in/s ips", 0.0254),
        ("velocity", "mm/s mm/sec", 1e-3),
        ("acceleration", "m/s² m/s^2 m/s2 m/s/s m·s⁻² m/s**2", 1),
        ("acceleration", "g G", 9.80665),
        ("acceleration", "mg", 9.80665e-3),
    ],
)
def test_usual_units_become_si(measures, spellings, scale):
    for unit in spellings.split():
        signals = read_signals(Recording("a", ONES[:, 0], 100, unit), ["a"], measures=[measures])
        assert signals.scales == pytest.approx([scale]) and not signals.warnings


@pytest.mark.parametrize(
    ("units", "unit", "expected"),
    [
        (["um/m", "V"], "g", [1e-6, 9.80665]),
        (["", ""], "mm/m,mg", [1e-3, 9.80665e-3]),
        (["um/m", "mm"], None, "not a unit of acceleration. It is one of displacement"),
        (["um/m", ""], None, "No unit is stated for b"),
        (["um/m", "g"], "mm", "no gauge measures"),
    ],
)
def test_a_mixed_rig_needs_each_unit(units, unit, expected):
    def scales():
        recording = Recording(["a", "b"], ONES, 100, units)
        return read_signals(recording, ["a", "b"], measures=["strain", "acceleration"], unit=unit).scales

    if isinstance(expected, str):
        pytest.raises(InputError, scales).match(expected)
    else:
        assert scales() == pytest.approx(expected)


def test_like_sensors_without_a_unit_are_read_as_si():
    signals = read_signals(Recording(["a", "b"], ONES, 100), ["a", "b"], measures=["velocity"] * 2)
    assert list(signals.scales) == [1, 1] and "velocity in SI units" in signals.warnings[0]


def test_large_readings_do_not_drown_small_ones(tmp_path):
    write_recording(mixed(noise_percent=0.1), tmp_path / "rig.csv")
    found = harmonics(tmp_path / "rig.csv")
    np.testing.assert_allclose(found.values[1:3], VALUES[1:], rtol=0.02)
    # White noise of RMS σ in N samples leaves an error of 2σ/√N.
    expected = 2e-3 * np.abs(VALUES[1]) / np.sqrt(2 * 2000)
    np.testing.assert_allclose(np.sqrt(found.variance[2]), expected, rtol=0.3)


def test_a_baseline_notices_a_changed_strain_gauge_beside_accelerometers():
    changed = harmonics(mixed(VALUES * [1.6, 1, 1, 1, 1, 1]))
    assert "in their pattern" in subtract_baseline(changed, harmonics(mixed())).warnings[0]
