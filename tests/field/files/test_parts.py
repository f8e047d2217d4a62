"""A long file is read in parts, which together are the whole; and TDMS is read as npTDMS reads it."""

import json
import struct

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsFile, TdmsWriter

import hotr_core as hotr
import hotr_field
from hotr_field.cli.main import main
from hotr_field.files import channels, text
from hotr_field.files.gauges import read_parts, read_signals
from tests.field.files.exports import GAUGES, LAYOUTS, RATE, ROWS, START, TIME, VALUES, check, lvm
from tests.field.files.test_kinds import KINDS
from tests.field.files.test_sources import write_mdf

STEP = {"wf_increment": 1 / RATE, "unit_string": "um/m"}


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(channels, "PART_VALUES", 500)
    monkeypatch.setattr(text, "_BLOCK_BYTES", 2500)


def write_segments(path, segments):
    """Segments that are each some rows and their properties."""
    with TdmsWriter(path) as writer:
        for values, about in segments:
            writer.write_segment(
                [ChannelObject("Run", g, x, STEP | about) for g, x in zip(GAUGES, values.T, strict=True)]
            )
    return path


def by_hand(path, form, order="<", chunk=70):
    """One segment of many chunks, of which the last is cut short, by NI's description of the format."""

    def string(text):
        return struct.pack(f"{order}I", len(text)) + text.encode()

    def number(key, value):
        return string(key) + struct.pack(f"{order}Id", 10, value)

    meta = struct.pack(f"{order}I", 3)
    for n, g in enumerate(GAUGES):
        index = struct.pack(f"{order}IIIQ", 20, 3, 1, chunk)
        if form == "DAQmx":  # one scaler of 32 bits, at its byte in rows of 12
            index = struct.pack(
                f"{order}IIIQI5III", 0x1269, 0xFFFFFFFF, 1, chunk, 1, 5, 0, 4 * n, 0, 0, 1, 12
            )
        scale = int(form == "DAQmx")
        properties = [
            number("wf_increment", 1 / RATE),
            number(f"NI_Scale[{scale}]_Linear_Slope", 0.1),
            number(f"NI_Scale[{scale}]_Linear_Y_Intercept", 0),
            string(f"NI_Scale[{scale}]_Scale_Type") + struct.pack(f"{order}I", 0x20) + string("Linear"),
            string("NI_Number_Of_Scales") + struct.pack(f"{order}II", 7, scale + 1),
            *[string("NI_Scale[1]_Linear_Input_Source") + struct.pack(f"{order}II", 7, 0)] * scale,
        ]
        meta += (
            string(f"/'Run'/'{g}'") + index + struct.pack(f"{order}I", len(properties)) + b"".join(properties)
        )
    counts = np.rint(10 * VALUES).astype(f"{order}i4")
    chunks = np.split(counts, range(chunk, ROWS, chunk))
    data = b"".join(x.T.tobytes() for x in chunks) if form == "contiguous" else counts.tobytes()
    contents = 0b1110 | {"contiguous": 0, "interleaved": 32, "DAQmx": 128}[form] | 64 * (order == ">")
    lead = (
        b"TDSm" + struct.pack("<I", contents) + struct.pack(f"{order}IQQ", 4713, len(meta + data), len(meta))
    )
    path.write_bytes(lead + meta + data)
    return path


def joined(path):
    parts = [signals.recording for signals in read_parts(path, GAUGES)]
    assert len(parts) > 2 and all(part.rate_hz == pytest.approx(RATE) for part in parts)
    return parts, np.concatenate([part.samples for part in parts])


@pytest.mark.parametrize("chunk", [7, 70, ROWS])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("form", ["contiguous", "interleaved", "DAQmx"])
def test_any_rows_of_a_tdms_file_are_those_that_nptdms_reads(
    tmp_path, small_parts, monkeypatch, form, order, chunk
):
    path = by_hand(tmp_path / "run.tdms", form, order, chunk)
    if form == "interleaved" and ROWS % chunk:  # npTDMS reads on to the end of the file
        expected = VALUES
    else:
        expected = np.column_stack([channel[:] for channel in TdmsFile.read(path)["Run"].channels()])
    np.testing.assert_allclose(expected, VALUES)
    monkeypatch.delattr("nptdms.TdmsChannel.read_data")  # which would read whole chunks
    np.testing.assert_allclose(joined(path)[1], expected, rtol=1e-14)


def test_the_parts_of_each_format_make_up_the_whole(tmp_path, small_parts):
    write_segments(tmp_path / "run.tdms", [(x, {}) for x in np.split(VALUES, [10, 20, 30, 333])])
    write_mdf(tmp_path / "run")
    texts = [LAYOUTS["Campbell"], KINDS["labels"], lvm([slice(n, n + 100) for n in range(0, ROWS, 100)])]
    for n, content in enumerate(texts):
        (tmp_path / f"{n}.txt").write_text(content)
    for path in tmp_path.iterdir():
        parts, samples = joined(path)
        np.testing.assert_allclose(samples, VALUES, err_msg=path.name)
        assert all(part.ticks[-1] + 1 == len(part.ticks) and not part.warnings for part in parts), path.name


def test_channels_one_below_another_are_never_parted(tmp_path, small_parts):
    (tmp_path / "run.txt").write_text(KINDS["stacked under headings"])
    (signals,) = read_parts(tmp_path / "run.txt", GAUGES)
    np.testing.assert_array_equal(signals.recording.samples, VALUES)


