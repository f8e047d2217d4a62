"""The gauges keep their own clock, whatever else a file holds."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import hotr_core as hotr
import hotr_field
from hotr_core.base.errors import InputError
from hotr_field.cli.main import main
from hotr_field.files.gauges import read_signals
from hotr_field.signals.extract import extract_harmonics
from tests.field.files.exports import GAUGES, RATE, VALUES, check, dataset, write_tdms

EXAMPLE = Path(__file__).parents[3] / "examples" / "beam-recording.csv"
FORMS = ["TDMS waveforms", "TDMS groups", "UFF", "MATLAB", "a time for each column", "one time for all"]
NOON = np.datetime64("2024-03-01T12:00:00")


def waveform(name, values, rate=RATE, unit="um/m", group="Run", **start):
    return (group, name, values, {"unit_string": unit, "wf_increment": 1 / rate, **start})


def write(path, form, channels):
    """Channels, each as its name, unit, rate, start and values, in a file of some form."""
    timed = [(name, unit, start + np.arange(len(x)) / rate, x) for name, unit, rate, start, x in channels]
    if form == "TDMS waveforms":
        write_tdms(
            path, *(waveform(n, x, rate, u, wf_start_offset=start) for n, u, rate, start, x in channels)
        )
    elif form == "TDMS groups":
        pairs = [
            ((n, "Time", t, {"unit_string": "s"}), (n, n, x, {"unit_string": u})) for n, u, t, x in timed
        ]
        write_tdms(path, *(channel for pair in pairs for channel in pair))
    elif form == "UFF":
        path.write_bytes(b"".join(dataset(n, x, "<f8", True, 1 / r, t0, u) for n, u, r, t0, x in channels))
    elif form == "MATLAB":
        savemat(path, {n: {"time": t, "values": x, "unit": u} for n, u, t, x in timed}, appendmat=False)
    elif form == "a time for each column":
        pairs = [pd.DataFrame({"time [s]": t, f"{n} [{u}]": x}) for n, u, t, x in timed]
        pd.concat(pairs, axis=1).to_csv(path, index=False)
    else:
        columns = [pd.Series(x, np.round(t, 10), name=f"{n} [{u}]") for n, u, t, x in timed]
        pd.concat(columns, axis=1, sort=True).to_csv(path, index_label="time [s]")
    return path


@pytest.fixture(scope="module")
def beam():
    model, whole = hotr.load_model("beam"), hotr_field.read_recording(EXAMPLE)
    recording = hotr.Recording(whole.names, whole.samples[:1000], whole.rate_hz, whole.units)
    return model, recording, hotr_field.identify(model, recording)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("form", FORMS)
def test_other_channels_never_change_a_verdict(tmp_path, beam, form, seed):
    model, plain, expected = beam
    rng, seconds = np.random.default_rng([seed, len(form)]), plain.time[-1]
    channels = [(g, "um/m", plain.rate_hz, 0.0, x) for g, x in zip(plain.names, plain.samples.T, strict=True)]
    for n in range(rng.integers(1, 13)):
        rate = plain.rate_hz * rng.choice([1, 2, 0.1, 10 ** rng.uniform(-3, 0.6)])
        values = rng.normal(20, 1, max(2, int(rate * seconds * rng.uniform(0.3, 1.5))))
        unit, start = (
            rng.choice(["degC", "V", "um/m", "g", "ms", "rpm"]),
            rng.choice([0, rng.normal(0, seconds / 5)]),
        )
        channels.insert(rng.integers(len(channels) + 1), (f"other{n}", str(unit), rate, float(start), values))
    path = write(tmp_path / "run", form, channels)
    for source in (path, hotr_field.read_recording(path)):
        signals = read_signals(source, model.names)
        np.testing.assert_array_equal(signals.recording.samples[:, signals.columns], plain.samples)
        assert signals.recording.rate_hz == pytest.approx(plain.rate_hz, rel=1e-8) and not signals.warnings
    if seed == 0:
        found = hotr_field.identify(model, path)
        assert expected.cracked and found.cracked
        assert (found.crack.x_mm, found.crack.depth_mm) == (expected.crack.x_mm, expected.crack.depth_mm)


@pytest.mark.parametrize(
    "late",
    [
        {"wf_start_time": NOON + np.timedelta64(625, "us")},
        {"wf_start_time": NOON, "wf_start_offset": 625e-6},
        {"wf_start_time": NOON - np.timedelta64(1, "s"), "wf_start_offset": 1.000625},
    ],
)
def test_a_later_start_moves_whole_samples_unchanged(tmp_path, late):
    early = [waveform(g, x, wf_start_time=NOON) for g, x in zip(GAUGES[:2], VALUES.T, strict=False)]
    path = write_tdms(tmp_path / "run.tdms", *early, waveform("g3", VALUES[5:, 2], **late))
    check(path, VALUES[5:], warns=["start times: g3"])


@pytest.mark.parametrize("lag", [0.3, -0.5, 7.25])
@pytest.mark.parametrize("form", ["TDMS waveforms", "a time for each column"])
def test_a_fraction_of_a_step_makes_no_harmonic(tmp_path, form, lag):
    """At 8.3 samples a turn, straight lines between samples would lose up to 7 % of the first harmonic."""

    def strain(start):
        angle = 2 * np.pi * 120.3 * (start + np.arange(3000) / 1000)
        return 1000 * np.cos(angle) + np.cos(2 * angle + 1)

    channels = [(g, "um/m", 1000, t0, strain(t0)) for g, t0 in zip(GAUGES, (0, 0, lag / 1000), strict=True)]
    values = extract_harmonics(read_signals(write(tmp_path / "run", form, channels), GAUGES)).values
    np.testing.assert_allclose(values[1:3, 2], values[1:3, 0], rtol=1e-4)
    assert abs(values[3, 2]) < 1e-6 * abs(values[1, 2])


@pytest.mark.parametrize(
    ("form", "rate", "start", "cause"),
    [(form, 4000, 0, "g1 is sampled at 8000 Hz and g3 at 4000 Hz") for form in FORMS]
    + [(form, 8000, 2, "g3 starts 2 s after") for form in FORMS[:-1]],
)
def test_gauges_on_different_clocks_are_refused(tmp_path, form, rate, start, cause):
    channels = [("g1", "ue", RATE, 0, VALUES[:, 0]), ("g2", "ue", RATE, 0, VALUES[:, 1])]
    path = write(tmp_path / "run", form, [*channels, ("g3", "ue", rate, start, VALUES[:, 2])])
    with pytest.raises(InputError, match=f"different clocks.*({cause})"):
        read_signals(path, GAUGES)


def test_a_given_rate_is_the_gauges_alone(tmp_path):
    untimed = [("Run", g, x) for g, x in zip(GAUGES, VALUES.T, strict=True)]
    path = write_tdms(tmp_path / "run.tdms", waveform("ramp", np.arange(9.0), 100, "V"), *untimed)
    np.testing.assert_allclose(
        hotr_field.read_recording(path, rate_hz=RATE).samples[:, 0], np.arange(600) / 80
    )
    path = write_tdms(tmp_path / "run.tdms", *map(waveform, GAUGES, VALUES.T, (8000, 8000, 4000)))
    with pytest.raises(InputError, match="different clocks"):
        read_signals(path, GAUGES, rate_hz=RATE)


def test_a_tachometer_keeps_its_own_clock_too(tmp_path):
    time = 0.003 + np.arange(7000) / 100_000
    pulses = waveform("key", (time * 200 % 1 < 0.01).astype(float), 100_000, "V", wf_start_offset=0.003)
    path = write_tdms(tmp_path / "run.tdms", pulses, *map(waveform, GAUGES, VALUES.T))
    ticks, turns = read_signals(path, GAUGES, tacho="key").turns
    np.testing.assert_allclose(ticks, 40 * (1 + turns), atol=0.1)  # each pulse is 0.4 of a tick long


def test_the_command_lists_each_channel_as_it_was_sampled(tmp_path, capsys):
    slow = [waveform(f"T{n}", np.ones(3), 10, "°C") for n in range(5)]
    main(
        [
            "channels",
            "--json",
            str(write_tdms(tmp_path / "run.tdms", *slow, *map(waveform, GAUGES, VALUES.T))),
        ]
    )
    found = json.loads(capsys.readouterr().out)
    assert found["sample_rate_hz"] == RATE
    assert found["channels"][4:6] == [
        {"name": "T4", "unit": "°C", "samples": 3, "sample_rate_hz": 10},
        {"name": "g1", "unit": "um/m", "samples": 600},
    ]
