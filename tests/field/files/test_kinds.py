"""Exports that are no plain table, each kind in several forms, give the plain file's samples and clock."""

import numpy as np
import pytest
from scipy.io import savemat

from hotr_core.base.errors import InputError
from hotr_field.files.gauges import read_signals
from hotr_field.files.read import read_recording
from tests.field.files.exports import (
    DATA,
    GAUGES,
    NAMES,
    RATE,
    ROWS,
    TIME,
    TIMED,
    VALUES,
    check,
    german,
    rows,
    tabs,
)

COLUMNS = dict(zip(GAUGES, "abc", strict=True))
FS = "Sample rate: 8000 Hz\n"


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (tmp_path / "run.txt").write_text(content, "utf-8")
        return tmp_path / "run.txt"

    return saved


def stacked(header, form, footer=""):
    return "".join(header.replace("G", g) + rows(form.replace("X", x)) + footer for g, x in COLUMNS.items())


def beside(settings, form, left=True):
    """A block of columns for each gauge, with its settings in the first rows."""
    blocks = []
    for g, x in COLUMNS.items():
        own = [line.replace("G", g) for line in settings] + ["," * settings[0].count(",")] * ROWS
        pairs = zip(own, rows(form.replace("X", x)).split(), strict=False)
        blocks.append([",".join(pair if left else pair[::-1]) for pair in pairs])
    return "\n".join(map(",".join, zip(*blocks, strict=True)))


def timed(times, values, form="{:.9g}"):
    return f"time [s],{NAMES}" + "".join(
        f"{form.format(t)},{a},{b},{c}\n" for t, (a, b, c) in zip(times, values, strict=True)
    )


def counter(first, period, step=125):
    return "".join(
        f"{first + (step * n + period - 30_000) % period},{x}\n" for n, x in enumerate(DATA.split())
    )