def test_the_command_counts_the_samples_of_all_parts(tmp_path, small_parts, capsys):
    main(["channels", "--json", str(write_segments(tmp_path / "run.tdms", [(VALUES, {})]))])
    found = json.loads(capsys.readouterr().out)
    assert [c["samples"] for c in found["channels"]] == [ROWS] * 3 and found["seconds"] == pytest.approx(
        ROWS / RATE
    )


@pytest.mark.parametrize(
    ("first", "stride", "kept", "rate"),
    [(400, 2, np.r_[:400, 400:600:2], RATE), (60, 3, np.r_[:600:3], RATE / 3)],
    ids=["the first is commoner", "the second is"],
)
def test_a_rate_that_changes(tmp_path, first, stride, kept, rate):
    segments = [(VALUES[:first], {}), (VALUES[first::stride], {"wf_increment": stride / RATE})]
    signals = read_signals(write_segments(tmp_path / "run.tdms", segments), GAUGES)
    np.testing.assert_array_equal(signals.recording.samples, VALUES[kept])
    np.testing.assert_allclose(signals.recording.time, TIME[kept])
    assert (
        signals.recording.rate_hz == pytest.approx(rate) and "rate changes from 8000" in signals.warnings[0]
    )


def test_a_rate_that_changes_by_no_whole_factor(tmp_path):
    segments = [(VALUES[:400], {}), (VALUES[400:], {"wf_increment": 1 / 5120})]
    recording = read_signals(write_segments(tmp_path / "run.tdms", segments), GAUGES).recording
    times = np.r_[TIME[:400], TIME[400] + np.arange(200) / 5120]
    rows = np.abs(times - recording.time[:, None]).argmin(axis=1)
    assert len(rows) >= 400 and np.abs(times[rows] - recording.time).max() < 0.02 / RATE
    np.testing.assert_array_equal(recording.samples, VALUES[rows])


@pytest.mark.parametrize(("late_us", "skipped"), [(0, 0), (3000, 0), (2_000_000, 2 * RATE)])
def test_a_segment_that_starts_well_after_the_last_one_ended_follows_a_pause(tmp_path, late_us, skipped):
    starts = np.datetime64(START) + np.array([0, 125 * 300 + late_us]) * np.timedelta64(1, "us")
    path = write_segments(
        tmp_path / "run.tdms", zip(np.split(VALUES, 2), ({"wf_start_time": t} for t in starts), strict=True)
    )
    check(path, ticks=np.r_[:300, skipped + 300 : skipped + 600])
    assert read_signals(path, GAUGES).recording.started.second == START.second


def test_a_steady_recording_in_parts_gives_the_harmonics_of_the_whole(tmp_path, monkeypatch):
    model = hotr.load_model("beam")
    angle = 2 * np.pi * np.cumsum(np.linspace(124, 132, 16000)) / RATE
    strain = np.outer(np.cos(angle) + 0.01 * np.cos(2 * angle + 1), [1000, 1100, 1200, 1300])
    strain[12000:] = 0  # the rig has stopped
    strain += np.random.default_rng(0).normal(0, 5, strain.shape)
    strain[500:510] = strain[5000:5020] = np.nan
    hotr_field.write_recording(
        hotr.Recording(model.names, strain, RATE, "um/m"), path := tmp_path / "run.csv"
    )
    whole = hotr_field.measure(model, path)
    monkeypatch.setattr(channels, "PART_VALUES", 10_000)
    monkeypatch.setattr(text, "_BLOCK_BYTES", 20_000)
    parted = hotr_field.measure(model, path)
    for seen in (whole, parted):
        locked = seen.values[2] / seen.values[1] ** 2 * abs(seen.values[1])
        np.testing.assert_allclose(locked, 0.01 * np.exp(1j), rtol=0.03)
    assert parted.frequency_hz == pytest.approx(127, abs=0.3) and len(parted.digests) == 1
    assert parted.variance[2].mean() == pytest.approx(whole.variance[2].mean(), rel=0.3)
    assert parted.warnings[0].startswith("Left out") and "No rotation" in parted.warnings[0]
    assert [": 30 samples" in warning for warning in parted.warnings if warning.startswith("Gaps")] == [True]


def test_a_trip_in_parts_gives_the_evidence_of_the_whole(tmp_path, monkeypatch):
    model = hotr.load_model("wheelset")
    response = hotr.simulate(model, model.frequency_at(100))
    trip = response.record(track=hotr_field.Track(), seconds=48, seed=1)
    about = {"wf_increment": 1 / trip.rate_hz, "unit_string": trip.units[0]}
    with TdmsWriter(path := tmp_path / "trip.tdms") as writer:
        writer.write_segment(
            [ChannelObject("Run", g, x, about) for g, x in zip(trip.names, trip.samples.T, strict=True)]
        )
    whole = hotr_field.measure(model, path)
    monkeypatch.setattr(channels, "PART_VALUES", trip.samples.size // 3)
    parted = hotr_field.measure(model, path)
    assert type(parted) is type(whole) and len(parted.digests) == 1 and parted.digests != whole.digests
    assert parted.seconds == pytest.approx(whole.seconds, rel=0.02)
    np.testing.assert_allclose(abs(parted.values[1]), abs(whole.values[1]), rtol=0.01)
    assert np.trace(parted.information[0]).real == pytest.approx(np.trace(whole.information[0]).real, rel=0.3)
