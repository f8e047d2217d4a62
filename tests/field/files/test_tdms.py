"""TDMS files, written by npTDMS."""

import logging

import numpy as np
import pytest
from nptdms import ChannelObject, GroupObject, TdmsWriter

from hotr_core.base.errors import InputError
from hotr_field.files.gauges import read_signals
from hotr_field.files.read import read_recording
from tests.field.files.exports import GAUGES, RATE, TIME, VALUES, check, write_tdms

STEP = {"wf_increment": 1 / RATE}


def gauges(group="Run", values=VALUES, **properties):
    return [
        (group, g, x, {"unit_string": "µm/m", **properties}) for g, x in zip(GAUGES, values.T, strict=True)
    ]


def test_waveforms_with_a_slow_and_a_short_channel(tmp_path):
    slow = ("Run", "temperature", np.array([20.0, 21.0]), {"wf_increment": 0.08, "unit_string": "°C"})
    short, words = ("Run", "key", np.arange(50), STEP), ("Info", "operator", ["someone"])
    check(path := write_tdms(tmp_path / "run.tdms", *gauges(**STEP), slow, short, words))
    recording = read_recording(path)
    assert recording.counts == (600, 600, 600, 600, 50)
    np.testing.assert_allclose(recording.samples[:, 3], 20 + TIME / 0.08)
    assert "temperature" in recording.warnings[0]


@pytest.mark.parametrize("group", ["Run", "Time alone"])
@pytest.mark.parametrize(
    "time", [TIME, np.datetime64("2024-01-01") + np.arange(600) * np.timedelta64(125, "us")]
)
def test_a_time_channel(tmp_path, time, group):
    check(write_tdms(tmp_path / "run.tdms", (group, "Time", time), *gauges()))


def test_a_time_channel_serves_only_its_own_group(tmp_path):
    slow = [("Slow", "Time", 10 * TIME, {"unit_string": "s"}), ("Slow", "oil", np.cos(TIME))]
    check(write_tdms(tmp_path / "own.tdms", *slow, *gauges(), ("Run", "Time", TIME)))
    check(write_tdms(tmp_path / "step.tdms", *slow, *gauges(**STEP)))
    with pytest.raises(InputError, match="no time column and states no sampling rate for g1"):
        read_signals(write_tdms(tmp_path / "none.tdms", *slow, *gauges()), GAUGES)


def test_a_time_channel_is_compared_with_the_stated_step(tmp_path):
    with pytest.raises(InputError, match="gives 800 Hz, but it states 8000 Hz"):
        read_recording(write_tdms(tmp_path / "run.tdms", ("Run", "Time", 10 * TIME), *gauges(**STEP)))


def test_without_timing_a_rate_is_needed(tmp_path):
    path = write_tdms(tmp_path / "run.tdms", *gauges())
    with pytest.raises(InputError, match="--rate"):
        read_recording(path)
    assert read_recording(path, rate_hz=5000).rate_hz == 5000


def test_a_group_may_state_the_rate(tmp_path):
    with TdmsWriter(tmp_path / "run.tdms") as writer:
        writer.write_segment(
            [GroupObject("Run", {"Sample Rate (Hz)": 8000}), *(ChannelObject(*g) for g in gauges())]
        )
    check(tmp_path / "run.tdms")


def test_names_that_repeat_take_their_group(tmp_path):
    path = write_tdms(tmp_path / "run.tdms", *gauges("Left", **STEP), gauges("Right", -VALUES, **STEP)[0])
    assert read_recording(path).names == ("Left/g1", "g2", "g3", "Right/g1")
    check(path, channels={"g1": "Left/g1", "g2": "Left/g2"})


def test_a_stale_index_is_not_believed(tmp_path):
    path = tmp_path / "run.tdms"
    for mode, part in (("w", VALUES[:150]), ("a", VALUES[150:])):
        with TdmsWriter(str(path), mode, index_file=mode == "w") as writer:
            writer.write_segment([ChannelObject(*gauge) for gauge in gauges(values=part, **STEP)])
    assert (tmp_path / "run.tdms_index").exists()
    check(path)


def scale(kind):
    line = {"NI_Scale[0]_Linear_Slope": 0.1, "NI_Scale[0]_Linear_Y_Intercept": 0.0}
    return {"NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": kind, **line, **STEP}


def test_raw_counts_are_never_taken_for_strain(tmp_path, capfd):
    counts = np.rint(10 * VALUES).astype(np.int32)
    other = ("Run", "oil", counts[:, 0], scale("Reciprocal"))
    check(path := write_tdms(tmp_path / "good.tdms", *gauges(values=counts, **scale("Linear")), other))
    assert "oil was left out" in read_recording(path).warnings[0]
    logger = logging.getLogger("nptdms.scaling")
    logger.setLevel(logging.ERROR)
    for kind in ("Reciprocal", "Polynomial"):  # unknown, and without its coefficients
        with pytest.raises(InputError, match="scale of channel g1 cannot be applied"):
            read_signals(write_tdms(tmp_path / "bad.tdms", *gauges(values=counts, **scale(kind))), GAUGES)
    assert (logger.level, logger.filters, capfd.readouterr().err) == (logging.ERROR, [], "")
    logger.setLevel(logging.WARNING)


def test_a_file_cut_short_gives_what_it_holds(tmp_path):
    path = write_tdms(tmp_path / "run.tdms", *gauges(**STEP))
    path.write_bytes(path.read_bytes()[:-80])
    recording = read_recording(path)
    assert recording.counts == (600, 600, 590) and "cut short" in recording.warnings[0]


def test_a_damaged_file_is_refused(tmp_path):
    (tmp_path / "run").write_bytes(b"TDSm" + bytes(range(90)))
    with pytest.raises(InputError, match="damaged|empty"):
        read_recording(tmp_path / "run")