SCOPE = ["Record Length,600,Points", "Sample Interval,1.25e-4,s", ",,", "Source,G,", "Vertical Units,um/m,"]
PULSE = "X-Axis unit:,s, \nX-Axis delta:,1.25e-4, \n"
PULSE += "Title:,Time, \nSignal:,G, \nSignalUnit:,um/m, \nDate:, ,3/1/2024\n"
KINDS = {
    "stacked, numbered": tabs(stacked(PULSE, "{n},{t},{X}", "TagsBegin:, , \nOverrun:, ,0.0e+00\n\n")),
    "stacked, German": stacked("Kanalname;G\nEinheit;µm/m\n", "{t};{X}", "\n").replace(".", ","),
    "stacked under headings": stacked("time [s],G [um/m]\n", "{t},{X}"),
    "stacked with no time": stacked("Channel: G\nUnit: um/m\ndt: 0.000125\n", "{X}", "END\n"),
    "stacked under bare names": FS + stacked("G [um/m]\n", "{X}"),
    "stacked under comments": stacked("# Signal: G\n# Unit: ue\n", "{t} {X}", "\n\n"),
    "stacked under one heading": stacked("Source,G\nVertical Units,ue\nTime,Ampl\n", "{t},{X}"),
    "stacked under titles": stacked("[G]\nUnit=ue\n", "{t},{X}"),
    "stacked under any key": stacked("Messstelle: G [ue]\nRig: 4\n", "{t};{X}", "Ende\n"),
    "stacked in pairs": "t [s],g1 [ue],p [Pa]\n"
    + rows("{t},{a},{c}")
    + "t [s],g2 [ue],g3 [ue]\n"
    + rows("{t},{b},{c}"),
    "settings on the left": beside(SCOPE, "{t},{X},"),
    "settings on the left, German": german(beside(SCOPE, "{t},{X}")),
    "settings on the right": beside(["," + line for line in SCOPE], "{t},{X}", left=False),
    "settings and no time": beside(["Channel,G", "Unit,ue", "Sample rate,8000"], "{X}"),
    "settings right of all": NAMES + DATA.replace("\n", ",,Sample rate,8000\n", 1),
    "settings right of all, under a heading": NAMES[:-1]
    + ",,Key,Value\n"
    + DATA.replace("\n", ",,,\n").replace(",,,\n", ",,dt,0.000125\n", 1),
    "values below keys": tabs(f"channel names:\ng1,g2,g3\nunits:\nue,ue,ue\ndt:\n0.000125\ndata:\n{DATA}"),
    "values below keys, padded": f"Sample rate,,\n8 kHz,,\n{NAMES}{DATA}",
    "values below keys, between blanks": "channel names:\ng1 g2 g3\nunits:\nue ue ue\ndt:\n0.000125\n\n"
    + DATA.replace(",", " "),
    "values below keys, German": german(f"Abtastintervall [ms]:\n\n0.125\n{NAMES}{DATA}"),
    "an arrow": f"14:05:09.000 -> time_us,{NAMES}" + rows("14:05:09.000 -> {us},{a},{b},{c}"),
    "an arrow and a fine clock": f"14:05:09.000 -> {NAMES}" + rows("{when:%H:%M:%S.%f} -> {a},{b},{c}"),
    "an arrow and tabs": tabs(
        f"14:05:09.000 > {FS}14:05:09.000 > {NAMES}" + rows("{when:%H:%M:%S}.000 > {a},{b},{c}")
    ),
    "a date in brackets": f"t [us];{german(NAMES)}" + rows("[{when:%Y-%m-%d %H:%M:%S}] {us};{a};{b};{c}"),
    "a clock and a tab": f"time_us,{NAMES}" + rows("{when:%Y-%m-%d %H:%M:%S}\t{us},{a},{b},{c}"),
    "a clock with its zone": f"when,{NAMES}" + rows("{when:%H:%M:%S.%f} CET,{a},{b},{c}"),
    "an arrow in quotes": f"time_us,{NAMES}" + rows('"14:05:09.000 -> {us}","{a}","{b}","{c}"'),
    "a blank line below the first row": f"t [s],{NAMES}" + TIMED.replace("\n", "\n\n", 1),
    "labels in cells of their own": "Unit: ue\n" + rows("{t} g1 {a} g2 {b} g3 {c}"),
    "a word before each row": FS + NAMES + rows("Data: {a}, {b}, {c}"),
    "labels": FS + rows("g1_ue:{a},g2_ue:{b},g3_ue:{c}"),
    "labels and time": rows("time_us={us} g1={a} ue g2={b} ue g3={c} ue"),
    "labels and units": FS + rows("g1: {a} um/m\tg2: {b} um/m\tg3: {c} um/m"),
    "labels, German": FS + german(rows("g1 [ue]: {a}, g2 [ue]: {b}, g3 [ue]: {c}")),
    "labels after a time": rows("{t:.6f}, g1(ue)={a}, g2(ue)={b}, g3(ue)={c}"),
    "labels after an arrow": "Booting\n" + rows("14:05:09.000 -> t_ms:{ms},g1_ue:{a},g2_ue:{b},g3_ue:{c}"),
    "labels, one to a line": FS + rows(">g1_ue:{a}\n>g2_ue:{b}\n>g3_ue:{c}"),
    "labels in JSON": rows('{{"time": {t}, "g1 [ue]": {a}, "g2 [ue]": {b}, "g3 [ue]": {c}}}'),
    "a column of remarks": f"t [s],{NAMES[:-1]},note\n" + rows("{t},{a},{b},{c},gain=2"),
    "32 bits": f"time [us],{NAMES}" + counter(0, 2**32),
    "32 bits with a sign": f"micros,{NAMES}" + counter(-(2**31), 2**32),
    "16 bits, wrapping twice": f"time [us],{NAMES}" + counter(0, 2**16),
    "32 bits, in seconds": timed((np.arange(ROWS) * 125 + 2**32 - 30_000) % 2**32 / 1e6, VALUES, "{:.6f}"),
    "a row number of 8 bits": f"{FS}n,{NAMES}"
    + "".join(f"{n % 256},{x}\n" for n, x in enumerate(DATA.split())),
    "flags above the names": f"{FS}YES,NO,YES\ng1,g2,g3\nue,ue,ue\n{DATA}",
    "flags labelled as channels": f"Channel,YES,NO,YES\nTime,g1,g2,g3\ns,ue,ue,ue\n{TIMED}",
    "flags below the names": f"{FS}g1,g2,g3\nue,ue,ue\nON,OFF,ON\n{DATA}",
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_gives_the_same_gauges(saved, kind):
    check(saved(KINDS[kind]))


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Title: run 4\nTime,g1\ns,ue\n", "{t},{a}"),
        ("Name: run 4\nfs: 8000\ng1 [ue]\n\n\n", "{a}"),
        ("Name,g1\nUnit,ue\nGain,1\n", "{t},{a}"),
        ("Channels,1,\nY_Unit_Label,ue,\nDelta_X,0.000125,\nX_Value,g1,Comment\n", ",{a}"),
        ("Model,DL850\nTraceName,g1,\nVUnit,ue,\nHResolution,1.25e-4,\nDate,2024/03/01,\n", ",{a},"),
        ("Time,g1 [ue],note\n", "{t},{a},gain=2"),
        ("Vertical Units,ue\nLabel,g1\nTIME,CH1\n", "{t},{a}"),
        ("Vertical Units,ue\nLabel,\nTIME,g1\n", "{t},{a}"),
        ("X,g1,Start,Increment,\nSequence,ue,-2.0e-02,1.25e-04\n", "{n},{a},"),
    ],
)
def test_a_lone_channel_has_its_name_and_unit(saved, header, form):
    recording = read_recording(saved(header + rows(form)))
    assert (recording.names, recording.units, recording.rate_hz) == (("g1",), ("ue",), RATE)
    np.testing.assert_array_equal(recording.samples, VALUES[:, :1])


@pytest.mark.parametrize("form", ["{:.9g}", "{:.6f}", "{:.5f}"])
@pytest.mark.parametrize("others", [[43.0], [15.7, 100.0], [1000.3], [3001.0]])
def test_rows_put_in_at_other_channels_times_are_left_out(saved, others, form):
    extra = np.concatenate(
        [np.arange(0.00004 + 1e-3 * n, TIME[-1], 1 / rate) for n, rate in enumerate(others)]
    )
    extra = extra[np.abs(extra * RATE - np.rint(extra * RATE)) > 0.25]
    times = np.sort(np.r_[TIME, extra])
    values = np.column_stack([np.interp(times, TIME, x) for x in VALUES.T])
    check(saved(timed(times, values, form)), warns=[f"{len(extra):,} rows lie between"])


def test_rows_put_in_are_found_among_stamps_that_jitter(saved):
    times = np.r_[TIME + np.random.default_rng(0).normal(0, 0.01 / RATE, ROWS), TIME[5::70] + 0.4 / RATE]
    values, order = np.vstack([VALUES, np.zeros((9, 3))]), np.argsort(times)
    check(saved(timed(times[order], values[order])), warns=["9 rows lie between"])


def test_stamps_that_stray_far_from_an_even_clock_are_reported(saved):
    assert "stray" in read_recording(saved(timed(TIME + 0.4 / RATE * np.sin(TIME * 200), VALUES))).warnings[0]


def test_stamps_that_are_merely_late_lose_no_row(saved):
    check(saved(timed(TIME + 0.3 / RATE * (np.arange(ROWS) % 37 == 20), VALUES)))


@pytest.mark.parametrize("mark", [-9999, 9999.9, -32768, 1e30, -999])
def test_a_placeholder_is_a_missing_value(saved, mark):
    lost = np.isin(np.arange(ROWS), np.r_[100:120])[:, None] & np.ones(3, bool)
    check(
        saved(timed(TIME, np.where(lost, mark, VALUES))),
        np.where(lost, np.nan, VALUES),
        warns=[f"{mark:g} was"],
    )


def test_a_placeholder_in_one_gauge_and_a_stated_one(saved):
    values, expected = VALUES.copy(), VALUES.copy()
    values[50:400, 1], values[7, 0] = -99999, 12.345
    expected[50:400, 1] = expected[7, 0] = np.nan
    recording = read_recording(saved(timed(TIME, values)), layout={"missing": 12.345})
    np.testing.assert_array_equal(recording.samples, expected)
    assert recording.warnings == ("-99999 was taken for a missing value, 350 times.",)


def test_clipping_and_pulses_are_no_placeholders(saved):
    pulses = np.where(np.arange(ROWS) % 50 < 3, 5.0, VALUES[:, 0] / 1e5)
    values = np.column_stack([np.clip(VALUES[:, :2], -999, 1200), pulses])
    values[np.all(values[:, :2] == -999, axis=1), 0] = 0
    recording = read_recording(saved(timed(TIME, values).replace("g3 [um/m]", "key")))
    np.testing.assert_array_equal(recording.samples, values)


def channel(name, values, label="muE"):
    axis = {"start_value": 0.0, "increment": 1 / RATE, "quantity": {"label": "s"}}
    return {
        "x_values": axis,
        "y_values": {"values": values, "quantity": {"label": label}},
        "function_record": {"name": name, "type": "Signal"},
    }


PAIRS = list(zip(GAUGES, VALUES.T, strict=True))


@pytest.mark.parametrize(
    "variables",
    [
        {f"Signal_{n}": channel(f"{n}:{g}", x) for n, (g, x) in enumerate(PAIRS)},
        {g: channel("", x) for g, x in PAIRS},
        {"run": {g: {"y": {"data": x, "unit": "ue"}, "x": {"dt": 1 / RATE}} for g, x in PAIRS}},
        {"run": [channel(g, x, "um/m") for g, x in PAIRS]},
        {
            g: channel(g, x) | {"x_values": {"values": 1e3 * TIME, "quantity": {"label": "ms"}}}
            for g, x in PAIRS
        },
        {g: {"y": {"values": x, "label": "um/m"}, "fs": RATE} for g, x in PAIRS},
        {"Signal": channel(np.array(GAUGES, object), VALUES)},
    ],
    ids=[
        "numbered",
        "by its variable",
        "within another",
        "in a cell",
        "with its times",
        "a label for a unit",
        "a matrix",
    ],
)
def test_a_structure_for_each_channel(tmp_path, variables):
    savemat(tmp_path / "run.mat", variables)
    check(tmp_path / "run.mat")


def test_milliseconds_headed_as_seconds_are_suspected(saved):
    path = saved(timed(1000 * TIME, VALUES))
    assert "--rate 8000" in read_recording(path).warnings[0]
    recording = read_recording(path, rate_hz=8000)
    assert recording.rate_hz == 8000 and "unit was taken to be wrong" in recording.warnings[0]


@pytest.mark.parametrize(("factor", "unit", "right"), [(1, "m/m", "um/m"), (1e-6, "um/m", "m/m")])
def test_strains_of_an_impossible_size_are_suspected(saved, factor, unit, right):
    path = saved(timed(TIME, factor * VALUES).replace("um/m", unit))
    assert read_signals(path, GAUGES).warnings[0].endswith(f"--unit {right}.")
    assert not read_signals(path, GAUGES, unit=right).warnings


def test_other_formats_are_refused_by_name(tmp_path):
    import h5py
    import pyarrow as pa
    from pyarrow import parquet
    from scipy.io import wavfile

    wavfile.write(tmp_path / "WAV", RATE, VALUES)
    with h5py.File(tmp_path / "HDF5", "w") as file:
        file["strain"] = VALUES
    parquet.write_table(pa.table(dict(PAIRS)), tmp_path / "Parquet")
    np.savez(tmp_path / ".npz", strain=VALUES)
    for name in ("WAV", "HDF5", "Parquet", ".npz"):
        with pytest.raises(InputError, match=f": this is .*{name}.*not read"):
            read_recording(tmp_path / name)
